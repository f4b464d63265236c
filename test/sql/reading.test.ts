import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { descendantsOf } from "../../server/src/frontends/children";
import { parseSqlExpression, parseSqlScript } from "../../server/src/frontends/sql/parse";
import { outline } from "../harness";
import { print } from "./print";

async function stepsOf(sql) {
  return (await outline(sql, { file: "job.sql" })).steps;
}

const labelsOf = async (sql) => (await stepsOf(sql)).map(({ label }) => label).join(" | ");

const QUERIES = [
  ["SELECT * FROM db.t", "read db.t"],
  ["select a, b c from t where a = null", "read t | filter on a | select a, c"],
  ["SELECT count(*) FROM t", "read t | aggregate"],
  ["SELECT a, count(DISTINCT b) FROM t GROUP BY 1", "read t | aggregate by a"],
  ["SELECT a, max(b) FROM t GROUP BY ALL", "read t | aggregate by a"],
  ["SELECT year(d) y FROM t GROUP BY y", "read t | aggregate by y"],
  ["SELECT a FROM t GROUP BY a HAVING sum(b) > 1", "read t | aggregate by a | filter on b"],
  ["SELECT sum(a) OVER () FROM t", "read t | window | select …"],
  [
    "SELECT rank() OVER w FROM t WINDOW w AS (PARTITION BY a ORDER BY b DESC ROWS 1 PRECEDING)",
    "read t | window by a | select …",
  ],
  ["SELECT DISTINCT a FROM t ORDER BY 1 NULLS LAST LIMIT 5", "read t | select a | distinct | orderBy by a | limit"],
  ["SELECT * FROM t LIMIT ALL", "read t"],
  ["SELECT * FROM t CLUSTER BY a", "read t | repartition by a | sortWithinPartitions by a"],
  ["SELECT * FROM t UNION SELECT * FROM u ORDER BY a", "read t | read u | union | distinct | orderBy by a"],
  ["SELECT * FROM a, b LEFT ANTI JOIN c USING (k)", "read a | read b | cross join | read c | anti join on k"],
  ["SELECT * FROM a NATURAL JOIN b", "read a | read b | join"],
  [
    "SELECT /*+ MAPJOIN(y), COALESCE(1) */ * FROM a JOIN b y ON k = y.k",
    "read a | read b | alias y | hint broadcast | join on k | coalesce 1",
  ],
  ["WITH t AS (SELECT * FROM t) SELECT * FROM T", "read t | alias t"],
  ["WITH RECURSIVE r(n) AS (SELECT * FROM r) TABLE r", "input r | toDF | alias r"],
  ["SELECT * FROM parquet.`/a/b` TABLESAMPLE (1 PERCENT)", "read /a/b | sample"],
  ["SELECT * FROM VALUES (1, 2), (3, 4) AS v(a, b)", "values | toDF | alias v"],
  ["SELECT * FROM range(10)", "range"],
  ["SELECT * FROM t VERSION AS OF 3 PIVOT (sum(a) FOR b IN (1))", "read t | pivot"],
  ["SELECT * FROM t LATERAL VIEW OUTER explode(xs) e AS x", "read t | withColumn x"],
  ["SELECT * FROM t, LATERAL (SELECT * FROM u WHERE k = t.k) x", "read t | read u | filter on k, k | alias x | join"],
  ["SELECT a + 1 AS b, b FROM t", "read t | select b, b"],
  ["SELECT * FROM t WHERE EXISTS (SELECT * FROM u WHERE k)", "read t | read u | filter on k | filter"],
  ["SELECT order, end, left, window, limit FROM t", "read t | select order, end, left, window, …"],
];

const HOLES = [
  ["SELECT * FROM db___hole__.t WHERE a = :a AND b > ?", "read db_{}.t | filter on a, b"],
  ["SELECT * FROM ${db}.t_{day} LIMIT {{ n }}", "read {db}.t_{day} | limit"],
  ["SELECT * FROM t __hole__", "read t | unknown | unknown"],
  ["SELECT * FROM a JOIN b __hole__", "read a | read b | join | unknown | unknown"],
  ["SELECT sum(a) OVER (__hole__), sum(a) OVER (__hole__ ORDER BY b) FROM t", "read t | window | select …, …"],
  ["SELECT __hole__ FROM t", "read t | select … | unknown"],
  ["SELECT * FROM t WHERE a IN __hole__", "read t | filter on a"],
];

