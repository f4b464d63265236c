import { py, ruleCases, scala } from "../../harness";

ruleCases("unbounded-collect", [
  py(`events.«collect»()`, { severity: "warning", message: "`events`" }),
  py(`events.filter(F.col("amount") > 1).select("a").«toPandas»()`),
  py(`events.«toArrow»()`),
  py(`events.rdd.map(lambda r: (r.a, r.b)).«collectAsMap»()`),
  py(`events.groupBy("country").count().«collect»()`, { severity: "info" }),
  py(`events.select("country").distinct().«collect»()`, { severity: "info" }),
  py(
    `def f(df: DataFrame):
    return df.«collect»()`,
    { severity: "info" },
  ),
  py(`x = events.«collect»()[:5]`, { safety: "safe", fixed: `x = events.take(5)` }),
  py(
    `N = 3
x = events.«collect»()[0:N]`,
    {
      safety: "safe",
      fixed: `N = 3
x = events.take(N)`,
    },
  ),
  py(`x = events.«collect»()[:-1]`, { safety: "unsafe" }),
  py(`x = events.«collect»()[0].a`, { safety: "safe", fixed: `x = events.take(1)[0].a` }),
  py(`x = events.orderBy("a").«collect»()[0]`, { safety: "unsafe" }),
  py(`n = len(events.«collect»())`, { safety: "safe", fixed: `n = events.count()` }),
  py(
    `n = len(events  # all
    .«collect»())`,
    {
      fixed: `n = (events  # all
    .count())`,
    },
  ),
  py(
    `for r in events.«collect»():
    print(r)`,
    {
      fixed: `for r in events.toLocalIterator():
    print(r)`,
    },
  ),
  py(
    `x = events \\
    .«toPandas»()`,
    {
      fixed: `x = events \\
    .limit(1000) \\
    .toPandas()`,
    },
  ),
  py(`spark.range(10**9).«collect»()`),
  py(`spark.sql("SELECT * FROM t").«collect»()`),
  py(
    `spark.conf.get("x")
events.«collect»()`,
    { tables: { events: { bytes: 2 ** 41 } }, message: "collects up to 2 TB" },
  ),
  py(`events.collect()`, { tables: { events: { bytes: 40000 } } }),
  py(`spark.read.parquet("s3://a").collect()  # sparkvet: size 40KB`),
  py(`events.limit(10).collect()`),
  py(`events.limit(n).join(users.limit(5), "user_id").toPandas()`),
  py(`events.agg(F.max("ts")).collect()[0][0]`),
  py(`events.select(F.count("*")).collect()`),
  py(`events.selectExpr("max(ts)").collect()`),
  py(`events.describe().toPandas()`),
  py(`spark.createDataFrame([(1,)], ["a"]).collect()`),
  py(`spark.range(10).collect()`),
  py(`spark.sql("SHOW TABLES").collect()`),
  py(`spark.sql("DESCRIBE t").collect()`),
  py(`spark.sql("SELECT * FROM t LIMIT 5").collect()`),
  py(`import gc
gc.collect()`),
  py(`import polars as pl
pl.scan_csv("a").filter(pl.col("a") > 1).collect()`),
  py(`def f(lazy):
    return lazy.collect()`),
  py(`events.limit(9).write.parquet("out/top")
spark.read.parquet("out/top").collect()`),
  scala(`events.«collect»()`),
  scala(`events.filter($"a" > 1).«collect».foreach(println)`),
  scala(`events.«collectAsList»()`),
  scala(`val n = events.«collect»().length`, { safety: "safe", fixed: `val n = events.count().toInt` }),
  scala(`val r = events.«collect»()(0)`, { safety: "safe", fixed: `val r = events.take(1)(0)` }),
  scala(`val r = events.«collect».head`, { fixed: `val r = events.take(1).head` }),
  scala(`val r = events.«collect»().take(3)`, { fixed: `val r = events.take(3)` }),
  scala(`(events limit 10).collect()`),
  scala(`events.rdd.collect { case r if r.size > 1 => r }`),
  scala(`Seq(1, 2).collect { case 1 => "a" }`),
  scala(`Seq((1, "a")).toDF("a", "b").collect()`),
  py(`events.select(x, y).dropna().distinct().«toPandas»()`, { severity: "info" }),
  py(`spark.read.json(args["config_path"]).«collect»()`, { severity: "info" }),
  scala(`spark.read.csv("src/main/resources/zips.csv").collect()`),
  py(`def f(a, b):
    if len({a, b}) != 1:
        raise ValueError()
    events.«collect»()`),
  py(`spark.read.csv("s3://example/sales").«toPandas»()`, { severity: "warning" }),
  py(`spark.read.parquet(p).«collect»()`, { severity: "warning" }),
  py(`users.filter(F.col("country") == "SE").«collect»()`, { severity: "info" }),
  py(`spark.table("prod.country_events").«collect»()`, { severity: "warning" }),
  py(`spark.table("prod.countries").«collect»()`, { severity: "info" }),
  py(`spark.table("prod.countries").«collect»()`, {
    severity: "warning",
    tables: { "prod.countries": { bytes: 2 ** 40 } },
  }),
  py(`spark.table("prod.order_summary").«collect»()`, { severity: "info" }),
  py(`spark.table("ref.icd").«collect»()`, { severity: "info" }),
  py(`spark.table("countries").join(events, "country").«collect»()`, { severity: "warning" }),
  py(`spark.table(settings.lookup_table).«collect»()`, { severity: "info" }),
  py(`spark.read.parquet("/Users/me/x").«collect»()`, { severity: "info" }),
  py(`spark.sparkContext.textFile(p).«collect»()`, { severity: "warning" }),
  py(`spark.read.csv("s3://lake/users/").«collect»()`, { severity: "warning" }),
  py(`spark.read.csv("s3://lake/clicks.csv").«collect»()`, { severity: "warning" }),
  py(`users.filter("kind = 'a' AND state = 'b'").«collect»()`, { severity: "info" }),
  py(`users.filter(F.col("email").isNull()).«collect»()`, { severity: "info" }),
  py(`users.join(events, "user_id", "left_anti").«collect»()`, { severity: "info" }),
  py(
    `if events.count() < 100:
    events.«collect»()`,
    { severity: "info" },
  ),
  py(
    `if __name__ == "__main__":
    spark.table("t").«collect»()`,
    { severity: "warning" },
  ),
  py(
    `spark.table("a").«collect»()
spark.table("b").«collect»()
spark.table("c").«collect»()`,
    { severity: "warning" },
  ),
  py(
    `def f(df):
    return df.select("a").«collect»()`,
    { severity: "info" },
  ),
  py(`import polars
def f(df):
    return df.select("a").collect()`),
  py(`spark.sql("CREATE TABLE t (a INT)")
spark.sql("INSERT INTO t VALUES (1), (2)")
spark.table("t").collect()`),
  py(`spark.read.csv("data.csv").«collect»()`, { severity: "warning" }),
  py(`spark.read.parquet("./data/x").«toPandas»()`, { severity: "warning" }),
  py(`users.filter(F.col("job_name") == name).«collect»()`, { severity: "info" }),
  py(`if args.export:\n    events.«collect»()`, { severity: "warning" }),
  py(`if events.count() > 0:\n    events.«collect»()`, { severity: "warning" }),
  py(`if args.debug:\n    events.«collect»()`, { severity: "warning" }),
  py(`users.filter(F.col("event_name") == "click").«collect»()`, { severity: "info" }),
  py(`active_rules = spark.table(name).filter("active")\nactive_rules.«collect»()`, { severity: "info" }),
  py(`known = spark.sparkContext.broadcast({r.a for r in users.«collect»()})`, { severity: "warning" }),
  py(`for row in users.«collect»():\n    spark.table(row.source).write.parquet(row.p)`, { severity: "warning" }),
  py(`for row in users.«collect»():\n    print(row)`, { severity: "warning" }),
  py(`users.filter(build_filter()).«collect»()`, { severity: "info" }),
  py(`spark.read.format("jdbc").option("dbtable", f"(select max({c}) from t) q").load().«collect»()`, {
    severity: "info",
  }),
  py(`spark.table("lake.t.snapshots").collect()`),
  py(`spark.table("global_temp.shared").«collect»()`, { severity: "info" }),
  py(`events.select(a).union(users.select(a)).distinct().«collect»()`, { severity: "info" }),
  py(`events.rdd.groupBy(lambda r: r.a).mapValues(lambda rows: len(rows)).«collect»()`, { severity: "info" }),
  py(`events.rdd.filter(lambda r: r.a > 1).«collect»()`, { severity: "warning" }),
]);

const MATRIX = `from pyspark.mllib.linalg.distributed import IndexedRowMatrix\nm = IndexedRowMatrix(events.rdd).toBlockMatrix()\n`;

ruleCases("unbounded-collect", [
  py(`${MATRIX}m.transpose().«toLocalMatrix»()`, { severity: "warning", fixed: null }),
  py(`${MATRIX}m.toCoordinateMatrix().entries.«collect»()`),
  scala(
    `import org.apache.spark.mllib.linalg.distributed._\nnew CoordinateMatrix(events.rdd).toBlockMatrix().«toLocalMatrix»()`,
  ),
  py("rows = list(events.«toLocalIterator»())"),
  py(`${MATRIX}m.numRows()`),
]);

ruleCases("unbounded-collect", [
  py(`text = spark.read.text(path, wholetext=True).«collect»()[0][0]`, { severity: "info" }),
  py(`texts = spark.read.text(path, wholetext=True).«collect»()`, { severity: "warning" }),
  py(`line = spark.read.text(path).«collect»()[0][0]`, { severity: "warning" }),
]);
