import { upstream } from "../../plan/lineage";
import { defineRule } from "../rule";
import { growingPlans } from "./growth";

export default defineRule({
  name: "union-in-loop",
  category: "shuffle",
  level: "info",
  docs: {
    summary: "A frame that is grown by `union` or `join` in a loop, with no checkpoint.",
    why: "The plan gets a branch for every round, and is analysed again each time. Read all the sources in one call, or cut the plan with `localCheckpoint`. Where each round reads a source of its own, it is flagged only if the loop is known to have more than a dozen.",
    bad: `from pyspark.sql import functions as F

events = spark.table("events")
result = events.limit(0)
for user in range(20):
    result = result.union(events.filter(F.col("user_id") == user))
result.write.format("noop").mode("overwrite").save()`,
    good: `spark.table("events").filter("user_id BETWEEN 0 AND 19").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The loop has only a few rounds.",
  },
  check(plan, report) {
    for (const { loop, steps } of growingPlans(plan)) {
      const step = steps.find(
        (each) => !each.rdd && (each.kind === "join" || (each.kind === "set" && each.operation === "union")),
      );
      // A few sources, each read in its round, make a plan that is no larger than it has to be.
      const addsSource = step?.inputs.some((side) => upstream(side, ({ kind }) => kind !== "carry").some((each) => each.kind === "read" && each.from !== "local" && each.id >= loop.firstStep));
      if (step && (loop.rounds !== undefined || !addsSource))
        report({
          step,
          message: `${step.method}() adds a branch to the plan in every round. Combine the sources in one step, or checkpoint now and then.`,
        });
    }
  },
});
