import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { SourceDocument } from "../../server/src/source/document";
import { editFile, readDocument } from "../../server/src/source/read";
import { ipynb } from "../cli/sandbox";

function code(document: SourceDocument): string[] {
  return document.units.flatMap((unit) =>
    unit.language === "settings" ? [] : `${unit.language}: ${unit.text.replace(/\s+/g, " ").trim()}`,
  );
}

function settings(path: string, text: string): string[][] {
  const document = readDocument(path, text);
  return document.units.flatMap((unit) => {
    if (unit.language !== "settings") return [];
    for (const { value, valueSpan } of unit.entries) {
      if (value !== undefined) expect(document.text.slice(valueSpan.start, valueSpan.end)).toBe(value);
    }
    return [unit.entries.map((entry) => `${entry.key}=${entry.value ?? "?"}`)];
  });
}

const DATABRICKS = `# Databricks notebook source
df = spark.table("a")

# COMMAND ----------

# DBTITLE 1,Query
# MAGIC %sql
# MAGIC SELECT *
# MAGIC FROM t

# COMMAND ----------

# MAGIC %md
# MAGIC df.collect()

# COMMAND ----------

# MAGIC %run
# MAGIC ./setup $env="prod"

# COMMAND ----------

# MAGIC %scala val n = 1
`;

describe("source files", () => {
  it("reads a module as one unit, whatever the case of its extension", () => {
    const document = readDocument("/p/JOB.PY", "a = 1\rb = 2\r\nc = '😀' + d");
    expect(document).toMatchObject({
      notebook: false,
      units: [{ language: "python", text: "a = 1\nb = 2\r\nc = '😀' + d" }],
    });
    expect(document.locate({ start: 24, end: 25 })).toEqual({ line: 3, column: 12, endLine: 3, endColumn: 13 });
  });

  it("takes an SQL file only when it is marked as Spark's", () => {
    expect(readDocument("/a.sql", "SELECT 1").units).toEqual([]);
    expect(code(readDocument("/a.sql", "SELECT 1", { sparkSql: true }))).toEqual(["sql: SELECT 1"]);
    expect(readDocument("/a.sql", "-- Databricks notebook source\nSELECT 1").units).toHaveLength(1);
  });

  it("finds a cell's magic after comments, in short form, and without the MAGIC prefix", () => {
    const cells = ["-- DBTITLE 1,Load\n %py\n a = 1", "-- MAGIC %py\n-- MAGIC b = 2", "-- note\n %sql\n SELECT 1"];
    const text = `-- Databricks notebook source\n${cells.join("\n-- COMMAND ----------\n")}\n`;
    expect(code(readDocument("/n.sql", text)).map((each) => each.slice(0, 9))).toEqual([
      "python: a",
      "python: b",
      "sql: SELE",
    ]);
  });

  it.each(["\n", "\r\n", "\r"])("splits a Databricks notebook with %j line ends", (lineEnd) => {
    const document = readDocument("/n.py", DATABRICKS.replaceAll("\n", lineEnd));
    expect(code(document)).toEqual([
      'python: # Databricks notebook source df = spark.table("a")',
      "sql: SELECT * FROM t",
      "scala: val n = 1",
    ]);
    expect(document).toMatchObject({ notebook: true, databricks: true, runs: [{ target: "./setup" }] });
    expect(document.units[1]).toMatchObject({ linePrefix: "# MAGIC " });
  });

  it("sees cells only where a marker stands between statements", () => {
    expect(code(readDocument("/a.py", "# %%\na = 1\n# %% next\n%time b = 2\n"))).toEqual([
      "python: # %% a = 1",
      "python: # %% next 0; b = 2",
    ]);
    for (const text of ['s = """\n# %%\n"""\n', "def f():\n  a = 1\n# %%\n  b = 2\n", "# %%d is a format\na = 1\n"]) {
      expect(readDocument("/a.py", text).notebook).toBe(false);
    }
  });
});

