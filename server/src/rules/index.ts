import actionInLoop from "./driver/action-in-loop";
import collectRoundtrip from "./driver/collect-roundtrip";
import collectToFilter from "./driver/collect-to-filter";
import countAsBenchmark from "./driver/count-as-benchmark";
import countForEmptiness from "./driver/count-for-emptiness";
import debugAction from "./driver/debug-action";
import driverSideFetch from "./driver/driver-side-fetch";
import networkCallPerRow from "./driver/network-call-per-row";
import sparkInExecutor from "./driver/spark-in-executor";
import unboundedCollect from "./driver/unbounded-collect";
import measuredSkew from "./measured/measured-skew";
import measuredSpill from "./measured/measured-spill";
import measuredRowExplosion from "./measured/measured-row-explosion";
import measuredSmallFiles from "./measured/measured-small-files";
import measuredRecompute from "./measured/measured-recompute";
import measuredFailure from "./measured/measured-failure";
import pandasWithoutArrow from "./serialization/pandas-without-arrow";
import pythonForeach from "./serialization/python-foreach";
import pythonUdf from "./serialization/python-udf";
import rddApi from "./serialization/rdd-api";
import rddGroupByKey from "./serialization/rdd-group-by-key";
import scalaUdf from "./serialization/scala-udf";
import taskNotSerializable from "./serialization/task-not-serializable";
import broadcastTooLarge from "./shuffle/broadcast-too-large";
import crossJoin from "./shuffle/cross-join";
import discardedSort from "./shuffle/discarded-sort";
import explodeRegroup from "./shuffle/explode-regroup";
import globalSort from "./shuffle/global-sort";
import ineffectiveBroadcast from "./shuffle/ineffective-broadcast";
import lowCardinalityRepartition from "./shuffle/low-cardinality-repartition";
import missingBroadcast from "./shuffle/missing-broadcast";
import nestedLoopJoin from "./shuffle/nested-loop-join";
import orderDependentDedup from "./shuffle/order-dependent-dedup";
import pivotWithoutValues from "./shuffle/pivot-without-values";
import redundantRepartition from "./shuffle/redundant-repartition";
import saltedNonAdditive from "./shuffle/salted-non-additive";
import shufflePartitionsMisSized from "./shuffle/shuffle-partitions-mis-sized";
import singlePartition from "./shuffle/single-partition";
import skewedJoinKey from "./shuffle/skewed-join-key";
import unboundedStreamState from "./shuffle/unbounded-stream-state";
import unionInLoop from "./shuffle/union-in-loop";
import unsupportedSkewHint from "./shuffle/unsupported-skew-hint";
import wideShuffle from "./shuffle/wide-shuffle";
import windowWithoutPartition from "./shuffle/window-without-partition";
import withColumnInLoop from "./shuffle/with-column-in-loop";
import bucketCountMismatch from "./storage/bucket-count-mismatch";
import bucketCountNotPowerOfTwo from "./storage/bucket-count-not-power-of-two";
import highCardinalityPartition from "./storage/high-cardinality-partition";
import jdbcSinglePartition from "./storage/jdbc-single-partition";
import mergeWithoutPartitionFilter from "./storage/merge-without-partition-filter";
import missingDatePartition from "./storage/missing-date-partition";
import missingPartitionFilter from "./storage/missing-partition-filter";
import overwriteAllPartitions from "./storage/overwrite-all-partitions";
import overwriteOwnInput from "./storage/overwrite-own-input";
import partitionByWithInsertInto from "./storage/partition-by-with-insert-into";
import partitionedWriteSmallFiles from "./storage/partitioned-write-small-files";
import schemaInference from "./storage/schema-inference";
import tooManyBuckets from "./storage/too-many-buckets";
import cacheNotReleased from "./cache/cache-not-released";
import cacheUsedOnce from "./cache/cache-used-once";
import discardedResult from "./cache/discarded-result";
import diskOnlyCache from "./cache/disk-only-cache";
import recomputedDataframe from "./cache/recomputed-dataframe";
import unpersistBeforeUse from "./cache/unpersist-before-use";
import ambiguousColumn from "./correctness/ambiguous-column";
import ansiNullCheck from "./correctness/ansi-null-check";
import badDatetimePattern from "./correctness/bad-datetime-pattern";
import batchActionOnStream from "./correctness/batch-action-on-stream";
import columnAsBoolean from "./correctness/column-as-boolean";
import duplicateColumn from "./correctness/duplicate-column";
import ignoredColumn from "./correctness/ignored-column";
import insertByPosition from "./correctness/insert-by-position";
import invalidAggregation from "./correctness/invalid-aggregation";
import invalidWindow from "./correctness/invalid-window";
import mergeSourceNotUnique from "./correctness/merge-source-not-unique";
import misspeltColumn from "./correctness/misspelt-column";
import nondeterministicUdf from "./correctness/nondeterministic-udf";
import nullComparison from "./correctness/null-comparison";
import typeMismatch from "./correctness/type-mismatch";
import udfGuardIgnored from "./correctness/udf-guard-ignored";
import udfReturnType from "./correctness/udf-return-type";
import unionByPosition from "./correctness/union-by-position";
import unionMismatch from "./correctness/union-mismatch";
import unknownColumn from "./correctness/unknown-column";
import unstableJoinKey from "./correctness/unstable-join-key";
import unsupportedOnConnect from "./correctness/unsupported-on-connect";
import brokenSql from "./correctness/broken-sql";
import columnAsValue from "./correctness/column-as-value";
import driverVariableInTask from "./correctness/driver-variable-in-task";
import invalidArgument from "./correctness/invalid-argument";
import joinRepeatsRows from "./correctness/join-repeats-rows";
import lastOverDefaultFrame from "./correctness/last-over-default-frame";
import lossyJoinKey from "./correctness/lossy-join-key";
import notAColumn from "./correctness/not-a-column";
import notInNull from "./correctness/not-in-null";
import outerJoinUndone from "./correctness/outer-join-undone";
import unknownMethod from "./correctness/unknown-method";
import breaksOnUpgrade from "./upgrade/breaks-on-upgrade";
import mayThrowUnderAnsi from "./upgrade/may-throw-under-ansi";
import adaptiveDisabled from "./config/adaptive-disabled";
import broadcastThreshold from "./config/broadcast-threshold";
import defaultParallelism from "./config/default-parallelism";
import executorCores from "./config/executor-cores";
import executorMemoryInLocalMode from "./config/executor-memory-in-local-mode";
import invalidConfigValue from "./config/invalid-config-value";
import maxPartitionBytes from "./config/max-partition-bytes";
import oversizedMemory from "./config/oversized-memory";
import skewThreshold from "./config/skew-threshold";
import staticConfigAtRuntime from "./config/static-config-at-runtime";
import udfMemoryOverhead from "./config/udf-memory-overhead";
import unknownConfig from "./config/unknown-config";
import unusedSuppression from "./suppression/unused-suppression";
import type { Rule } from "./rule";

