/** An unsafe fix does what its title says, or is not offered. */
import { expect, test } from "vitest";
import { check, checkProject, fix, PRELUDES, py, ruleCases, scala, sql } from "../harness";

const SORTED = `ranked = events.orderBy("a")\nranked.write.parquet("p")\n`;
ruleCases("global-sort", [
  py(`${SORTED}print(ranked.first())`),
  py(`${SORTED}ranked.select("b").limit(2).write.parquet("q")`),
  py(`${SORTED}ranked.groupBy("k").agg(F.first("b")).write.parquet("q")`),
  py(`${SORTED.replace("orderBy", "«orderBy»")}ranked.show()`, { fixed: null }),
  py(`${SORTED.replace("orderBy", "«orderBy»")}print(ranked.count())`, { safety: "unsafe" }),
]);

test.each(["events", "events.rdd"])("what Scala yields from %s stays an array", async (frame) => {
  const text = `${PRELUDES["Job.sc"]}val all = for (r <- ${frame}.collect()) yield r.size\n`;
  expect(await fix(text, { file: "Job.sc", unsafe: true, rule: "unbounded-collect" })).toBe(text);
});

const cached = (middle: string, mark = "«cache»"): string =>
  `def run(flag):\n    kept = events.filter("a > 1").${mark}()\n    kept.count()\n${middle}    kept.show()`;
ruleCases("cache-not-released", [
  py(`${cached("    if flag:\n        return 1\n")}\n    return 2`, {
    fixed: `${cached("    if flag:\n        kept.unpersist()\n        return 1\n", "cache")}\n    kept.unpersist()\n    return 2`,
  }),
  py(cached("    for day in days:\n        if day:\n            break\n"), {
    fixed: `${cached("    for day in days:\n        if day:\n            break\n", "cache")}\n    kept.unpersist()`,
  }),
  py(cached("    if flag:\n        return kept.take(1)\n"), { fixed: null }),
  py(cached("    if flag: return\n"), { fixed: null }),
  scala(
    `def run() = {\n  val e = events.filter("a > 1").«cache»()\n  e.count()\n  for (k <- keys) yield e.filter(k).count()\n}`,
    { fixed: null },
  ),
  sql(`«CACHE TABLE» events;\nSELECT * FROM events;\nALTER TABLE events RENAME TO old;`, { fixed: null }),
]);

test("a count of buckets is changed in the constant that tables share", async () => {
  const code = (count: number): string =>
    `${PRELUDES["job.py"]}N = ${String(count)}\nevents.write.bucketBy(N, "k").saveAsTable("a")\nusers.write.bucketBy(N, "k").saveAsTable("b")\n`;
  const [first] = await check(code(12), { rule: "bucket-count-not-power-of-two" });
  expect(first.fixes[0].edits).toHaveLength(1);
  expect(await fix(code(12), { unsafe: true, rule: "bucket-count-not-power-of-two" })).toBe(code(16));
});

const DATED = `events.select("k", "event_date")`;
const APPEND = `.write.mode("append").«saveAsTable»("t")`;
ruleCases("missing-date-partition", [
  py(DATED + APPEND, { safety: "unsafe" }),
  py(DATED + APPEND.replace(".write", `.write.bucketBy(8, "k")`), { fixed: null }),
  py(`old = spark.table("t")\n${DATED}${APPEND}`, { fixed: null }),
  py(`events.select("event_date")${APPEND}`, { fixed: null }),
  py(`def save(rows):\n    rows${APPEND}\nsave(${DATED})`, { fixed: null }),
]);

test("no partition is added to an append to a table that another file makes", async () => {
  const { findings } = await checkProject(
    { "job.py": `${PRELUDES["job.py"]}${DATED}${APPEND.replace(/[«»]/g, "")}\n`, "ddl.sql": "CREATE TABLE t (k INT)" },
    { rule: "missing-date-partition" },
  );
  expect(findings.filter(({ file }) => file === "job.py")).toMatchObject([{ fixes: [] }]);
});

ruleCases("discarded-sort", [
  py(`x = spark.sql("SELECT DISTINCT a FROM (SELECT a FROM t «ORDER BY» a - ?) WHERE a > ?", [1, 2])`, { fixed: null }),
]);

ruleCases(
  "unsupported-skew-hint",
  [sql(`SELECT/*+ «SKEW»('e') */e.a FROM e`, { safety: "unsafe", fixed: "SELECT e.a FROM e" })],
  { platform: "spark" },
);

test("a fold from an infix call keeps its brackets", async () => {
  const text = `${PRELUDES["Job.sc"]}val x = events.columns.foldLeft(events union users)((d, c) => d.withColumn(c, trim(col(c))))\n`;
  expect(await fix(text, { file: "Job.sc", unsafe: true })).toContain("(events union users).withColumns(");
});

test("a name that is added to an import stays on its line", async () => {
  const text = `from pyspark.sql.functions import col, udf
capped = udf(lambda n: "small" if abs(n) < 10 else "large" + str(n))
x = spark.table("events").select(capped(col("a").cast("int")).alias("b"))\n`;
  expect(await fix(text, { unsafe: true })).toMatch(/^from pyspark\.sql import functions as F$/m);
});
