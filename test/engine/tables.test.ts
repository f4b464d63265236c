/** From the code that writes a table to the code that reads it. */
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { components } from "../../server/src/engine/components";
import { checkProject, PRELUDES } from "../harness";

const py = (code) => `import os, sys\n${PRELUDES["job.py"]}${code}\n`;
const RAW = `raw = spark.read.schema("berth string, tonnes double").csv("/in")\n`;
const READER = py(`x = spark.table("port.calls").select("berth", "pilot")`);

async function faults(files) {
  const { findings } = await checkProject(files);
  const own = findings.filter(({ rule }) => /column$|mismatch$/.test(rule));
  return own.map(({ severity, file, text }) => `${severity} ${file} ${text}`);
}

test.each([
  ["an overwrite", `${RAW}raw.write.mode("overwrite").saveAsTable("port.calls")`, true],
  ["an append", `${RAW}raw.write.mode("append").saveAsTable("PORT.Calls")`, true],
  ["writeTo", `${RAW}raw.writeTo("port.calls").createOrReplace()`, true],
  ["USE", `${RAW}spark.sql("USE port")\nraw.write.saveAsTable("calls")`, true],
  ["DDL that may do nothing", `spark.sql("CREATE TABLE IF NOT EXISTS port.calls (berth string)")`, true],
  ["a stored view", `spark.sql("CREATE VIEW port.calls AS SELECT berth FROM t")`, true],
  ["a helper", `${RAW}def save(d, name):\n    d.write.saveAsTable("port." + name)\nsave(raw, "calls")`, true],
  [
    "a second writer",
    `${RAW}raw.write.saveAsTable("port.calls")\nraw.toDF("berth", "pilot").write.mode("append").option("mergeSchema", True).saveAsTable("port.calls")`,
    false,
  ],
  ["an open frame", `events.write.saveAsTable("port.calls")`, false],
  ["an insert alone", `${RAW}raw.write.insertInto("port.calls")`, false],
  ["a library", `${RAW}raw.write.saveAsTable("port.calls")\nkit.write_table(events, "port.calls")`, false],
  ["a format that adds columns", `${RAW}raw.write.format("hudi").saveAsTable("port.calls")`, false],
  [
    "a merge that evolves it",
    `${RAW}raw.write.saveAsTable("port.calls")\nspark.sql("MERGE WITH SCHEMA EVOLUTION INTO port.calls t USING s ON t.berth = s.berth WHEN NOT MATCHED THEN INSERT *")`,
    false,
  ],
  ["another table", `${RAW}raw.write.saveAsTable("port.ships")`, false],
  ["broken code", `${RAW}raw.write.saveAsTable("port.calls")\ndef (`, false],
])("a reader of what is written by %s", async (_, writer, warns) => {
  expect(await faults({ "a.py": READER, "w.py": py(writer) })).toEqual(warns ? ["warning a.py pilot"] : []);
});

test("the warning links to the writer", async () => {
  const { findings } = await checkProject(
    { "a.py": READER, "w.py": py(`${RAW}raw.write.saveAsTable("port.calls")`) },
    { rule: "unknown-column" },
  );
  expect(findings[0].message).toContain("the code that writes `port.calls`");
  expect(findings[0].related[0]).toMatchObject({ path: "/project/w.py", range: { line: 8 } });
});

test("a test's tables are not the project's", async () => {
  expect(await faults({ "a.py": READER, "tests/w.py": py(`${RAW}raw.write.saveAsTable("port.calls")`) })).toEqual([]);
});

test.each([
  [`f"{os.getenv('LAKE')}/calls"`, `os.environ["LAKE"] + "/calls/"`, true],
  [`"s3a://b/calls"`, `"s3://b/calls"`, true],
  [`f"{os.getenv('IN')}/calls"`, `f"{os.getenv('OUT')}/calls"`, false],
  [`sys.argv[1]`, `sys.argv[1]`, false],
  [`sys.argv[1] + "/calls"`, `sys.argv[1] + "/calls"`, false],
])("the paths %s and %s", async (written, read, areOne) => {
  const files = {
    "w.py": py(`${RAW}raw.write.parquet(${written})`),
    "r.py": py(`x = spark.read.parquet(${read}).select("pilot")`),
  };
  expect(await faults(files)).toHaveLength(Number(areOne));
});

test("a chain of jobs gives the same in any order of its files", async () => {
  const step = (from, to, change) => py(`spark.table("${from}")${change}.write.saveAsTable("${to}")`);
  const codes = [
    py(`${RAW}raw.write.saveAsTable("d.a")`),
    step("d.a", "d.b", `.withColumnRenamed("tonnes", "t")`),
    step("d.b", "d.c", ".limit(9)"),
    step("d.c", "d.d", `.select("tonnes")`),
  ];
  for (const names of ["abcd", "dcba", "cadb"])
    expect(await faults(Object.fromEntries(codes.map((code, at) => [`${names[at]}.py`, code])))).toEqual([
      `warning ${names[3]}.py tonnes`,
    ]);
});

