import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { descendantsOf } from "../../server/src/frontends/children";
import type { Call, Member } from "../../server/src/frontends/ir";
import { lowerSqlExpression, lowerSqlScript } from "../../server/src/frontends/sql/lower";
import { print } from "./print";

const QUERIES: [string, string][] = [
  ["SELECT * FROM db.t", "table('db.t')"],
  ["select a, b c from t where a = null", "table('t').filter((a == null)).select(a, b.alias('c'))"],
  ["SELECT count(*) FROM t", "table('t').groupBy().agg(count(*))"],
  ["SELECT a, count(DISTINCT b) FROM t GROUP BY 1", "table('t').groupBy(a).agg(a, countDistinct(b))"],
  ["SELECT a, max(b) FROM t GROUP BY ALL", "table('t').groupBy(a).agg(a, max(b))"],
  ["SELECT year(d) y FROM t GROUP BY y", "table('t').groupBy(year(d).alias('y')).agg(year(d).alias('y'))"],
  ["SELECT a FROM t GROUP BY a HAVING sum(b) > 1", "table('t').groupBy(a).agg(a).filter((sum(?) > 1))"],
  ["SELECT sum(a) OVER () FROM t", "table('t').select(sum(a).over(Window.partitionBy()))"],
  [
    "SELECT rank() OVER w FROM t WINDOW w AS (PARTITION BY a ORDER BY b DESC ROWS 1 PRECEDING)",
    "table('t').select(rank().over(Window.partitionBy(a).orderBy(b.desc())))",
  ],
  ["SELECT DISTINCT a FROM t ORDER BY 1 NULLS LAST LIMIT 5", "table('t').select(a).distinct().orderBy(a).limit(5)"],
  ["SELECT * FROM t LIMIT ALL", "table('t')"],
  ["SELECT * FROM t CLUSTER BY a", "table('t').repartition(a).sortWithinPartitions(a)"],
  ["SELECT * FROM t UNION SELECT * FROM u ORDER BY a", "table('t').union(table('u')).distinct().orderBy(a)"],
  ["SELECT * FROM a, b LEFT ANTI JOIN c USING (k)", "table('a').crossJoin(table('b')).join(table('c'), ['k'], 'anti')"],
  ["SELECT * FROM a NATURAL JOIN b", "table('a').join(table('b'), ?, 'inner')"],
  [
    "SELECT /*+ MAPJOIN(y), COALESCE(1) */ * FROM a JOIN b y ON k = y.k",
    "table('a').join(table('b').alias('y').hint('broadcast'), (k == y.k), 'inner').coalesce(1)",
  ],
  ["WITH t AS (SELECT * FROM t) SELECT * FROM T", "cte:t = table('t'); cte:t"],
  ["WITH RECURSIVE r(n) AS (SELECT * FROM r) TABLE r", "cte:r = unreadable().toDF('n'); cte:r"],
  ["SELECT * FROM parquet.`/a/b` TABLESAMPLE (1 PERCENT)", "read.format('parquet').load('/a/b').sample()"],
  ["SELECT * FROM VALUES (1, 2), (3, 4) AS v(a, b)", "values(2).toDF('a', 'b').alias('v')"],
  ["SELECT * FROM range(10)", "range(10)"],
  ["SELECT * FROM t VERSION AS OF 3 PIVOT (sum(a) FOR b IN (1))", "table('t').unknown()"],
  ["SELECT * FROM t LATERAL VIEW OUTER explode(xs) e AS x", "table('t').withColumn('x', explode(xs))"],
  [
    "SELECT * FROM t, LATERAL (SELECT * FROM u WHERE k = t.k) x",
    "table('t').join(unreadable('SELECT', 'FROM', 'u', 'WHERE', 'k', 't.k').alias('x'), ?, 'inner')",
  ],
  ["SELECT a + 1 AS b, b FROM t", "table('t').select((a + 1).alias('b'), ?)"],
  ["SELECT * FROM t WHERE EXISTS (SELECT * FROM u WHERE k)", "table('t').filter(subquery(table('u').filter(?)))"],
  ["SELECT order, end, left, window, limit FROM t", "table('t').select(order, end, left, window, limit)"],
];

