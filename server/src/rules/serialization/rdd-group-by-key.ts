import { unsafe } from "../../fixes/intent";
import { soleConsumer } from "../../plan/lineage";
import type { MapStep, Step } from "../../plan/steps";
import { defineRule } from "../rule";

const REDUCTION = /^(sum|len|size|length|max|min|reduce|reduceLeft|fold|foldLeft|count)$/;

const PLAIN = /^(list|float|int|round|map|functools\.reduce|(\w+\.)*[A-Z]\w*)$/;

/** These need a group's values side by side, or in order. */
const NEEDS_ALL =
  /^(\?|sort\w*|head\w*|last\w*|take\w*|drop\w*|tail|zip\w*|sliding|grouped|groupBy|distinct|toSet|toMap|set|dict|enumerate|reversed?|mkString|join|append|extend|foreach|combinations|indices|apply)$/;

/** It takes each group down to a value, and hands it to no library. */
function onlyReduces(step: Step | undefined): step is MapStep {
  const closure = step?.kind === "map" && step.method !== "filter" ? step.closure : undefined;
  const calls = [...(closure?.calls ?? [])];
  return (
    calls.some((name) => REDUCTION.test(name)) &&
    !calls.some((name) => NEEDS_ALL.test(name)) &&
    [...(closure?.libraries ?? [])].every((path) => REDUCTION.test(path) || PLAIN.test(path))
  );
}

export default defineRule({
  name: "rdd-group-by-key",
  category: "serialization",
  level: "warning",
  supersedes: ["rdd-api", "shuffle-partitions-mis-sized"],
  docs: {
    summary: "`groupByKey`, or an RDD's `groupBy`, followed only by a reduction of each group.",
    why: "`groupByKey` shuffles every value, and holds each key's values in one task. `reduceByKey`, and `agg` or `reduceGroups` on a Dataset, combine them before the shuffle.",
    bad: `pairs = spark.table("events").rdd.mapPartitions(lambda rows: ((r.country, r.event_id) for r in rows))
pairs.groupByKey().mapValues(sum).count()`,
    good: `pairs = spark.table("events").rdd.mapPartitions(lambda rows: ((r.country, r.event_id) for r in rows))
pairs.reduceByKey(lambda a, b: a + b).count()`,
    ignoreWhen: "The function needs all of a key's values at once.",
    fixes:
      "`reduceByKey`, for a plain sum, minimum or maximum (unsafe: floating-point sums are added in another order).",
  },
  check(plan, report) {
    for (const group of [...plan.steps("aggregate"), ...plan.steps("repartition")]) {
      const isGrouping = group.method === "groupByKey" || (group.rdd && group.method === "groupBy");
      const next = isGrouping ? soleConsumer(group) : undefined;
      if (!onlyReduces(next) || next.method === "reduceGroups") continue;
      const remedy = group.rdd ? "reduceByKey() or aggregateByKey()" : "agg() or reduceGroups()";
      report({
        step: group,
        ifLarge: group.inputs,
        message: `${group.method}() shuffles every value, and they are then reduced. Use ${remedy}, which combine before the shuffle.`,
        evidence: [[next.site, "reduced here"]],
        fixes: [
          group.method === "groupByKey" &&
            next.method === "mapValues" &&
            unsafe("Use reduceByKey (combines values in another order)", {
              kind: "reduce-by-key",
              site: group.site,
              reduction: next.site,
            }),
        ],
      });
    }
  },
});