test("a table is open to the members of its cycle, and to a job that is still to change it", async () => {
  const job = (from, to) => py(`spark.table("${from}").select("x", "${to.at(-1)}").write.saveAsTable("${to}")`);
  expect(await faults({ "a.py": job("d.b", "d.a"), "b.py": job("d.a", "d.b") })).toEqual([]);
  const again = py(`${RAW}old = spark.table("d.t").select("pilot")\nraw.write.mode("overwrite").saveAsTable("d.t")`);
  expect(await faults({ "a.py": again })).toEqual([]);
});

test.each([
  [`spark.sql("CREATE TABLE d.t (a int)")`, "error"],
  [`spark.sql("CREATE TABLE IF NOT EXISTS d.t (a int)")`, "warning"],
  [`if sys.argv:\n    spark.sql("CREATE TABLE d.t (a int)")`, "warning"],
  [`spark.sql("CREATE TABLE d.t (a int, b int)")\nspark.sql("ALTER TABLE d.t RENAME COLUMN b TO c")`, "warning"],
  [`spark.sql("CREATE TABLE d.t (a int)")\nspark.sql("ALTER TABLE d.t ADD COLUMNS (b int)")`, undefined],
  [`events.select("a").write.format("delta").mode("overwrite").saveAsTable("d.t")`, "warning"],
])("after %s, a job's own read of a column b", async (code, level) => {
  expect(await faults({ "a.py": py(`${code}\nx = spark.table("d.t").select("b")`) })).toEqual(
    level ? [`${level} a.py b`] : [],
  );
});

test("migrations count in the order of their numbers", async () => {
  const files = {
    "m/1.sql": "CREATE TABLE d.t (a INT, s STRUCT<x: INT>)",
    "m/2.sql": "ALTER TABLE d.t ADD COLUMNS (b INT, s.y INT)",
    "m/10.sql": "ALTER TABLE d.t DROP COLUMN b",
    "q.sql": "SELECT a, s.y, b FROM d.t",
  };
  expect(await faults(files)).toEqual(["warning q.sql b"]);
});

test("a read of changes, or of an old version, is open", async () => {
  const reader = py(`x = spark.read.option("readChangeFeed", True).table("d.t").select("_change_type")`);
  expect(await faults({ "t.sql": "CREATE TABLE d.t (a INT)", "r.py": reader })).toEqual([]);
});

test.each([
  [`t = spark.table("t")  # sparkvet: columns a int\nx = t.select("b")`, 1],
  [`# sparkvet: columns a int\nt = kit.load()\nx = t.select("b")`, 1],
  [`t = spark.table("t")  # sparkvet: columns a int, ...\nx = t.select("b")`, 0],
  [`def f(n, d):  # sparkvet: columns a int\n    return d.select("b")\nf(1, events)`, 1],
  [`def f(d, e):  # sparkvet: columns a int\n    return e.select("b")\nf(events, users)`, 0],
  [`t = events.select("b")  # sparkvet: columns a int\nx = t.select("b")`, 0],
])("the comment in %s", async (code, count) => {
  expect(await faults({ "a.py": py(code) })).toEqual(Array(count).fill("warning a.py b"));
});

test("components come after all that they lead to, and hold exactly the items that lead to each other", async () => {
  const edges = fc.array(fc.tuple(fc.nat(7), fc.nat(7)), { maxLength: 14 });
  const property = fc.property(edges, (all) => {
    const next = (from) => all.filter(([start]) => start === from).map(([, end]) => end);
    const reaches = (from, to) => {
      const seen = new Set([from]);
      for (const each of seen) for (const other of next(each)) seen.add(other);
      return seen.has(to);
    };
    const items = [...Array(8).keys()];
    const found = components(items, next);
    const at = (item) => found.findIndex((members) => members.includes(item));
    return items.every((a) =>
      items.every((b) => (at(a) === at(b)) === (reaches(a, b) && reaches(b, a)) && (!reaches(a, b) || at(a) >= at(b))),
    );
  });
  await fc.assert(property, { seed: 25, numRuns: 300 });
});

test("what is written to a table's folder is written to the table", async () => {
  const files = {
    "t.sql": "CREATE TABLE port.calls (berth STRING) USING delta LOCATION 's3://b/calls'",
    "a.py": READER,
  };
  const writer = py(`events.select("berth", "pilot").write.format("delta").mode("overwrite").save("s3a://b/calls")`);
  expect([await faults(files), await faults({ ...files, "w.py": writer })]).toEqual([["warning a.py pilot"], []]);
});
