import { nameOf, namesOf } from "../../columns/column";
import { columnNamed } from "../../columns/schema";
import { downstream, inputOf, keepsOrder } from "../../plan/lineage";
import { quoted } from "../../plan/wording";
import { namesFlag, namesPeriod } from "../../size/column-names";
import { mayBeLarge } from "../../size/estimate";
import { defineRule } from "../rule";

export default defineRule({
  name: "low-cardinality-repartition",
  category: "shuffle",
  level: "info",
  docs: {
    summary: "`repartition` by a day or a flag alone.",
    why: "All rows with one value go to one task, so a few huge tasks do the work and the rest stay empty. Before a write that is partitioned by the same column this is the usual way to get few files, and nothing is said.",
    bad: `from pyspark.sql import functions as F

events = spark.table("events").withColumn("is_large", F.col("amount") > 100)
events.repartition(16, "is_large").write.format("noop").mode("overwrite").save()`,
    good: `from pyspark.sql import functions as F

events = spark.table("events").withColumn("is_large", F.col("amount") > 100)
events.repartition(16, "is_large", "user_id").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "There are many values, each with few rows.",
  },
  check(plan, report) {
    for (const step of plan.steps("repartition")) {
      const [key, second] = step.keys;
      const name =
        key && !second && /^repartition$/.test(step.method) && mayBeLarge(inputOf(step)) ? nameOf(key) : undefined;
      if (
        name === undefined ||
        !(namesPeriod(name) || namesFlag(name) || columnNamed(step.schema, name)?.type.kind === "boolean")
      )
        continue;
      const writes = downstream(step, (next) => keepsOrder(next) || next.kind === "sort");
      if (
        writes.some(
          (next) =>
            next.kind === "write" &&
            (next.to === "insert" || namesOf(next.partitionBy?.columns ?? []).includes(name.toLowerCase())),
        )
      )
        continue;
      report({
        step,
        ifLarge: step.inputs,
        message: `${quoted(name)} has few values, so a few tasks get all the rows. Add a key with many values.`,
      });
    }
  },
});
