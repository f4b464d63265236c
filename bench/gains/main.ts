/** Times each workload before and after sparkvet's fix, and writes the ratios that the rule pages show. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Gains } from "../../server/src/cli/manual";
import { prepareEnvironment } from "../../test/spark/environments";
import { SparkSession } from "../../test/spark/session";
import { TABLES, WORKLOADS, type Workload } from "./workloads";

const VERSION = "4.3.0";
const ROUNDS = 5;
const COMMAND = fileURLToPath(new URL("../../dist/sparkvet.js", import.meta.url));
const OUTPUT = fileURLToPath(new URL("../gains.json", import.meta.url));

function fixed({ rule, code }: Workload): string {
  const directory = mkdtempSync(join(tmpdir(), "sparkvet-gains-"));
  try {
    writeFileSync(join(directory, "job.py"), `${code}\n`);
    const flags = ["--select", rule, "--fix", "--unsafe-fixes", "--fail-on", "never"];
    execFileSync(process.execPath, [COMMAND, "check", ...flags, "job.py"], { cwd: directory, stdio: "pipe" });
    const result = readFileSync(join(directory, "job.py"), "utf8").trimEnd();
    if (result === code) throw new Error(`Sparkvet has no fix for the workload of ${rule}`);
    return result;
  } finally {
    rmSync(directory, { recursive: true });
  }
}

async function seconds(spark: SparkSession, code: string): Promise<number> {
  const { error, probed } = await spark.run({
    setup: `${TABLES}\nimport time`,
    code: `began = time.perf_counter()\n${code}\nelapsed = time.perf_counter() - began`,
    probe: "elapsed",
  });
  if (typeof probed !== "number") throw new Error(error);
  return probed;
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

async function ratioOf(spark: SparkSession, workload: Workload): Promise<number> {
  const [before, after] = [workload.code, fixed(workload)];
  for (const warmUp of [before, after]) await seconds(spark, warmUp);
  const ratios: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    // Each goes first in turn, so that neither always inherits the other's garbage.
    const order = round % 2 === 0 ? [before, after] : [after, before];
    const times = new Map<string, number>();
    for (const code of order) times.set(code, await seconds(spark, code));
    ratios.push((times.get(before) ?? NaN) / (times.get(after) ?? NaN));
  }
  console.log(`${workload.rule}: ${ratios.map((ratio) => ratio.toFixed(1)).join(", ")}`);
  return Number(median(ratios).toFixed(1));
}

async function main(): Promise<void> {
  await prepareEnvironment(VERSION);
  const spark = new SparkSession(VERSION, { fullSpeed: true });
  try {
    const rules: Record<string, Gains["rules"][string]> = {};
    for (const workload of WORKLOADS)
      rules[workload.rule] = { ratio: await ratioOf(spark, workload), workload: workload.description };
    const method =
      `The median ratio of ${String(ROUNDS)} interleaved pairs of runs after a warm-up, on Spark ${VERSION} in local ` +
      "mode with two cores of a shared machine (`npm run bench:gains`). No data crosses a network, so a cluster will differ.";
    writeFileSync(OUTPUT, `${JSON.stringify({ method, rules } satisfies Gains, null, 2)}\n`);
  } finally {
    spark.stop();
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
