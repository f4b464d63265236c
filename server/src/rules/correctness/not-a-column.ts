import { source, sparkFunction, unsafe } from "../../fixes/intent";
import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";
import { isBuiltin, KIND_NAMES, reportMistakes } from "./mistakes";

function hidden(name: string): string {
  return `If Python's own ${name}() is meant, an import from \`pyspark.sql.functions\` has hidden it: use builtins.${name}().`;
}

export default defineRule({
  name: "not-a-column",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary:
      "A plain value, or `None`, where Spark wants a column or a frame; Spark's `round` or `max` on plain numbers.",
    why: "Most of Spark's functions take a column or its name, and raise on anything else. `from pyspark.sql.functions import *` hides Python's own `round`, `max`, `min`, `sum` and `abs`, also inside a UDF, where no function of Spark's can run. `show()`, and a function without a `return`, give `None` and no frame.",
    bad: `spark.table("users").withColumn("currency", "EUR").show()`,
    good: `from pyspark.sql import functions as F

spark.table("users").withColumn("currency", F.lit("EUR")).show()`,
    ignoreWhen: "The exception is expected.",
    fixes: "`lit` around the value (unsafe: the line now runs).",
  },
  check(plan, report) {
    reportMistakes(plan, "refused", report, ({ method, at, mistake: { owner, given, wants } }) => {
      if (!wants || given === "c") return undefined;
      const isHidden = isBuiltin(owner, method);
      const takesLiteral =
        wants === "column" && given !== "l" && !isHidden && !/^(filter|where|when|agg)$/.test(method);
      const advice = isHidden
        ? hidden(method)
        : takesLiteral
          ? `Use lit() for a value${given === "s" ? ", or col() for a name" : ""}.`
          : "";
      return {
        message: `${method}() wants a ${wants} here, and raises on ${KIND_NAMES[given]}. ${advice}`.trim(),
        fixes: [
          takesLiteral &&
            at &&
            "node" in at &&
            unsafe("Make it a literal column (the line now runs)", {
              kind: "replace",
              site: at,
              code: sparkFunction("lit", source(at)),
            }),
        ],
      };
    });
    reportMistakes(
      plan,
      "too-many",
      report,
      ({ method, mistake }) =>
        isBuiltin(mistake.owner, method) && {
          message: `Spark's ${method}() takes fewer arguments, so this raises. ${hidden(method)}`,
        },
    );
    reportMistakes(plan, "on-executor", report, ({ method }) => ({
      message: `This is Spark's ${method}(), which builds a column and raises on an executor. ${isBuiltin("functions", method) ? hidden(method) : "Use plain Python here."}`,
    }));
    reportMistakes(plan, "no-result", report, ({ mistake }) => ({
      message: `${quoted(mistake.name)} returns nothing, and transform() raises on None. Return the frame.`,
    }));
    reportMistakes(
      plan,
      "after-action",
      report,
      ({ method, mistake: { action, site } }) =>
        action === "show" && {
          message: `show() gives None, which has no ${quoted(method)}. Keep the frame, and show it in a statement of its own.`,
          evidence: [[site, "the frame is lost here"]],
        },
    );
  },
});
