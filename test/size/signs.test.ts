import { expect, test } from "vitest";
import { checkProject, PRELUDES, py, ruleCases, scala } from "../harness";

const info = { severity: "info" };
const warning = { severity: "warning" };
const SHOPS = `shops = spark.table("shops")\n`;
const PINNED = `.filter("a = 1").filter(F.col("b").isin(1, 2) & F.col("c").between(1, 9))`;
const LISTED = `.join(spark.createDataFrame([("a",)], ["title"]), "title")`;

ruleCases("unbounded-collect", [
  py(`${SHOPS}shops.«collect»()[0][0]`, info),
  py(`${SHOPS}shops.«collect»()[0]`, warning),
  py(`${SHOPS}shops.orderBy("a").«collect»()[0][0]`, warning),
  py(`events.«collect»()[0][0]`, warning),
  py(`${SHOPS}shops${PINNED}.«collect»()`, info),
  py(`${SHOPS}shops.filter("a = 1 AND b = 2 AND c > 3").«collect»()`, warning),
  py(`events${PINNED}.«collect»()`, warning),
  py(`${SHOPS}shops${LISTED}.«collect»()`, info),
  py(`${SHOPS}shops${LISTED}.«collect»()`, { ...warning, tables: { shops: { bytes: 2 ** 40 } } }),
  py(`events${LISTED}.«collect»()`, warning),
  py(`spark.sql(f"SELECT * FROM events WHERE work_id IN ({ids})").«collect»()`, info),
  py(`spark.sql(f"SELECT * FROM events WHERE country IN ({names})").«collect»()`, warning),
  py(`spark.table(names.reference_area_to_board).«collect»()`, info),
  py(`spark.read.format("postgresql").option("dbtable", "(SELECT a FROM b) c").load().«collect»()`, info),
  py(`p = sys.argv[1].strip()\nprint(open(p).read())\nspark.read.csv(p).«collect»()`, info),
  py(`p, q = arguments()\nprint(open(q).read())\nspark.read.csv(p).«collect»()`, warning),
  py(`events.rdd.glom().map(len).«collect»()`, info),
  py(`events.rdd.glom().«collect»()`, warning),
  py(`import csv\ncsv.DictReader(spark.sparkContext.textFile("s3://a/b").«collect»())`, info),
  scala(`spark.read.text("s3://a/b").«collect»().map(_.getString(0)).mkString("")`, info),
  py(`spark.read.format("iceberg").load(f"{table_name}.partitions").collect()`),
  py(`spark.table(f"{table_name}.partitions").collect()`),
  py(`def test_rows():\n    events.«collect»()\ntest_rows()`, info),
  py(`spark.sql("SELECT * FROM events WHERE a = 1 AND NOT b LIKE 'x%'").«collect»()`, warning),
  scala(`object Out { def export(all: DataFrame) = all.«collect»() }\nOut.export(events)`, warning),
  scala(`events.count() match\n{\n  case _ => events.«collect»()\n}`, warning),
  py(`spark.sql("INSERT INTO a SELECT * FROM events").collect()`),
  py(`spark.sql("MERGE INTO a USING events e ON a.id = e.id WHEN MATCHED THEN DELETE").collect()`),
  py(`events.limit(5).write.saveAsTable(names.daily_top_five)\nspark.table(names.daily_top_five).collect()`),
  py(`events.limit(5).write.parquet(a.path)\nspark.read.parquet(b.path).«collect»()`, warning),
]);

const TWICE = "print(kept.count(), kept.first())";

ruleCases("cache-not-released", [
  py(`kept = events.groupBy("event_type", "day").count().«cache»()\n${TWICE}\nusers.write.insertInto("t")`, info),
  py(`kept = events.groupBy("event_type", "page").count().«cache»()\n${TWICE}\nusers.write.insertInto("t")`, warning),
  py(`kept = events.cache()\n${TWICE}\ncommon.close_spark_context()`),
  py(`sc = start()\nkept = events.cache()\n${TWICE}\nsc.stop()`),
  py(`timer = start()\nkept = events.«cache»()\n${TWICE}\ntimer.stop()`, info),
  scala(`val sparkContext = Platform.start()\nval kept = events.cache()\nkept.count()\nsparkContext.stop`),
  py(`def load():\n    global kept\n    kept = spark.table("a")\n    kept.cache()\n    kept.count()`),
]);

const SHOUT = `shout = F.«udf»(lambda text: transliterate(text))\n`;

