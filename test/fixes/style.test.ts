import { expect, test } from "vitest";
import { suppressionEdit } from "../../server/src/engine/index";
import { readDocument } from "../../server/src/source/read";
import { applyEdits, check, fix } from "../harness";

const tables = { big: { bytes: 2 ** 41 }, small: { bytes: 8e7 } };
const JOIN = `x = spark.table("big").join(spark.table("small"), "id")\n`;
const broadcast = (name) => JOIN.replace(`spark.table("small")`, `${name}(spark.table("small"))`);

test.each([
  ["import pyspark.sql.functions as sf\n", "import pyspark.sql.functions as sf\n", "sf.broadcast"],
  ["from pyspark.sql.functions import col\n", "from pyspark.sql.functions import col, broadcast\n", "broadcast"],
  [
    "from pyspark.sql.functions import (\n    col,\n)\n",
    "from pyspark.sql.functions import (\n    col,\n    broadcast,\n)\n",
    "broadcast",
  ],
  ["from pyspark.sql.functions import *\n", "from pyspark.sql.functions import *\n", "broadcast"],
  ['"""Doc."""\n', '"""Doc."""\nfrom pyspark.sql import functions as F\n', "F.broadcast"],
  ["import os  # why\nF = 1\n", "import os  # why\nfrom pyspark.sql import functions as sf\nF = 1\n", "sf.broadcast"],
])("a fix imports in the style of %j", async (before, after, name) => {
  expect(await fix(before + JOIN, { unsafe: true, tables, rule: "missing-broadcast" })).toBe(after + broadcast(name));
});

test.each(["\n", "\r\n", "\r"])("a new line ends as the others do: %j", async (newline) => {
  const lines = ["def f(spark):", '\td = spark.table("t").cache()', "\td.count()", "\td.show()"];
  expect(await fix(lines.join(newline), { unsafe: true })).toBe([...lines, "\td.unpersist()"].join(newline));
});

test.each([
  ["job.py", '#!/usr/bin/env python\nif ok:\n    x = (spark.table("t")\n        .collect())\n'],
  ["Job.sc", 'if (ok) {\n  spark.table("t").collect()\n}\n'],
  ["job.sql", "INSERT INTO t\nSELECT * FROM e ORDER BY a\n"],
  ["job.py", "# Databricks notebook source\n# MAGIC %sql\n# MAGIC INSERT INTO t SELECT * FROM e ORDER BY a\n"],
  ["job.py", 'spark.sql("""\n  INSERT INTO t SELECT * FROM e ORDER BY a\n""")\n'],
  ["spark-defaults.conf", "spark.master yarn\nspark.sql.shufle.partitions 8\n"],
  ["run.sh", "#!/bin/sh\nspark-submit \\\n  --conf spark.sql.shufle.partitions=8 job.py\n"],
])("a suppression hides its finding in %s: %j", async (file, text) => {
  const [finding, ...others] = await check(text, { file });
  expect(others).toEqual([]);
  for (const scope of ["line", "file"]) {
    const after = applyEdits(text, [
      suppressionEdit(readDocument(finding.path, text, { sparkSql: true }), finding, scope),
    ]);
    expect(after.split("\n")[0].startsWith("#!")).toBe(text.startsWith("#!"));
    expect(await check(after, { file }), after).toEqual([]);
  }
});

test("a suppression at the end of a line does not reach the next one, nor one in a body its head", async () => {
  const text = `d = spark.table("t")\nd.collect()  # sparkvet: ignore[unbounded-collect]\nfor r in d.collect():\n    d.collect()  # sparkvet: ignore[unbounded-collect]\n`;
  expect((await check(text, { rule: "unbounded-collect" })).map((finding) => finding.range.line)).toEqual([3]);
});

test("two caches of one variable are released under different names", async () => {
  const lines = [
    'd = spark.table("t")',
    "d.cache()",
    "d.count()",
    'd = d.drop("a")',
    "d.cache()",
    "d.count()",
    'd = d.drop("b")',
    "d.show()",
    "",
  ];
  const fixed = await fix(lines.join("\n"), { rule: "cache-not-released", unsafe: true });
  expect(fixed.match(/\w+(?= = d$)/gm)).toEqual(["d_cached", "d_cached2"]);
  expect(fixed.match(/\w+(?=\.unpersist)/g).sort()).toEqual(["d_cached", "d_cached2"]);
});
