import { isApply, namesOf, partsOf } from "../../columns/column";
import { columnNamed } from "../../columns/schema";
import { explodes } from "../../plan/definitions";
import { inputOf, keepsOrder, skipBack, upstream } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { namesKey } from "../../size/column-names";
import { isBounded } from "../../size/estimate";
import { defineRule } from "../rule";

function isExplode(step: Step): boolean {
  return step.kind === "project" && explodes(step.columns);
}

export default defineRule({
  name: "explode-regroup",
  category: "shuffle",
  level: "info",
  docs: {
    summary: "`explode`, then `groupBy` and `collect_list` back to the same key.",
    why: "The rows are multiplied and shuffled only to rebuild an array, whose order is then not guaranteed. `transform` and `filter` work on the array in place.",
    bad: `from pyspark.sql import functions as F

tags = spark.table("events").select("event_id", F.explode("tags").alias("tag"))
tags.groupBy("event_id").agg(F.collect_list(F.upper("tag")).alias("tags")).write.format("noop").mode("overwrite").save()`,
    good: `from pyspark.sql import functions as F

spark.table("events").select("event_id", F.transform("tags", F.upper).alias("tags")).write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "Several rows share the key, and their arrays are to be merged.",
  },
  check(plan, report) {
    for (const group of plan.steps("aggregate")) {
      if (
        isBounded(inputOf(group)) ||
        !partsOf(...group.aggregates).some((part) => isApply(part, "collect_list", "array_agg"))
      )
        continue;
      const explode = skipBack(inputOf(group), (step) => keepsOrder(step) && !isExplode(step));
      if (explode.kind !== "project" || !isExplode(explode)) continue;
      // The two sides of a union share keys, and a UDF cannot run inside `transform`.
      const worked = upstream(inputOf(group), (step) => step !== explode).flatMap((step) =>
        step.kind === "project" ? step.columns : [],
      );
      if (inputOf(explode).kind === "set" || partsOf(...worked, ...group.aggregates).some(({ kind }) => kind === "udf"))
        continue;
      const keys = namesOf(group.keys);
      const made = namesOf(explode.columns.filter((column) => explodes([column])));
      // Grouping by what came out of the array builds something new.
      if (
        !keys.some(namesKey) ||
        keys.some(
          (key) =>
            made.includes(key) ||
            columnNamed(inputOf(group).schema, key)?.value !== columnNamed(inputOf(explode).schema, key)?.value,
        )
      )
        continue;
      report({
        step: group,
        message: "This shuffles exploded rows only to rebuild their array. Use transform() or filter() on the array.",
        evidence: [[explode.site, "exploded here"]],
      });
    }
  },
});
