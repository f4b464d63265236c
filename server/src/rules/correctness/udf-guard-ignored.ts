import { bare, conjuncts, isApply, nameOf, namesOf, namesRead, partsOf, type Column } from "../../columns/column";
import { columnsIn, inputOf, upstream } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";

/** The conditions that SQL looks at first, and the operands that seem to be computed only if they allow. */
function guardsOf(part: Column): { conditions: readonly Column[]; guarded: readonly Column[] } | undefined {
  if (isApply(part, "if", "or", "and"))
    return { conditions: part.operands.slice(0, 1), guarded: part.operands.slice(1) };
  if (!isApply(part, "when", "otherwise")) return undefined;
  const conditions: Column[] = [];
  for (
    let link: Column | undefined = part;
    isApply(link, "when", "otherwise");
    link = link.operands.at(link.name === "when" ? -3 : 0)
  )
    if (link.name === "when") conditions.push(...link.operands.slice(-2, -1));
  return { conditions, guarded: part.operands.slice(-1) };
}

function testedForNull(conditions: readonly Column[]): string[] {
  const tests = partsOf(...conditions).filter((part) => isApply(part, "isNull", "isNotNull", "isnull", "isnotnull"));
  return namesOf(tests.flatMap(({ operands }) => operands));
}

/** An earlier step, or another term of this filter, may have taken the nulls out. */
function mayBeCleared(step: Step, name: string, guard: Column): boolean {
  const others =
    step.kind === "filter" ? conjuncts(step.condition).filter((term) => !partsOf(term).includes(guard)) : [];
  const clears = (earlier: Step): boolean =>
    earlier.kind === "filter"
      ? namesRead([earlier.condition]).includes(name)
      : earlier.kind === "pass" && (earlier.role === "fill" || earlier.role === "subset");
  return testedForNull(others).includes(name) || upstream(inputOf(step)).some(clears);
}

export default defineRule({
  name: "udf-guard-ignored",
  category: "correctness",
  level: "warning",
  docs: {
    summary:
      "`when`, `CASE` or the left side of an `OR`, relied on to keep nulls from a Python UDF that fails on them.",
    why: "Spark computes a Python UDF for every row, in a step of its own, before the expression around it. The UDF gets the nulls that the condition was to keep away. An earlier filter does keep them away, and a Scala UDF runs inside its expression.",
    bad: `from pyspark.sql import functions as F

domain = F.udf(lambda email: email.split("@")[1])
result = spark.table("users").select(F.when(F.col("email").isNotNull(), domain("email")))`,
    good: `from pyspark.sql import functions as F

domain = F.udf(lambda email: None if email is None else email.split("@")[1])
result = spark.table("users").select(domain("email"))`,
    ignoreWhen: "The column is never null.",
  },
  check(plan, report) {
    const calls = plan.steps("udf").flatMap((udf) => (udf.failsOnNull ? udf.calls : []));
    for (const { column, site, steps } of calls) {
      const nullable =
        column.kind === "udf" ? column.operands.filter((_, position) => column.udf.failsOnNull?.(position)) : [];
      for (const step of nullable.length > 0 ? steps : []) {
        // Spark splits a filter at each AND, and applies the terms without a UDF first.
        const whole = step.kind === "filter" ? conjuncts(step.condition) : columnsIn(step);
        const name = partsOf(...whole)
          .flatMap((part) => {
            const { conditions = [], guarded = [] } = guardsOf(part) ?? {};
            const tested = partsOf(...guarded).includes(column) ? testedForNull(conditions) : [];
            const given = nullable.flatMap((operand) => nameOf(bare(operand))?.toLowerCase() ?? []);
            return given.filter((each) => tested.includes(each) && !mayBeCleared(step, each, part));
          })
          .at(0);
        if (name === undefined) continue;
        report({
          step,
          at: site,
          message: `A Python UDF runs for every row, whatever the condition around it, and this one fails when ${quoted(name)} is null. Test for None inside the function.`,
        });
      }
    }
  },
});
