import { expect, test } from "vitest";
import { check, checkProject, PRELUDES, py, ruleCases, scala, sql } from "../../harness";

ruleCases("unknown-method", [
  py(`events.«sort_values»("a")`, { severity: "error", message: "orderBy" }),
  py(`x = events.«withColum»("a", F.lit(1))`, { fixed: `x = events.withColumn("a", F.lit(1))` }),
  py(`x = events.where(F.«is_null»("a"))`, { fixed: `x = events.where(F.isnull("a"))` }),
  py(`x = events.select(events.name.«upper»())`, { message: "F.upper(column)" }),
  py(`x = events.groupBy("a").«size»()`, { fixed: `x = events.groupBy("a").count()` }),
  py(`x = spark.«col»("a")`),
  py(`x = SparkSession.builder.«appname»("a")`),
  py(`n = events.rdd.«getPartitionCount»()`),
  py(`events.write.«saveAsTabel»("t")`),
  py(`def f(df: DataFrame):\n    return df.«reset_index»()`, { severity: "warning" }),
  py(`events.toPandas().«write».parquet("p")`, { message: "a pandas frame" }),
  py(`events.collect().«show»()`, { message: "a list" }),
  py(`x = events.«withColumns»({})`, { sparkVersion: "3.2", message: "came with Spark 3.3", severity: "error" }),
  py(`x = events.select(F.col("a").«try_cast»("int"))`, {
    sparkVersion: "3.5",
    platform: "databricks",
    severity: "warning",
  }),
  py(`events.«write»().parquet("p")`, { message: "property" }),
  py(`n = events.«shape»[0]`, { severity: "warning" }),
  py(`x = events["a"].str.«lower»()`),
  py(`x = events.withColumns({})`),
  py(`x = events.toPandas().sort_values("a").to_csv("p")`),
  py(`events.display()`),
  py(`x = events.stat.corr("a", "b")`),
  py(`x = events.pandas_api().sort_values("a")`),
  py(`def f(df):\n    df.show()\n    return df.sort_values("a")`),
  py(`def f(job):\n    return job.spark.load_all("a")`),
  py(`if hasattr(events, "tidy"):\n    events.tidy()`),
  py(`DataFrame.tidy = lambda self: self\nx = events.tidy()`),
  py(`from quinn.extensions import *\nx = events.select(F.col("a").isTruthy())`),
  scala(`val x = events.tidy()`),
  sql(`SELECT «strftime»(a, '%Y') FROM t`, { severity: "warning", message: "date_format" }),
  sql(`SELECT «coalese»(a, b) FROM t`, { fixed: `SELECT coalesce(a, b) FROM t` }),
  sql(`SELECT «try_divide»(a, b) FROM t`, { sparkVersion: "3.1", message: "came with Spark 3.2" }),
  sql(`SELECT our_own(a), years(a), lib.strftime(a) FROM t`),
  sql(`SELECT iff(a, 1, 2) FROM t`, { platform: "databricks" }),
]);

test("a name that any file of the project adds to Spark is known in all", async () => {
  const job = `${PRELUDES["job.py"]}events.tidy()\nspark.sql("SELECT strftime(a, '%Y') FROM t")\n`;
  const setup = `${PRELUDES["job.py"]}DataFrame.tidy = lambda self: self\nspark.udf.register("strftime", len)\n`;
  const count = async (files) => (await checkProject(files, { rule: "unknown-method" })).findings.length;
  expect([await count({ "job.py": job }), await count({ "job.py": job, "setup.py": setup })]).toEqual([2, 0]);
});

ruleCases("invalid-argument", [
  py(`x = events.dropDuplicates(subset=["a"], «keep»="last")`, { severity: "error", message: "row_number" }),
  py(`x = spark.read.csv("p", «infer_schema»=True)`, { fixed: `x = spark.read.csv("p", inferSchema=True)` }),
  py(`x = events.unionByName(users, «allowMissingColumns»=True)`, { sparkVersion: "3.0", message: "3.1" }),
  py(`x = events.join(users, "a", "«left_join»")`, { fixed: `x = events.join(users, "a", "left")` }),
  scala(`val x = events.join(users, Seq("a"), "«left outer»")`, {
    fixed: `val x = events.join(users, Seq("a"), "left_outer")`,
  }),
  py(`events.write.mode("«upsert»").parquet("p")`, { message: "MERGE" }),
  py(`events.write.parquet("p", mode="«overwite»")`, { fixed: `events.write.parquet("p", mode="overwrite")` }),
  py(`spark.readStream.table("t").writeStream.outputMode("«overwrite»").start()`),
  py(`x = events.sort("a", «descending»=True)`, { severity: "warning" }),
  py(`x = events.«withColumn»("a")`, { message: "needs" }),
  py(`x = events.«filter»("a > 1", "b > 1")`, { message: "at most 1 argument," }),
  py(`x = events.join(users, "a", "LEFT_OUTER").join(users, on="a", how=how)`),
  py(`events.write.mode("ErrorIfExists").options(mode="PERMISSIVE").save("p", anything=1)`),
  py(`x = spark.read.csv("p", mode="DROPMALFORMED", **more)`),
  py(`from functools import reduce\nx = reduce(DataFrame.unionByName, [events, users])`),
]);

