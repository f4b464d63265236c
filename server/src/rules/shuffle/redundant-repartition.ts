import { partsOf } from "../../columns/column";
import { unsafe } from "../../fixes/intent";
import { inputOf, soleConsumer, upstream } from "../../plan/lineage";
import { DEFAULT_BROADCAST_BYTES, shuffles } from "../../plan/shuffles";
import { estimate, isBounded } from "../../size/estimate";
import type { Step } from "../../plan/steps";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";

/** Past the alias of a subquery, which does nothing to the rows. */
function soleUser(step: Step): Step | undefined {
  const next = soleConsumer(step);
  return next?.kind === "pass" && next.role === "alias" ? soleConsumer(next) : next;
}

export default defineRule({
  name: "redundant-repartition",
  category: "shuffle",
  level: "info",
  docs: {
    summary: "`repartition(n)` right before a step that shuffles again.",
    why: "A join, an aggregate or a sort spreads the rows by its own keys, so the rows are shuffled twice. To set the number of its tasks, use `spark.sql.shuffle.partitions`, or repartition by its keys.",
    bad: `spark.table("events").repartition(8).groupBy("user_id").count().write.format("noop").mode("overwrite").save()`,
    good: `spark.table("events").groupBy("user_id").count().write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The source has too few partitions for the work before the next shuffle, as a gzip file has.",
    fixes: "The call is removed (unsafe: rows can come in another order, and from fewer tasks).",
  },
  check(plan, report) {
    for (const step of plan.steps("repartition")) {
      const next =
        step.shuffle && !step.rdd && step.keys.length === 0 && step.count !== undefined ? soleUser(step) : undefined;
      if (
        !next ||
        !isOneOf(next.kind, "join", "aggregate", "sort", "distinct") ||
        !shuffles(next) ||
        inputOf(step).kind === "repartition"
      )
        continue;
      // Spark broadcasts a small side by itself, and a UDF inside an aggregate gains from more tasks.
      if (next.kind === "join" && next.inputs.some(isBounded)) continue;
      if (
        next.kind === "aggregate" &&
        (next.keys.length === 0 || partsOf(...next.keys, ...next.aggregates).some((part) => part.kind === "udf"))
      )
        continue;
      const needsSpreading = upstream(step).some(
        (each) => each.kind === "read" && /^(csv|json|text)/.test(each.format ?? ""),
      );
      const mayBroadcast =
        next.kind === "join" &&
        next.type !== "full" &&
        !next.inputs.every((side) => (estimate(side).bytes ?? 0) > DEFAULT_BROADCAST_BYTES && !estimate(side).narrowed);
      const change = mayBroadcast
        ? "Spark may broadcast the join, and then runs fewer tasks"
        : needsSpreading
          ? "a compressed file is then read by one task"
          : "rows can come in another order";
      report({
        step,
        message: `The ${next.kind} after this repartition shuffles the rows again. Remove it, or repartition by the same keys.`,
        evidence: [[next.site, "shuffled again here"]],
        fixes: [unsafe(`Remove the repartition (${change})`, { kind: "remove-call", site: step.site })],
      });
    }
  },
});
