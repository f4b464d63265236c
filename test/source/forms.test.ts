import { describe, expect, test } from "vitest";
import { holds } from "../../server/src/source/jinja";
import { editFile, readDocument } from "../../server/src/source/read";
import { check } from "../harness";
import { fabric, synapse, zeppelin } from "./notebooks";

const brief = async (text: string, file: string) =>
  (await check(text, { file }))
    .filter(({ severity }) => severity !== "info")
    .map(({ rule, range }) => `${rule} ${range.cell ?? ""}:${range.line}`);
const codeOf = (path: string, text: string, options = {}) =>
  readDocument(path, text, options).units.map(
    (unit) => `${unit.language}: ${"text" in unit ? unit.text.replace(/\s+/g, " ").trim() : unit.entries.length}`,
  );
const settingsOf = (path: string, text: string) =>
  readDocument(path, text).units.map((unit) =>
    unit.language === "settings"
      ? [...unit.entries.map(({ key, value }) => `${key}=${value ?? "?"}`), ...(unit.jobs ?? [])].join(" ")
      : "",
  );

describe("notebooks", () => {
  test.each(["\n", "\r\n"])("Fabric's cells are read in their own languages (%j)", (lineEnd) => {
    const text = fabric("#", "synapse_pyspark", [
      "%pip install x\ndf = 1",
      "# MAGIC %%spark\n# MAGIC df.show()",
      "# MAGIC %%tsql\n# MAGIC SELECT TOP 1 a",
      "# MAGIC %%sql\n# MAGIC SELECT 1\n# MAGIC\n# MAGIC FROM t",
      '# MAGIC %%configure -f\n# MAGIC { "conf": { "spark.a": "b" } }',
    ]).replaceAll("\n", lineEnd);
    expect(codeOf("/a.py", text)).toEqual([
      "python: df = 1",
      "scala: df.show()",
      "sql: SELECT 1 FROM t",
      "settings: 1",
    ]);
  });

  test("Fabric shows a cell's last value, and runs other notebooks by name", async () => {
    const text = fabric("#", "synapse_pyspark", ['spark.table("t").select("a")', "%run Shared"]);
    expect(await brief(text, "N.Notebook/notebook-content.py")).toEqual([]);
    expect(readDocument("/a.py", text).runs[0]?.target).toBe("../Shared.Notebook/notebook-content");
  });

  test("a Fabric notebook for a warehouse is not Spark's", () => {
    expect(readDocument("/a.sql", fabric("--", "sqldatawarehouse", ["SELECT 1"])).ignored).toBe("not-spark");
    expect(codeOf("/a.sql", fabric("--", "synapse_pyspark", ["SELECT 1", "SELECT 2"]))).toEqual([
      "sql: SELECT 1",
      "sql: SELECT 2",
    ]);
  });

  test("Synapse's cells follow the notebook's language and their magics", () => {
    expect(codeOf("/n.json", synapse(["val a = 1", "%%pyspark\r\nb = 2", "%%csharp\nvar c = 3;"], "scala"))).toEqual([
      "scala: val a = 1",
      "python: b = 2",
    ]);
  });

  test("Zeppelin's paragraphs follow their interpreters", () => {
    const paragraphs = [
      "a",
      "%spark2.pyspark b",
      "%sql(name=x)\nc",
      "%livy.sql d",
      "%jdbc e",
      "%flink.sql f",
      "%md g",
      "%spark.conf\nspark.a 1",
    ];
    expect(codeOf("/n.zpln", zeppelin(paragraphs))).toEqual([
      "scala: a",
      "python: b",
      "sql: c",
      "sql: d",
      "settings: 1",
    ]);
    expect(codeOf("/note.json", zeppelin(["a", "%sql b", "%spark.sql c"], "jdbc"))).toEqual(["sql: c"]);
    expect(() => readDocument("/n.zpln", '{ "paragraphs": [')).toThrow("truncated");
  });

  test.each([
    ["/n.zpln", zeppelin(["%md x", "%pyspark\ny = 'é'; z = 1"])],
    ["/n.json", synapse(["x", "\ny = 'é'; z = 1"])],
  ])("an edit of %s keeps every other byte", (path, json) => {
    const document = readDocument(path, json);
    const start = document.text.indexOf("z");
    expect(editFile(json, document, [{ start, end: start + 1, text: '"q"' }])).toBe(json.replace("; z", '; \\"q\\"'));
  });
});

