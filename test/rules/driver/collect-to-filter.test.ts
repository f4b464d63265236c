import { expect, test } from "vitest";
import { check, py, ruleCases, scala } from "../../harness";

ruleCases("collect-to-filter", [
  py(`pdf = users.toPandas()\nreport(pdf)\nx = events.filter(F.col("id").isin(pdf["id"].tolist()))`),
  py(
    `keys = users.select("user_id")
ids = [r[0] for r in keys.collect()]
x = events.filter(F.col("user_id").«isin»(ids))`,
    {
      fixed: `keys = users.select("user_id")
ids = [r[0] for r in keys.collect()]
x = events.join(keys, ["user_id"], "left_semi")`,
    },
  ),
  py(
    `ids = users.toPandas()["id"].tolist()
x = events.where(~events.id.«isin»(*ids))`,
    { fixed: null },
  ),
  scala(`val ids = users.select("id").collect().map(_.getLong(0))
val x = events.filter($"id".«isin»(ids: _*))`),
  py(`ids = [r[0] for r in users.limit(5).collect()]
x = events.filter(F.col("id").isin(ids))`),
  py(`x = events.filter(F.col("id").isin([1, 2]))`),
  py(`best = users.collect()[0]
x = events.filter(F.col("id").isin(best))`),
]);

test("keys that also become a frame again get one finding", async () => {
  const findings = await check(`from pyspark.sql import SparkSession, functions as F
spark = SparkSession.builder.getOrCreate()
ids = [r[0] for r in spark.table("users").select("id").collect()]
x = spark.table("events").filter(F.col("id").isin(ids))
y = spark.createDataFrame([(each,) for each in ids], "id long")
`);
  expect(findings.map(({ rule }) => rule)).toEqual(["collect-to-filter"]);
});
