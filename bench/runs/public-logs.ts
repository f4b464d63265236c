/** Compares each stage's totals with those that the RAPIDS profiler expects, in a checkout of NVIDIA/spark-rapids-tools. */
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseRun, type Stage, sum } from "../../server/src/runs/summary";
import { scratchFolder, sparkvet } from "./sparkvet";

const LOGS = {
  "spark-events-profiling/rapids_join_eventlog.zstd": "rapids_join_eventlog_stagemetricsagg_expectation.csv",
  "spark-events-profiling/rapids_join_eventlog2.zstd": "rapids_join_eventlog_stagemetricsagg2_expectation.csv",
  "spark-events-qualification/nds_q88_photon_db_13_3.zstd": "nds_q88_photon_db_13_3_stage_metrics_agg_expectation.csv",
};
const COLUMNS: Readonly<Record<string, (stage: Stage) => number>> = {
  numTasks: (stage) => stage.tasks,
  duration: (stage) => stage.end - stage.start,
  durationSum: (stage) => stage.taskTime,
  diskBytesSpilledSum: (stage) => stage.spilledBytes,
  inputBytesReadSum: (stage) => stage.inputBytes,
  srTotalBytesReadSum: (stage) => stage.shuffleReadBytes,
  swBytesWrittenSum: (stage) => stage.shuffleWriteBytes,
};

export function compareWithPublicLogs(checkout: string): void {
  const resources = resolve(checkout, "core/src/test/resources");
  for (const [log, expectations] of Object.entries(LOGS)) {
    const project = scratchFolder();
    const { name } = sparkvet<{ name: string }>(project, "runs", "import", join(resources, log), "--keep");
    const { stages } = parseRun(readFileSync(join(project, `.sparkvet/runs/${name}.json`), "utf8"));
    const text = readFileSync(join(resources, "ProfilingExpectations", expectations), "utf8");
    const [head = [], ...rows] = text
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    const differences = rows.flatMap((row) =>
      Object.entries(COLUMNS).flatMap(([column, amountOf]) => {
        const ours = sum(
          stages.filter(({ id }) => id === Number(row[0])),
          amountOf,
        );
        const theirs = Number(row[head.indexOf(column)]);
        return ours === theirs ? [] : `  stage ${row[0] ?? ""}, ${column}: ${ours}, and not ${theirs}`;
      }),
    );
    const total = rows.length * Object.keys(COLUMNS).length;
    console.log(
      [`${log}: ${total - differences.length} of ${total} values agree, in ${rows.length} stages`, ...differences].join(
        "\n",
      ),
    );
  }
}
