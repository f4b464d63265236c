import { raw, unsafe } from "../../fixes/intent";
import { defineRule } from "../rule";
import { settingsOf } from "./effective";

const SHUFFLE_PARTITIONS = "spark.sql.shuffle.partitions";

export default defineRule({
  name: "default-parallelism",
  category: "config",
  level: "info",
  docs: {
    summary: "`spark.default.parallelism` is set in a job whose shuffles are all of DataFrames.",
    why: "It sizes the shuffles of RDDs. Joins and aggregates of DataFrames take `spark.sql.shuffle.partitions`.",
    bad: `from pyspark.sql import SparkSession

spark = SparkSession.builder.config("spark.default.parallelism", "64").getOrCreate()
spark.table("events").groupBy("country").count().show()`,
    good: `from pyspark.sql import SparkSession

spark = SparkSession.builder.config("spark.sql.shuffle.partitions", "64").getOrCreate()
spark.table("events").groupBy("country").count().show()`,
    ignoreWhen: "A library that you call uses RDDs, or you set it for the least number of partitions of a scan.",
    fixes: "Set `spark.sql.shuffle.partitions` instead (unsafe: it changes the number of tasks and files).",
  },
  check(plan, report) {
    const shuffle = plan.all.find(({ kind }) => kind === "join" || kind === "aggregate" || kind === "distinct");
    if (!shuffle || plan.all.some((step) => step.rdd)) return;
    for (const step of settingsOf(plan, "spark.default.parallelism")) {
      if (plan.setting(SHUFFLE_PARTITIONS, step.application)) continue;
      const title = `Set ${SHUFFLE_PARTITIONS} instead, which changes the number of tasks and files`;
      report({
        step,
        at: step.keyText ?? step.keySite,
        message: `This sizes the shuffles of RDDs, and the job has only DataFrames. Set \`${SHUFFLE_PARTITIONS}\`.`,
        evidence: [[shuffle.site, "This shuffle ignores it"]],
        fixes: [step.keyText && unsafe(title, { kind: "rewrite", at: step.keyText, code: raw(SHUFFLE_PARTITIONS) })],
      });
    }
  },
});