const HOLES: [string, string][] = [
  [
    "SELECT * FROM db___hole__.t WHERE a = :a AND b > ?",
    "table('db___hole__.t').filter(((a == '__hole__') & (b > '__hole__')))",
  ],
  ["SELECT * FROM ${db}.t_{day} LIMIT {{ n }}", "table('__hole__.t___hole__').limit(?)"],
  ["SELECT * FROM t __hole__", "table('t').unknown()"],
  ["SELECT * FROM a JOIN b __hole__", "table('a').join(table('b'), ?, 'inner').unknown()"],
  [
    "SELECT sum(a) OVER (__hole__), sum(a) OVER (__hole__ ORDER BY b) FROM t",
    "table('t').select(sum(a).over(?), sum(a).over(?))",
  ],
  ["SELECT __hole__ FROM t", "table('t').select(?).unknown()"],
  ["SELECT * FROM t WHERE a IN __hole__", "table('t').filter(a.isin(?))"],
];

const STATEMENTS: [string, string][] = [
  ["SHOW TABLES; DROP TABLE t;", "catalogQuery(); catalogQuery('DROP', 't')"],
  ["SET spark.a.b-c = 64 MB", "conf.set('spark.a.b-c', '64 MB')"],
  ["SET spark.a = ${n}", "conf.set('spark.a', '__hole__')"],
  ["CREATE FUNCTION f() RETURNS INT LANGUAGE PYTHON AS $$ a; it's $$; TABLE t", "catalogQuery(); table('t')"],
  ["SET VAR a = 1", "catalogQuery()"],
  ["CACHE LAZY TABLE v AS TABLE t", "table('t').createOrReplaceTempView('v'); catalog.cacheTable('v', eager=false)"],
  ["UNCACHE TABLE IF EXISTS v; CLEAR CACHE", "catalog.uncacheTable('v'); catalog.clearCache()"],
  ["CREATE OR REPLACE TEMP VIEW v AS SELECT * FROM t", "table('t').createOrReplaceTempView('v')"],
  [
    "WITH c AS (TABLE s) INSERT OVERWRITE t PARTITION (d) SELECT * FROM c",
    "cte:c = table('s'); cte:c.write.mode('overwrite').insertInto('t', partition={'d': null})",
  ],
  ["INSERT INTO t (a) VALUES (1), (2)", "values(2).write.mode('append').insertInto('t', columns=['a'])"],
  ["INSERT INTO local.db.t VALUES (1)", "values(1).write.mode('append').insertInto('local.db.t')"],
  [
    "WITH c AS (TABLE s) MERGE INTO t USING c ON a = b WHEN MATCHED THEN DELETE",
    "cte:c = table('s'); cte:c.write.insertInto('t', on=(a == b), clauses=[{'when': 'matched', 'action': 'delete'}])",
  ],
  [
    "WITH c AS (TABLE s) MERGE INTO t USING (SELECT * FROM c) d ON a = b WHEN MATCHED THEN DELETE",
    "cte:c = table('s'); cte:c.write.insertInto('t', sourceAlias='d', on=(a == b), clauses=[{'when': 'matched', 'action': 'delete'}])",
  ],
  [
    "MERGE INTO t AS o USING s n ON o.k = n.k WHEN MATCHED AND CASE WHEN a THEN b END THEN UPDATE SET o.v = n.v + 1, w = 2 " +
      "WHEN NOT MATCHED BY TARGET THEN INSERT (k) VALUES (n.k) WHEN NOT MATCHED BY SOURCE THEN UPDATE SET *",
    "table('s').write.insertInto('t', alias='o', sourceAlias='n', on=(o.k == n.k), clauses=[" +
      "{'when': 'matched', 'condition': when(a, b), 'action': 'update', 'assignments': {'o.v': (n.v + 1), 'w': 2}}, " +
      "{'when': 'not matched', 'action': 'insert', 'assignments': {'k': n.k}}, {'when': 'not matched by source', 'action': 'update'}])",
  ],
  [
    "INSERT INTO t PARTITION (d = '1', h) BY NAME TABLE s",
    "table('s').write.mode('append').insertInto('t', partition={'d': '1', 'h': null}, byName=true)",
  ],
  ["INSERT INTO t REPLACE WHERE d IN (1, 2) TABLE s", "table('s').write.mode('append').insertInto('t')"],
  [
    "FROM s INSERT INTO a SELECT x WHERE y INSERT OVERWRITE TABLE b SELECT max(x) GROUP BY y",
    "table('s').filter(y).select(x).write.mode('append').insertInto('a'); table('s').groupBy(y).agg(max(x)).write.mode('overwrite').insertInto('b')",
  ],
  [
    "CREATE TABLE t (a INT NOT NULL, m MAP<STRING, INT> COMMENT 'x') USING iceberg PARTITIONED BY (day(ts), bucket(8, a))",
    "declared('a int, m map<string,int>').write.format('iceberg').partitionBy(days(ts), bucket(8, a)).saveAsTable('t')",
  ],
  [
    "CREATE TABLE t (a INT) PARTITIONED BY (d DATE) STORED AS orc",
    "declared('a int, d date').write.partitionBy('d').format('orc').saveAsTable('t')",
  ],
  [
    "CREATE TABLE t CLUSTERED BY (a) INTO 12 BUCKETS TBLPROPERTIES (k.l = 'v') AS TABLE s",
    "table('s').write.bucketBy(12, 'a').option('k.l', 'v').saveAsTable('t')",
  ],
  [
    "CREATE OR REFRESH STREAMING TABLE t AS SELECT * FROM STREAM(live.s)",
    "unreadable('live.s').write.saveAsTable('t')",
  ],
  ["CREATE TABLE t USING delta LOCATION '/t'; CREATE TABLE u LIKE t", "catalogQuery(); catalogQuery()"],
];