const STATEMENTS = [
  ["SHOW TABLES; DROP TABLE t;", ""],
  ["SET spark.a.b-c = 64 MB", ""],
  ["SET spark.a = ${n}", ""],
  ["CREATE FUNCTION f() RETURNS INT LANGUAGE PYTHON AS $$ a; it's $$; TABLE t", "read t"],
  ["SET VAR a = 1", ""],
  ["CACHE LAZY TABLE v AS TABLE t", "read t | view v | cacheTable"],
  ["UNCACHE TABLE IF EXISTS v; CLEAR CACHE", "clearCache"],
  ["CREATE OR REPLACE TEMP VIEW v AS SELECT * FROM t", "read t | view v"],
  ["WITH c AS (TABLE s) INSERT OVERWRITE t PARTITION (d) SELECT * FROM c", "read s | alias c | write t"],
  ["INSERT INTO t (a) VALUES (1), (2)", "values | write t"],
  ["INSERT INTO local.db.t VALUES (1)", "values | write local.db.t"],
  ["WITH c AS (TABLE s) MERGE INTO t USING c ON a = b WHEN MATCHED THEN DELETE", "read s | alias c | write t"],
  [
    "WITH c AS (TABLE s) MERGE INTO t USING (SELECT * FROM c) d ON a = b WHEN MATCHED THEN DELETE",
    "read s | alias c | alias d | write t",
  ],
  [
    "MERGE INTO t AS o USING s n ON o.k = n.k WHEN MATCHED AND CASE WHEN a THEN b END THEN UPDATE SET o.v = n.v + 1, w = 2 WHEN NOT MATCHED BY TARGET THEN INSERT (k) VALUES (n.k) WHEN NOT MATCHED BY SOURCE THEN UPDATE SET *",
    "read s | alias n | write t",
  ],
  ["INSERT INTO t PARTITION (d = '1', h) BY NAME TABLE s", "read s | write t"],
  ["INSERT INTO t REPLACE WHERE d IN (1, 2) TABLE s", "read s | write t"],
  [
    "FROM s INSERT INTO a SELECT x WHERE y INSERT OVERWRITE TABLE b SELECT max(x) GROUP BY y",
    "read s | filter on y | select x | write a | read s | aggregate by y | write b",
  ],
  [
    "CREATE TABLE t (a INT NOT NULL, m MAP<STRING, INT> COMMENT 'x') USING iceberg PARTITIONED BY (day(ts), bucket(8, a))",
    "input CREATE TABLE t (a INT NOT NULL, m MAP<STRING, I… | write t",
  ],
  [
    "CREATE TABLE t (a INT) PARTITIONED BY (d DATE) STORED AS orc",
    "input CREATE TABLE t (a INT) PARTITIONED BY (d DATE) … | write t",
  ],
  ["CREATE TABLE t CLUSTERED BY (a) INTO 12 BUCKETS TBLPROPERTIES (k.l = 'v') AS TABLE s", "read s | write t"],
  ["CREATE OR REFRESH STREAMING TABLE t AS SELECT * FROM STREAM(live.s)", "read live.s | write t"],
  ["CREATE TABLE t USING delta LOCATION '/t'; CREATE TABLE u LIKE t", ""],
];

const PIPES = [
  ["FROM t", "read t"],
  ["FROM t |> WHERE a |> SELECT b |> ORDER BY b |> LIMIT 3", "read t | filter on a | select b | orderBy by b | limit"],
  ["TABLE t |> AS x |> LEFT JOIN u ON x.k = k", "read t | alias x | read u | left join on k"],
  ["FROM t |> EXTEND a + 1 AS b |> DROP a", "read t | select …, b | select …"],
  ["FROM t |> SET a = a * 2", "read t | withColumns a"],
  ["FROM t |> AGGREGATE count(*)", "read t | aggregate"],
  ["FROM t |> AGGREGATE sum(a) AS s GROUP BY f(b) AS c", "read t | aggregate by …"],
  ["FROM t |> AGGREGATE GROUP BY f(a) b, t.c d", "read t | aggregate by …, c"],
  ["FROM t |> UNION ALL (FROM u |> WHERE a)", "read t | read u | filter on a | union"],
  ["WITH c AS (FROM t |> WHERE a) FROM c |> SELECT b", "read t | filter on a | alias c | select b"],
  ["CREATE TABLE n AS FROM t |> SELECT a", "read t | select a | write n"],
];

