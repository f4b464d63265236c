import { literal, unsafe } from "../../fixes/intent";
import { rewriteUdf } from "../../fixes/udf/rewrite";
import { inputOf, stepsApplying } from "../../plan/lineage";
import type { Plan } from "../../plan/plan";
import type { UdfStep } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { hasStoredRows, isLarge } from "../../size/estimate";
import { versionAtLeast } from "../../spark/data/environment";
import { hasNoBuiltIn } from "../../spark/data/libraries";
import { defineRule } from "../rule";

const ARROW_SETTING = "spark.sql.execution.pythonUDF.arrow.enabled";
const WITH_ARROW =
  "Send rows with Arrow (needs Spark 3.5, and pandas and pyarrow on every node; values of the wrong type are converted differently)";

function lacksArrow(plan: Plan, udf: UdfStep): boolean {
  const { sparkVersion } = plan.environment;
  const setting = plan.setting(ARROW_SETTING)?.value?.toLowerCase();
  const isOn = setting === undefined ? versionAtLeast(sparkVersion, "4.2") === true : setting === "true";
  return udf.form !== "register" && udf.arrow === undefined && versionAtLeast(sparkVersion, "3.5") !== false && !isOn;
}

export default defineRule({
  name: "python-udf",
  category: "serialization",
  core: true,
  level: "warning",
  docs: {
    summary: "A Python UDF that is called one row at a time.",
    why: "Each row leaves the JVM, is handled by a Python process, and comes back. The optimizer cannot see into the function, so it cannot push filters through it or generate code for it. Arrow narrows the gap to a built-in function, and does not close it. It is a warning where the UDF is applied to the rows of a table or folder, unless it wraps a library. Otherwise it is an info.",
    bad: `from pyspark.sql import functions as F

@F.udf("string")
def shout(name):
    return name.upper() if name is not None else None

spark.table("users").select(shout("name").alias("loud")).write.format("noop").mode("overwrite").save()`,
    good: `from pyspark.sql import functions as F

spark.table("users").select(F.upper("name").alias("loud")).write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The function needs a Python library that has no vectorised form, and the data is small.",
    fixes:
      "The function is rewritten with built-in functions: safely where the result is exactly the same, and otherwise with the difference in the title. From Spark 3.5, `useArrow=True` can be added (unsafe: it needs pandas and pyarrow).",
  },
  check(plan, report) {
    for (const udf of plan.steps("udf")) {
      if (udf.runtime !== "python") continue;
      const name = udf.body?.node.name;
      const library = [...(udf.closure?.libraries ?? [])].find(hasNoBuiltIn);
      const inputs = stepsApplying(udf).map(inputOf);
      const largest = inputs.find(isLarge) ?? inputs.find(hasStoredRows) ?? inputs[0];
      report({
        step: udf,
        harmless: library
          ? `it wraps ${quoted(library)}, which no built-in function replaces`
          : !largest && "nothing in sight applies it to a frame",
        ifLarge: largest && [largest],
        plain: inputs.some(hasStoredRows),
        message: `${name === undefined ? "This UDF" : quoted(name)} runs in Python one row at a time, and the optimizer cannot see into it. Use built-in functions, or a pandas UDF.`,
        evidence: udf.calls.slice(0, 3).map(({ site }) => [site, "used here"]),
        fixes: [
          rewriteUdf(udf, plan),
          lacksArrow(plan, udf) && {
            ...unsafe(WITH_ARROW, { kind: "add-argument", site: udf.site, name: "useArrow", code: literal(true) }),
            onlyEases: true,
          },
        ],
      });
    }
  },
});