const PIPES: [string, string][] = [
  ["FROM t", "table('t')"],
  ["FROM t |> WHERE a |> SELECT b |> ORDER BY b |> LIMIT 3", "table('t').filter(a).select(b).orderBy(b).limit(3)"],
  ["TABLE t |> AS x |> LEFT JOIN u ON x.k = k", "table('t').alias('x').join(table('u'), (x.k == k), 'left')"],
  ["FROM t |> EXTEND a + 1 AS b |> DROP a", "table('t').select(*, (a + 1).alias('b')).select(?)"],
  ["FROM t |> SET a = a * 2", "table('t').select(?, (a * 2).alias('a'))"],
  ["FROM t |> AGGREGATE count(*)", "table('t').groupBy().agg(count(*))"],
  [
    "FROM t |> AGGREGATE sum(a) AS s GROUP BY f(b) AS c",
    "table('t').groupBy(f(b)).agg(f(b).alias('c'), sum(a).alias('s'))",
  ],
  [
    "FROM t |> AGGREGATE GROUP BY f(a) b, t.c d",
    "table('t').alias('t').groupBy(f(a), t.c).agg(f(a).alias('b'), t.c.alias('d'))",
  ],
  ["FROM t |> UNION ALL (FROM u |> WHERE a)", "table('t').union(table('u').filter(a))"],
  ["WITH c AS (FROM t |> WHERE a) FROM c |> SELECT b", "cte:c = table('t').filter(a); cte:c.select(b)"],
  ["CREATE TABLE n AS FROM t |> SELECT a", "table('t').select(a).write.saveAsTable('n')"],
];

const SCRIPTS: [string, string][] = [
  ["outer: BEGIN ATOMIC TABLE a; BEGIN TABLE b; END; END outer; TABLE c", "table('a'); table('b'); table('c')"],
  [
    "IF CASE WHEN a THEN b END THEN TABLE a; ELSEIF c THEN TABLE b; ELSE TABLE c; END IF",
    "if {table('a')} if {table('b')} else {table('c')}",
  ],
  ["CASE WHEN a THEN TABLE a; ELSE TABLE b; END CASE", "?; if {table('a')} else {table('b')}"],
  [
    "DECLARE n INT DEFAULT 1; l: WHILE n < 3 DO SELECT n, m FROM t; SET n = n + 1; END WHILE l",
    "catalogQuery(); loop {table('t').select(?, m); catalogQuery()}",
  ],
  ["REPEAT TABLE a; UNTIL done END REPEAT", "loop {table('a'); ?}"],
  ["FOR r AS SELECT k FROM t DO SELECT r.k, k, v FROM u; END FOR", "?; loop {table('u').select(?, ?, v)}"],
  [
    "BEGIN DECLARE EXIT HANDLER FOR SQLSTATE '22012', NOT FOUND BEGIN TABLE a; END; TABLE b; END",
    "table('a'); table('b')",
  ],
  ["CREATE PROCEDURE p(IN d DATE) LANGUAGE SQL AS BEGIN SELECT d, e FROM t; END", "table('t').select(?, e)"],
  ["EXECUTE IMMEDIATE 'SELECT a FROM t;' USING 1", "table('t').select(a)"],
  ["BEGIN TABLE a; IF b THEN TABLE c", "table('a'); if {table('c')}"],
];

