import { expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Editor } from "./editor";

const START = `from pyspark.sql import SparkSession, functions as F\nspark = SparkSession.builder.getOrCreate()\n`;
const T = `${START}t = spark.createDataFrame([], "id int, fare double, s struct<x: int, y: date>")\n`;
const SCALA = `import org.apache.spark.sql._\nval spark = SparkSession.builder.getOrCreate()\nval t = Seq((1, 2.0)).toDF("id", "fare")\n`;
const WRITER = `${T}t.select("id", (t.fare * 2).alias("paid")).write.saveAsTable("d.trips")\n`;
const READER = `${START}trips = spark.table("d.trips")\ntrips.filter("paid > 1").groupBy("id").agg(F.max("paid").alias("most")).show()\n`;
const LANGUAGES = { py: "python", sc: "scala", sql: "sql" };

/** Opens the file that has a `^`, and gives a way to ask about that place. */
async function at(files, capabilities?) {
  const [name, marked] = Object.entries(files).find(([, text]) => text.includes("^"));
  const text = marked.replace("^", "");
  const editor = await Editor.start({ ...files, [name]: text }, {}, ["."], capabilities);
  editor.open(name, text, LANGUAGES[name.split(".").at(-1)]);
  await expect.poll(() => editor.status?.indexing, { timeout: 20_000 }).toBe(false);
  const position = TextDocument.create("", "", 0, text).positionAt(marked.indexOf("^"));
  const ask = (method, more = {}) => editor.request(method, name, { position, ...more });
  const brief = ({ uri, range }) => `${uri.split("/").at(-1)}:${range.start.line + 1}:${range.start.character + 1}`;
  return { editor, ask, brief };
}

const ALL = ["id", "fare", "s"];

test("completion offers the columns of that step, on half-typed lines too", async () => {
  const editor = await Editor.start({ "w.py": WRITER });
  await expect.poll(() => editor.status?.indexing, { timeout: 20_000 }).toBe(false);
  const cases = [
    ["j.py", `${T}t.select("^")`, ALL],
    ["j.py", `${T}t.select("^`, ALL],
    ["j.py", `${T}x = t.withColumn("a", F.upper(F.col("^)\nprint(x)`, ALL],
    ["j.py", `${T}x = (t\n  .drop("s")\n  .select(F.col('f^\n)`, ["id", "fare"]],
    ["j.py", `${T}t["^`, ALL],
    ["j.py", `${T}t.^`, ALL],
    ["j.py", `${T}t.filter(t.^)`, ALL],
    ["j.py", `${T}t.select("s.^")`, ["x", "y"]],
    ["j.py", `${T}t.select(t.s.^)`, ["x", "y"]],
    ["j.py", `${T}t.alias("a").join(spark.range(1).alias("b")).select("b.^")`, ["id"]],
    ["j.py", `${T}t.join(spark.range(1), "^")`, ["id"]],
    ["j.py", `${T}t.write.partitionBy("^").parquet("p")`, ALL],
    ["j.py", `${T}t.selectExpr("abs(^")`, ALL],
    ["j.py", `${T}t.createTempView("v")\nspark.sql("SELECT id, v.^ FROM v WHERE")`, ALL],
    ["j.py", `${T}t.createTempView("v")\nspark.table("^")`, ["v", "d.trips"]],
    [
      "j.py",
      `${START}e = spark.table("e").withColumn("n", F.lit(1))\ne.select("^")\ne.filter("kind = 1")`,
      ["n", "kind"],
    ],
    ["j.py", `${START}spark.table("d.trips").select("^")`, ["id", "paid"]],
    ["j.py", `${T}print("^")`, []],
    ["j.py", `${T}t.withColumn("a", F.lit("^"))`, []],
    ["j.py", `${T}# t.select("^`, []],
    ["j.sc", `${SCALA}t.select($"^`, ["id", "fare"]],
    ["j.sc", `${SCALA}t("^")`, ["id", "fare"]],
    ["j.py", `# Databricks notebook source\n# MAGIC %sql\n# MAGIC SELECT ^ FROM d.trips`, ["id", "paid"]],
    ["j.py", `# Databricks notebook source\n# MAGIC %sql\n# MAGIC SELECT * FROM d.^`, ["d.trips"]],
  ];
  const offered = [];
  for (const [name, marked] of cases) {
    const text = marked.replace("^", "");
    editor.open(name, text, LANGUAGES[name.slice(2)]);
    const position = TextDocument.create("", "", 0, text).positionAt(marked.indexOf("^"));
    offered.push([name, marked, (await editor.request("completion", name, { position })).map(({ label }) => label)]);
    editor.notify("textDocument/didClose", { textDocument: { uri: editor.uri(name) } });
  }
  expect(offered).toEqual(cases);
});

