/** Workloads that are large in one way: many jobs in chains, many columns, many fixes. */
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { duration, heading, row, times } from "./report";
import { medians, SPARKVET, timeOf, writeProject } from "./timing";

const START = "from pyspark.sql import SparkSession, functions as F\nspark = SparkSession.builder.getOrCreate()\n";

function chainedJob(index: number, added = "n"): string {
  const source = index % 10 === 0 ? 'spark.read.schema("id int").csv("/in")' : `spark.table("d.t${index - 1}")`;
  return `${START}${source}.withColumn("${added}${index % 10}", F.col("id") + 1).write.saveAsTable("d.t${index}")\n`;
}

const check = (folder: string, ...args: string[]): number => timeOf([...SPARKVET, "check", ".", ...args], folder);

function measureChains(scratch: string): void {
  const [small = "", large = ""] = [100, 1000].map((jobs) =>
    writeProject(
      join(scratch, `chains${jobs}`),
      Object.fromEntries(Array.from({ length: jobs }, (_, index) => [`job${index}.py`, chainedJob(index)])),
    ),
  );
  const [few = NaN, many = NaN] = medians(
    3,
    [small, large].map((folder) => () => check(folder, "--no-cache")),
  );
  row("100 and 1,000 jobs in chains of ten, cold", `${duration(few)} and ${duration(many)}`, times(many / few));
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    ["-c", "user.name=bench", "-c", "user.email=bench@example.com", "commit", "-qm", "Jobs"],
  ])
    execFileSync("git", args, { cwd: large });
  check(large, "--since", "HEAD");
  let edits = 0;
  const afterEdit = (...args: string[]): number => {
    writeFileSync(join(large, "job5.py"), chainedJob(5, `m${edits++}_`));
    return check(large, ...args);
  };
  const [again = NaN, since = NaN] = medians(3, [() => afterEdit(), () => afterEdit("--since", "HEAD")]);
  row("The 1,000 again, after one table's columns changed", duration(again), `${times(again / many)} cold`);
  row("The same with `--since`", duration(since), `${times(since / again)} that`);
}

function measureWideFrames(scratch: string): void {
  const peaks = [1, 500].map((steps) => {
    const ddl = Array.from({ length: 2000 }, (_, index) => `c${index} int`).join();
    const chain = Array.from(
      { length: steps },
      (_, index) => `d = d.withColumn("c${index}", F.col("c${index + 1}") + 1)\n`,
    );
    const folder = writeProject(join(scratch, `wide${steps}`), {
      "job.py": `${START}d = spark.createDataFrame([], "${ddl}")\n${chain.join("")}`,
    });
    const probe = `data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))`;
    const { stderr } = spawnSync(SPARKVET[0], ["--import", probe, SPARKVET[1], "check", "--no-cache"], {
      cwd: folder,
      encoding: "utf8",
    });
    return Number(stderr.trim().split("\n").at(-1)) / 1024;
  });
  row(
    "Peak memory of 1 and 500 `withColumn`s on 2,000 columns",
    peaks.map((peak) => `${peak.toFixed(0)} MB`).join(" and "),
    times((peaks[1] ?? NaN) / (peaks[0] ?? NaN)),
  );
}

function measureFixes(scratch: string): void {
  const fixing = (count: number) => (): number => {
    const lines = Array.from({ length: count }, (_, index) => `n${index} = len(spark.table("t${index}").collect())\n`);
    return check(writeProject(join(scratch, "fixes"), { "job.py": START + lines.join("") }), "--fix", "--no-cache");
  };
  const [few = NaN, many = NaN] = medians(3, [fixing(100), fixing(1000)]);
  row("`--fix` of 100 and 1,000 findings in one file", `${duration(few)} and ${duration(many)}`, times(many / few));
}

export function measureColumns(scratch: string): void {
  heading("Chains of jobs, wide frames and many fixes");
  for (const measure of [measureChains, measureWideFrames, measureFixes]) measure(scratch);
}
