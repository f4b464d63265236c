import { py, ruleCases } from "../../harness";

ruleCases("recomputed-dataframe", [
  py(
    `j = events.«join»(users, "id")
j.count()
j.write.parquet("p")`,
    {
      fixed: `j = events.join(users, "id").cache()
j.count()
j.write.parquet("p")
j.unpersist()`,
    },
  ),
  py(`events.«join»(users, "id").createOrReplaceTempView("v")
spark.sql("select * from v").count()
spark.table("v").count()`),
  py(`j = events.join(users, "id")
if a:
    j.count()
else:
    j.show()`),
  py(`def f(a):
    j = events.join(users, "id")
    if a:
        return j.count()
    return j.first()`),
  py(`j = events.filter("a > 1")
j.count()
j.show()`),
]);

ruleCases("recomputed-dataframe", [
  py(
    `links = spark.sparkContext.textFile("p").map(parse)
ranks = links.mapValues(lambda _: 1.0)
for _ in range(10):
    ranks = links.«join»(ranks).flatMap(spread).reduceByKey(add)`,
    { message: "`links` is computed again for every round" },
  ),
  py(`links = spark.sparkContext.textFile("p").map(parse).cache()
ranks = links.mapValues(lambda _: 1.0)
for _ in range(10):
    ranks = links.join(ranks).flatMap(spread).reduceByKey(add)`),
  py(`both = users.join(spark.table("shops"), "a")\nprint(both.count())\nboth.write.parquet("p")`),
  py(`both = users.«join»(spark.table("shops"), "a")\nboth.write.parquet("p")\nboth.write.parquet("q")`),
]);