test("a column's hover gives its type, its code and its sources across jobs", async () => {
  const { ask } = await at({
    "w.py": WRITER.replace(/createDataFrame\(\[\], (".*")\)/, 'read.schema($1).csv("/in")'),
    "r.py": READER.replace('"most"', '"mo^st"'),
  });
  const { value } = (await ask("hover")).contents;
  expect(value).toContain("`most`: `double`");
  expect(value).toContain('Computed by `F.max("paid")`');
  expect(value).toMatch(/`paid` of `d.trips`, \[w.py:4\][^]*`fare` of `\/in`/);
});

test("a frame's hover says what hides its columns", async () => {
  const { ask } = await at({ "r.py": `${START}e = spark.table("d.e").withColumn("n", F.lit(1))\n^e.show()` });
  expect((await ask("hover")).contents.value).toMatch(
    /`n` `int`, and more\n- The read of `d.e` at \[r.py:3\].*Describe this table/,
  );
});

test.each([
  [{ "w.py": WRITER, "r.py": READER.replace('max("paid', 'max("pa^id') }, ["w.py:4:36"]],
  [{ "w.py": WRITER, "r.py": READER.replace('By("id', 'By("i^d') }, ["w.py:3:32"]],
  [{ "j.py": `${T}t.select("s.^y")` }, ["j.py:3:70"]],
  [
    {
      "sparkvet.json": '{\n"tables": { "d.trips": { "columns": "paid int, id int" } } }',
      "r.py": READER.replace("paid >", "pa^id >"),
    },
    ["sparkvet.json:2:1"],
  ],
])("definition %#", async (files, places) => {
  const { ask, brief } = await at(files);
  expect((await ask("definition")).map(brief)).toEqual(places);
});

test("references and highlights leave out another column of the name", async () => {
  const other = `spark.range(1).toDF("paid").select("paid").show()\n`;
  const { ask, brief } = await at({ "w.py": WRITER, "r.py": READER.replace('max("paid', 'max("pa^id') + other });
  expect((await ask("references", { context: { includeDeclaration: true } })).map(brief).sort()).toEqual([
    "r.py:4:15",
    "r.py:4:51",
    "w.py:4:36",
  ]);
  expect((await ask("documentHighlight")).map(({ range }) => range.start.line)).toEqual([3, 3]);
});

test("a rename reaches the readers of a table, once the user has agreed", async () => {
  const { editor, ask } = await at({ "w.py": WRITER.replace('"paid', '"pa^id'), "r.py": READER });
  const questions = [];
  editor.connection.onRequest("window/showMessageRequest", ({ message, actions }) =>
    questions.push(message) > 1 ? actions[0] : null,
  );
  expect(await ask("rename", { newName: "due" })).toEqual({ changes: {} });
  const { documentChanges } = await ask("rename", { newName: "due" });
  const after = documentChanges.map(({ textDocument: { uri }, edits }) =>
    TextDocument.applyEdits(TextDocument.create("", "", 0, editor.box.read(uri.split("/").at(-1))), edits),
  );
  expect(after).toEqual([WRITER, READER].map((text) => text.replaceAll("paid", "due")));
  expect(questions[0]).toContain("d.trips");
});

const JOB = `${START}class Job:
    by = None
    def run(self):
        writer = self.build().write
        if self.by:
            writer = writer.partitionBy(*self.by)
        writer.saveAsTable("d.out")
`;

