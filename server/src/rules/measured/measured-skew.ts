import { defineRule } from "../rule";
import { measuredFaults } from "./faults";

export default defineRule({
  name: "measured-skew",
  category: "measured",
  level: "warning",
  supersedes: ["skewed-join-key"],
  docs: {
    summary: "A join, window or aggregate in which one task got far more rows than the others.",
    why: "All rows of one key go to one task, and the stage waits for it while the other cores idle. The finding needs an imported run. It is raised where the largest task had 5 times the rows of the median and took 1.5 times as long, in stages with 5% of their output's task time. It says whether adaptive execution split the partition, and if not, why.",
    bad: `events = spark.table("events")
events.join(spark.table("users").hint("merge"), "user_id").write.format("noop").mode("overwrite").save()`,
    good: `events = spark.table("events")
events.join(spark.table("users").hint("broadcast"), "user_id").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The job is fast enough as it is, or the hot key was peculiar to that run.",
  },
  check(plan, report) {
    for (const fault of measuredFaults(plan, "skew")) report(fault);
  },
});
