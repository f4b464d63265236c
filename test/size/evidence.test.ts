import { expect, test } from "vitest";
import { check, checkProject, PRELUDES, py, ruleCases, scala } from "../harness";

const [warning, info] = [{ severity: "warning" }, { severity: "info" }];
const tables = { trips: { bytes: 2 ** 41 }, days: { partitionBy: ["ds"] } };
const SOME = `.filter("a > 1")`;

test.each([
  ["users", "warning", "assumed", "nothing bounds `users`."],
  [
    `users${SOME}`,
    "info",
    "assumed",
    "nothing bounds `users`, but nothing shows it to be large, so this is only an info. Give its size",
  ],
  [`events${SOME}`, "warning", "name", "`events` is named like a stream of facts."],
  [`spark.table("trips")${SOME}`, "warning", "given", "`trips` is given as 2 TB."],
  [`spark.table("days")${SOME}`, "warning", "code", "`days` is read across date partitions."],
  [`spark.table("dim_store")`, "info", "name", "`dim_store` is named like a small table, so this is only an info."],
  [`events.groupBy("country").count()`, "info", "code", "it has one row for each `country`, so"],
  [
    `events.groupBy("rider_id").count()`,
    "warning",
    "name",
    "it has one row for each `rider_id`, and `events` is named",
  ],
])("a collect of %s says why it has its level", async (frame, severity, basis, reason) => {
  const [finding] = await check(`${PRELUDES["job.py"]}${frame}.collect()`, { tables });
  expect(finding).toMatchObject({ severity, size: { basis } });
  expect(finding.message).toContain(`Size (${basis}): ${reason}`);
});

const partOf = (path: string) => py(`spark.read.parquet("${path}")${SOME}.«collect»()`);
const ACROSS_DAYS = ["a/dt=*", "a/year=2024/month=*/day=01", "a/2024/01/*", "a/2024-*.gz", "a/day={1,2}"];
const FACTS = ["web/access_logs/*", "card_transactions/region=eu", "country_events", "clicks_by_region"];
const NO_EVIDENCE = [
  "a/dt=2024-01-02/*",
  "a/2024/01/02/*",
  "a/region=*",
  "event_types",
  "etl_log",
  "fact_rate",
  "users_with_clicks",
];

ruleCases("unbounded-collect", [...ACROSS_DAYS, ...FACTS].map(partOf), warning);
ruleCases("unbounded-collect", NO_EVIDENCE.map(partOf), info);

// The plain form: all rows of a table or folder.
ruleCases(
  "unbounded-collect",
  [
    py(`users.select("a").withColumn("b", F.lit(1)).orderBy("a").«toPandas»()`),
    py(`users.union(spark.table("shops")).«collect»()`),
    py(`users.join(spark.table("dim_country"), "country").«collect»()`),
    py(`users.join(spark.table("shops")${SOME}, "a", "left").«collect»()`),
    py(`users.rdd.map(lambda r: r.a).«collect»()`),
    py(`if events.count() > 0:\n    events.«collect»()`),
    py(`spark.read.csv("train.csv").«collect»()`),
    py(`events.limit(5).write.parquet(a.path)\nspark.read.parquet(b.path).«collect»()`),
    scala(`object Out { def export(all: DataFrame) = all.«collect»() }\nOut.export(users)`),
    scala(`users.count() match\n{\n  case _ => users.«collect»()\n}`),
  ],
  warning,
);

ruleCases(
  "unbounded-collect",
  [
    ...[".distinct()", ".dropDuplicates(['a'])", ".dropna()", ".sample(0.1)", ".groupBy('user_id').count()"].map(
      (step) => py(`users${step}.«collect»()`),
    ),
    py(`users.join(spark.table("shops")${SOME}, "a").«collect»()`),
    py(`users.join(spark.createDataFrame([("a",)], ["title"]), "title").«collect»()`),
    py(`users.limit(10**9).«collect»()`),
    py(`events.filter("user_id = 7").«collect»()`),
    py(`events.groupBy("region_id").count().«collect»()`),
    py(`events.rdd.glom().map(len).«collect»()`),
    scala(`events.rdd.map(r => (r.get(0), 1)).reduceByKey(_ + _).«collect»()`),
    py(`spark.table("ops.mail_queue").«collect»()`),
    py(`lookup = spark.read.parquet(path)\nlookup.«collect»()`),
    py(`spark.read.format("jdbc").options(**given).load().«collect»()`),
    py(`n = events.count()\nif n < 1000:\n    events.select("a").«collect»()`),
    py(`def test_rows():\n    events.«collect»()\ntest_rows()`),
    py(
      `def show():\n    spark.table("v").«collect»()\ndef make(rows):\n    spark.createDataFrame(rows).createTempView("v")`,
    ),
  ],
  info,
);

