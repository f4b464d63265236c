import { conjuncts, isConstant, type Windowed } from "../../columns/column";
import { downstream, inputOf, keepsOrder } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { rankLimitedBy } from "../../plan/windows";
import { frameName } from "../../plan/wording";
import { mayBeLarge } from "../../size/estimate";
import { defineRule } from "../rule";
import { knownSize, whereRead } from "../wording";

function isTopN(step: Step, windowed: Windowed): boolean {
  return downstream(step, keepsOrder).some(
    (next) =>
      next.kind === "filter" &&
      conjuncts(next.condition).some((term) => rankLimitedBy(inputOf(next), term) === windowed),
  );
}

export default defineRule({
  name: "window-without-partition",
  category: "shuffle",
  level: "warning",
  docs: {
    summary: "A window with no `partitionBy`, or a constant one.",
    why: "All rows go to one task, however large the cluster is.",
    bad: `from pyspark.sql import Window, functions as F

spark.table("events").withColumn("n", F.row_number().over(Window.orderBy("ts"))).write.format("noop").mode("overwrite").save()`,
    good: `from pyspark.sql import Window, functions as F

by_user = Window.partitionBy("user_id").orderBy("ts")
spark.table("events").withColumn("n", F.row_number().over(by_user)).write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The rows are few. For unique ids, `monotonically_increasing_id` needs no window.",
  },
  check(plan, report) {
    for (const step of plan.steps("window")) {
      const input = inputOf(step);
      const whole = mayBeLarge(input)
        ? step.windows.find((each) => each.window.partitionBy?.every(isConstant) && !isTopN(step, each))
        : undefined;
      if (!whole) continue;
      report({
        step,
        at: whole.site,
        ifLarge: [input],
        message: `This window has ${whole.window.partitionBy?.length ? "a constant partition" : "no partition"}, so ${knownSize(input) ?? `all of ${frameName(input, "the data")}`} goes to one task. Partition it by a key, or aggregate first.`,
        evidence: [[whole.window.site, "the window is defined here"], whereRead(step)],
      });
    }
  },
});
