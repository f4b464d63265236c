import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("unknown-column", [
  py(`a = events.select("a")\na.withColumn("b", F.col("«zzzz»") + F.col("zzzz")).select("zzzz")\na.select("«zzzz»")`),
  py(
    `a = events.select("a")\npicked = ["a"]\nif "zzzz" in a.columns:\n    picked.append(F.col("zzzz"))\na.select(*picked)`,
  ),
  py(`x = events.select("amount", "b").select("«amuont»")`, {
    fixed: `x = events.select("amount", "b").select("amount")`,
  }),
  py(`d = spark.createDataFrame([], "id int, name string")
x = d.filter(d.«nam» == 1)`),
  scala(`val x = events.groupBy("k").agg(sum("v").as("total")).select($"«v»")`),
  py(`x = events.select("a").select("A")`),
  py(`x = events.select("a").filter(F.col("b") > 1)`),
  py(`x = events.select("a").orderBy("b")`),
  py(`x = events.select("a", *more).select("b")`),
  py(`x = events.select("a").select("a.inner")`),
  py(`x = events.groupBy("k").agg(F.sum("v")).select("sum(v)")`),
  py(`x = events.select("a").drop("b").withColumnRenamed("c", "d")`),
  py(`d = events.select("a")
if "b" in d.columns:
    x = d.select("b")`),
  py(`x = events.select("a").select(F.date_format("a", "yyyy"), F.concat_ws("sep", "a"))`),
  sql(`DECLARE VARIABLE cut INT DEFAULT 1; SELECT a + cut FROM (SELECT a FROM t)`),
  py(`x = other.groupby("k").agg(F.count("a").alias("n")).select("k")`),
  py(`def nest(d, kind):
    if kind.startswith("p"):
        return d.groupBy("table").count()
x = nest(events.select("a"), "t")`),
  py(`events.select("a").createOrReplaceTempView("v")
spark.sql("CREATE OR REPLACE TEMP VIEW v AS SELECT b FROM (SELECT b FROM .t) q")
spark.sql("SELECT b FROM v")`),
]);