describe("Jupyter notebooks", () => {
  const read = (...cells: string[]): SourceDocument => readDocument("/n.ipynb", ipynb(cells));

  it("masks magics and shell lines, but not operators or strings", () => {
    const cell = '%pip install x\nif a:\n    !ls\nfiles = !ls\nb = (1\n  %c\n  != 2)\ns = """\n!keep\n"""\ndf?';
    expect(code(read(cell))).toEqual(['python: if a: _ files = _ b = (1 %c != 2) s = """ !keep """']);
  });

  it("gives each cell its language", () => {
    const cells = [
      "%%sql -o out\nSELECT 1",
      "a = 1\n%sql SELECT 2\nb = 2",
      "%%spark\nval a = 1",
      "%%html\n<b>",
      "%%time\nc = 3",
    ];
    expect(code(read(...cells))).toEqual([
      "sql: SELECT 1",
      "python: a = 1",
      "sql: SELECT 2",
      "python: b = 2",
      "scala: val a = 1",
      "python: c = 3",
    ]);
    expect(
      code(readDocument("/n.ipynb", ipynb(["val a = 1"], { kernelspec: { name: "apache_toree_scala" } }))),
    ).toEqual(["scala: val a = 1"]);
    expect(code(readDocument("/n.ipynb", ipynb(["a <- 1"], { kernelspec: { language: "R" } })))).toEqual([]);
    expect(code(read("%load_ext sql", "%%sql\nSELECT 1"))).toEqual([]);
  });

  it("counts all cells, and lines within each", () => {
    const document = read("# Title", "a = 1\nb = 2");
    const start = document.text.indexOf("b");
    expect(document.locate({ start, end: start + 1 })).toEqual({
      cell: 2,
      line: 2,
      column: 1,
      endLine: 2,
      endColumn: 2,
    });
  });

  it.each([
    [ipynb(["a = 1"]).slice(0, 60), "truncated"],
    ['{\n<<<<<<< HEAD\n"cells": []}', "merge conflict"],
    ["[1]", '"cells"'],
  ])("says what is wrong with a broken one", (json, reason) => {
    expect(() => readDocument("/n.ipynb", json)).toThrow(reason);
  });

  it("changes only the characters that an edit names", () => {
    const escaped = (cells: string[]): string => ipynb(cells).replaceAll("é", "\\u00e9");
    const json = escaped(['a = "é"\nb = "é" + x\nc = 3', "# Title"]);
    const document = readDocument("/n.ipynb", json);
    const [x, title] = [document.text.indexOf("x"), document.text.indexOf("# Title")];
    const edits = [
      { start: x, end: x + 1, text: '"y"\nz()' },
      { start: title, end: title, text: "last()\n" },
    ];
    expect(editFile(json, document, edits)).toBe(escaped(['a = "é"\nb = "é" + "y"\nz()\nc = 3\nlast()', "# Title"]));
  });

  it("makes any edit within a cell in the JSON as well", async () => {
    const text = fc
      .array(fc.constantFrom("a", "\n", '"', "\\", "é", "\t", " "), { maxLength: 12 })
      .map((parts) => parts.join(""));
    await fc.assert(
      fc.property(text, text, text, text, (before, removed, after, added) => {
        const json = ipynb([`x${before}${removed}${after}`, "y"]);
        const edit = { start: 1 + before.length, end: 1 + before.length + removed.length, text: added };
        const edited = editFile(json, readDocument("/n.ipynb", json), [edit]);
        expect(readDocument("/n.ipynb", edited).text).toBe(`x${before}${added}${after}\ny\n`);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe("settings", () => {
  it("reads spark-defaults.conf", () => {
    const text = "# note\nspark.a  1g \r\nspark.b=2\nspark.c : x \\\n  y\nspark.d {{ d }}\n";
    expect(settings("/spark-defaults.conf", text)).toEqual([["spark.a=1g", "spark.b=2", "spark.c=?", "spark.d=?"]]);
  });

  it("reads each spark-submit command up to its application", () => {
    const text = `# it's spark-submit --conf spark.no=1
cat <<END
don't
END
"$SPARK_HOME/bin/spark-submit" --verbose $EXTRA --executor-memory=4g \\\r
  --name "$(date +"%F %T")" --conf "spark.a=x y" --conf spark.b=$B job.py --conf spark.own=1
echo spark-submit --conf spark.no=2; out=$(spark-submit -c spark.c='3' job.py)`;
    expect(settings("/run.sh", text)).toEqual([
      ["spark.executor.memory=4g", "spark.a=x y", "spark.b=?"],
      ["spark.c=3"],
    ]);
  });

  it("reads %%configure cells and shell lines of notebooks", () => {
    const livy = '%%configure -f\n{"executorCores": 8, "conf": {"spark.a": "1"}}';
    const glue = '%%configure\n{"--conf": "spark.b=2 --conf spark.c=3"}';
    expect(settings("/n.ipynb", ipynb([livy, glue, "!spark-submit \\\n --driver-memory 2g job.py"]))).toEqual([
      ["spark.executor.cores=8", "spark.a=1"],
      ["spark.b=2", "spark.c=3"],
      ["spark.driver.memory=2g"],
    ]);
  });
});

it("keeps every unit inside the text, for any mix of markers", async () => {
  const pieces = [
    ...'\n|\n|\n|\r|\r\n| |\\|\'|"|"""|(|)|{|}|$(|${|`|<<E|E|#|!|?|=|:|x|😀'.split("|"),
    ...["# %%", "# MAGIC ", "# COMMAND ----------", "%sql", "%%sql", "%time", "%run", "%%configure", "%sh", "%scala"],
    ...["spark-submit ", "--conf ", "spark.a=1", '"conf":', "--executor-cores"],
  ];
  const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: "max" }).map((parts) => parts.join(""));
  await fc.assert(
    fc.property(texts, (text) => {
      const documents = [
        ...["/a.py", "/a.scala", "/a.sh", "/spark-defaults.conf"].map((path) => readDocument(path, text)),
        readDocument("/a.py", `# Databricks notebook source\n${text}`),
        readDocument("/a.ipynb", ipynb([text, text])),
      ];
      return documents.every((document) =>
        document.units.every((unit) => {
          const spans =
            unit.language === "settings" ? unit.entries.flatMap((entry) => [entry.keySpan, entry.valueSpan]) : [];
          const inside = [unit, ...spans].every(
            ({ start, end }) => start >= 0 && start <= end && end <= document.text.length,
          );
          return inside && (unit.language === "settings" || unit.text.length === unit.end - unit.start);
        }),
      );
    }),
    { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 2000) },
  );
});
