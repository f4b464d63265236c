import { expect, test } from "vitest";
import { check, checkProject, PRELUDES, py, ruleCases, scala } from "../harness";

const warning = { severity: "warning" };

// `collect` shows what is known of a value: whether it is Spark's, and how many rows it has.
ruleCases("unbounded-collect", [
  scala(`load().select("id").distinct().as[String].«collect»()`, { severity: "info" }),
  scala(`load().stream().distinct().collect()`),
  py(`a = events\nevents = events.limit(1)\nevents.collect()\na.«collect»()`),
  py(`if sample:\n    events = events.limit(5)\nevents.«collect»()`, warning),
  py(`if sample:\n    events = events.limit(5)\nelse:\n    events = events.limit(9)\nevents.collect()`),
  py(`d = spark.read.parquet("p") if stored else events.groupBy("a").count()\nd.«collect»()`, { severity: "warning" }),
  py(`a, b = events.limit(1), users\na.collect()\nb.«collect»()`),
  py(`frames = {"few": events.limit(1), "all": events}\nframes["few"].collect()\nframes["all"].«collect»()`),
  py(`def top(df, n=5):\n    return df.limit(n)\ntop(events).collect()\nevents.transform(top, n=3).collect()`),
  py(
    `def get(df, n=None):\n    if n is not None:\n        df = df.limit(n)\n    return df\nget(events, 5).collect()\nget(events).«collect»()`,
  ),
  py(`def show(df, local=False):\n    if local:\n        df.collect()\nshow(events)`),
  py(`DEBUG = False\nif DEBUG:\n    events.«collect»()`),
  py(`def f(df):\n    return f(df) if df.isEmpty() else df.«collect»()\nf(events)`, warning),
  py(
    `class Job:\n    def __init__(self, spark):\n        self.df = spark.table("t")\n    def run(self):\n        return self.df.«toPandas»()`,
    warning,
  ),
  py(`def f(df):\n    return df.withColumn("a", F.lit(1)).«collect»()`, { severity: "info" }),
  py(`def f(df):\n    rows = df.«collect»()\n    df.withColumn("a", F.lit(1)).show()`, { severity: "info" }),
  py(`with SparkSession.builder.getOrCreate() as s:\n    s.read.orc("p").«collect»()`),
  py(`try:\n    d = spark.table("t")\nfinally:\n    d.«collect»()`),
  py(`events.limit(3).createOrReplaceTempView("few")\nspark.sql("select * from few").collect()`),
  py(`spark.sql("create temp view few as select * from t limit 3")\nspark.table("few").collect()`),
  py(`q = "select * from t"\nq += " limit {n}".format(n=5)\nspark.sql(q).collect()`),
  py(
    `from awsglue.context import GlueContext\ng = GlueContext(sc)\ng.create_dynamic_frame.from_catalog(database="d", table_name="t").toDF().«collect»()`,
    warning,
  ),
  py(
    `from delta.tables import DeltaTable\nt = DeltaTable.forName(spark, "t")\nt.history().collect()\nt.toDF().«collect»()`,
  ),
  py(`import dlt\n@dlt.table\ndef t():\n    dlt.read("u").«collect»()`, warning),
  py(
    `from databricks.connect import DatabricksSession\ns = DatabricksSession.builder.getOrCreate()\ns.table("t").«collect»()`,
    warning,
  ),
  py(`s = SparkSession.builder.remote("sc://host").getOrCreate()\ns.table("t").«collect»()`, warning),
  scala(`var d = events\nif (sample) d = d.limit(1) else d = d.limit(2)\nd.collect()`),
  scala(`val d = mode match { case "a" => events.limit(1); case _ => events }\nd.«collect»()`),
  scala(`(events join users select "a").«collect»`),
  scala(`class A(val df: DataFrame) { def rows = this.df.«collect»() }\nnew A(events).rows`, warning),
  scala(`def f(implicit s: SparkSession) = s.table("t").as[Row].«collect»()`, warning),
  scala(`Seq(events).foreach { d: DataFrame =>\n  val n = 1\n  d.«collect»()\n}`, warning),
  scala(`@main def run(): Unit =\n  val d = spark.table("t")\n  if ok then d.«collect»()`, warning),
]);

