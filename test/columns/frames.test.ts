import { expect, test } from "vitest";
import { framesOf, PRELUDES } from "../harness";

const T = `t = spark.createDataFrame([], "id int, fare decimal(9,2), tags array<string>, s struct<x: int, y: date>")\n`;

async function lastFrame(file, code, options = {}) {
  return (await framesOf(PRELUDES[file] + code, { file, ...options })).at(-1);
}

test.each([
  [
    `t.groupBy("id").agg(F.sum("fare").alias("total"), F.avg("fare"))`,
    "id int, total decimal(19,2), avg(fare) decimal(13,6)",
  ],
  [`t.select("s.*", F.posexplode("tags"))`, "x int, y date, pos int, col string"],
  [`t.select(t.s.withField("z", t.id + 1.5).dropFields("y").alias("s"))`, "s struct<x:int,z:double>"],
  [`t.select(F.transform("tags", lambda tag: F.length(tag)).alias("n"))`, "n array<int>"],
  [`t.select(F.from_json("tags", "a long").alias("j")).select("j.a")`, "a bigint"],
  [`t.groupBy("id").pivot("s.x", [1, 2]).count()`, "id int, 1 bigint, 2 bigint"],
  [`t.select("id").join(t.select("fare", "id"), "id", "full")`, "id int, fare decimal(9,2)"],
  [`t.select("id").unionByName(t.select("fare"), allowMissingColumns=True)`, "id int, fare decimal(9,2)"],
  [
    `t.select([F.col(c).alias("p_" + c) for c in t.columns if c not in ("s", "tags")])`,
    "p_id int, p_fare decimal(9,2)",
  ],
  [`t.select([name for name, kind in t.dtypes if kind == "int"])`, "id int"],
  [`spark.createDataFrame([], t.drop("s", "tags").schema)`, "id int, fare decimal(9,2)"],
  [`t.groupBy("id").applyInPandas(f, "id int, n long")`, "id int, n bigint"],
  [`spark.createDataFrame([(1, "a", 0.5)], ["n", "s", "d"])`, "n bigint, s string, d double"],
  [`spark.range(3).withColumn("u", F.udf(f, "array<int>")("id"))`, "id bigint, u array<int>"],
  [`spark.readStream.format("kafka").load().select("value", "offset")`, "value binary, offset bigint"],
  [`events.withColumn("one", F.lit(1))`, "one int, ..."],
  [`t.select(*given)`, "..."],
  [`helper(t).limit(1)`, "..."],
])("in Python, %s has %s", async (code, columns) => {
  expect(await lastFrame("job.py", `${T}x = ${code}\n`)).toBe(columns);
});

test.each([
  [
    `case class P(id: Long, tags: Seq[String], n: Option[Int])\nval x = Seq(P(1, Nil, None)).toDS()`,
    "id bigint, tags array<string>, n int",
  ],
  [`val x = Seq((1, "a", 2L)).toDF("n", "s", "l").select($"n" + $"l" as "m", 's)`, "m bigint, s string"],
  [
    `val x = Seq("a", "b").foldLeft(spark.range(1).toDF())((d, c) => d.withColumn(c, lit(c)))`,
    "id bigint, a string, b string",
  ],
])("in Scala, %s has %s", async (code, columns) => {
  expect(await lastFrame("Job.sc", code)).toBe(columns);
});

test.each([
  ["SELECT 1 + 1.5 AS a, a * 2 AS b", "a decimal(3,1), b decimal(5,1)"],
  ["SELECT * EXCEPT (b) FROM VALUES (1, 'x', 2L) v(a, b, c)", "a int, c bigint"],
  ["WITH c AS (SELECT 1 AS a) SELECT (SELECT max(a) FROM c) AS m", "m int"],
  ["SELECT current_date", "? ?"],
])("in SQL, %s has %s", async (code, columns) => {
  expect(await lastFrame("job.sql", code)).toBe(columns);
});

test("a function's frame has the columns on which its callers agree", async () => {
  const code = `def f(d):\n    inner = d.withColumn("n", F.lit(1))\n${T}f(t.select("id", "fare"))\nf(t.select("id"))\n`;
  expect((await framesOf(PRELUDES["job.py"] + code)).at(-2)).toBe("id int, n int, ...");
});

test("a type depends on ANSI mode, and is not known without it", async () => {
  const code = `x = spark.range(1).select((F.col("id") + F.lit("1")).alias("n"))\n`;
  const types = [];
  for (const sparkVersion of ["3.5", "4.0", undefined]) types.push(await lastFrame("job.py", code, { sparkVersion }));
  expect(types).toEqual(["n double", "n bigint", "n ?"]);
});

test("past 5,000 columns a schema is open, and past 50 levels a type is unknown", async () => {
  const wide = (count) =>
    `x = spark.createDataFrame([], "${Array.from({ length: count }, (_, at) => `c${at} int`).join()}")\n`;
  expect((await lastFrame("job.py", wide(5000))).split(", ")).toHaveLength(5000);
  expect(await lastFrame("job.py", wide(5001))).toBe("...");
  const deep = (depth) => `x = spark.createDataFrame([], "a ${"array<".repeat(depth)}int${">".repeat(depth)}")\n`;
  expect(await lastFrame("job.py", deep(49))).toContain("<int>");
  expect(await lastFrame("job.py", deep(51))).not.toContain("int");
});