const EXPRESSIONS: [string, string][] = [
  ["a OR b AND NOT c <> 1 + 2 * 3", "(a | (b & ~(c != (1 + (2 * 3)))))"],
  ["a NOT BETWEEN 1 AND 2 AND b IS NOT NULL", "(~a.between(1, 2) & b.isNotNull())"],
  ["a IS DISTINCT FROM b", "~(a <=> b)"],
  ["CASE WHEN a THEN 'x' ELSE NULL END AS `b c`", "when(a, 'x').otherwise(null).alias('b c')"],
  ["try_cast(a AS DECIMAL(3, 1))", "a.try_cast('decimal(3,1)')"],
  ["transform(xs, (x, i) -> x + i + y)", "transform(xs, ((? + ?) + y))"],
  ["struct(a AS b, c)", "struct(a, c)"],
  ["datediff(DAY, a, current_date) + INTERVAL 1 DAY", "(datediff('__hole__', a, current_date()) + '__hole__')"],
  ["extract(YEAR FROM d)", "?"],
  ["raw:a.b[*]::int", "get_json_object(raw, '$.a.b[*]').cast('int')"],
  [
    "a::map<string, array<int>> = b?::decimal(3, 1)",
    "(a.cast('map<string,array<int>>') == b.try_cast('decimal(3,1)'))",
  ],
  ["split(a, ',')[0].b", "split(a, ',').getItem(0).getField('b')"],
  ["`a.b`.c", "`a.b`.c"],
];

describe.each([
  ["queries", QUERIES],
  ["run-time parts", HOLES],
  ["statements", STATEMENTS],
  ["pipes", PIPES],
  ["scripts", SCRIPTS],
])("%s", (_, cases) => {
  test.each(cases)("%s", (sql, lowered) => {
    const program = lowerSqlScript(sql);
    expect(print(program.body)).toBe(lowered);
    expect(program.errors).toEqual([]);
  });
});

test("a pipe can be long", () => {
  const { body, errors } = lowerSqlScript(`FROM t${" |> WHERE a".repeat(60)}`);
  expect([errors, print(body).match(/filter/g)?.length]).toEqual([[], 60]);
});

test.each(EXPRESSIONS)("the expression %s", (sql, lowered) => {
  expect(print(lowerSqlExpression(sql))).toBe(lowered);
});

test.each(["", "a +", "a, b", "a FROM t", "'open"])("%j is no expression", (sql) => {
  expect(lowerSqlExpression(sql)).toBeUndefined();
});

test("a statement that we cannot read keeps its names, and does not affect the others", () => {
  const sql = "FROM db.v |> nonsense; -- a ; comment\nSELECT ';' FROM t /* a /* nested */ one */";
  const { body, errors, comments } = lowerSqlScript(sql);
  expect(print(body)).toBe("unreadable('FROM', 'db.v', 'nonsense'); table('t').select(';')");
  expect([...errors, ...comments].map(({ start, end }) => sql.slice(start, end))).toEqual([
    "FROM db.v |> nonsense",
    "-- a ; comment",
    "/* a /* nested */ one */",
  ]);
});

function callIn(sql: string, method: string) {
  const calls = descendantsOf(lowerSqlScript(sql).body).filter((node): node is Call => node.kind === "call");
  return calls.find(({ callee }) => callee.kind === "member" && callee.name === method) as Call;
}