ruleCases("unbounded-collect", [
  py(`spark.table("trips").limit(1_000_000_000).«collect»()`, { ...warning, tables }),
  py(`spark.table("trips").limit(1000).collect()`, { tables }),
  py(`events.groupBy("country").agg(F.collect_list("url")).«collect»()`, warning),
  scala(`events.rdd.map(r => (r.get(0), Seq(r))).reduceByKey(_ ++ _).«collect»()`, warning),
  py(`events.rdd.map(lambda r: (r.a, [r.b])).reduceByKey(lambda a, b: a + b).«collect»()`, warning),
  py(`events.filter("kind = 'a'").groupBy("kind").count().collect()`),
  py(`spark.read.jdbc(url, "INFORMATION_SCHEMA.TABLES").collect()`),
  py(`spark.read.format("snowflake").option("query", "select * from db.information_schema.columns").load().collect()`),
  py(`spark.read.format("iceberg").load(f"{table_name}.partitions").collect()`),
  py(`spark.sql("INSERT INTO a SELECT * FROM events").collect()`),
  py(`spark.sql("MERGE INTO a USING events e ON a.id = e.id WHEN MATCHED THEN DELETE").collect()`),
  py(`events.limit(5).write.saveAsTable(names.daily_top_five)\nspark.table(names.daily_top_five).collect()`),
]);

const SHOUT = `shout = F.«udf»(lambda text: transliterate(text))\n`;

ruleCases(
  "python-udf",
  [
    py(`${SHOUT}users${SOME}.select(shout("a")).show()`, warning),
    py(`${SHOUT}spark.table("dim_shop").select(shout("a")).union(users.select(shout("a"))).show()`, warning),
    py(`${SHOUT}spark.range(10**8).select(shout("id")).show()`, warning),
    py(`${SHOUT}spark.table("dim_shop").select(shout("a")).show()`, info),
    py(`${SHOUT}events.groupBy("status").count().select(shout("status")).show()`, info),
    py(`${SHOUT}spark.createDataFrame(rows).select(shout("a")).show()`, info),
    py(`${SHOUT}def loud(frame: DataFrame):\n    return frame.select(shout("a"))`, info),
    py(SHOUT.trim(), { ...info, message: "nothing in sight applies it" }),
    py(`import re\nf = F.«udf»(lambda text: re.escape(text))\nevents.select(f("a")).show()`, warning),
    py(`import h3\nf = F.«udf»(lambda a: h3.cell(a))\nevents.select(f("a")).show()`, { ...info, message: "`h3.cell`" }),
    py(`model = load()\nf = F.«udf»(lambda a: model.predict(a))\nevents.select(f("a")).show()`, info),
  ],
  { remains: /Arrow/ },
);

// Any other rule needs evidence, and says nothing of rows that are likely few.
ruleCases("single-partition", [
  py(`spark.table("trips").«coalesce»(1).write.csv("p")`, { ...warning, tables }),
  py(`users.«coalesce»(1).write.csv("p")`, info),
  py(`spark.table("dim_shop").coalesce(1).write.csv("p")`),
]);

ruleCases("count-for-emptiness", [
  py(`x = users.«count»() == 0`, info),
  py(`x = events.localCheckpoint(eager=False)${SOME}.«count»() == 0`, info),
  py(`x = users.localCheckpoint(eager=False)${SOME}.count() == 0`),
]);

ruleCases("unpersist-before-use", [py(`few = spark.range(5).cache()\nfew.«unpersist»()\nfew.count()`, info)]);

test.each([
  [`"data/people.csv"`, "info"],
  [`"../data/people.csv"`, "info"],
  [`f"{base}/data/people.csv"`, "info"],
  [`"data/others.csv"`, "warning"],
  [`"s3://lake/data/people.csv"`, "warning"],
])("collecting %s, with data/people.csv in the project, is of level %s", async (path, severity) => {
  const { findings } = await checkProject(
    { "jobs/job.py": `${PRELUDES["job.py"]}spark.read.csv(${path}).collect()\n`, "data/people.csv": "" },
    { rule: "unbounded-collect" },
  );
  expect(findings.map((finding) => finding.severity)).toEqual([severity]);
});

test.each([
  ["users", "trips"],
  ["trips", "users"],
  ["events", "trips"],
])("a helper that gets %s and then %s speaks of the larger", async (first, second) => {
  const calls = [first, second].map((name) => `pull(spark.table("${name}"))`).join("\n");
  const findings = await check(`${PRELUDES["job.py"]}def pull(frame):\n    return frame.collect()\n${calls}`, {
    tables,
  });
  expect(findings.map(({ size }) => size.reason)).toEqual(["`trips` is given as 2 TB"]);
});

test("a table that is created is itself the source whose size is asked for", async () => {
  const [finding] = await check("CREATE TABLE crops (name STRING, day DATE) USING parquet", { file: "job.sql" });
  expect(finding).toMatchObject({ severity: "info", size: { sources: ["crops"] } });
});

test("an info yields to another finding on the same call", async () => {
  const loop = `for kind in kinds:\n    print(users.filter(F.col("kind") == kind).collect())`;
  const findings = await check(`${PRELUDES["job.py"]}${loop}`);
  expect(findings.map(({ rule }) => rule)).toEqual(["unbounded-collect"]);
});
