import { isApply, isConstant, namesOf, partsOf } from "../../columns/column";
import { inputOf, keepsOrder, skipBack } from "../../plan/lineage";
import { ORDERED_AGGREGATES } from "../../spark/data/functions";
import { defineRule } from "../rule";

export default defineRule({
  name: "order-dependent-dedup",
  category: "shuffle",
  level: "warning",
  docs: {
    summary: "A sort, followed by `dropDuplicates(keys)` or by `first`, `last` or `collect_list` in a `groupBy`.",
    why: "The step shuffles its input, and Spark makes no promise about the order in which rows arrive. It often works on one machine, and picks other rows on a cluster. A window, `max_by` or `sort_array` states the order.",
    bad: `from pyspark.sql import functions as F

latest = spark.table("events").orderBy(F.desc("ts")).dropDuplicates(["user_id"])
latest.write.format("noop").mode("overwrite").save()`,
    good: `from pyspark.sql import Window, functions as F

newest_first = Window.partitionBy("user_id").orderBy(F.desc("ts"))
latest = spark.table("events").withColumn("n", F.row_number().over(newest_first)).filter("n = 1").drop("n")
latest.write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "Any of the rows will do.",
  },
  check(plan, report) {
    for (const step of [...plan.steps("distinct"), ...plan.steps("aggregate")]) {
      if (!step.keys?.some((key) => !isConstant(key))) continue;
      // In a pivot, `first` only takes the one value that a cell has.
      if (step.kind === "aggregate" && step.pivot) continue;
      const picker =
        step.kind === "aggregate"
          ? partsOf(...step.aggregates).find((part) => part.kind === "apply" && ORDERED_AGGREGATES.has(part.name))
          : undefined;
      const isSortedLater =
        step.kind === "aggregate" &&
        partsOf(...step.aggregates).some(
          (part) => isApply(part, "sort_array", "array_sort") && picker !== undefined && partsOf(part).includes(picker),
        );
      const sort =
        step.kind === "distinct" || (picker && !isSortedLater)
          ? skipBack(inputOf(step), (each) => keepsOrder(each) && each.kind !== "carry")
          : undefined;
      if (sort?.kind !== "sort" || !sort.global) continue;
      const keys = namesOf(step.keys);
      // A sort by the keys alone does not choose among a key's rows.
      if (namesOf(sort.keys).length === sort.keys.length && namesOf(sort.keys).every((name) => keys.includes(name)))
        continue;
      report({
        step,
        message: `${picker?.kind === "apply" ? picker.name : step.method}() is not guaranteed to see the rows in the order of the sort before it. State the order with a window, max_by or sort_array.`,
        evidence: [[sort.site, "sorted here"]],
      });
    }
  },
});
