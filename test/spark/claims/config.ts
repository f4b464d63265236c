import { expect } from "vitest";
import { lastPlan, lastStage } from "./counts";
import { followedBy, NOOP, type Proofs } from "./proof";

export const CONFIG: Proofs = {
  "adaptive-disabled": {
    shows: "tiny partitions are not merged",
    adapt: (code) => code.replace(".show()", NOOP),
    check: (bad, good) => expect([lastStage(bad).length, lastStage(good).length]).toEqual([4, 1]),
  },
  "broadcast-threshold": {
    shows: "Spark plans to broadcast a table of 9.6 GB, which is above its limit",
    setup: `spark.range(1_200_000_000).toDF("user_id").createTempView("users")
spark.range(100_000_000_000).toDF("user_id").createTempView("events")`,
    adapt: (code) => code.replace(/\.show\(\)\s*$/, ".explain()"),
    check(bad, good) {
      expect(bad.printed).toContain("BroadcastHashJoin");
      expect(good.printed).toContain("SortMergeJoin");
    },
  },
  "default-parallelism": {
    shows: "it sizes RDDs, and not a DataFrame's shuffle",
    // A builder cannot set it on the running context.
    setup: `set_at_startup("spark.default.parallelism", "64")`,
    probe: "spark._jsc.sc().defaultParallelism()",
    check(bad, good) {
      expect(bad.probed).toBe(64);
      expect(lastPlan(bad)).toMatch(/hashpartitioning\(country#\d+, 4\)/);
      expect(lastPlan(good)).toMatch(/hashpartitioning\(country#\d+, 64\)/);
    },
  },
  "executor-memory-in-local-mode": {
    shows: "the tasks' heap grows only with the driver's memory",
    // The session of the tests has its JVM already.
    adapt: (code) => `import subprocess, sys
job = ${JSON.stringify(`${code}\nprint(spark._jvm.Runtime.getRuntime().maxMemory() / 2**30)`)}
heap = float(subprocess.check_output([sys.executable, "-c", job], text=True).split()[-1])`,
    probe: "round(heap)",
    check: (bad, good) => expect([bad.probed, good.probed]).toEqual([1, 2]),
  },
  "invalid-config-value": {
    shows: "Spark raises",
    raises: true,
    check: (bad) => expect(bad.error).toMatch(/^(NumberFormat|IllegalArgument)Exception.*0\.25/s),
  },
  "max-partition-bytes": {
    shows: "a scan has fewer and larger tasks",
    settings: { "spark.sql.files.openCostInBytes": "1", "spark.sql.files.minPartitionNum": "1" },
    adapt: (code) => code.replace('"2g"', '"32k"').replace('"256m"', '"4k"'),
    probe: `spark.table("events").rdd.getNumPartitions()`,
    check: (bad, good) => expect(good.probed).toBeGreaterThanOrEqual(4 * Number(bad.probed)),
  },
  "skew-threshold": {
    shows: "a partition between the two sizes stays whole",
    // Kilobytes stand for megabytes, also in the default advisory size.
    settings: { "spark.sql.adaptive.advisoryPartitionSizeInBytes": "64k" },
    setup: `skewed = spark.range(0, 3200, 1, 8).selectExpr("if(id % 16 = 0, id, 0) AS key", "xxhash64(id) AS payload")`,
    adapt: (code) =>
      followedBy(`skewed.join(spark.range(100).toDF("key"), "key")${NOOP}`)(code.replace(/(\d)m"/g, '$1k"')),
    check(bad, good) {
      expect(lastPlan(bad)).not.toContain("skew=true");
      expect(lastPlan(good)).toContain("skew=true");
    },
  },
  "static-config-at-runtime": {
    shows: "Spark raises",
    raises: true,
    check: (bad) => expect(bad.error).toContain("Cannot modify the value"),
  },
  "unknown-config": {
    shows: "the key is accepted, and the real setting keeps its value",
    probe: `spark.conf.get("spark.sql.shuffle.partitions")`,
    check: (bad, good) => expect([bad.probed, good.probed]).toEqual(["4", "64"]),
  },
};
