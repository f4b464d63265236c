import { type Column, isApply, nameOf, partsOf } from "../../columns/column";
import { columnNamed } from "../../columns/schema";
import { unsafe } from "../../fixes/intent";
import { downstream, inputOf, isSql, keepsOrder, skipBack } from "../../plan/lineage";
import { seesOrder } from "../../plan/proofs";
import type { Step } from "../../plan/steps";
import { frameName } from "../../plan/wording";
import { hasStoredRows, isBounded } from "../../size/estimate";
import { defineRule } from "../rule";
import { knownSize, spelled, whereRead } from "../wording";

/** One sorted file is what a sort before `coalesce(1)` is for. */
function keepsRanges(step: Step): boolean {
  return step.kind === "repartition" && !step.shuffle && step.count !== 1;
}

/** Spark sorts a single partition where it is. */
function isOnePartition(step: Step): boolean {
  const before = skipBack(step, keepsOrder);
  return before.kind === "repartition" && before.count === 1;
}

/** The key numbers the rows or is random, so the sort is there to restore their order, or to mix all partitions. */
function isPosition(input: Step, key: Column): boolean {
  const value = columnNamed(input.schema, nameOf(key) ?? "")?.value;
  return partsOf(value ?? key).some((part) =>
    isApply(part, "monotonically_increasing_id", "row_number", "rand", "randn"),
  );
}

export default defineRule({
  name: "global-sort",
  category: "shuffle",
  core: true,
  level: "warning",
  docs: {
    summary: "A sort of all rows that only goes on to a write.",
    why: "A global sort runs its input once to sample the keys, and then shuffles every row by range. Readers of the files get no order from it. Sorting within partitions keeps the benefit to compression and to min/max statistics, with no shuffle. It is a warning on the rows of a table or folder. On rows that are reduced, look few or are of unknown origin, before a Hadoop output format, or by a key that numbers or shuffles the rows, the finding is an info.",
    bad: `spark.table("events").orderBy("user_id").write.format("noop").mode("overwrite").save()`,
    good: `spark.table("events").sortWithinPartitions("user_id").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The files must hold ranges of keys that do not overlap, or another system reads them in order.",
    fixes: "`sortWithinPartitions`, or `SORT BY` (unsafe: each file is sorted, but not the files among themselves).",
  },
  check(plan, report) {
    for (const sort of plan.steps("sort")) {
      const input = inputOf(sort);
      if (!sort.global || sort.streaming || isBounded(input) || isOnePartition(input)) continue;
      const onward = downstream(sort, (step) => keepsOrder(step) || step.kind === "map" || keepsRanges(step));
      const write = onward.find((step) => step.kind === "write" && !isBounded(step));
      const readers = onward.filter((step) => seesOrder(step) || (step.kind === "action" && step.effect === "collect"));
      // What picks rows by their order needs the sort. A look at the first rows does not, but would show others.
      if (!write || readers.some((step) => step.kind !== "action" || step.effect !== "show")) continue;
      // A writer that we cannot see may want one sorted file, and Hadoop's HFiles and MapFiles need the order.
      const mayBeMeant =
        sort.keys.slice(0, 1).some((key) => isPosition(input, key)) ||
        (write.kind === "write" && write.to === "external" && (write.hiddenOptions || write.method.includes("Hadoop")));
      const remedy = sort.rdd ? "Drop the sort" : `Use ${isSql(sort) ? "SORT BY" : "sortWithinPartitions()"}`;
      report({
        step: sort,
        ifLarge: [input],
        plain: hasStoredRows(input),
        harmless: mayBeMeant && "the order may be meant",
        message: `${spelled(sort, "ORDER BY")} samples and then shuffles ${knownSize(input) ?? `all of ${frameName(input, "the rows")}`} before the write. ${remedy}, unless the order across files matters.`,
        evidence: [whereRead(sort), [write.site, "written here"]],
        fixes: [
          !sort.rdd &&
            readers.length === 0 &&
            unsafe("Sort within partitions (the files are no longer in order among themselves)", {
              kind: "rename-call",
              site: sort.site,
              name: "sortWithinPartitions",
            }),
        ],
      });
    }
  },
});
