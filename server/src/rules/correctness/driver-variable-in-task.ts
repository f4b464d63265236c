import { mistakesIn } from "../../plan/mistakes";
import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";

export default defineRule({
  name: "driver-variable-in-task",
  category: "correctness",
  level: "warning",
  docs: {
    summary: "A task assigns to, or adds to, a variable of the driver, which the driver then reads.",
    why: "Each task gets a copy of the variables that its function uses. What it does to them never comes back, so the driver reads the value from before, and no error tells.",
    bad: `seen = []
spark.table("users").foreach(lambda row: seen.append(row.user_id))
print(len(seen))`,
    good: `seen = spark.sparkContext.accumulator(0)
spark.table("users").foreach(lambda row: seen.add(1))
print(seen.value)`,
    ignoreWhen: "The driver is meant to see its own value, and the tasks keep a state of their own under that name.",
  },
  check(plan, report) {
    for (const step of mistakesIn(plan, "driver-variable")) {
      report({
        step,
        at: step.at,
        message: `This changes a task's own copy of ${quoted(step.method)}, and the driver goes on with the old value. Use an aggregate, or an accumulator.`,
        evidence: [[step.mistake.read, "the driver reads it here"]],
      });
    }
  },
});
