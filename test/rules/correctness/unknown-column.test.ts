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
  py(`x = events.withColumnRenamed("cost", "price").select("«cost»")`, {
    message: "renamed to `price` on line",
    fixed: `x = events.withColumnRenamed("cost", "price").select("price")`,
  }),
  py(`x = events.select("a").join(users, "«k»")`),
  py(`u = users.select("k")\nx = events.select("a").select(u.«k»)`, { message: "is taken from" }),
  py(`x = events.select(F.struct("a").alias("s")).select("s.«b»")`, { message: "has no field" }),
  py(`x = events.select("a").first()["«b»"]`),
  py(`events.groupBy("k").count().write.partitionBy("«day»").parquet("p")`),
  py(`w = events.select("k").write\nif daily:\n    w = w.partitionBy("«day»")\nw.parquet("p")`, {
    severity: "warning",
  }),
  py(`d = events.select("k")\nw = d.write\nif "day" in d.columns:\n    w = w.partitionBy("day")\nw.parquet("p")`),
  py(`d = events.select("a")\nfor name in ["a", "«b»"]:\n    d = d.withColumn(name, F.trim(name))`),
  py(`x = events.select("a").selectExpr(f"concat('\\t{tag}', «b»)")`),
  py(`events.select("a").createOrReplaceTempView("v")\nspark.sql("SELECT a, " + "«b» FROM v")`),
  py(
    `def run(texts):\n    for text in texts:\n        spark.sql(text)\ndef plan(queue):\n    queue.add("SELECT «b» FROM (SELECT a FROM t)")`,
    { severity: "warning" },
  ),
  py(`def plan(queue):\n    queue.add("SELECT b FROM (SELECT a FROM t)")`),
  scala(`case class P(a: Int, b: Int)\nval x = events.select("a").«as»[P]`),
  scala(`spark.sql("""SELECT a,\n  |  «b»\n  |FROM (SELECT a FROM t)""".stripMargin)`),
  sql(`SELECT * FROM (SELECT a FROM t) x WHERE EXISTS (SELECT 1 FROM (SELECT b FROM u) WHERE b = a AND «c» > 1)`),
  sql(`MERGE INTO t USING (SELECT k FROM s) n ON t.k = n.k WHEN MATCHED THEN UPDATE SET v = n.«v»`),
  py(`a = events.select("a", "b")\nx = a.drop(a.b).drop(a.b)`),
  py(`def f(d: DataFrame):\n    return d.alias("l").join(users.select("id").alias("u"), "id").select("u.«name»")`, {
    severity: "warning",
  }),
  py(`x = events.join(users, "id").select("a").join(users, "«id»")`),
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

ruleCases("unknown-column", [
  sql("SELECT l.a, r.b FROM ((SELECT 1 AS a) AS l JOIN (SELECT 1 AS b) AS r ON l.a = r.b)"),
  sql("SELECT «l.a» FROM (SELECT * FROM (SELECT 1 AS a) AS l)"),
]);
