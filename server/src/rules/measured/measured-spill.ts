import { defineRule } from "../rule";
import { measuredFaults } from "./faults";

export default defineRule({
  name: "measured-spill",
  category: "measured",
  level: "warning",
  supersedes: ["shuffle-partitions-mis-sized"],
  docs: {
    summary: "A stage that spilled to disk.",
    why: "A task whose rows do not fit in memory writes them to disk and reads them back. The finding needs an imported run. It is raised where the spill was over 5% of the bytes read, in stages with 5% of their output's task time. If one task with a hot key spilled most of it, more partitions will not help; otherwise the message gives the number that would fit.",
    bad: `spark.conf.set("spark.sql.shuffle.partitions", 2)
spark.table("events").orderBy("user_id").write.format("noop").mode("overwrite").save()`,
    good: `spark.conf.set("spark.sql.shuffle.partitions", 400)
spark.table("events").orderBy("user_id").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The disks are fast and memory is dear: a sort that spills once can be the cheaper way.",
  },
  check(plan, report) {
    for (const fault of measuredFaults(plan, "spill")) report(fault);
  },
});