const SCRIPTS = [
  ["outer: BEGIN ATOMIC TABLE a; BEGIN TABLE b; END; END outer; TABLE c", "read a | read b | read c"],
  ["IF CASE WHEN a THEN b END THEN TABLE a; ELSEIF c THEN TABLE b; ELSE TABLE c; END IF", "read a | read b | read c"],
  ["CASE WHEN a THEN TABLE a; ELSE TABLE b; END CASE", "read a | read b"],
  ["DECLARE n INT DEFAULT 1; l: WHILE n < 3 DO SELECT n, m FROM t; SET n = n + 1; END WHILE l", "read t | select …, m"],
  ["REPEAT TABLE a; UNTIL done END REPEAT", "read a"],
  ["FOR r AS SELECT k FROM t DO SELECT r.k, k, v FROM u; END FOR", "read t | select … | read u | select …, …, v"],
  ["BEGIN DECLARE EXIT HANDLER FOR SQLSTATE '22012', NOT FOUND BEGIN TABLE a; END; TABLE b; END", "read a | read b"],
  ["CREATE PROCEDURE p(IN d DATE) LANGUAGE SQL AS BEGIN SELECT d, e FROM t; END", "read t | select …, e"],
  ["EXECUTE IMMEDIATE 'SELECT a FROM t;' USING 1", "read t | select a"],
  ["BEGIN TABLE a; IF b THEN TABLE c", "read a | read c"],
];

const EXPRESSIONS = [
  ["a OR b AND NOT c <> 1 + 2 * 3", "(a OR (b AND (NOT (c <> (1 + (2 * 3))))))"],
  ["a OR b AND NOT c = d + e * - f", "(a OR (b AND (NOT (c = (d + (e * (- f)))))))"],
  ["a - b - c", "((a - b) - c)"],
  ["a NOT BETWEEN 1 AND 2 AND b IS NOT NULL", "((a !BETWEEN 1, 2) AND (b !IS NULL))"],
  ["a BETWEEN b + 1 AND c AND d", "((a BETWEEN (b + 1), c) AND d)"],
  ["a IS DISTINCT FROM b", "(a !<=> b)"],
  ["a = b IS NULL", "((a = b) IS NULL)"],
  ["NOT a IN (1, 2) OR b", "((NOT (a IN 1, 2)) OR b)"],
  ["- a[0]::int", "(- ((a [] 0) :: int))"],
  ["CASE WHEN a THEN 'x' ELSE NULL END AS `b c`", "case(a, 'x', null) as b c"],
  ["try_cast(a AS DECIMAL(3, 1))", "try_cast(a, DECIMAL(3, 1))"],
  ["transform(xs, (x, i) -> x + i + y)", "transform(xs, x, i -> ((x + i) + y))"],
  ["struct(a AS b, c)", "struct(a as b, c)"],
  ["(a AS b, c)", "row(a as b, c)"],
  ["extract(YEAR FROM d)", "extract('YEAR', d)"],
  ["a::map<string, array<int>> = b?::decimal(3, 1)", "((a :: map<string, array<int>>) = (b ?:: decimal(3, 1)))"],
  ["split(a, ',')[0].b", "((split(a, ',') [] 0) . 'b')"],
  ["`a.b`.c", "a.b/c"],
  ["((SELECT 1) + 1)", "(subquery + 1)"],
  ["((SELECT 1) UNION ALL (SELECT 2))", "subquery"],
];

describe.each([
  ["queries", QUERIES],
  ["run-time parts", HOLES],
  ["statements", STATEMENTS],
  ["pipes", PIPES],
  ["scripts", SCRIPTS],
])("%s", (_, cases) => {
  test.each(cases)("%s", async (sql, steps) => {
    expect(parseSqlScript(sql).errors).toEqual([]);
    expect(await labelsOf(sql)).toBe(steps);
  });
});

test("INTERSECT binds more tightly than UNION", async () => {
  expect(await labelsOf("TABLE a UNION ALL TABLE b INTERSECT TABLE c")).toBe(
    "read a | read b | read c | intersect | union",
  );
});

test("a pipe can be long", async () => {
  expect((await labelsOf(`FROM t${" |> WHERE a".repeat(60)}`)).match(/filter/g)).toHaveLength(60);
});