test.each([
  ["SELECT '😀' FROM t order\n  by a DESC LIMIT 1", "orderBy", "order\n  by", "order\n  by a DESC"],
  ["SELECT * FROM a CROSS JOIN b x WHERE c", "crossJoin", "CROSS JOIN", "CROSS JOIN b x"],
  ["SELECT /*+ BROADCAST(a) */ * FROM a", "hint", "BROADCAST", "/*+ BROADCAST(a) */"],
  ["SELECT /*+ COALESCE(1), BROADCAST(a) */ * FROM a", "hint", "BROADCAST", ", BROADCAST(a)"],
  ["SELECT /*+ BROADCAST(a, b) */ * FROM a", "hint", "BROADCAST", "a, "],
  ["CACHE TABLE t;", "cacheTable", "CACHE TABLE", "CACHE TABLE t"],
])("in %j, %s is marked at %j and removed as %j", (sql, method, keywords, whole) => {
  const call = callIn(sql, method);
  const { nameSpan } = call.callee as Member;
  expect([sql.slice(nameSpan.start, nameSpan.end), sql.slice(call.start, call.end)]).toEqual([keywords, whole]);
});

test.each([
  "CREATE TABLE t (d DATE)^ COMMENT 'x'",
  "CREATE TABLE t USING parquet^ AS SELECT 1",
  "CREATE TABLE t^ AS SELECT 1",
])("a clause can be added at the mark in %s", (marked) => {
  expect(callIn(marked.replace("^", ""), "saveAsTable").clauseAnchor).toBe(marked.indexOf("^"));
});

test.each([
  ["a OR b AND NOT c = d + e * - f", "(a | (b & ~(c == (d + (e * negative(f))))))"],
  ["a - b - c", "((a - b) - c)"],
  ["a BETWEEN b + 1 AND c AND d", "(a.between((b + 1), c) & d)"],
  ["a = b IS NULL", "(a == b).isNull()"],
  ["NOT a IN (1, 2) OR b", "(~a.isin(1, 2) | b)"],
  ["- a[0]::int", "negative(a.getItem(0).cast('int'))"],
  ["(a AS b, c)", "struct(a.alias('b'), c)"],
  ["((SELECT 1) + 1)", "(subquery(values(1).select(1)) + 1)"],
  ["((SELECT 1) UNION ALL (SELECT 2))", "subquery(values(1).select(1).union(values(1).select(2)))"],
])("operators bind as in Spark: %s", (sql, expected) => {
  expect(print(lowerSqlExpression(sql))).toBe(expected);
});

test.each([
  "SELECT",
  "SELECT a,",
  "SELECT f(a b)",
  "SELECT (a b)",
  "SELECT (a) OVER ()",
  "SELECT 1 LIMIT 1 UNION SELECT 2",
])("what Spark refuses is unreadable: %s", (sql) => expect(lowerSqlScript(sql).errors).toHaveLength(1));

test("nesting beyond the stack is unreadable, and a long chain is not", () => {
  for (const [open, close] of [
    ["(", ")"],
    ["NOT ", ""],
    ["- ", ""],
    ["CASE WHEN x THEN ", " END"],
  ]) {
    expect(lowerSqlScript(`SELECT ${open.repeat(20_000)}x${close.repeat(20_000)}`).errors).toHaveLength(1);
    expect(lowerSqlScript(`SELECT ${open}x${close}`).errors).toEqual([]);
  }
  expect(lowerSqlScript(`SELECT a${" OR a".repeat(20_000)}${" UNION SELECT 1".repeat(5000)}`).errors).toEqual([]);
});

test("brackets can be 150 deep", () => {
  const errorsAt = (depth) => lowerSqlScript(`SELECT ${"(".repeat(depth)}x${")".repeat(depth)}`).errors.length;
  expect([errorsAt(150), errorsAt(151)]).toEqual([0, 1]);
});

test("no splice of two statements throws, or gives a span outside the text", () => {
  const sql = fc.constantFrom(...[...QUERIES, ...HOLES, ...STATEMENTS, ...EXPRESSIONS].map(([text]) => text));
  fc.assert(
    fc.property(sql, sql, fc.nat(90), fc.nat(90), (head, tail, cut, resume) => {
      const text = head.slice(0, cut) + tail.slice(resume);
      lowerSqlExpression(text);
      return descendantsOf(lowerSqlScript(text).body).every(
        ({ start, end }) => start >= 0 && start <= end && end <= text.length,
      );
    }),
    { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) },
  );
});
