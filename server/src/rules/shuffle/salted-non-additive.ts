import { bare, isApply, nameOf, namesOf, partsOf, type Column } from "../../columns/column";
import { columnNamed } from "../../columns/schema";
import { inputOf, keepsOrder, skipBack } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { defineRule } from "../rule";

const AVERAGES = /^(avg|mean)$/;
const QUANTILES = /^(median|percentile|percentile_approx|approx_percentile)$/;
const SPREADS = /^(std|var)/;
const DISTINCTS = /^(countDistinct|count_distinct|approx_count_distinct|sumDistinct|sum_distinct)$/;

/** A random or running number that is cut down to a few values. Whole, it only names a row. */
function isSalt(key: Column, input: Step): boolean {
  const value = columnNamed(input.schema, nameOf(key) ?? "")?.value;
  const parts = partsOf(value ?? key, key);
  const isRandom = parts.some((part) => isApply(part, "rand", "randn", "random", "monotonically_increasing_id"));
  const isCut = parts.some((part) => isApply(part, "%", "pmod", "mod", "floor", "ceil", "round", "int", "cast"));
  const isRowId =
    parts.some((part) => isApply(part, "monotonically_increasing_id")) &&
    !parts.some((part) => isApply(part, "%", "pmod", "mod"));
  return isRandom && isCut && !isRowId;
}

function mistake(outer: string, inner: string): string | undefined {
  if (AVERAGES.test(outer) && AVERAGES.test(inner))
    return "An average of averages is not the average. Carry the sum and the count, and divide at the end.";
  if (QUANTILES.test(inner) && (QUANTILES.test(outer) || AVERAGES.test(outer)))
    return "Medians of the salted groups do not give the median. Use percentile_approx without the salt.";
  if (outer === "sum" && DISTINCTS.test(inner))
    return "A value can fall into several salted groups, so this sum counts it more than once. Salt by a hash of the counted column.";
  return undefined;
}

export default defineRule({
  name: "salted-non-additive",
  category: "shuffle",
  level: "error",
  inTests: true,
  docs: {
    summary: "A second-stage aggregate over salted groups that gives a wrong number.",
    why: "Salting splits a group at random, and the parts are combined afterwards. That is exact for sums, counts, minima and maxima, and wrong for averages, medians and distinct counts.",
    bad: `from pyspark.sql import functions as F

salted = spark.table("events").withColumn("salt", (F.rand(1) * 8).cast("int"))
parts = salted.groupBy("country", "salt").agg(F.countDistinct("user_id").alias("users"))
result = parts.groupBy("country").agg(F.sum("users").alias("users"))
result.show()`,
    good: `from pyspark.sql import functions as F

salted = spark.table("events").withColumn("salt", F.pmod(F.hash("user_id"), F.lit(8)))
parts = salted.groupBy("country", "salt").agg(F.countDistinct("user_id").alias("users"))
result = parts.groupBy("country").agg(F.sum("users").alias("users"))
result.show()`,
    ignoreWhen: "An estimate is enough.",
  },
  check(plan, report) {
    for (const second of plan.steps("aggregate")) {
      const first = skipBack(inputOf(second), keepsOrder);
      const salt = first.kind === "aggregate" ? first.keys.find((key) => isSalt(key, inputOf(first))) : undefined;
      if (!salt || namesOf(second.keys).includes(nameOf(salt)?.toLowerCase() ?? "")) continue;
      // Random groups that split no key, or whose spread is asked for, are the folds of a sample.
      const areFolds =
        (first.kind === "aggregate" && first.keys.length === 1) ||
        partsOf(...second.aggregates).some((part) => part.kind === "apply" && SPREADS.test(part.name));
      for (const outer of partsOf(...second.aggregates)) {
        const [operand] = outer.kind === "apply" ? outer.operands : [];
        const value = operand && columnNamed(inputOf(second).schema, nameOf(operand) ?? "")?.value;
        const inner = value && bare(value);
        const message = outer.kind === "apply" && inner?.kind === "apply" ? mistake(outer.name, inner.name) : undefined;
        if (areFolds && !isApply(outer, "sum")) continue;
        if (message && outer.kind === "apply")
          report({ step: second, at: outer.site, message, evidence: [[first.site, "grouped with a salt here"]] });
      }
    }
  },
});