test("a rename goes through a base class, a view, and a partition that is set under a condition", async () => {
  const { editor, ask, brief } = await at({
    "base.py": JOB,
    "job.py": `${T}from base import Job
class Paid(Job):
    by = ["paid"]
    def build(self):
        t.withColumn("pa^id", t.fare).createOrReplaceTempView("v")
        return spark.sql("select id, paid from v")
`,
    "main.py": `from job import Paid\nPaid().run()  # pyspark\n`,
  });
  editor.connection.onRequest("window/showMessageRequest", ({ actions }) => actions[0]);
  const [{ textDocument, edits }] = (await ask("rename", { newName: "due" })).documentChanges;
  expect(edits.map(({ range }) => brief({ ...textDocument, range })).sort()).toEqual([
    "job.py:6:12",
    "job.py:8:23",
    "job.py:9:38",
  ]);
});

test("a rename is refused for a string of unknown use in an imported file", async () => {
  const { ask } = await at({
    "kit.py": `def tidy(d):\n    audit("id")\n    return d.distinct()\n`,
    "j.py": `${T}from kit import tidy\ntidy(t).select("i^d").show()`,
  });
  await expect(ask("rename", { newName: "due" })).rejects.toThrow("line 2 of kit.py");
});

test.each([
  [`${START}spark.table("far").select("i^d").show()`, "does not write"],
  [`${START}spark.read.schema("id int").json("/in").select("i^d").show()`, "does not write"],
  [`${T}t.select("i^d").toPandas()`, "go to the driver"],
  [`${T}kit.send(t.select("i^d"))`, "do not follow"],
  [`${T}t.select("i^d", name).show()`, "computed"],
  [`${T}def f(d):\n    d.select("id").show()\nf(spark.createDataFrame([], "i^d int"))\nf(t)`, "other callers"],
  [`${T}t.select("i^d").show()\nif "id" in wanted:\n    pass`, "what the string"],
  [`${T}t.withColumn("due", t.i^d).show()`, "already"],
])("a rename in %s is refused", async (code, reason) => {
  const { ask } = await at({ "j.py": code });
  await expect(ask("rename", { newName: "due" })).rejects.toThrow(reason);
});

test("an unsaved edit of a writer reaches its open reader, and a broken one does not", async () => {
  const editor = await Editor.start({ "w.py": WRITER, "r.py": READER.replace(".show()", ".write.insertInto('o')") });
  for (const name of ["w.py", "r.py"]) editor.open(name);
  await editor.shows("r.py");
  editor.change("w.py", WRITER.replace("paid", "due"));
  await editor.shows("r.py", "4 unknown-column warning");
  editor.change("w.py", `${WRITER}def (`);
  await editor.request("hover", "w.py", { position: { line: 0, character: 0 } });
  await editor.shows("r.py", "4 unknown-column warning");
  editor.change("w.py", WRITER);
  await editor.shows("r.py");
});

test("a table's columns can be described, and its size forgotten, from the lightbulb of its read", async () => {
  const capabilities = {
    textDocument: { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } } },
    experimental: { sparkvetStatus: true, sparkvetAsksForText: true },
  };
  const config = '[tool.sparkvet]\ntables = { "d.e" = { size = "1MB" } } # ours\n';
  const { editor } = await at(
    { "pyproject.toml": config, "r.py": `${START}^e = spark.table("d.e").select("b")` },
    capabilities,
  );
  const start = { line: 2, character: 0 };
  const actions = await editor.request("codeAction", "r.py", {
    range: { start, end: start },
    context: { diagnostics: [] },
  });
  expect(actions.map(({ title }) => title)).toEqual([
    "Describe this table's columns…",
    "Change this table's size…",
    "Forget this table's size",
  ]);
  const run = (
    {
      command: {
        command,
        arguments: [given],
      },
    },
    more = {},
  ) => editor.connection.sendRequest("workspace/executeCommand", { command, arguments: [{ ...given, ...more }] });
  await run(actions[0], { text: "root\n |-- a: long (nullable = true)\n" });
  await run(actions[2]);
  expect(editor.box.read("pyproject.toml")).toBe(
    '[tool.sparkvet]\ntables = { "d.e" = { columns = "a bigint" } } # ours\n',
  );
  await editor.shows("r.py", "3 unknown-column warning");
});
