import { expect, test } from "vitest";
import { Sandbox } from "./sandbox";

const START = `import os\nfrom pyspark.sql import SparkSession\nspark = SparkSession.builder.getOrCreate()\n`;
const writer = (name) => `${START}spark.range(3).toDF("${name}").write.saveAsTable("d.t")\n`;
const READER = `${START}t = spark.table("d.t").select("n")\n`;

function findings(box, ...args) {
  const all = JSON.parse(box.run("check", ...args, "--format", "json").out).findings;
  return all.filter(({ severity }) => severity !== "info");
}

test("columns prints each frame as printSchema does, and as JSON", () => {
  const box = new Sandbox({
    "j.py": `${START}a = spark.createDataFrame([], "id int, s struct<xs: array<date>>")\nb = spark.table("t").withColumn("n", a.id)\n`,
  });
  expect(box.run("columns", "j.py", "--line", "4").out).toBe(
    "a  j.py:4\nroot\n |-- id: int\n |-- s: struct\n |    |-- xs: array\n |    |    |-- element: date\n",
  );
  expect(JSON.parse(box.run("columns", "j.py", "--format", "json").out).frames[1]).toEqual({
    variable: "b",
    line: 5,
    complete: false,
    columns: [{ name: "n", type: null }],
  });
  expect(box.run("columns", "j.py", "--line", "x")).toMatchObject({
    code: 2,
    err: expect.stringContaining("--line takes"),
  });
});

test("one file is checked against the whole project, and the cache follows its writer", () => {
  const box = new Sandbox({ "sparkvet.json": "{}", "w.py": writer("m"), "r.py": READER });
  const link = () => findings(box, "r.py").map(({ related }) => `${related[0].path}:${related[0].line}`);
  expect(link()).toEqual(["w.py:4"]);
  box.write({ "w.py": `\n\n${writer("m")}` });
  expect(link()).toEqual(["w.py:6"]);
  box.write({ "w.py": writer("n") });
  expect(link()).toEqual([]);
});

test("the configuration gives columns and variables, and its finding links to it", () => {
  const config = `{\n"variables": { "Catalog": "prod" },\n"tables": {\n"prod.d.t": { "columns": "m int" } } }`;
  const box = new Sandbox({
    "sparkvet.json": config,
    "r.py": READER.replace('"d.t"', `f"{os.getenv('CATALOG')}.d.t"`),
  });
  expect(findings(box)).toMatchObject([{ severity: "warning", related: [{ path: "sparkvet.json", line: 4 }] }]);
});

test("a bundle's default target fills a variable, for the script too", () => {
  const bundle =
    "variables:\n  catalog:\n    default: dev\ntargets:\n  a:\n    default: true\n    variables:\n      catalog: prod\n  b: {}\n";
  const box = new Sandbox({
    "databricks.yml": bundle,
    "r.py": READER.replace('"d.t"', `dbutils.widgets.get("catalog") + ".d.t"`),
  });
  expect(JSON.parse(box.run("tables", "unknown", "--format", "json").out).sources).toEqual([
    { name: "prod.d.t", findings: 0, mentions: 1 },
  ]);
  expect(box.run("tables", "script").out).toContain('"prod.d.t"');
});

test("columns that are no DDL are refused with their line", () => {
  const box = new Sandbox({ "sparkvet.json": `{ "tables": {\n"t": { "columns": "a int b" } } }`, "r.py": READER });
  expect(box.run("check")).toMatchObject({
    code: 2,
    err: expect.stringMatching(/sparkvet.json:2: .*expected a comma at "b"/),
  });
  const commented = new Sandbox({ "r.py": `${START}t = spark.table("t")  # sparkvet: columns a integr\n` });
  expect(JSON.stringify(commented.run("check"))).toMatch(/r.py:4.*no such type/);
});

test.each([
  ["a header", "\ufeffm;o\r\n1;2\r\n", 1],
  ["a header with the column", "m;n\n1;2\n", 0],
  ["a header whose names Spark makes up", "m;m\n1;2\n", 0],
])("a CSV file in the project with %s", (_, data, count) => {
  const box = new Sandbox({
    "data/t.csv": data,
    "r.py": `${START}t = spark.read.csv("data/t.csv", header=True, sep=";").select("n")\n`,
  });
  expect(findings(box)).toHaveLength(count);
});

