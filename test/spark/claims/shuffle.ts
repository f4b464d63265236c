import { expect } from "vitest";
import { countOf, exchanges, largestTask, lastPlan, lastStage, operators, total } from "./counts";
import { keeping, UNMERGED, type Observed, type Proof, type Proofs } from "./proof";

function fewerExchanges(shows: string, before: number, after: number): Proof {
  return { shows, check: (bad, good) => expect([exchanges(bad), exchanges(good)]).toEqual([before, after]) };
}

const busyTasks = (outcome: Observed) => lastStage(outcome).filter((task) => task.rowsReceived > 0).length;

export const SHUFFLE: Proofs = {
  "broadcast-too-large": {
    shows: "the hint is obeyed whatever the size, and fails above the limit",
    // The limit is a setting only in Spark 4. In 3.5 it is a constant, which the probe reads.
    settings: { "spark.sql.maxBroadcastTableSize": "1k" },
    probe: `spark.version < "4" and spark._jvm.org.apache.spark.sql.execution.exchange.BroadcastExchangeExec.MAX_BROADCAST_TABLE_BYTES()`,
    raises: true,
    check(bad, good, version) {
      expect(lastPlan(bad)).toContain("BroadcastExchange");
      expect(lastPlan(good)).not.toContain("BroadcastExchange");
      if (version === "3.5.10") expect(bad.probed).toBe(8 * 2 ** 30);
      else expect(bad.error).toContain("Cannot broadcast the table that is larger than");
    },
  },
  "cross-join": {
    shows: "every row is paired with every row",
    adapt: keeping(".groupBy().count()"),
    check: (bad, good) => expect([bad.rows, good.rows]).toEqual([[[2000 * 100]], [[2000]]]),
  },
  "discarded-sort": fewerExchanges("Spark still runs the sort", 2, 1),
  "explode-regroup": fewerExchanges("a shuffle only to rebuild the array", 1, 0),
  "global-sort": {
    shows: "a pass to sample, and a shuffle by range",
    check(bad, good) {
      expect([total(bad, "rowsRead"), total(good, "rowsRead")]).toEqual([4000, 2000]);
      expect([total(bad, "rowsShuffled"), total(good, "rowsShuffled")]).toEqual([2000, 0]);
      expect(lastPlan(bad)).toContain("rangepartitioning");
    },
  },
  "ineffective-broadcast": fewerExchanges("both sides are shuffled despite the hint", 2, 0),
  "low-cardinality-repartition": {
    shows: "at most one task for each value gets rows",
    check(bad, good) {
      expect([lastStage(bad).length, lastStage(good).length]).toEqual([16, 16]);
      expect(busyTasks(bad)).toBeLessThanOrEqual(2);
      expect(busyTasks(good)).toBeGreaterThan(12);
    },
  },
  "missing-broadcast": {
    ...fewerExchanges("above the threshold, both sides are shuffled", 2, 0),
    settings: { "spark.sql.autoBroadcastJoinThreshold": "100b" },
  },
  "nested-loop-join": {
    shows: "every pair is tested, for the same rows",
    adapt: keeping(".groupBy().count()"),
    check(bad, good) {
      expect(lastPlan(bad)).toMatch(/CartesianProduct|BroadcastNestedLoopJoin/);
      expect(lastPlan(good)).not.toMatch(/CartesianProduct|BroadcastNestedLoopJoin/);
      expect(good.rows).toEqual(bad.rows);
    },
  },
  "order-dependent-dedup": {
    shows: "once a sort spills, as it does on large data, rows stay that are not the newest",
    setup: `newest = spark.sql("SELECT user_id, max(ts) FROM events GROUP BY user_id").collect()
set_at_startup("spark.shuffle.spill.numElementsForceSpillThreshold", "150")`,
    adapt: keeping(""),
    probe: "len({(row.user_id, row.ts) for row in result.collect()} - {tuple(row) for row in newest})",
    check(bad, good) {
      expect(bad.probed).toBeGreaterThan(0);
      expect(good.probed).toBe(0);
    },
  },
  "pivot-without-values": {
    shows: "a query of its own reads the whole input",
    check(bad, good) {
      expect([bad.plans.length, good.plans.length]).toEqual([2, 1]);
      expect([total(bad, "rowsRead"), total(good, "rowsRead")]).toEqual([4000, 2000]);
    },
  },
  "redundant-repartition": fewerExchanges("the rows are shuffled twice", 2, 1),
  "salted-non-additive": {
    shows: "the number is wrong",
    probe: `[sorted(frame.collect()) for frame in (result, spark.sql("SELECT country, count(DISTINCT user_id) FROM events GROUP BY 1"))]`,
    check(bad, good) {
      const [wrong, exact] = bad.probed as unknown[];
      expect(wrong).not.toEqual(exact);
      expect(good.probed).toEqual([exact, exact]);
    },
  },
  "shuffle-partitions-mis-sized": {
    shows: "adaptive execution adds no tasks, however far they are above the advisory size",
    settings: {
      "spark.sql.adaptive.advisoryPartitionSizeInBytes": "1k",
      "spark.sql.adaptive.coalescePartitions.minPartitionSize": "1b",
    },
    adapt: (code) => code.replace(/(?<=partitions", ")\d+/, (count) => String(Math.ceil(Number(count) / 400) + 1)),
    check(bad, good) {
      expect(total(bad, "bytesShuffled")).toBeGreaterThan(20 * 1024);
      expect(lastStage(bad)).toHaveLength(2);
      expect(largestTask(bad)).toBeGreaterThan(4 * largestTask(good));
    },
  },
  "single-partition": {
    shows: "one task does it all, the scan too",
    check(bad, good) {
      expect(bad.stages.flat().map((task) => task.rowsRead)).toEqual([2000]);
      expect(good.stages.flat().length).toBeGreaterThan(1);
    },
  },
  "skewed-join-key": {
    shows: "the filled rows all go to one task",
    setup: `spark.table("events").selectExpr("event_id", "if(event_id < 1600, NULL, user_id) AS user_id").createTempView("events")`,
    settings: UNMERGED,
    check(bad, good) {
      expect(largestTask(bad)).toBeGreaterThanOrEqual(1600);
      expect(largestTask(good)).toBeLessThan(400);
    },
  },
  "unbounded-stream-state": {
    shows: "the state keeps every key, not only the last hour's",
    settings: { "spark.sql.shuffle.partitions": "1" },
    adapt: (code) => code.replace(/^(.*\.start\(\))\./m, "query = $1\nquery."),
    probe: `query.lastProgress["stateOperators"][0]["numRowsTotal"]`,
    check: (bad, good) => expect([bad.probed, good.probed]).toEqual([2000, 400]),
  },
  "union-in-loop": {
    shows: "a branch and a scan for each round",
    check: (bad, good) => expect([countOf(bad, "Scan"), countOf(good, "Scan")]).toEqual([20, 1]),
  },
  "unsupported-skew-hint": {
    shows: "the plan is the same without the hint",
    check(bad, good) {
      expect(operators(bad)).toContain("SortMergeJoin");
      expect(operators(bad)).toEqual(operators(good));
    },
  },
  "wide-shuffle": {
    shows: "the shuffle carries rows that are then dropped",
    check(bad, good) {
      expect(total(bad, "rowsShuffled")).toBeGreaterThan(3 * total(good, "rowsShuffled"));
      expect(good.printed).toBe(bad.printed);
    },
  },
  "window-without-partition": {
    shows: "all rows go to one task",
    settings: UNMERGED,
    check(bad, good) {
      expect(largestTask(bad)).toBe(2000);
      expect(largestTask(good)).toBeLessThan(1000);
    },
  },
  "with-column-in-loop": {
    shows: "a projection for each round",
    probe: `users._jdf.queryExecution().analyzed().toString().count("Project")`,
    check: (bad, good) => expect([bad.probed, good.probed]).toEqual([4, 1]),
  },
};