ruleCases(
  "python-udf",
  [
    py(`${SHOUT}events.groupBy("status").count().select(shout("status")).show()`, info),
    py(`${SHOUT}files_df = store.list()\nfiles_df.withColumn("a", shout("path")).show()`, info),
    py(`${SHOUT}spark.table("dim_shop").select(shout("a")).union(events.select(shout("a"))).show()`, warning),
    py(`${SHOUT}events.agg(F.max("a").alias("a")).select(shout("a")).show()`, info),
    py(`${SHOUT}spark.table("main_summary").select(shout("a")).show()`, warning),
    py(`${SHOUT}spark.createDataFrame(a).crossJoin(spark.createDataFrame(b)).select(shout("a")).show()`, warning),
    py(`${SHOUT}spark.range(100000).select(shout("id")).show()`, warning),
  ],
  { remains: /Arrow/ },
);

const TWENTY = JSON.stringify([..."abcdefghijklmnopqrst"]);
const FILL_EVENTS = `for name in names:\n    events = events.«withColumn»(name, F.lit(0))`;
const FILL = `    for name in names:\n        frame = frame.«withColumn»(name, F.lit(0))\n    return frame`;

ruleCases("with-column-in-loop", [
  py(`def fill(frame: DataFrame, names=["a", "b"]):\n${FILL}`, info),
  py(`def fill(frame: DataFrame, names=params.FLAGS):\n${FILL}`, info),
  py(
    `for name in events.columns:\n    if name in ["a", "b"] and ok(name):\n        events = events.withColumn(name, F.lit(0))`,
  ),
  py(
    `for name in events.columns:\n    if name not in ["a", "b"]:\n        events = events.«withColumn»(name, F.lit(0))`,
    info,
  ),
  py(
    `few = ["a"]\nfor name in [c for c in events.columns if c in few]:\n    events = events.withColumn(name, F.lit(0))`,
  ),
  scala(
    `val few = Seq("a")\nevents.schema.fields.filter(f => few.contains(f.name)).foldLeft(events)((d, f) => d.withColumn(f.name, lit(0)))`,
  ),
  scala(
    `val few = Seq("a")\nevents.columns.filter(c => !few.contains(c)).foldLeft(events)((d, c) => d.«withColumn»(c, lit(0)))`,
    warning,
  ),
  py(`names = [c for c in ${TWENTY} if c not in events.columns]\n${FILL_EVENTS}`, info),
  py(`names = [c.lower() for c in ${TWENTY}]\n${FILL_EVENTS}`, warning),
  py(`def fill(frame: DataFrame, names=[]):\n${FILL}`, info),
  py(
    `job = load()\nfor name, value in job.partition_spec.items():\n    events = events.«withColumn»(name, F.lit(value))`,
    info,
  ),
  py(
    `job = load()\nfor name, value in job.defaults.items():\n    events = events.«withColumn»(name, F.lit(value))`,
    info,
  ),
]);

ruleCases("unpersist-before-use", [py(`few = spark.range(5).cache()\nfew.«unpersist»()\nfew.count()`, info)]);

ruleCases("count-for-emptiness", [
  py(`if events.localCheckpoint(eager=False).filter("a > 1").«count»() == 0:\n    pass`, info),
]);

ruleCases("action-in-loop", [
  py(`for each in todo:\n    print(events.filter(F.col("batch_id") == each).«count»())`, info),
]);

const STAMPED = `events.select("a", F.current_timestamp().alias("loaded_at")).write`;
const DATED = `events.select("a", F.current_date().alias("run_date")).write`;

ruleCases("missing-date-partition", [
  py(`events.select("order_date", "fyear").write.partitionBy("fyear").saveAsTable("sales")`),
  py(`events.select("order_date", "_pdate").write.partitionBy("_pdate").saveAsTable("sales")`),
  py(`spark.read.csv("s3://a/in.csv").select("order_date").write.mode("overwrite").«saveAsTable»("sales")`, warning),
  py(`spark.read.csv("s3://a/*.csv").select("order_date").write.mode("overwrite").«saveAsTable»("sales")`, warning),
  py(`events.select("date_format").write.parquet("s3://a/b")`),
  py(`${STAMPED}.mode("overwrite").«saveAsTable»("sales")`, info),
  py(`${STAMPED}.mode("append").«saveAsTable»("sales")`, warning),
  py(`${DATED}.mode("overwrite").«saveAsTable»("sales")`, info),
  py(`${DATED}.mode("append").«saveAsTable»("sales")`, warning),
]);

test.each([
  ["examples/tour.py", "shops", "info"],
  ["examples/tour.py", "events", "warning"],
  ["jobs/tour.py", "shops", "warning"],
])("in the notebook %s, collecting %s is of level %s", async (file, table, severity) => {
  const text = `# Databricks notebook source\n${PRELUDES["job.py"]}spark.table("${table}").collect()\n`;
  const { findings } = await checkProject({ [file]: text });
  expect(findings.map((finding) => finding.severity)).toEqual([severity]);
});