test.each([
  [
    "printSchema",
    "root\n |-- id: long (nullable = false)\n |-- a b: array (nullable = true)\n |    |-- element: struct (containsNull = true)\n |    |    |-- x: decimal(9,2) (nullable = true)\n",
    "id bigint, `a b` array<struct<x: decimal(9,2)>>",
  ],
  [
    "DESCRIBE",
    "col_name,data_type,comment\nid,bigint,\nday,date,\n# Partition Information,,\n# col_name,data_type,comment\nday,date,\n",
    "id bigint, day date",
  ],
  [
    "Glue",
    JSON.stringify({
      Table: {
        Name: "t",
        StorageDescriptor: { Columns: [{ Name: "id", Type: "bigint" }] },
        PartitionKeys: [{ Name: "day", Type: "date" }],
      },
    }),
    "id bigint, day date",
  ],
  [
    "dbt",
    JSON.stringify({
      metadata: {},
      nodes: {
        "model.s.t": {
          metadata: { schema: "d", name: "t" },
          columns: { day: { name: "day", type: "date", index: 2 }, id: { name: "id", type: "bigint", index: 1 } },
        },
      },
    }),
    "id bigint, day date",
  ],
])("tables import keeps the columns of %s", (_, text, columns) => {
  const box = new Sandbox({ saved: text });
  expect(box.run("tables", "import", "saved", "--name", "d.t").code).toBe(0);
  expect(JSON.parse(box.read("sparkvet.json")).tables["d.t"].columns).toBe(columns);
});

const NULL_TEST = "SELECT a FROM t WHERE a = NULL";
const fabric = (code) =>
  `# Fabric notebook source\n\n# CELL ********************\n\n${code.join("\n\n# CELL ********************\n\n")}\n`;
const SHARED = `two = spark.table("t").select("a")`;

test.each([
  [
    "a pipeline's glob",
    {
      "spark-pipeline.yml": "libraries:\n  - glob:\n      include: steps/**\n",
      "steps/a/q.sql": NULL_TEST,
      "other/q.sql": NULL_TEST,
    },
    "steps/a/q.sql",
  ],
  [
    "a notebook of Fabric in another folder",
    {
      "a/Base.Notebook/notebook-content.py": fabric([SHARED]),
      "b/Job.Notebook/notebook-content.py": fabric(["%run Base", 'x = two.select("b")']),
    },
    "b/Job.Notebook/notebook-content.py",
  ],
  [
    "a script of Fabric",
    {
      "Job.Notebook/Resources/builtin/base.py": SHARED,
      "Job.Notebook/notebook-content.py": fabric(["%run -b base.py", 'x = two.select("b")']),
    },
    "Job.Notebook/notebook-content.py",
  ],
  [
    "a notebook that has Spark only through %run",
    {
      "base.py": START + SHARED,
      "n.ipynb": JSON.stringify({
        nbformat: 4,
        metadata: {},
        cells: ["%run base.py", 'x = two.select("b")'].map((source) => ({ cell_type: "code", source })),
      }),
    },
    "n.ipynb",
  ],
])("%s is followed", (_, files, path) => {
  expect(findings(new Sandbox(files)).map((finding) => finding.path)).toEqual([path]);
});

test("a %run that cannot be followed is listed as not checked", () => {
  const box = new Sandbox({
    "n.py": "# Databricks notebook source\n# MAGIC %run /Shared/gone\n\n# COMMAND ----------\nspark.range(1)\n",
  });
  expect(JSON.stringify(box.run("check"))).toMatch(/n.py:2.*not in the project/);
});

test.each([
  [
    "a bundle's target",
    {
      "databricks.yml":
        "targets:\n  prod:\n    resources:\n      jobs:\n        daily:\n          job_clusters:\n            - job_cluster_key: c\n              new_cluster:\n                spark_conf:\n                  spark.sql.ansi.enabled: true\n",
      "resources/j.yml":
        "resources:\n  jobs:\n    daily:\n      tasks:\n        - spark_python_task:\n            python_file: ../j.py\n",
    },
  ],
  [
    "Airflow's default_args",
    {
      "dag.py": `from airflow import DAG\nfrom airflow.providers.apache.spark.operators.spark_submit import SparkSubmitOperator\nwith DAG("d", default_args={"conf": {"spark.sql.ansi.enabled": "true"}}):\n    SparkSubmitOperator(task_id="t", application="j.py")\n`,
    },
  ],
])("a setting of %s reaches its job", (_, files) => {
  const job = { "j.py": `${START}x = spark.sql("SELECT CAST(DATE '2024-01-01' AS INT)")\n` };
  expect(findings(new Sandbox(job))).toEqual([]);
  expect(findings(new Sandbox({ ...job, ...files })).map(({ rule }) => rule)).toEqual(["type-mismatch"]);
});
