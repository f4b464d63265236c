import { defineRule } from "../rule";

export default defineRule({
  name: "disk-only-cache",
  category: "cache",
  level: "info",
  docs: {
    summary: "`persist` with `DISK_ONLY`.",
    why: "The blocks lie on the executors' own disks, and are lost with an executor or the application. A staging table costs about the same write, survives a failure, and can be inspected.",
    bad: `from pyspark import StorageLevel

joined = spark.table("events").join(spark.table("users"), "user_id").persist(StorageLevel.DISK_ONLY)
print(joined.count(), joined.filter("age > 30").count())
joined.unpersist()`,
    good: `spark.table("events").join(spark.table("users"), "user_id").write.saveAsTable("staged")
joined = spark.table("staged")
print(joined.count(), joined.filter("age > 30").count())`,
    ignoreWhen: "The job is short, or has nowhere to put a staging table.",
    convention:
      "That the blocks do not outlive the application is a fact. Whether a staging table is worth its upkeep is a judgement.",
  },
  check(plan, report) {
    for (const cache of plan.steps("cache")) {
      if (cache.level?.toUpperCase() === "DISK_ONLY")
        report({
          step: cache,
          message:
            "A DISK_ONLY cache is lost with its executor. A staging table costs about the same, and survives a failure.",
        });
    }
  },
});
