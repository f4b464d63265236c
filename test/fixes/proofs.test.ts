/** A fix is safe only where the plan proves it, and its title says what can change where it does not. */
import { expect, test } from "vitest";
import { targetOf } from "../../server/src/workspace/builds";
import { check, checkProject, fix, PRELUDES } from "../harness";

const COIN = `coin = F.udf(lambda: toss(), "boolean")\n`;
const KEPT = `kept = events.filter("a > 1").cache()\nkept.count()\n`;
const BIG = `big = F.udf(lambda k: k is not None and k > 1, "boolean")\n`;
const applied = (to: string, frame = "events"): string => `${BIG}x = ${frame}.select(big(${to}).alias("b"))`;

test.each([
  ["unbounded-collect", `len(events.filter(F.col("day") == day).collect())`, undefined],
  ["unbounded-collect", `spark.read.parquet("s3://a/b").collect()[:3]`, undefined],
  ["unbounded-collect", `len(spark.read.option("mode", "DROPMALFORMED").csv("s3://a/b").collect())`, "malformed"],
  ["unbounded-collect", `events.observe(seen, F.count("a")).collect()[:3]`, "observed"],
  ["unbounded-collect", `${COIN}len(events.withColumn("c", coin()).collect())`, "UDF"],
  ["unbounded-collect", `len(events.withColumn("c", F.col("a").cast("int")).collect())`, "ANSI"],
  ["unbounded-collect", `events.orderBy("a").collect()[0]`, "tie"],
  ["count-for-emptiness", `x = events.join(users, "id").count() > 0`, undefined],
  ["count-for-emptiness", `x = events.orderBy("a").count() > 0`, "sort"],
  ["count-for-emptiness", `def f(rows: DataFrame):\n    return rows.count() > 0`, "not in sight"],
  ["count-for-emptiness", `x = events.withColumn("c", made()).count() > 0`, "not in sight"],
  ["count-for-emptiness", `def f(rows):\n    return rows.count() > 0\nf(events)`, "makes the frame"],
  ["count-for-emptiness", `def load():\n    return spark.table("events")\nx = load().count() > 0`, "makes the frame"],
  ["count-for-emptiness", `def f():\n    return spark.table("events").count() > 0`, undefined],
  [
    "count-for-emptiness",
    `def f(c):\n    return spark.table("events").filter(c).count() > 0\nf("a > 1")\nf("rand() > 0.5")`,
    "other",
  ],
  ["unbounded-collect", `n = 3\nx = events.collect()[:n]`, undefined],
  ["unbounded-collect", `n = 3\nif a:\n    n = None\nx = events.collect()[:n]`, "whole number"],
  ["unbounded-collect", `def f(n=3):\n    return spark.table("events").collect()[:n]\nf()`, "whole number"],
  ["unbounded-collect", `N = 3\ndef f():\n    return spark.table("events").collect()[:N]`, "whole number"],
  ["unbounded-collect", `class A:\n    n = 3\nx = events.collect()[: A.n]`, "whole number"],
  ["python-udf", applied(`F.col("a").cast("int")`), undefined],
  ["python-udf", applied(`"a"`, `spark.read.schema("a int").json("p").filter("a > 0")`), undefined],
  ["python-udf", applied(`(F.rand() * 9).cast("int")`), "several times"],
  ["python-udf", applied(`"a"`, `spark.read.schema("a int").json("p").join(users, "k")`), "not certain"],
  [
    "python-udf",
    applied(`"a"`, `spark.read.schema("a binary, s struct<a: int>").json("p").select("s.a")`),
    "not certain",
  ],
  ["python-udf", applied(`"a"`, `spark.read.schema("a int, s struct<a: binary>").json("p").select("s.a")`), "Arrow"],
  // These rest on seeing every use.
  ["cache-not-released", `${KEPT}kept.show()`, "not in sight"],
  ["cache-used-once", `${KEPT}kept.unpersist()`, "not in sight"],
  ["discarded-sort", `events.orderBy("a").repartition(8).write.insertInto("t")`, "order"],
  ["ineffective-broadcast", `F.broadcast(users).join(events, "id", "left").write.insertInto("t")`, "not in sight"],
  ["ineffective-broadcast", `F.broadcast(users).join(events, "id", "left").filter("a > 1").show()`, "inner join"],
  ["redundant-repartition", `events.repartition(8).groupBy("a").count().write.insertInto("t")`, "order"],
  ["redundant-repartition", `events.repartition(8).join(users, "id").write.insertInto("t")`, "broadcast"],
])("%s on %s", async (rule, code, doubt) => {
  const [{ fixes }] = await check(`${PRELUDES["job.py"]}${code}\n`, { rule });
  expect(fixes[0].safety, fixes[0].title).toBe(doubt ? "unsafe" : "safe");
  if (doubt) expect(fixes[0].title).toContain(doubt);
});

test.each([
  ["a count between two bounds", `x = 0 < events.count() < 9\n`],
  [
    "a loop whose variable is read after its branch",
    `if a:\n    for c in events.columns:\n        events = events.withColumn(c, F.lit(0))\nprint(c)\n`,
  ],
  ["a collect that only a limit would bound", `rows = events.collect()\n`],
])("no fix in bulk changes %s", async (_, code) => {
  const text = PRELUDES["job.py"] + code;
  expect(await fix(text, { unsafe: true })).toBe(text);
});

test("several fixes never leave a block empty", async () => {
  const cached = `a = events.filter("a").cache()\nb = users.filter("b").cache()\n`;
  const code = `${cached}try:\n    a.union(b).count()\nfinally:\n    a.unpersist()\n    b.unpersist()\n`;
  expect(await fix(PRELUDES["job.py"] + code, { unsafe: true })).toMatch(/finally:\n {4}pass\n$/);
});

test("a fix of a UDF that another file imports is unsafe", async () => {
  const made = { "made.py": `${PRELUDES["job.py"]}${applied(`F.col("a").cast("int")`)}\n` };
  const titleIn = async (files) => (await checkProject(files, { rule: "python-udf" })).findings[0].fixes[0].title;
  expect(await titleIn(made)).toBe("Rewrite with built-in functions");
  expect(await titleIn({ ...made, "job.py": `from made import big\nspark.udf.register("big", big)\n` })).toContain(
    "another file imports it",
  );
});

test.each([
  ["requirements.txt", "pyspark>=3.0,<3.3", "3.0"],
  ["requirements.txt", "pyspark<3.3", "3.2"],
  ["pyproject.toml", 'pyspark = "^3.1.2"', "3.1"],
  ["build.sbt", 'Seq("spark-sql").map("org.apache.spark" %% _ % "3.2.4")', "3.2.4"],
  ["build.sbt", '"org.apache.spark" %% "spark-sql" % Versions.elsewhere', "0"],
  ["requirements/base.txt", "pyspark==3.1.2", "3.1"],
  ["requirements.txt", "pandas", undefined],
])("%s with %s allows Spark from %s", (name, text, oldest) => {
  expect(targetOf(new Map([[name, text]])).oldestSpark).toBe(oldest);
});