describe("dbt", () => {
  const model = (text: string) => codeOf("/models/m.sql", text, { dbt: { onSpark: true, options: {} } })[0]?.slice(5);

  test.each([
    ["select 1 from {{ ref('pkg', \"a\", v=2) }}, {{- source('s','t') -}}", "select 1 from `a_v2` , `s`.`t`"],
    ["{{ config(meta={'a': {'b': '}}'}}) }} {# {{ #} select {{ f(1) }}", "select {{______}}"],
    ["{% set q %} select 2 {% endset %}{% set n = 1 %}{{ log('x') }} select 1", "select 1"],
    ["{% if a %} 1 {% if not b %} 2 {% endif %} {% elif c %} 3 {% else %} 4 {% endif %}", "1"],
    ["select {% for c in cs %} x {{ ',' if not loop.last }} {% endfor %} from t", "select x from t"],
    ["select 1 {% if target.name == 'dev' %} limit 5 {% endif %}", "select 1"],
    ["select {% raw %}'{{ a }}'{% endraw %}", "select '{{ a }}'"],
  ])("renders %s", (text, query) => expect(model(text)).toBe(query));

  test("the other arms of its branches are read too", () => {
    const text = "select {% if a %} 1 {% else %} 2 {% endif %} {% if b %} , 3 {% endif %}";
    expect(codeOf("/m.sql", text, { dbt: { onSpark: true, options: {} } })).toEqual([
      "sql: select 1 , 3",
      "sql: select 2 , 3",
    ]);
  });

  test("a condition and its opposite never both hold", () => {
    const conditions = ["is_incremental()", "not is_incremental()", "target.name != 'prod'", "target.name == 'prod'"];
    expect(conditions.map(holds)).toEqual([true, false, false, true]);
  });
});

describe("settings", () => {
  test("a bundle's clusters belong to their tasks, through anchors too", () => {
    const text = `
base: &base
  spark.a: 010
resources:
  jobs:
    one:
      job_clusters:
        - job_cluster_key: big
          new_cluster: { spark_conf: { <<: *base, "spark.b": "\${var.b}", other: 1 } }
      tasks:
        - { job_cluster_key: big, notebook_task: { notebook_path: ../a.py } }
        - new_cluster: { spark_conf: { spark.c: true } }
          spark_jar_task: { main_class_name: com.x.Main }
`;
    expect(settingsOf("/job.yml", text)).toEqual(["spark.a=010 spark.b=? ../a.py", "spark.c=true com.x.Main"]);
  });

  test("a SparkApplication is found among other documents, in a Helm template", () => {
    const text = `kind: ConfigMap
data: { spark.x: 1 }
---
{{- if .Values.on }}
kind: ScheduledSparkApplication
spec:
  template:
    mainApplicationFile: local:///app/a.py
    sparkConf:
      spark.a: {{ .Values.a | quote }}
    executor: { memory: 4Gi, labels: { a: b } }
{{- end }}
`;
    expect(settingsOf("/app.yaml", text)).toEqual(["spark.a=? spark.executor.memory=4Gi local:///app/a.py"]);
  });

  test("EMR's configurations and steps are read in each spelling", () => {
    const stack =
      "Configurations:\n- Classification: spark-defaults\n  ConfigurationProperties:\n    spark.a: !Ref A\n    spark.b: 1\n";
    expect(settingsOf("/stack.yml", stack)).toEqual(["spark.a=? spark.b=1"]);
    const job = {
      sparkSubmit: { entryPoint: "s3://b/a.py", sparkSubmitParameters: "--conf spark.a=1 --executor-cores 2" },
      steps: [{ Args: ["spark-submit", "--conf", "spark.b=2", "b.py", "--conf", "spark.c=3"] }],
      configurations: [{ classification: "hive-site", properties: { "spark.d": "4" } }],
    };
    const text = JSON.stringify(job);
    expect(settingsOf("/job.json", text)).toEqual(["spark.a=1 spark.executor.cores=2 s3://b/a.py", "spark.b=2 b.py"]);
    const [unit] = readDocument("/job.json", text).units;
    expect(
      unit?.language === "settings" && unit.entries.map(({ keySpan }) => text.slice(keySpan.start, keySpan.end)),
    ).toEqual(["spark.a", "--executor-cores"]);
  });

  test.each([
    ["/a.json", '{ "spark.sql.shuffle.partition": 1, "paragraphs": [] }'],
    ["/a.yml", "a: &a [*a, *b]\nspark.a.b: 1\n\t}"],
  ])("%s is not Spark's: %s", (path, text) => expect(readDocument(path, text).ignored).toBe("not-spark"));

  test.each([
    ["/a.json", '{ "spark_conf": [[[', "line 1: this is not valid JSON"],
    ["/databricks.yml", 'bundle:\n  name: "open\n', "this is not valid YAML"],
  ])("%s is refused where nothing of it can be read: %s", (path, text, reason) =>
    expect(() => readDocument(path, text)).toThrow(reason),
  );

  test("an .hql file is Spark's, unless it chooses one of Hive's engines", () => {
    expect(codeOf("/a.hql", "SELECT 1")).toEqual(["sql: SELECT 1"]);
    expect(codeOf("/a.hql", "set hive.execution.engine=tez;\nSELECT 1")).toEqual([]);
  });
});
