import { bare, isApply, isConstant, nameOf, namesOf } from "../../columns/column";
import { defineRule } from "../rule";

export default defineRule({
  name: "last-over-default-frame",
  category: "correctness",
  level: "warning",
  docs: {
    summary: "`last` over an ordered window with no frame, which gives each row its own value.",
    why: "A window with an order and no frame ends at the current row, so the last value in it is that row's own, or a tied row's. With nulls ignored it is a forward fill, which is left alone.",
    bad: `from pyspark.sql import Window, functions as F

visits = Window.partitionBy("user_id").orderBy("event_id")
result = spark.table("events").select("event_id", F.last("event_id").over(visits).alias("latest"))`,
    good: `from pyspark.sql import Window, functions as F

visits = Window.partitionBy("user_id").orderBy("event_id").rowsBetween(Window.unboundedPreceding, Window.unboundedFollowing)
result = spark.table("events").select("event_id", F.last("event_id").over(visits).alias("latest"))`,
    ignoreWhen:
      "You want the last of the rows that tie in the order, or keep only each partition's last row afterwards.",
  },
  check(plan, report) {
    for (const step of plan.steps("window")) {
      for (const { column, window } of step.windows) {
        const call = bare(column);
        if (!isApply(call, "last", "last_value") || window.frame || window.orderBy.length === 0) continue;
        // Rows that tie in the order are all in the frame.
        const keys = namesOf(window.partitionBy ?? []);
        if (window.orderBy.every((key) => isConstant(key) || keys.includes(nameOf(key)?.toLowerCase() ?? ""))) continue;
        const [, ignoresNulls] = call.operands;
        const keepsNulls = !ignoresNulls || (ignoresNulls.kind === "constant" && ignoresNulls.value === false);
        if (!keepsNulls || call.modifiers?.ignoresNulls || call.unordered) continue;
        report({
          step,
          at: call.site,
          message: `The window ends at the current row, so ${call.name}() gives each row its own value. Give the window a frame up to the unbounded following row, or use first() in the opposite order.`,
          evidence: [[window.site, "the window has an order and no frame"]],
        });
      }
    }
  },
});
