import unboundedCollect from "./driver/unbounded-collect";
import pythonUdf from "./serialization/python-udf";
import globalSort from "./shuffle/global-sort";
import bucketCountMismatch from "./storage/bucket-count-mismatch";
import bucketCountNotPowerOfTwo from "./storage/bucket-count-not-power-of-two";
import missingDatePartition from "./storage/missing-date-partition";
import cacheNotReleased from "./cache/cache-not-released";
import adaptiveDisabled from "./config/adaptive-disabled";
import broadcastThreshold from "./config/broadcast-threshold";
import defaultParallelism from "./config/default-parallelism";
import executorCores from "./config/executor-cores";
import invalidConfigValue from "./config/invalid-config-value";
import maxPartitionBytes from "./config/max-partition-bytes";
import oversizedMemory from "./config/oversized-memory";
import skewThreshold from "./config/skew-threshold";
import staticConfigAtRuntime from "./config/static-config-at-runtime";
import udfMemoryOverhead from "./config/udf-memory-overhead";
import unknownConfig from "./config/unknown-config";
import type { Rule } from "./rule";

export const RULES: readonly Rule[] = [
  unboundedCollect,
  pythonUdf,
  globalSort,
  bucketCountMismatch,
  bucketCountNotPowerOfTwo,
  missingDatePartition,
  cacheNotReleased,
  adaptiveDisabled,
  broadcastThreshold,
  defaultParallelism,
  executorCores,
  invalidConfigValue,
  maxPartitionBytes,
  oversizedMemory,
  skewThreshold,
  staticConfigAtRuntime,
  udfMemoryOverhead,
  unknownConfig,
];

const BY_NAME = new Map(
  RULES.flatMap((rule) => [rule.name, ...(rule.aliases ?? [])].map((name) => [name, rule] as const)),
);

export function findRule(nameOrAlias: string): Rule | undefined {
  return BY_NAME.get(nameOrAlias);
}
