import { conjuncts, isApply, nameOf, partsOf, type Column } from "../../columns/column";
import { columnNamed } from "../../columns/schema";
import { columnsIn, downstream, isAlias, upstream } from "../../plan/lineage";
import { attributeOf, blockedByNull, isOptional, sideOf } from "../../plan/sides";
import type { JoinStep, Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";

/** After it, the unmatched rows are still there, with their nulls. */
function keepsUnmatched(step: Step): boolean {
  return (
    (isAlias(step) && step.inputs.length === 1) ||
    isOneOf(step.kind, "project", "filter", "hint", "sort", "repartition", "window", "join")
  );
}

/** Whether a step provides for nulls in one side's columns. */
function expectsNulls(join: JoinStep, side: number, step: Step): boolean {
  if (step.kind === "pass" && step.role === "fill")
    return (step.keys ?? []).some(
      (key) => sideOf(join, attributeOf(step, key) ?? columnNamed(step.schema, nameOf(key) ?? "")) === side,
    );
  return partsOf(...columnsIn(step)).some(
    (part) =>
      isApply(part, "coalesce", "nvl", "nvl2", "ifnull", "isNull", "isnull", "zeroifnull") &&
      sideOf(
        join,
        attributeOf(
          step,
          isApply(part.operands[0], "sum", "max", "min", "avg") ? part.operands[0].operands[0] : part.operands[0],
        ),
      ) === side,
  );
}

export default defineRule({
  name: "outer-join-undone",
  category: "correctness",
  level: "warning",
  docs: {
    summary: "A filter that drops the unmatched rows of an outer join, where later code expects them.",
    why: "An unmatched row has nulls on one side, and a comparison with null is never true. So a filter on that side turns the join into an inner one, even with `!=`. It is a warning where `coalesce`, `fillna` or a test for null shows that those rows were meant to stay, and otherwise an info.",
    bad: `from pyspark.sql import functions as F

early = spark.table("events").filter("user_id < 10").select("user_id", "country", "amount")
both = spark.table("users").join(early, "user_id", "left").filter(F.col("country") != "JP")
result = both.groupBy("user_id").agg(F.sum(F.coalesce("amount", F.lit(0))))`,
    good: `from pyspark.sql import functions as F

early = spark.table("events").filter("user_id < 10").select("user_id", "country", "amount")
both = spark.table("users").join(early.filter(F.col("country") != "JP"), "user_id", "left")
result = both.groupBy("user_id").agg(F.sum(F.coalesce("amount", F.lit(0))))`,
    ignoreWhen: "Only the matched rows are wanted. An inner join then says so.",
  },
  check(plan, report) {
    for (const join of plan.steps("join")) {
      if (!isOptional(join, 0) && !isOptional(join, 1)) continue;
      const after = downstream(join, keepsUnmatched);
      for (const step of after) {
        if (step.kind !== "filter") continue;
        const sideIn = (name: Column): 0 | 1 | undefined => sideOf(join, attributeOf(step, name));
        // A comparison with null is a fault of its own.
        const terms = conjuncts(step.condition).filter(
          (term) =>
            !(
              isApply(term, "=", "!=") && term.operands.some((each) => each.kind === "constant" && each.value === null)
            ),
        );
        const name = terms.map((term) => blockedByNull(term, (each) => isOptional(join, sideIn(each)))).find(Boolean);
        const side = name && sideIn(name);
        if (!name || side === undefined) continue;
        const before = upstream(step, ({ id }) => id > join.id).filter(({ id }) => id > join.id);
        const isOnPurpose = (term: Column): boolean =>
          isApply(term, "isNotNull") && term.operands.some((each) => sideIn(each) === side);
        // The matched rows are picked here, and the others go their own way.
        const isSplit = before.some((each) => each !== step && each.outputs.length > 1) || join.outputs.length > 1;
        if ([step, ...before].some((each) => each.kind === "filter" && conjuncts(each.condition).some(isOnPurpose)))
          continue;
        const onward = downstream(step, (each) => keepsUnmatched(each) || each.kind === "pass");
        const expecting = [...onward, ...(isSplit ? [] : before)].find(
          (each) => each !== step && expectsNulls(join, side, each),
        );
        // What compares the two sides is about matched rows.
        const comparesSides = terms.some(
          (term) => partsOf(term).includes(name) && partsOf(term).some((part) => sideIn(part) === 1 - side),
        );
        if (!expecting && comparesSides) continue;
        report({
          step,
          at: name.kind === "reference" ? name.at : undefined,
          message: `${quoted(nameOf(name) ?? "")} is null in the rows that the ${join.type} join found no match for, so this filter drops them all. Filter that side before the join, or let nulls pass.`,
          harmless: !expecting && "no later code expects those rows",
          evidence: [
            [join.site, "the outer join"],
            [expecting?.site, "unmatched rows are expected here"],
          ],
        });
      }
    }
  },
});
