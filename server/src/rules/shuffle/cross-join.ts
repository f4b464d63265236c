import { isConstant } from "../../columns/column";
import { isSql } from "../../plan/lineage";
import { frameName } from "../../plan/wording";
import { hasStoredRows } from "../../size/estimate";
import { defineRule } from "../rule";
import { hasSmallSide, isMatchedLater } from "./joins";

export default defineRule({
  name: "cross-join",
  category: "shuffle",
  level: "warning",
  docs: {
    summary: "A cross join, a join with no condition, or one whose condition is always true.",
    why: "Every row is paired with every row, so two tables of a million rows give a trillion. It is a warning where a side is known to be large, or where `join` is given two tables and no condition.",
    bad: `spark.table("events").join(spark.table("users")).write.format("noop").mode("overwrite").save()`,
    good: `spark.table("events").join(spark.table("users"), "user_id").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "All pairs are wanted. If one side is small, `broadcast` it, which also says so.",
  },
  check(plan, report) {
    for (const join of plan.steps("join")) {
      const { condition, inputs } = join;
      // Such a join gives each row of its left side at most once.
      if (join.type === "semi" || join.type === "anti") continue;
      const isFalse = condition?.kind === "constant" && condition.value !== true;
      if (join.using || (condition && !isConstant(condition)) || isFalse || hasSmallSide(join) || isMatchedLater(join))
        continue;
      const [left, right] = inputs.map((side, index) => frameName(side, index === 0 ? "one side" : "the other"));
      report({
        step: join,
        ifLarge: join.inputs,
        // A condition that was forgotten is a mistake at any size.
        plain: join.type !== "cross" && !condition && !isSql(join) && inputs.every(hasStoredRows),
        message: `This join pairs every row of ${left ?? ""} with every row of ${right ?? ""}. Join on a key, or broadcast the side that is small.`,
      });
    }
  },
});
