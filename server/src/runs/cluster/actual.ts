/** The cluster that a run had. */
import { grouped } from "../../source/groups";
import { GB, MB, parseSize } from "../../spark/data/sizes";
import { most, type Run } from "../summary";

export interface Actual {
  readonly local: boolean;
  readonly databricks: boolean;
  /** The most that it had at one time. Absent if the log names no executor. */
  readonly cores?: number;
  readonly executors?: number;
  readonly executorCores?: number;
  /** In Spark's spelling. Absent if the log has no settings. On a local master, the driver is the one executor. */
  readonly executorMemory?: string;
  /** Databricks' name for the workers' machines. */
  readonly nodeType?: string;
}

/** As `--executor-memory` takes it. */
export function memoryText(bytes: number): string {
  return bytes % GB === 0 ? `${bytes / GB}g` : `${Math.ceil(bytes / MB)}m`;
}

export function actualCluster({ cores: changes, settings, cluster, trial }: Run): Actual {
  const local = cluster?.kind === "local" || trial;
  const databricks = cluster?.kind === "databricks";
  const cores = most(changes, ([, count]) => count)?.[1] || undefined;
  const added = changes.map(([, count], index) => count - (changes[index - 1]?.[1] ?? 0)).filter((count) => count > 0);
  const [usual] =
    most(
      grouped(added, (count) => count),
      ([, all]) => all.length,
    ) ?? [];
  const executorCores = usual ?? (Number(settings["spark.executor.cores"]) || undefined);
  // A log has only the settings that were made, and Spark's default is 1 GB.
  const given = settings[local ? "spark.driver.memory" : "spark.executor.memory"];
  const memory = parseSize(given ?? (cluster && !databricks ? "1g" : ""), MB);
  const executorMemory = memory ? memoryText(memory) : undefined;
  if (local) return { local, databricks, cores, executorMemory };
  return {
    ...{ local, databricks, cores, executorCores, nodeType: cluster?.nodeType },
    executors: cores && executorCores && Math.ceil(cores / executorCores),
    executorMemory,
  };
}
