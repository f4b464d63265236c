import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";
import { reportMistakes } from "./mistakes";

const INSTEAD: Readonly<Record<string, string | undefined>> = {
  max: "F.max() over rows, or F.greatest() over columns",
  min: "F.min() over rows, or F.least() over columns",
  sum: "F.sum()",
  round: "F.round()",
  abs: "F.abs()",
  len: "F.length() or F.size()",
  sorted: "orderBy() or F.sort_array()",
};

export default defineRule({
  name: "column-as-value",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary: "A column where Python wants a value: the built-in `max`, a new name, `partitionBy` of a writer.",
    why: "A column is a recipe for values that exist only on the executors. Where a name or a plain value is needed, PySpark raises, most often with `Column is not iterable`. Python's `sum` over several columns only adds them up, and works.",
    bad: `events = spark.table("events")
events.groupBy("country").agg(max(events.amount)).show()`,
    good: `from pyspark.sql import functions as F

events = spark.table("events")
events.groupBy("country").agg(F.max(events.amount)).show()`,
    ignoreWhen: "The exception is expected.",
  },
  check(plan, report) {
    reportMistakes(plan, "builtin", report, ({ method, mistake }) => ({
      message: mistake.onFrame
        ? "A frame has no length on the driver, so this raises. Use count()."
        : `This is Python's own ${method}(), which raises on a column. Use ${INSTEAD[method] ?? "cast()"}.`,
    }));
    reportMistakes(plan, "refused", report, ({ method, mistake: { given, parameter, wants, owner } }) => {
      const advice =
        owner === "functions" ? "Give a plain value, or write the call in F.expr()." : "Give a name or a plain value.";
      return (
        given === "c" && {
          message: `${method}() raises on a column as ${quoted(parameter)}. ${wants ? "Give a frame." : advice}`,
        }
      );
    });
  },
});
