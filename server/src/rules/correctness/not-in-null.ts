import { bare, conjuncts, isApply, nameOf, partsOf, type Column } from "../../columns/column";
import { columnsIn, keepsOrder, upstream } from "../../plan/lineage";
import { blockedByNull } from "../../plan/sides";
import type { Step } from "../../plan/steps";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";

/** Whether the one column of a subquery may be null, as far as its own text tells. */
function mayGiveNull(frame: Step): boolean {
  const steps = upstream(
    frame,
    (step) => keepsOrder(step) || isOneOf(step.kind, "distinct", "sort", "limit", "aggregate"),
  );
  const selecting = steps.find((step) => step.kind === "project" || step.kind === "aggregate");
  const [given] = !selecting
    ? []
    : selecting.kind === "aggregate"
      ? [...selecting.aggregates, ...selecting.keys]
      : columnsIn(selecting);
  const name = given && bare(given).kind === "reference" ? nameOf(bare(given))?.toLowerCase() : undefined;
  const isIt = (column: Column): boolean => nameOf(column)?.toLowerCase() === name;
  const rulesOut = (term: Column): boolean =>
    (isApply(term, "isNotNull", "isnotnull") && term.operands.some(isIt)) || blockedByNull(term, isIt) !== undefined;
  return (
    name !== undefined &&
    !steps.some((step) => step.kind === "read" && step.from === "local") &&
    !steps.some((step) => isOneOf(step.kind, "filter", "join") && columnsIn(step).flatMap(conjuncts).some(rulesOut))
  );
}

export default defineRule({
  name: "not-in-null",
  category: "correctness",
  level: "warning",
  docs: {
    summary: "`NOT IN`, or a negated `isin`, with a null in its list.",
    why: "A value differs from null neither truly nor falsely, so with one null in the list the test is never true, and a filter on it keeps no row. Over a subquery that may give a null it is an info.",
    bad: `from pyspark.sql import functions as F

print(spark.table("events").filter(~F.col("country").isin("DE", None)).count())`,
    good: `from pyspark.sql import functions as F

print(spark.table("events").filter(~F.col("country").isin("DE")).count())`,
    ignoreWhen: "The subquery's column is never null.",
  },
  check(plan, report) {
    for (const step of plan.all) {
      for (const part of partsOf(...columnsIn(step))) {
        const isFalse =
          isApply(part, "=") && part.operands.some((each) => each.kind === "constant" && each.value === false);
        const [test] = isApply(part, "not") || isFalse ? (part.kind === "apply" ? part.operands : []) : [];
        if (!isApply(test, "isin")) continue;
        const items = test.operands.slice(1);
        const [only] = items;
        if (items.some((item) => item.kind === "constant" && item.value === null)) {
          const message =
            "With a null in the list this is never true, so a filter on it drops every row. Take the null out, and test for it by itself.";
          report({ step, at: test.site, message });
        } else if (only?.kind === "subquery" && mayGiveNull(only.frame)) {
          const message =
            "If the subquery gives one null, this is never true, and every row is dropped. Use NOT EXISTS, or filter the nulls out.";
          report({ step, at: test.site, message, harmless: "nothing shows that it gives one" });
        }
      }
    }
  },
});
