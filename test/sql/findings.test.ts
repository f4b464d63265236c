import { expect, test } from "vitest";
import { findingsIn } from "./findings";

function job(sql: string, after = "") {
  return `from pyspark.sql import SparkSession\nspark = SparkSession.builder.getOrCreate()\nspark.sql(f"""${sql}""")${after}\n`;
}

test.each([
  [
    "global-sort",
    "INSERT INTO u SELECT '😀' FROM t ORDER BY a",
    "ORDER BY",
    "INSERT INTO u SELECT '😀' FROM t SORT BY a",
  ],
  ["null-comparison", "SELECT a FROM {input()} WHERE b = NULL", "=", "SELECT a FROM {input()} WHERE b IS NULL"],
  [
    "bucket-count-not-power-of-two",
    "CREATE TABLE t (a INT) CLUSTERED BY (a) INTO 12 BUCKETS",
    "12",
    /INTO (8|16) BUCKETS/,
  ],
  [
    "missing-date-partition",
    "CREATE TABLE t (a INT, d DATE) USING parquet",
    "CREATE TABLE",
    "USING parquet PARTITIONED BY (d)",
  ],
  [
    "ineffective-broadcast",
    "SELECT /*+ BROADCAST(a) */ * FROM a LEFT JOIN b ON a.k = b.k",
    "BROADCAST",
    /SELECT +\* FROM/,
  ],
])("%s is marked and fixed inside the string", async (rule, sql, marked, fixed) => {
  const [finding] = await findingsIn(job(sql), rule);
  expect(finding?.marked).toBe(marked);
  expect(finding?.fixes[0]?.text).toMatch(fixed);
});

test.each([
  ["unbounded-collect", "SELECT * FROM t"],
  ["cross-join", "SELECT * FROM a, b"],
  ["window-without-partition", "SELECT sum(a) OVER (ORDER BY b) FROM t"],
  ["unknown-column", "WITH c AS (SELECT a FROM t) SELECT b FROM c"],
])("%s flags %s", async (rule, sql) => {
  expect(await findingsIn(job(sql, ".collect()"), rule)).toHaveLength(1);
});

test.each([
  ["unbounded-collect", "SELECT count(*) FROM t"],
  ["unbounded-collect", "SELECT * FROM t LIMIT 10"],
  ["unbounded-collect", "SHOW TABLES"],
  ["cross-join", "SELECT * FROM a, b WHERE a.k = b.k"],
  ["cross-join", "SELECT * FROM a JOIN b {input()}"],
  ["cross-join", "SELECT * FROM a, LATERAL explode(a.xs)"],
  ["unknown-column", "WITH c AS (SELECT a FROM t) SELECT a + 1 AS b, b, transform(a, x -> x) FROM c"],
  ["unknown-column", "WITH c AS (SELECT a, b FROM t) SELECT a FROM c GROUP BY a HAVING sum(b) > 1 ORDER BY max(b)"],
  ["unknown-column", "WITH c AS (SELECT a FROM t) SELECT * FROM u WHERE EXISTS (SELECT 1 FROM c WHERE a = k)"],
  [
    "unknown-column",
    "WITH c AS (SELECT a, b FROM t) SELECT a FROM c QUALIFY rank() OVER (PARTITION BY b ORDER BY a) = 1",
  ],
  ["null-comparison", "SELECT * FROM t WHERE a <=> NULL"],
])("%s is silent on %s", async (rule, sql) => {
  expect(await findingsIn(job(sql, ".collect()"), rule)).toEqual([]);
});
