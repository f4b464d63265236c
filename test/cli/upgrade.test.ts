import { expect, it } from "vitest";
import { PRELUDE, Sandbox } from "./sandbox";

const CAST = `${PRELUDE}spark.table("t").where("CAST(a AS INT) IS NULL").write.parquet("p")\n`;

it("ends with what a move takes, and finds old versions in the build", () => {
  const box = new Sandbox({
    "requirements.txt": "pyspark==3.5.1\npandas==1.5.3\n",
    "breaks.py": CAST,
    "throws.py": `${PRELUDE}spark.sql("SELECT a / b FROM t").write.parquet("p")\n`,
    "ready.py": `${PRELUDE}spark.table("t").write.parquet("p")\n`,
  });
  expect(box.findings()).toEqual([]);
  expect(box.findings("--upgrade-to", "4")).toEqual([
    "breaks.py:3 ansi-null-check warning",
    "requirements.txt:2 breaks-on-upgrade warning",
    "throws.py:3 may-throw-under-ansi info",
  ]);
  const { out } = box.run("check", "--upgrade-to", "4.0");
  expect(out).toContain("Judged for Spark 3.5.1 (requirements.txt).");
  expect(out).toContain(`Moving to Spark 4.0:
  Breaks: 2 places in 2 files, 1 with a fix.
  May throw on some data: 1 place in 1 file, 1 with a fix.
  Ready, as far as the code shows: 1 of 3 files with Spark code: ready.py`);
  expect(box.run("check", "--upgrade-to", "5.9")).toMatchObject({ code: 2, err: expect.stringContaining("4.0, 4.1") });
});

it.each([
  [{ "requirements.txt": "databricks-connect>=17.3,<17.4" }, "Spark 4.0 (requirements.txt) on databricks"],
  [{ "requirements.txt": "databricks-connect>=15,<18" }, "any version of Spark on databricks"],
  [
    {
      "databricks.yml": "include:\n  - jobs/**/*.yml\n",
      "jobs/a/b.yml": "new_cluster:\n  spark_version: 18.x-scala2.13\n",
    },
    "Spark 4.1 (jobs/a/b.yml) on databricks (databricks.yml)",
  ],
  [{ "sparkvet.json": { sparkVersion: "3.4" } }, "Spark 3.4 (sparkvet.json)"],
])("says where the project stands: %j", (files, standing) => {
  expect(new Sandbox({ "job.py": CAST, ...files }).run("check").out).toContain(`Judged for ${standing}`);
});

it("takes a task without a cluster to be on Connect", () => {
  const task = (name: string, compute: string): string =>
    `        - task_key: ${name}\n          ${compute}\n          spark_python_task: { python_file: ${name}.py }\n`;
  const job = `${PRELUDE}print(spark.sparkContext.appName)\n`;
  const box = new Sandbox({
    "databricks.yml": `resources:\n  jobs:\n    j:\n      tasks:\n${task("a", "environment_key: e")}${task("b", "existing_cluster_id: c")}`,
    "a.py": job,
    "b.py": job,
  });
  expect(box.findings()).toEqual(["a.py:3 unsupported-on-connect warning"]);
});

it("refuses a binary unit where the version does", () => {
  const box = new Sandbox({ "job.py": `${PRELUDE}spark.conf.set("spark.sql.files.maxPartitionBytes", "128MiB")\n` });
  expect(box.findings()).toEqual([]);
  box.write({ "requirements.txt": "pyspark==3.5.1" });
  expect(box.findings()).toEqual(["job.py:3 invalid-config-value error"]);
});
