/** Renews the logs that the tests read, from the jobs in test/runs/jobs and test/runs/lakes. */
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { isObject, valueAt } from "../../server/src/source/json";
import { fetchDelta, record } from "../../test/runs/spark";
import { SPARK_VERSIONS } from "../../test/spark/environments";
import { HOME, scratchFolder, sparkvet } from "./sparkvet";

const TESTS = join(HOME, "test/runs");
const JOBS = join(TESTS, "jobs");
const LAKES = join(TESTS, "lakes");

/** Takes out what tells of the machine: its folders, its user and its class path. */
function portable(log: string, work: string, jobs: string): string {
  const lines = log.split("\n").map((line) => {
    if (!line.includes('"SparkListenerEnvironmentUpdate"')) return line;
    const properties = valueAt(JSON.parse(line), "Spark Properties");
    const kept = Object.entries(isObject(properties) ? properties : {}).filter(([key]) =>
      /^spark\.(master|sql|memory)/.test(key),
    );
    return JSON.stringify({ Event: "SparkListenerEnvironmentUpdate", "Spark Properties": Object.fromEntries(kept) });
  });
  return lines
    .join("\n")
    .replaceAll(work, "/lake")
    .replaceAll(jobs, "/jobs")
    .replace(/\/[\w./-]+\/site-packages/g, "/python")
    .replaceAll(TESTS, "/tests")
    .replace(/(?<="spark.driver.extraClassPath":")[^"]*/g, "")
    .replace(/"User":"[^"]*"/, '"User":"spark"');
}

function logIn(work: string, name: string, jobs: string): string {
  const [file = ""] = readdirSync(join(work, "logs", name)).filter((each) => !each.startsWith("."));
  return portable(readFileSync(join(work, "logs", name, file), "utf8"), work, jobs);
}

export async function recordExample(): Promise<void> {
  const [work, examples] = [scratchFolder(), join(HOME, "examples")];
  await record("3.5.10", work, [join(examples, "jobs/customer_orders.py")]);
  for (const folder of ["logs", ".sparkvet"]) rmSync(join(examples, folder), { recursive: true, force: true });
  mkdirSync(join(examples, "logs"));
  writeFileSync(
    join(examples, "logs/customer_orders.gz"),
    gzipSync(logIn(work, "customer_orders", join(examples, "jobs")), { level: 9 }),
  );
  sparkvet(examples, "runs", "import", "logs");
}

function keepLogs(version: string, work: string, jobs = JOBS, suffix = ""): void {
  mkdirSync(join(TESTS, "logs", version), { recursive: true });
  for (const name of readdirSync(join(work, "logs"))) {
    const log = logIn(work, name, jobs);
    const packed = brotliCompressSync(log, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } });
    writeFileSync(join(TESTS, "logs", version, `${name}${suffix}.br`), packed);
    if (name === "skewed_join") writeFileSync(join(work, "skewed_join"), log);
  }
}

export async function recordLogs(): Promise<void> {
  const jobs = readdirSync(JOBS, { recursive: true, encoding: "utf8" }).filter((name) =>
    /(?<!steps)\.(py|scala|ipynb)$/.test(name),
  );
  for (const version of SPARK_VERSIONS) {
    const work = scratchFolder();
    await record(
      version,
      work,
      jobs.map((job) => join(JOBS, job)),
    );
    keepLogs(version, work);
    if (version !== "4.3.0") continue;
    await record(version, work, ["--pack", join(work, "skewed_join")]);
    cpSync(join(work, "packed"), join(TESTS, "logs/packed"), { recursive: true });
  }
}

/** Each job runs twice, so that the first day makes its tables and the second merges into them. */
export async function recordLakes(): Promise<void> {
  for (const version of SPARK_VERSIONS) {
    const [work, jars] = [scratchFolder(), await fetchDelta(version)];
    for (const day of [1, 2]) {
      await record(version, work, ["--delta", jars, join(LAKES, "Depot.scala"), join(LAKES, "market/main.py")]);
      keepLogs(version, work, LAKES, `-${day}`);
    }
  }
}
