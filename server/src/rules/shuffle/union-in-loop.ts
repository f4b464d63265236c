import type { LoopRun } from "../../places/timing";
import { upstream } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { defineRule } from "../rule";
import { growingPlans } from "./growth";

/** The round makes it of local rows, or picks it out of an earlier frame. Whole sources, in contrast, are seldom many. */
function isPiece(side: Step, { firstStep }: LoopRun): boolean {
  const made = upstream(side, ({ id }) => id >= firstStep).filter(({ id }) => id >= firstStep);
  return (
    made.some(({ kind }) => kind !== "choice") &&
    !made.some((step) => step.kind === "carry" || (step.kind === "read" && step.from !== "local"))
  );
}

export default defineRule({
  name: "union-in-loop",
  category: "shuffle",
  level: "info",
  docs: {
    summary: "A frame that is grown by `union` or `join` in a loop, with no checkpoint.",
    why: "The plan gets a branch for every round, and is analysed again each time. Read all the sources in one call, or cut the plan with `localCheckpoint`. Where each round adds a whole source, it is flagged only if the loop is known to have more than a dozen.",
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
      if (step && (loop.rounds !== undefined || step.inputs.some((side) => isPiece(side, loop))))
        report({
          step,
          message: `${step.method}() adds a branch to the plan in every round. Combine the sources in one step, or checkpoint now and then.`,
        });
    }
  },
});