export const RULES: readonly Rule[] = [
  actionInLoop,
  collectRoundtrip,
  collectToFilter,
  countAsBenchmark,
  countForEmptiness,
  debugAction,
  driverSideFetch,
  networkCallPerRow,
  sparkInExecutor,
  unboundedCollect,
  pandasWithoutArrow,
  pythonForeach,
  pythonUdf,
  rddApi,
  rddGroupByKey,
  scalaUdf,
  taskNotSerializable,
  broadcastTooLarge,
  crossJoin,
  discardedSort,
  explodeRegroup,
  globalSort,
  ineffectiveBroadcast,
  lowCardinalityRepartition,
  missingBroadcast,
  nestedLoopJoin,
  orderDependentDedup,
  pivotWithoutValues,
  redundantRepartition,
  saltedNonAdditive,
  shufflePartitionsMisSized,
  singlePartition,
  skewedJoinKey,
  unboundedStreamState,
  unionInLoop,
  unsupportedSkewHint,
  wideShuffle,
  windowWithoutPartition,
  withColumnInLoop,
  bucketCountMismatch,
  bucketCountNotPowerOfTwo,
  highCardinalityPartition,
  jdbcSinglePartition,
  mergeWithoutPartitionFilter,
  missingDatePartition,
  missingPartitionFilter,
  overwriteAllPartitions,
  overwriteOwnInput,
  partitionByWithInsertInto,
  partitionedWriteSmallFiles,
  schemaInference,
  tooManyBuckets,
  cacheNotReleased,
  cacheUsedOnce,
  discardedResult,
  diskOnlyCache,
  recomputedDataframe,
  unpersistBeforeUse,
  ansiNullCheck,
  badDatetimePattern,
  batchActionOnStream,
  columnAsBoolean,
  insertByPosition,
  mergeSourceNotUnique,
  nondeterministicUdf,
  nullComparison,
  udfGuardIgnored,
  unionByPosition,
  unknownColumn,
  ambiguousColumn,
  duplicateColumn,
  unionMismatch,
  typeMismatch,
  invalidAggregation,
  invalidWindow,
  udfReturnType,
  ignoredColumn,
  misspeltColumn,
  unstableJoinKey,
  unsupportedOnConnect,
  brokenSql,
  columnAsValue,
  driverVariableInTask,
  invalidArgument,
  joinRepeatsRows,
  lastOverDefaultFrame,
  lossyJoinKey,
  notAColumn,
  notInNull,
  outerJoinUndone,
  unknownMethod,
  breaksOnUpgrade,
  mayThrowUnderAnsi,
  adaptiveDisabled,
  broadcastThreshold,
  defaultParallelism,
  executorCores,
  executorMemoryInLocalMode,
  invalidConfigValue,
  maxPartitionBytes,
  oversizedMemory,
  skewThreshold,
  staticConfigAtRuntime,
  udfMemoryOverhead,
  unknownConfig,
  measuredSkew,
  measuredSpill,
  measuredRowExplosion,
  measuredSmallFiles,
  measuredRecompute,
  measuredFailure,
  unusedSuppression,
];

const BY_NAME = new Map(
  RULES.flatMap((rule) => [rule.name, ...(rule.aliases ?? [])].map((name) => [name, rule] as const)),
);

export function findRule(nameOrAlias: string): Rule | undefined {
  return BY_NAME.get(nameOrAlias);
}
