import { inputOf } from "../../plan/lineage";
import { frameName } from "../../plan/wording";
import { hasAllStoredRows, hasStoredRows } from "../../size/estimate";
import { defineRule } from "../rule";
import { whereRead } from "../wording";

export default defineRule({
  name: "collect-roundtrip",
  category: "driver",
  level: "warning",
  supersedes: ["unbounded-collect", "pandas-without-arrow"],
  docs: {
    summary: "Rows that are collected, and then made into a DataFrame again.",
    why: "All rows pass through one process and are shipped out again, and the work in between runs on one core. The new frame has lost its statistics and its link to the source.",
    bad: `rows = spark.table("events").select("event_id", "amount").collect()
spark.createDataFrame(rows).write.format("noop").mode("overwrite").save()`,
    good: `spark.table("events").select("event_id", "amount").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The rows are few, and the step in between needs all of them in one place.",
  },
  check(plan, report) {
    for (const { collectedBy: collect, site } of plan.steps("read")) {
      if (collect?.kind !== "action" || collect.effect !== "collect") continue;
      // One row or a length is a value that was looked up, not the data.
      if (collect.use && collect.use.kind !== "iterate") continue;
      report({
        step: collect,
        ifLarge: collect.inputs,
        // A few picked rows often steer the making of a new frame, whereas pandas works on the data itself.
        plain: (collect.method === "toPandas" ? hasStoredRows : hasAllStoredRows)(inputOf(collect)),
        message: `${collect.method}() brings ${frameName(inputOf(collect))} to the driver, and it is then made into a DataFrame again. Keep the work in Spark.`,
        evidence: [[site, "made into a DataFrame again here"], whereRead(collect)],
      });
    }
  },
});
