import { defineRule } from "../rule";
import { settingsOf } from "./effective";

const ADAPTIVE = "spark.sql.adaptive.enabled";
const LOSSES: Readonly<Record<string, string>> = {
  [ADAPTIVE]: "merge small shuffle partitions, split skewed joins or switch to a broadcast",
  "spark.sql.adaptive.skewJoin.enabled": "split the skewed partitions of a join",
  "spark.sql.adaptive.coalescePartitions.enabled": "merge small shuffle partitions",
  "spark.sql.optimizer.dynamicPartitionPruning.enabled": "skip the partitions that a join's other side rules out",
};

export default defineRule({
  name: "adaptive-disabled",
  category: "config",
  level: "info",
  docs: {
    summary: "Adaptive execution, or one of the optimizations made at run time, is turned off.",
    why:
      "These are on by default since Spark 3.2, and correct the plan with sizes seen at run time. Turning one " +
      "off is usually a leftover from an experiment or an older version.",
    bad: `spark.conf.set("spark.sql.adaptive.enabled", "false")
spark.table("events").groupBy("country").count().show()`,
    good: `spark.table("events").groupBy("country").count().show()`,
    ignoreWhen: "You need a fixed plan or number of partitions, or work around a bug.",
  },
  check(plan, report) {
    if (plan.all.some((step) => step.streaming)) return;
    const isOff = (key: string, application: number): boolean =>
      plan.setting(key, application)?.value?.trim().toLowerCase() === "false";
    for (const step of settingsOf(plan, ...Object.keys(LOSSES))) {
      const { key, application } = step;
      // One that is turned on again was off on purpose, for a while.
      if (step !== plan.setting(key, application) || !isOff(key, application)) continue;
      if (key !== ADAPTIVE && key.includes(".adaptive.") && isOff(ADAPTIVE, application)) continue;
      const message = `With this off, Spark cannot ${LOSSES[key] ?? ""}. Remove the setting.`;
      report({ step, at: step.keyText ?? step.keySite, message });
    }
  },
});