test.each(EXPRESSIONS)("the expression %s", (sql, tree) => {
  const { expression, fault } = parseSqlExpression(sql);
  expect([print(expression), fault]).toEqual([tree, undefined]);
});

test.each(["", "a +", "a, b", "a FROM t", "'open"])("%j is no expression", (sql) => {
  expect(parseSqlExpression(sql).fault).toBeDefined();
});

test("a statement that we cannot read does not affect the others", async () => {
  const sql = "FROM db.v |> nonsense; -- a ; comment\nSELECT ';' AS s FROM t /* a /* nested */ one */";
  const { errors, comments } = parseSqlScript(sql);
  expect(await labelsOf(sql)).toMatch(/read t \| select s$/);
  expect([...errors, ...comments].map(({ start, end }) => sql.slice(start, end))).toEqual([
    "FROM db.v |> nonsense",
    "-- a ; comment",
    "/* a /* nested */ one */",
  ]);
});

test.each([
  ["SELECT '😀' FROM t order by a DESC LIMIT 1", "sort", "order by"],
  ["SELECT * FROM a CROSS JOIN b x WHERE c", "join", "CROSS JOIN"],
  ["SELECT /*+ COALESCE(1), BROADCAST(a) */ * FROM a", "hint", "BROADCAST"],
  ["CACHE TABLE t;", "cache", "CACHE TABLE"],
])("in %j, the %s is marked at %j", async (sql, kind, keywords) => {
  const { range } = (await stepsOf(sql)).find((step) => step.kind === kind);
  expect(sql.slice(range.column - 1, range.endColumn - 1)).toBe(keywords);
});

test.each([
  ["SELECT /*+ BROADCAST(a) */ * FROM a", 0, "/*+ BROADCAST(a) */"],
  ["SELECT /*+ COALESCE(1), BROADCAST(a) */ * FROM a", 1, ", BROADCAST(a)"],
])("in %j, hint %i is removed as %j", (sql, index, whole) => {
  const { start, end } = parseSqlScript(sql).body.body[0].statement.query.hints[index];
  expect(sql.slice(start, end)).toBe(whole);
});

test.each([
  "CREATE TABLE t (d DATE)^ COMMENT 'x'",
  "CREATE TABLE t USING parquet^ AS SELECT 1",
  "CREATE TABLE t^ AS SELECT 1",
])("a clause can be added at the mark in %s", (marked) => {
  expect(parseSqlScript(marked.replace("^", "")).body.body[0].statement.anchor).toBe(marked.indexOf("^"));
});

test.each([
  "SELECT",
  "SELECT a,",
  "SELECT f(a b)",
  "SELECT (a b)",
  "SELECT (a) OVER ()",
  "SELECT 1 LIMIT 1 UNION SELECT 2",
])("what Spark refuses is unreadable: %s", (sql) => expect(parseSqlScript(sql).errors).toHaveLength(1));

test("nesting beyond the stack is unreadable, and a long chain is not", () => {
  for (const [open, close] of [
    ["(", ")"],
    ["NOT ", ""],
    ["- ", ""],
    ["CASE WHEN x THEN ", " END"],
  ]) {
    expect(parseSqlScript(`SELECT ${open.repeat(20_000)}x${close.repeat(20_000)}`).errors).toHaveLength(1);
    expect(parseSqlScript(`SELECT ${open}x${close}`).errors).toEqual([]);
  }
  expect(parseSqlScript(`SELECT a${" OR a".repeat(20_000)}${" UNION SELECT 1".repeat(5000)}`).errors).toEqual([]);
});

test("brackets can be 150 deep", () => {
  const errorsAt = (depth) => parseSqlScript(`SELECT ${"(".repeat(depth)}x${")".repeat(depth)}`).errors.length;
  expect([errorsAt(150), errorsAt(151)]).toEqual([0, 1]);
});

test("no splice of two statements throws, or gives a span outside the text", async () => {
  const sql = fc.constantFrom(...[...QUERIES, ...HOLES, ...STATEMENTS, ...EXPRESSIONS].map(([text]) => text));
  await fc.assert(
    fc.property(sql, sql, fc.nat(90), fc.nat(90), (head, tail, cut, resume) => {
      const text = head.slice(0, cut) + tail.slice(resume);
      parseSqlExpression(text);
      return descendantsOf(parseSqlScript(text).body).every(
        ({ start, end }) => start >= 0 && start <= end && end <= text.length,
      );
    }),
    { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) },
  );
});
