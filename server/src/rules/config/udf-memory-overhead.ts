import { defineRule } from "../rule";
import { runsLocally, settingsOf } from "./effective";

const ROOM_FOR_PYTHON = /^spark\.(\w+\.)*(memoryOverhead(Factor)?|minMemoryOverhead|pyspark\.memory)$/;

export default defineRule({
  name: "udf-memory-overhead",
  category: "config",
  level: "info",
  docs: {
    summary: "A job with Python UDFs sizes the executors' heap, but not their overhead.",
    why:
      "Python workers run outside the JVM, so `spark.executor.memory` gives them nothing. They live in the " +
      "overhead, which is 10% of the heap by default on YARN, and the container is killed when they outgrow it.",
    bad: `from pyspark.sql import SparkSession, functions as F

spark = SparkSession.builder.config("spark.executor.memory", "8g").getOrCreate()
folded = F.udf(lambda name: name and name.casefold())
spark.table("users").select(folded("name")).show()`,
    good: `from pyspark.sql import SparkSession, functions as F

spark = (
    SparkSession.builder.config("spark.executor.memory", "6g")
    .config("spark.executor.memoryOverhead", "2g")
    .getOrCreate()
)
folded = F.udf(lambda name: name and name.casefold())
spark.table("users").select(folded("name")).show()`,
    ignoreWhen: "The overhead is set elsewhere, or the UDFs need little memory.",
    convention: "How much memory Python needs depends on the UDF, and local mode has no container to outgrow.",
  },
  check(plan, report) {
    const udf = plan.steps("udf").find((step) => step.runtime !== "jvm");
    const sized = plan.steps("setting").some(({ key }) => ROOM_FOR_PYTHON.test(key) && !key.includes("driver"));
    const step = settingsOf(plan, "spark.executor.memory").at(-1);
    if (!udf || !step || sized || runsLocally(plan, step)) return;
    report({
      step,
      at: step.keyText ?? step.keySite,
      message:
        "This sizes the JVM's heap only, and the job's Python UDFs run outside it. " +
        "Set `spark.executor.memoryOverhead` too.",
      evidence: [[udf.site, "A Python UDF"]],
    });
  },
});
