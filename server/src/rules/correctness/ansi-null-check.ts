import { bare, isApply, isConstant, nameOf, partsOf, type Apply, type Column } from "../../columns/column";
import { unsafe } from "../../fixes/intent";
import { definitionOf, typeOn } from "../../plan/definitions";
import { columnsIn, inputOf, isSql, upstream } from "../../plan/lineage";
import { isAnsi } from "../../plan/settings";
import type { Step } from "../../plan/steps";
import { isOneOf } from "../../source/tags";
import { versionAtLeast } from "../../spark/data/environment";
import { defineRule } from "../rule";

const LENIENT: Readonly<Record<string, string | undefined>> = {
  cast: "try_cast",
  to_date: "try_to_timestamp",
  to_timestamp: "try_to_timestamp",
  to_number: "try_to_number",
};

/** The conversion of text that gives a column its values, there or in an earlier step. */
function conversionIn(step: Step, given: Column): Apply | undefined {
  const column = bare(given);
  if (column.kind === "reference") {
    const definition = definitionOf(column.frame ?? inputOf(step), nameOf(column) ?? "");
    return definition && conversionIn(definition.step, definition.column);
  }
  const [operand] = column.kind === "apply" && Object.hasOwn(LENIENT, column.name) ? column.operands : [];
  if (
    column.kind !== "apply" ||
    !operand ||
    isConstant(operand) ||
    isApply(operand, "+", "-", "*", "/", "when", "otherwise")
  )
    return undefined;
  const makesText = isOneOf(typeOn(inputOf(step), column).kind, "string", "binary", "variant");
  return !makesText && isOneOf(typeOn(inputOf(step), operand).kind, "string", "unknown") ? column : undefined;
}

/** The columns of which an expression asks whether they are null. `coalesce` does so to try one conversion after another. */
function testedIn(step: Step, part: Column): readonly Column[] {
  if (isApply(part, "isNull", "isNotNull", "isnull", "isnotnull")) return part.operands;
  const attempts = isApply(part, "coalesce", "nvl", "ifnull")
    ? part.operands.filter((each) => conversionIn(step, each))
    : [];
  return attempts.length > 1 ? attempts.slice(0, 1) : [];
}

function screensText(step: Step): boolean {
  return partsOf(...columnsIn(step)).some((part) => isApply(part, "rlike", "regexp_like", "regexp"));
}

export default defineRule({
  name: "ansi-null-check",
  category: "correctness",
  level: "warning",
  docs: {
    summary: "A cast whose result is tested for null, where ANSI mode makes the cast throw.",
    why: "Casting text and looking for nulls was the way to find bad values. ANSI mode, the default since Spark 4, raises on the first of them instead. The same holds for `to_date` and `to_timestamp`. The rule is silent unless the version or a setting shows that the mode is on.",
    assumes: { sparkVersion: "4.0" },
    bad: `result = spark.table("users").filter("CAST(name AS INT) IS NULL")`,
    good: `result = spark.table("users").filter("TRY_CAST(name AS INT) IS NULL")`,
    ignoreWhen: "The test is only for values that were null before, and a bad value should stop the job.",
    fixes: "`try_cast` (unsafe: bad values become null).",
  },
  check(plan, report) {
    const hasMethod = versionAtLeast(plan.environment.sparkVersion, "4.0") === true;
    for (const step of isAnsi(plan) ? plan.all : []) {
      for (const tested of partsOf(...columnsIn(step)).flatMap((part) => testedIn(step, part))) {
        const conversion = conversionIn(step, tested);
        if (!conversion || upstream(step).some(screensText)) continue;
        const { name, site } = conversion;
        report({
          step,
          at: site,
          message: `Under ANSI mode ${name}() raises on a bad value, and does not give the null that is tested for. Use ${LENIENT[name] ?? ""}().`,
          evidence: [[step.site, "tested for null here"]],
          fixes: [
            name === "cast" &&
              (hasMethod || isSql({ site })) &&
              unsafe("Use try_cast (bad values become null)", { kind: "rename-call", site, name: "try_cast" }),
          ],
        });
      }
    }
  },
});
