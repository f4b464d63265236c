import { unsafe } from "../../fixes/intent";
import type { MisuseStep } from "../../plan/steps";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";

function describe({ misuse, operator }: MisuseStep): string {
  if (misuse === "precedence")
    return operator === "and"
      ? "Python joins chained comparisons with `and`, which raises on a column. Write two comparisons in brackets, joined by `&`."
      : "`&` and `|` bind tighter than comparisons, so this does not mean what it says. Put each comparison in brackets.";
  if (operator === "is")
    return "Python answers `is` itself, and Spark raises on the plain boolean. Use `==`, or the column alone.";
  if (operator === "in") return "`in` asks for the truth of a column, which raises. Use isin().";
  if (operator === "if") return "A column has no truth value on the driver, so this raises. Use when() or filter().";
  return `\`${operator}\` asks for the truth of a column, which raises. Use \`${operator === "and" ? "&" : operator === "or" ? "|" : "~"}\`, with brackets.`;
}

export default defineRule({
  name: "column-as-boolean",
  category: "correctness",
  level: "error",
  raises: true,
  inTests: true,
  docs: {
    summary: "`and`, `or`, `not` or `if` on a column, or comparisons joined by `&` without brackets.",
    why: "Python asks the column whether it is true, and PySpark raises, because that depends on the row. `a > 1 & b < 5` is read as `a > (1 & b) < 5`.",
    bad: `from pyspark.sql import functions as F

print(spark.table("users").filter(F.col("age") > 18 and F.col("age") < 65).count())`,
    good: `from pyspark.sql import functions as F

print(spark.table("users").filter((F.col("age") > 18) & (F.col("age") < 65)).count())`,
    ignoreWhen: "A test expects the exception.",
    fixes: "`&`, `|` and `~`, with brackets (unsafe: the line now runs).",
  },
  check(plan, report) {
    for (const step of plan.steps("misuse")) {
      if (step.misuse === "null-comparison") continue;
      report({
        step,
        message: describe(step),
        fixes: [
          !isOneOf(step.operator, "if", "is", "in") &&
            unsafe("Use column operators, with brackets (the line now runs)", {
              kind: "column-logic",
              site: step.site,
            }),
        ],
      });
    }
  },
});
