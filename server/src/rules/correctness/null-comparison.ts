import { isApply, nameOf, partsOf, type Column } from "../../columns/column";
import { unsafe } from "../../fixes/intent";
import { columnsIn, isSql } from "../../plan/lineage";
import { perPlan } from "../../plan/plan";
import { defineRule } from "../rule";

function alternatives(column: Column): Column[] {
  const terms = new Set([column]);
  for (const term of terms) if (isApply(term, "or")) for (const operand of term.operands) terms.add(operand);
  return [...terms];
}

/** The comparisons that are one alternative of a condition, beside a real test of the same column for null. */
const besideNullTest = perPlan((plan) => {
  const parts = partsOf(...plan.all.flatMap(columnsIn));
  const negated = new Set(partsOf(...parts.filter((part) => isApply(part, "not"))));
  const nodes = parts
    .filter((part) => isApply(part, "or") && !negated.has(part))
    .flatMap((condition) => {
      const terms = alternatives(condition);
      const tested = terms.flatMap((term) => (isApply(term, "isNull", "isnull") ? term.operands.map(nameOf) : []));
      return terms.flatMap((term) =>
        isApply(term, "=") && term.operands.some((side) => side.kind !== "constant" && tested.includes(nameOf(side)))
          ? term.site.node
          : [],
      );
    });
  return new Set(nodes);
});

export default defineRule({
  name: "null-comparison",
  category: "correctness",
  level: "error",
  inTests: true,
  docs: {
    summary: "A column compared with `None` or `null` by `==` or `!=`.",
    why: "In SQL a comparison with null is null, which is never true. A filter on it keeps no row, whichever operator is used.",
    bad: `from pyspark.sql import functions as F

print(spark.table("users").filter(F.col("email") != None).count())`,
    good: `from pyspark.sql import functions as F

print(spark.table("users").filter(F.col("email").isNotNull()).count())`,
    ignoreWhen: "You are showing this very behaviour.",
    fixes: "`isNull` or `isNotNull` (unsafe: rows now match).",
  },
  check(plan, report) {
    for (const step of plan.steps("misuse")) {
      if (step.misuse !== "null-comparison") continue;
      const { site, operand } = step;
      const isNull = step.operator === "=";
      const test = isSql({ site }) ? (isNull ? "IS NULL" : "IS NOT NULL") : isNull ? "isNull" : "isNotNull";
      report({
        step,
        harmless: besideNullTest(plan).has(site.node) && "the same condition also has a test that works",
        message: `A comparison with null is never true. Use ${test}.`,
        fixes: [operand && unsafe(`Use ${test} (rows now match)`, { kind: "null-test", site, operand, isNull })],
      });
    }
  },
});
