import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { CACHE, prepareEnvironment, pythonOf, type SparkVersion, variablesOf } from "../spark/environments";

/** Runs `record.py`, which leaves the log of each job in `work/logs/NAME`. */
export async function record(version: SparkVersion, work: string, args: readonly string[]): Promise<void> {
  await prepareEnvironment(version);
  await promisify(execFile)(pythonOf(version), [join(__dirname, "record.py"), work, ...args], {
    env: { ...variablesOf(version), PYTHONDONTWRITEBYTECODE: "1" },
  });
}

const DELTA = {
  "3.5.10": ["delta-spark_2.12:3.3.2", "delta-storage:3.3.2"].map((jar) => `io.delta:${jar}`),
  "4.3.0": [
    ...["spark_4.3_2.13", "storage", "kernel-api", "kernel-defaults", "kernel-unitycatalog"].map(
      (jar) => `io.delta:delta-${jar}:4.5.0`,
    ),
    ...["client", "hadoop"].map((jar) => `io.unitycatalog:unitycatalog-${jar}:0.8.0`),
  ],
};

/** Gives a folder with the jars of the Delta Lake that goes with this Spark. */
export async function fetchDelta(version: SparkVersion): Promise<string> {
  const folder = join(CACHE, `delta-${version}`);
  for (const jar of DELTA[version])
    await promisify(execFile)("mvn", ["-q", "dependency:copy", `-Dartifact=${jar}`, `-DoutputDirectory=${folder}`]);
  return folder;
}
