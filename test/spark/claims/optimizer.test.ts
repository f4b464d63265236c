/** What Spark's optimizer does by itself, where that decides whether a rule speaks. */
import { expect, test } from "vitest";
import { onEachVersion, type SparkSession } from "../session";
import { AS_IF_LARGE } from "./proof";

async function planOf(spark: SparkSession, code: string): Promise<string> {
  const { probed, error } = await spark.run({
    code: `from pyspark.sql import functions as F\n${code}`,
    settings: AS_IF_LARGE,
    probe: "result._jdf.queryExecution().sparkPlan().toString()",
  });
  expect(error).toBeUndefined();
  return String(probed);
}

test("an equality or two nulls is hashed from Spark 4 on", () =>
  onEachVersion(async (spark) => {
    const plan = await planOf(
      spark,
      `e, u = spark.table("events"), spark.table("users")
result = e.join(u, (e.user_id == u.user_id) | (e.user_id.isNull() & u.user_id.isNull()))`,
    );
    expect(plan.includes("SortMergeJoin")).toBe(spark.version !== "3.5.10");
  }));

test("a sort is dropped before a count, and kept before a sum of doubles", () =>
  onEachVersion(async (spark) => {
    const sorted = `result = spark.table("events").orderBy("ts").groupBy("country")`;
    expect(await planOf(spark, `${sorted}.count()`)).not.toContain("Sort [");
    expect(await planOf(spark, `${sorted}.agg(F.sum(F.col("amount").cast("double")))`)).toContain("Sort [");
  }));

test("a filter on what explode gives does not call the UDF again", () =>
  onEachVersion(async (spark) => {
    const plan = await planOf(
      spark,
      `draws = F.udf(lambda _: [0.5], "array<double>")
result = spark.table("users").select(F.explode(draws("user_id")).alias("draw")).filter("draw < 0.5")`,
    );
    expect(plan.match(/EvalPython/g)).toHaveLength(1);
  }));
