import { hasRole } from "../../columns/signatures";
import { unsafe } from "../../fixes/intent";
import { bare, partsOf, type Column } from "../../columns/column";
import { downstream, inputOf, isSql, keepsOrder, skipBack, soleConsumer } from "../../plan/lineage";
import { isBroadcastJoin, isReadable } from "../../plan/shuffles";
import type { Step } from "../../plan/steps";
import { ORDER_BLIND_AGGREGATES } from "../../spark/data/functions";
import { defineRule } from "../rule";
import { spelled } from "../wording";

function seesOrder(columns: readonly Column[]): boolean {
  return partsOf(...columns).some(
    (part) =>
      part.kind === "unreadable" ||
      part.kind === "udf" ||
      (part.kind === "apply" && /^(monotonically|spark_partition_id|rand)/.test(part.name)),
  );
}

function isTransparent(step: Step): boolean {
  return (
    keepsOrder(step) &&
    step.kind !== "carry" &&
    !(step.kind === "pass" && (step.role === "sample" || step.rdd || step.method === "offset")) &&
    !(step.kind === "project" && seesOrder(step.columns))
  );
}

/** Whether Spark still runs a sort that `step` throws away; undefined if the order can matter to it. */
function stillRuns(step: Step): boolean | undefined {
  switch (step.kind) {
    case "repartition":
      // A function of each group, as in `applyInPandas`, sees the order of the rows.
      return step.method.startsWith("repartition") && step.count !== 1 ? step.keys.length === 0 : undefined;
    case "window":
      return step.windows.every(({ window }) => window.partitionBy?.length && window.orderBy.length > 0) || undefined;
    case "aggregate": {
      const isBlind = partsOf(...step.aggregates).every(
        (part) => !hasRole(part, "aggregate") || ORDER_BLIND_AGGREGATES.has(part.name),
      );
      return isBlind && step.aggregates.every((each) => isReadable(each) && bare(each).kind !== "udf")
        ? false
        : undefined;
    }
    case "distinct":
      return step.keys ? undefined : false;
    case "join":
      return isBroadcastJoin(step) ? undefined : false;
    case "sort":
      return step.global ? false : undefined;
    default:
      return undefined;
  }
}

/** The first step that does not keep a sort's order. It may stand in a branch that the rows can also go round. */
function followOrder(sort: Step): { next?: Step; isOptional: boolean } {
  let isOptional = false;
  let next: Step | undefined = sort.rdd ? undefined : sort;
  while (next && (next === sort || isTransparent(next))) {
    const [inside, around, third]: (Step | undefined)[] = next.escapes ? [] : next.outputs;
    const isBypassed =
      inside !== undefined &&
      around?.kind === "choice" &&
      !third &&
      downstream(inside, ({ id }) => id < around.id).includes(around);
    isOptional ||= isBypassed;
    next = isBypassed ? inside : soleConsumer(next);
  }
  return { next, isOptional };
}

export default defineRule({
  name: "discarded-sort",
  category: "shuffle",
  level: "warning",
  docs: {
    summary: "A sort whose order a later step throws away.",
    why: "A shuffle does not keep order. Before `repartition(n)` or a partitioned window Spark still runs the sort, for nothing (a warning). Before an aggregate it drops the sort only for a few functions and types, so that is a warning where the rows are known to be many. Before a join, `distinct`, `repartition(col)` or another sort it drops it, and the code only misleads (an info).",
    bad: `spark.table("events").orderBy("ts").repartition(4).write.format("noop").mode("overwrite").save()`,
    good: `spark.table("events").repartition(4).write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "Never: if the order matters, sort after the step that shuffles.",
    fixes: "The sort is removed (unsafe: any other use of these rows loses its order).",
  },
  check(plan, report) {
    for (const sort of plan.steps("sort")) {
      const { next, isOptional } = followOrder(sort);
      const runs = next && stillRuns(next);
      if (!next || runs === undefined) continue;
      // A window whose rows are already spread by key needs no shuffle, and makes use of the order.
      const spread = skipBack(inputOf(sort), keepsOrder);
      if (next.kind === "window" && !sort.global && spread.kind === "repartition" && spread.keys.length > 0) continue;
      const by = next.kind === "window" ? "a window" : isSql(next) ? `a later ${next.kind}` : `${next.method}()`;
      report({
        step: sort,
        // Spark keeps a sort before most aggregates, since the order of a sum of doubles decides its last digits.
        ifLarge: runs || next.kind === "aggregate" ? [sort] : undefined,
        plain: runs,
        harmless: isOptional
          ? "only some branches lose the order"
          : !runs && next.kind !== "aggregate" && "Spark drops the sort, so it only misleads",
        message: `The order from ${spelled(sort, "this sort")} is thrown away by ${by}${runs ? ", and Spark still pays for the sort" : ""}. Remove it, or sort afterwards.`,
        evidence: [[next.site, "the order is lost here"]],
        fixes: [
          unsafe(`Remove the sort (${isOptional ? "other branches" : "other uses of these rows"} lose its order)`, {
            kind: "remove-call",
            site: sort.site,
          }),
        ],
      });
    }
  },
});