ruleCases("not-a-column", [
  py(`x = events.withColumn("k", «1»)`, { severity: "error", fixed: `x = events.withColumn("k", F.lit(1))` }),
  py(`x = events.withColumn("k", «"EUR"»).withColumn("n", «None»)`),
  py(`x = events.select(F.coalesce("a", «0»))`, { fixed: `x = events.select(F.coalesce("a", F.lit(0)))` }),
  py(`x = events.withColumn("n", «users.count()»)`),
  py(`x = events.join(«"users"», "a")`, { message: "wants a frame", fixed: null }),
  py(`from pyspark.sql.functions import *\nx = round(«2.5»)`, { message: "builtins.round" }),
  py(`from pyspark.sql.functions import *\nx = «max»(a, b)`, { message: "builtins.max" }),
  py(`from pyspark.sql.functions import *\nx = events.select(udf(lambda a: «round»(a / 60, 2))("a"))`),
  py(`def tidy(df):\n    df = df.dropna()\nx = events.«transform»(tidy)`),
  py(`x = events.withColumns({"a": F.lit(1), "b": «1»})`),
  py(`def tidy(df):\n    df.dropna()\nx = events.union(«tidy(users)»)`),
  py(`x = events.show()\nx.«count»()`, { message: "gives None" }),
  py(
    `x = events.select(F.when(F.col("a") > 1, 0).otherwise(None), F.log("a"), F.log(2.0, "a"), F.round("a", 2), F.array(["a"]))`,
  ),
  py(`x = events.select(F.udf(lambda a: round(a / 60, 2))("a"))`),
  py(`def f(df: DataFrame, value=None):\n    return df if value is None else df.withColumn("a", value)\nf(events)`),
  py(
    `def f(df, value):\n    return df.withColumn("a", F.lit(value) if isinstance(value, int) else value)\nf(events, 1)`,
  ),
]);

ruleCases("column-as-value", [
  py(`x = events.groupBy("a").agg(«max»(events.amount))`, { severity: "error" }),
  py(`n = «len»(events)`, { message: "count()" }),
  py(`x = events.withColumnRenamed("a", «F.upper("a")»)`),
  py(`events.write.partitionBy(«F.col("day")»).parquet("p")`),
  py(`x = events.groupBy("a").sum(«F.col("b")»)`),
  py(`x = events.select(F.substring("a", 1, «F.col("n")»))`, { sparkVersion: "3.5" }),
  py(`x = events.select(F.substring("a", 1, F.col("n")))`),
  py(`x = events.select(sum(F.col(name) for name in ["a", "b"]))\nn = len(events.columns)`),
  py(`def f(df: DataFrame):\n    return len(df["a"])`),
  py(`from helpers import *\nx = events.agg(max(events.amount))`),
  py(`events.writeTo("t").partitionedBy(F.col("day")).create()`),
]);

ruleCases("column-as-boolean", [
  py(`x = events.where(events.a «in» [1, 2])`, { message: "isin" }),
  py(`x = events.where(F.col("a") «is» True)`, { message: "`is`" }),
]);
ruleCases("null-comparison", [
  py(`x = events.where(F.col("a") «is not» None)`, { fixed: `x = events.where(F.col("a").isNotNull())` }),
]);

ruleCases("broken-sql", [
  py(`zone = "a"\nspark.sql("SELECT a FROM «{zone}».t")`, { severity: "error" }),
  py(`day = "a"\nx = events.filter("day = '«{day}»'")`, { severity: "warning" }),
  py(`spark.sql(f"SELECT regexp_extract(a, '[A-Z]«{4}»') FROM t")`, { severity: "warning" }),
  py(`x = events.filter(F.col("a").rlike(rf"^{prefix}\\d«{2,4}»"))`),
  py(`spark.sql("SELECT a«,» FROM t")`),
  py(`spark.sql("«SELCT» a FROM t")`),
  py(`spark.sql("SELECT a FROM t WHERE b «GROUP» a")`),
  py(`spark.sql("SELECT a FROM t ORDER BY a «WHERE» b")`),
  py(`spark.sql("SELECT «TOP» 10 a FROM t")`),
  py(`spark.sql("USE a«;» SELECT 1")`),
  py(`x = events.filter("a > 1 «&»& b < 2")`),
  py(`x = events.selectExpr("«CASE» WHEN a THEN 1 ELSE 2")`),
  scala(`val x = events.filter("name = «'»O")`),
  py(`spark.sql("SELECT a FROM {t}", t=events)\nspark.sql("SELECT '\\\\p{L}', '{a}' FROM \${db}.t;")`),
  py(`spark.sql("SELECT a FROM {t}".format(**names))\nspark.sql("SELECT a FROM {t}".replace("{t}", name))`),
  py(`spark.sql(f"SELECT regexp_extract(a, '[A-Z]{{4}}'), {more} FROM t WHERE {test}")`),
]);

test.each([
  ["SELECT sum(a FROM t", ["("]],
  ["SELECT a FROM t WHERE a = 1 AND GROUP BY a", ["AND"]],
  ["SELECT a FROM t SOMETHING NEW (1)", []],
])("in an SQL file, %s is broken at %j", async (text, marked) => {
  expect((await check(text, { file: "job.sql", rule: "broken-sql" })).map((finding) => finding.text)).toEqual(marked);
});

ruleCases("driver-variable-in-task", [
  py(`seen = []\nevents.foreach(lambda row: «seen».append(row))\nprint(seen)`, { severity: "warning" }),
  py(`n = 0\ndef count(row):\n    global n\n    «n» += 1\nevents.foreach(count)\nprint(n)`),
  scala(`var n = 0\nevents.rdd.foreach(row => «n» += 1)\nprintln(n)`),
  scala(`var n = 0\nevents.collect().foreach(row => n += 1)\nprintln(n)`),
  scala(`var n = 0\nevents.rdd.foreach { row => var n = 0; n += 1 }\nprintln(n)`),
  py(`n = spark.sparkContext.accumulator(0)\nevents.foreach(lambda row: n.add(1))\nprint(n.value)`),
  py(`known = {}\ndef look(row):\n    known[row.a] = 1\nevents.foreach(look)\nknown = {}\nprint(known)`),
]);
