import { describe, expect, test } from "vitest";
import { RULES } from "../../../server/src/rules/index";
import { onEachVersion } from "../session";
import { AWKWARD_ROWS, fixedBy, py, scala, sql, type Case } from "./cases";

const NOOP = `.write.format("noop").mode("overwrite").save()`;

/** Rules whose pages show only the safe fix, so that their unsafe ones are among the cases below. */
const SAFE_ON_PAGE = ["unbounded-collect", "with-column-in-loop"];

const CASES = [
  py("unbounded-collect", "for row in t.collect():\n    print(row)"),
  py("unbounded-collect", `first = t.orderBy("k").collect()[0]`),
  py("with-column-in-loop", `for i in range(20):\n    t = t.withColumn(f"x{i}", F.col("x") + i)\nresult = t`),
  py("column-as-boolean", `result = t.filter(F.col("k") > 1 & F.col("k") < 5)`),
  py("rdd-group-by-key", `t.rdd.map(lambda row: (row.s, 1)).groupByKey().mapValues(max).count()`),
  scala("unbounded-collect", "for (row <- t.collect()) println(row.size)"),
  scala(
    "collect-to-filter",
    `val keys = u.select("k").collect().map(_.get(0))\nval result = t.filter(col("k").isin(keys: _*))`,
  ),
  scala(
    "count-as-benchmark",
    `val start = System.nanoTime()\nt.withColumn("y", col("x") * 2).count()\nprintln(System.nanoTime() - start)`,
  ),
  scala("rdd-group-by-key", `t.rdd.map(row => (row.getString(1), 1)).groupByKey().mapValues(_.sum).count()`),
  scala("global-sort", `t.orderBy("k")${NOOP}`),
  scala("shuffle-partitions-mis-sized", `t.repartition(col("k"))${NOOP}`),
  scala("bucket-count-not-power-of-two", `t.write.bucketBy(3, "k").saveAsTable("bucketed")`),
  scala("missing-date-partition", `t.select("k", "event_date").write.mode("append").saveAsTable("grown")`),
  scala(
    "overwrite-all-partitions",
    `t.filter("event_date = '2024-01-02'").write.mode("overwrite").partitionBy("event_date").parquet("out")`,
  ),
  scala("partitioned-write-small-files", `t.write.partitionBy("event_date").parquet("out")`),
  scala("recomputed-dataframe", `val totals = t.groupBy("k").sum("x")\nprintln(totals.count())\ntotals${NOOP}`),
  scala("null-comparison", `val result = t.filter(col("s") =!= null)`),
  scala("union-by-position", `val result = t.select("k", "x").union(t.select("x", "k"))`),
  sql("global-sort", "CREATE TABLE sorted USING parquet AS SELECT * FROM t ORDER BY k"),
  sql("bucket-count-not-power-of-two", "CREATE TABLE bucketed (k INT) USING parquet CLUSTERED BY (k) INTO 12 BUCKETS"),
  sql("missing-date-partition", "CREATE TABLE grown (k INT, event_date DATE) USING parquet"),
  sql("missing-date-partition", "CREATE TABLE grown USING parquet AS SELECT k, event_date FROM t"),
  sql("null-comparison", "SELECT * FROM t WHERE s = NULL OR k <> NULL"),
  sql("unknown-column", "SELECT lable FROM (SELECT k, label FROM u)"),
  sql("unknown-config", "SET spark.sql.shuffle.partition = 8"),
];

async function expectToRun(before: Case, assumes?: object): Promise<void> {
  const fixes = await fixedBy(before, "unsafe", assumes);
  expect(fixes).not.toEqual([]);
  await onEachVersion(async (spark) => {
    for (const { code } of fixes) {
      const { error } = await spark.run({ language: before.language, code, setup: AWKWARD_ROWS });
      expect(error, `${spark.version}\n${code}`).toBeUndefined();
    }
  });
}

describe("an unsafe fix runs", () => {
  for (const { name, docs } of RULES) {
    const { language = "python" } = docs;
    if (!/\bunsafe/.test(docs.fixes ?? "") || language === "properties" || SAFE_ON_PAGE.includes(name)) continue;
    test(`${name} on its page`, () => expectToRun({ rule: name, language, code: docs.bad }, docs.assumes));
  }
  for (const before of CASES)
    test(`${before.rule} in ${before.language}: ${before.code.trim().split("\n").at(-1)}`, () => expectToRun(before));
});