test.each([
  [
    "pandas",
    "job.py",
    `import pandas as pd\ndf = pd.read_csv("a")\nif df.count() > 0 and df["a"] == None:\n    df.drop_duplicates()\ndf.groupby("a").agg("sum").sort_values("a")`,
  ],
  [
    "Django",
    "job.py",
    `from django.db import models\nqs = User.objects.filter(a=None).order_by("a").distinct()\nif qs.count() > 0:\n    qs.union(qs)`,
  ],
  [
    "Snowpark",
    "job.py",
    `from snowflake.snowpark import Session\nfrom snowflake.snowpark.functions import col\ndef f(session):\n    df = session.table("t").withColumn("a", col("b"))\n    df.orderBy("a").write.mode("append").saveAsTable("u")\n    return df.toPandas()`,
  ],
  ["PyFlink", "job.py", `from pyflink.table import *\ndef f(t):\n    t.groupBy("a").select("a").collect()`],
  [
    "Flink",
    "A.scala",
    `import org.apache.flink.api.scala._\nobject A { def f(d: DataSet[Int]) = { d.groupBy(0).sum(1).collect(); d.crossJoin(d) } }`,
  ],
  [
    "Scala collections",
    "A.scala",
    `import org.apache.spark.sql._\nobject A { def f(xs: Seq[Int]) = { xs.groupBy(_ % 2).collect { case (k, v) => k }; xs.distinct; xs.count(_ > 1) > 0 } }`,
  ],
])("%s is not Spark", async (_, file, code) => {
  expect(await check(code, { file })).toEqual([]);
});

test("test code gets only the rules about being wrong", async () => {
  const { findings } = await checkProject({
    "a/tests/job.py": `${PRELUDES["job.py"]}events.filter(events.a == None).cache().collect()\n`,
  });
  expect(findings.map((finding) => finding.rule)).toEqual(["null-comparison"]);
});

test("one cause gives one finding", async () => {
  const findings = await check(`${PRELUDES["job.py"]}x = spark.createDataFrame(events.toPandas())\n`, {
    sparkVersion: "3.5",
  });
  expect(findings.map((finding) => finding.rule)).toEqual(["collect-roundtrip"]);
});

test("code with a syntax error is analysed as far as it parses", async () => {
  const findings = await check(`${PRELUDES["job.py"]}events.collect()\ndef broken(:\n    pass\nusers.collect()\n`);
  expect(findings.map((finding) => finding.range.line)).toEqual([6, 9]);
});

test.each(["job.py", "Job.sc"])("a chain of 5,000 calls is ordinary input in %s", async (file) => {
  const findings = await check(`${PRELUDES[file]}events${`.drop("a")`.repeat(5000)}.collect()\n`, { file });
  expect(findings.map((finding) => finding.rule)).toEqual(["unbounded-collect"]);
});

test("the same job gets the same findings in PySpark, Scala, SQL and a notebook", async () => {
  const python = [
    `joined = spark.table("events").crossJoin(spark.table("users")).filter(F.col("name") == None)\n`,
    `joined.select("user_id", "event_date").orderBy("user_id").write.bucketBy(12, "user_id").saveAsTable("mart")\n`,
    `spark.catalog.cacheTable("users")\n`,
  ];
  const cells = ["from pyspark.sql import functions as F\n", ...python].map((source) => ({
    cell_type: "code",
    source,
    metadata: {},
    outputs: [],
  }));
  const versions = {
    "job.py": PRELUDES["job.py"] + python.join(""),
    "Job.sc": `${PRELUDES["Job.sc"]}val ${python.join("").replace(`F.col("name") == None`, `$"name" === null`)}`,
    "job.sql": `CREATE TABLE mart USING parquet CLUSTERED BY (user_id) INTO 12 BUCKETS AS
SELECT user_id, event_date FROM events CROSS JOIN users WHERE name = NULL ORDER BY user_id;
CACHE TABLE users;`,
    "job.ipynb": JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: {}, cells }),
  };
  for (const [file, text] of Object.entries(versions)) {
    const findings = (await check(text, { file })).filter(
      ({ severity, rule }) => severity !== "info" || ["cache-not-released", "missing-date-partition"].includes(rule),
    );
    expect(findings.map((finding) => finding.rule).sort(), file).toEqual([
      "bucket-count-not-power-of-two",
      "cache-not-released",
      "cross-join",
      "global-sort",
      "missing-date-partition",
      "null-comparison",
    ]);
  }
});
