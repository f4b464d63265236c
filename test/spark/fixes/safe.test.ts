import { describe, expect, test } from "vitest";
import { RULES } from "../../../server/src/rules/index";
import { AS_IF_LARGE } from "../claims/proof";
import { onEachVersion, type SparkSession } from "../session";
import { AWKWARD_ROWS, fixedBy, NO_ROWS, py, scala, sql, type Case } from "./cases";

const NEW_COLUMNS = `"f", "e", "d", "c", "b", "a", "z", "y", "w", "v", "q", "p"`;

const CASES = [
  py("unbounded-collect", "value = [t.collect()[:3], t.collect()[:0], t.collect()[:100], len(t.collect())]"),
  py("unbounded-collect", "value = t.collect()[0]"),
  scala("unbounded-collect", "val result = Seq((t.collect().length, t.collect().take(3).mkString))"),
  py("count-for-emptiness", `value = [t.count() > 0, t.filter("s IS NULL").count() == 0, not t.count() >= 1]`),
  scala("count-for-emptiness", `val result = Seq((t.count() > 0, t.filter("k > 9").count == 0))`),
  py(
    "python-udf",
    `big = F.udf(lambda k: k is not None and k > 1, "boolean")\nresult = t.select(big(F.col("k").cast("int")).alias("big"))`,
  ),
  scala("scala-udf", `val big = udf((k: Int) => k > 1)\nval result = t.select(big(col("k")).as("big"))`),
  py("discarded-sort", `result = t.orderBy("x").repartition(3)`),
  py("discarded-sort", `result = t.orderBy("s").groupBy("k").agg(F.sum("x"), F.count("s"))`),
  py("discarded-sort", `result = t.sort("x").join(u, "k", "left")`),
  scala("discarded-sort", `val result = t.orderBy("x").distinct()`),
  sql("discarded-sort", "SELECT k, sum(x) FROM (SELECT * FROM t ORDER BY s) GROUP BY k"),
  py("ineffective-broadcast", `result = F.broadcast(u).join(t, "k", "left")`),
  py("ineffective-broadcast", `result = t.join(u.hint("broadcast"), "k", "full")`),
  scala("ineffective-broadcast", `val result = broadcast(t).join(u, Seq("k"), "left_anti")`),
  sql("ineffective-broadcast", "SELECT /*+ BROADCAST(u) */ * FROM u LEFT JOIN t ON t.k = u.k"),
  py("missing-broadcast", `result = t.join(u, "k", "left")`),
  py("missing-broadcast", `result = u.join(t, u.k == t.k).select(u.label, t.x)`),
  scala("missing-broadcast", `val result = t.join(u, "k")`),
  py("redundant-repartition", `result = t.repartition(8).groupBy("k").count()`),
  scala("redundant-repartition", `val result = t.repartition(8).join(u, Seq("k"), "full")`),
  sql("redundant-repartition", "SELECT k, count(s) FROM (SELECT /*+ REPARTITION(8) */ * FROM t) GROUP BY k"),
  py("unsupported-skew-hint", `result = t.hint("skew", "k").join(u, "k")`),
  scala("unsupported-skew-hint", `val result = t.hint("skew", "k").join(u, "k")`),
  sql("unsupported-skew-hint", "SELECT /*+ SKEW('t') */ * FROM t JOIN u USING (k)"),
  py(
    "with-column-in-loop",
    `for c in t.columns:\n    t = t.withColumn(c, F.trim(F.col(c).cast("string")))\nresult = t`,
  ),
  py("with-column-in-loop", `for c in [${NEW_COLUMNS}]:\n    t = t.withColumn(c, F.lit(0))\nresult = t`),
  scala(
    "with-column-in-loop",
    `val result = t.columns.foldLeft(t)((df, c) => df.withColumn(c, col(c).cast("string")))`,
  ),
  scala("with-column-in-loop", `val result = Seq(${NEW_COLUMNS}).foldLeft(t)((df, c) => df.withColumn(c, lit(0)))`),
  py("cache-not-released", `kept = t.cache()\nkeys = kept.select("k")\nvalue = [kept.count(), keys.take(20)]`),
  scala(
    "cache-not-released",
    `val kept = t.cache()\nval counts = (kept.count(), kept.distinct().count())\nval result = Seq(counts)`,
  ),
  sql(
    "cache-not-released",
    "CACHE TABLE t;\nCREATE TABLE copied USING parquet AS SELECT * FROM t;\nSELECT * FROM copied;",
  ),
  py("cache-used-once", `kept = t.filter("x > 0").cache()\nvalue = kept.take(20)\nkept.unpersist()`),
  scala("cache-used-once", `val kept = t.filter("x > 0").persist()\nval n = kept.count()\nval result = Seq(n)`),
];

async function observe(spark: SparkSession, { language, code }: Case, setup: string) {
  const outcome = await spark.run({ language, code, setup, settings: AS_IF_LARGE, probe: `globals().get("value")` });
  return {
    raised: outcome.error?.replace(/^(IndexError):.*/s, "$1"),
    schema: outcome.schema,
    rows: outcome.rows?.map((row) => JSON.stringify(row)).sort(),
    value: outcome.probed,
  };
}

test("each rule that promises a safe fix has a case", () => {
  const promised = RULES.filter(({ docs }) => /\bsafe/.test(docs.fixes ?? "")).map(({ name }) => name);
  expect(new Set(CASES.map(({ rule }) => rule))).toEqual(new Set(promised));
});

describe("a safe fix keeps rows and schema", () => {
  for (const before of CASES) {
    test(`${before.rule} in ${before.language}: ${before.code.trim().split("\n").at(-1)}`, async () => {
      const fixes = await fixedBy(before, "safe");
      expect(fixes).not.toEqual([]);
      await onEachVersion(async (spark) => {
        for (const setup of [AWKWARD_ROWS, NO_ROWS]) {
          const expected = await observe(spark, before, setup);
          // Only the first row of no rows may fail, and then it must fail after the fix too.
          if (setup === AWKWARD_ROWS || expected.raised !== "IndexError") {
            expect(expected.raised).toBeUndefined();
            expect(expected.rows ?? expected.value).not.toBeNull();
          }
          for (const { code } of fixes)
            expect(await observe(spark, { ...before, code }, setup), `${spark.version}\n${code}`).toEqual(expected);
        }
      });
    });
  }
});
