import { runsWhenever } from "../../plan/guards";
import { GB, MB } from "../../spark/data/sizes";
import { defineRule } from "../rule";
import { bytesOf, settingsOf } from "./effective";

/** `local-cluster[…]` does start executors. */
const ONE_PROCESS = /^local(\[[^\]]*\])?$/;

export default defineRule({
  name: "executor-memory-in-local-mode",
  category: "config",
  level: "warning",
  docs: {
    summary: "`spark.executor.memory` under a local master.",
    why: "In local mode the tasks run inside the driver's JVM, and there is no executor to get that memory. The job has the driver's heap, which is 1 GB unless `spark.driver.memory` raises it. Where that is set too, or no more is asked for, the finding is an info.",
    bad: `from pyspark.sql import SparkSession

spark = SparkSession.builder.master("local[2]").config("spark.executor.memory", "2g").getOrCreate()`,
    good: `from pyspark.sql import SparkSession

spark = SparkSession.builder.master("local[2]").config("spark.driver.memory", "2g").getOrCreate()`,
    ignoreWhen: "The same settings are also used on a cluster.",
  },
  check(plan, report) {
    for (const step of settingsOf(plan, "spark.executor.memory")) {
      const masters = settingsOf(plan, "spark.master").filter(({ application }) => application === step.application);
      const master = masters.find(({ timing }) => runsWhenever(timing, step.timing));
      if (step.phase !== "startup" || !master || !masters.every(({ value }) => ONE_PROCESS.test(value ?? ""))) continue;
      report({
        step,
        at: step.keyText ?? step.keySite,
        harmless: plan.setting("spark.driver.memory", step.application)
          ? "the driver's memory is set too"
          : (bytesOf(step, MB) ?? Infinity) <= GB && "the driver has as much by default",
        message:
          "A local master starts no executors, so `spark.executor.memory` has no effect. The tasks run in the driver: set `spark.driver.memory` before its JVM starts.",
        evidence: [[master.valueSite, "the master is set here"]],
      });
    }
  },
});
