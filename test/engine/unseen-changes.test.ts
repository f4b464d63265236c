/** An error rests on nothing that other code can change unseen. Each case is an error without its middle line. */
import { describe, expect, test } from "vitest";
import { launchedFiles } from "../../server/src/engine/index";
import { checkProject, PRELUDES } from "../harness";

async function errors(code: string, others = {}, file = "job.py"): Promise<string[]> {
  const { findings, syntaxErrors } = await checkProject({ [file]: `${PRELUDES[file]}${code}\n`, ...others });
  expect(syntaxErrors).toBe(0);
  return findings.filter(({ severity }) => severity === "error").map(({ rule }) => rule);
}

function endedBy(rule: string, before: string, after: string, changes: string[], harmless: string[] = []): void {
  test.each(["", ...harmless])(`${rule} stands after %j`, async (line) => {
    expect(await errors(`${before}\n${line}\n${after}`)).toEqual([rule]);
  });
  test.each(changes)(`${rule} is no error after %j`, async (line) => {
    expect(await errors(`${before}\n${line}\n${after}`)).toEqual([]);
  });
}

describe("a view", () => {
  endedBy(
    "unknown-column",
    `events.select("a").createOrReplaceTempView("stage_v")`,
    `spark.table("stage_v").select("b").show()`,
    [
      `spark.catalog.dropTempView("stage_v")`,
      `spark.catalog.dropTempView(name)`,
      `spark.sql("DROP VIEW IF EXISTS stage_v")`,
      `spark.sql("ALTER VIEW stage_v AS SELECT * FROM users")`,
      `spark.sql("ALTER VIEW other RENAME TO stage_v")`,
      `users.createOrReplaceTempView(f"stage_{name}")`,
      `spark.sql(f"CREATE OR REPLACE TEMP VIEW {name} AS SELECT * FROM users")`,
      `spark.sql(statement)`,
      `lake.refresh(spark)`,
      `lake.register(users, "stage_v")`,
      `exec(code)`,
      `spark = spark.newSession()`,
      `if x:\n    users.createOrReplaceTempView("stage_v")\nelse:\n    users.select("c").createOrReplaceTempView("stage_v")`,
      `spark.readStream.table("t").writeStream.format("memory").queryName("stage_v").start()`,
    ],
    [
      `users.createOrReplaceTempView(f"other_{name}")`,
      `users.createOrReplaceGlobalTempView("stage_v")`,
      `spark.sql("CREATE GLOBAL TEMP VIEW stage_v AS SELECT * FROM users")`,
      `spark.catalog.dropGlobalTempView("stage_v")`,
      `print(spark)`,
    ],
  );

  test("is replaced by a module that is imported later", async () => {
    const code = `events.select("a").createOrReplaceTempView("v")\nimport views\nspark.table("v").select("b").show()`;
    expect(await errors(code, { "views.py": `spark.table("t").createOrReplaceTempView("v")` })).toEqual([]);
  });
});

describe("a table", () => {
  endedBy(
    "insert-by-position",
    `spark.sql("CREATE TABLE t (a STRING, b STRING) USING parquet")`,
    `users.select("b", "a").write.insertInto("t")`,
    [
      `spark.sql("USE other")`,
      `spark.sql("USE CATALOG other")`,
      `spark.catalog.setCurrentDatabase(name)`,
      `spark.sql("ALTER TABLE t ALTER COLUMN b FIRST")`,
      `spark.sql("DROP TABLE t"); spark.sql("ALTER TABLE u RENAME TO t")`,
      `events.write.mode("overwrite").saveAsTable(name)`,
    ],
    [`spark.sql("ALTER TABLE t SET TBLPROPERTIES ('a' = 'b')")`, `spark.sql("DROP TABLE u")`],
  );
  endedBy(
    "overwrite-own-input",
    `old = spark.table("t")`,
    `old.write.format("orc").mode("overwrite").saveAsTable("t")`,
    [`spark.sql("USE SCHEMA mart")`, `spark.catalog.setCurrentCatalog("lake")`],
  );
});

describe("a checkpoint", () => {
  const write = `.write.mode("overwrite").parquet("p")`;
  endedBy("overwrite-own-input", `d = spark.read.parquet("p").localCheckpoint(eager=False)`, `d${write}`, [
    `print(d.count())`,
  ]);
  endedBy("overwrite-own-input", `r = spark.read.parquet("p").rdd`, `r.toDF()${write}`, [
    `r.checkpoint(); print(r.count())`,
    `r.localCheckpoint(); print(r.count())`,
  ]);
});

describe("a list or struct", () => {
  endedBy(
    "unknown-column",
    `def grow(names):\n    names += ["b"]\ncols = ["a"]`,
    `events.select(*cols).select("b").show()`,
    [
      `grow(cols)`,
      `same = cols; same += ["b"]`,
      `lake.add_audit(cols)`,
      `add = cols.append; add("b")`,
      `cols[1:] = ["b"]`,
    ],
    [`print(cols)`, `more = cols + ["b"]`, `cols += ["c"]`, `first = min(cols)`],
  );
  endedBy(
    "unknown-column",
    `from pyspark.sql.types import *\nfields = [StructField("a", LongType())]\nschema = StructType(fields)\nb = StructField("b", LongType())`,
    `spark.createDataFrame([], schema).select("b").show()`,
    [`fields.append(b)`, `schema.fields.append(b)`, `schema.fields += [b]`, `schema.add(b)`, `lake.add_audit(schema)`],
    [`names = [field.name for field in schema.fields]`],
  );

  test.each([`COLS.insert(0, "b")`, `def grow(c):\n    c.append("b")\ngrow(COLS)`])(
    "grows in its module by %j",
    async (line) => {
      const code = `from names import COLS\nevents.select(*COLS).select("b").show()`;
      expect(await errors(code, { "names.py": `COLS = ["a"]\n${line}\n` })).toEqual([]);
    },
  );
});

describe("a setting", () => {
  const weeks = `x = events.select(F.date_format("ts", "YYYY-ww"))`;
  const legacy = `spark.conf.set("spark.sql.legacy.timeParserPolicy", "LEGACY")`;
  endedBy(
    "bad-datetime-pattern",
    "",
    weeks,
    [
      `for key, value in load().items():\n    spark.conf.set(key, value)`,
      `spark.conf.set(f"spark.sql.legacy.{name}", "LEGACY")`,
      `spark.sql(f"SET {line}")`,
      `spark.sql(f"SET {key} = {value}")`,
      `SparkSession.builder.config(map=load()).getOrCreate()`,
      `SparkSession.builder.config(conf=load()).getOrCreate()`,
      `lake.configure(spark)`,
    ],
    [`spark.conf.set(f"fs.azure.{account}", key)`, `spark.conf.set(key, "true")`],
  );

  test("is made at the top of an imported file", async () => {
    expect(await errors(`import settings\n${weeks}`, { "settings.py": legacy })).toEqual([]);
    expect(await errors(weeks, { "other_job.py": legacy })).toEqual(["bad-datetime-pattern"]);
  });

  test("is made by the caller in another file", async () => {
    const { findings } = await checkProject({
      "job.py": `${PRELUDES["job.py"]}from weeks import weekly\n${legacy}\nweekly(events)\n`,
      "weeks.py": `from pyspark.sql import functions as F\ndef weekly(events):\n    ${weeks}\n`,
    });
    expect(findings).toEqual([]);
  });

  test("of a file that names no job may reach any, if it decides what is wrong", async () => {
    const { analyses } = await checkProject({
      "job.py": PRELUDES["job.py"],
      "conf/spark-defaults.conf": "spark.sql.legacy.timeParserPolicy LEGACY\nspark.executor.memory 4g\n",
    });
    expect([...launchedFiles(analyses, () => "/project")]).toMatchObject([
      ["/project/job.py", [{ key: "spark.sql.legacy.timeParserPolicy", forAnyJob: true }]],
    ]);
  });
});

describe("a name", () => {
  endedBy("column-as-boolean", `from pyspark.sql.functions import *`, `if ceil(n) > 1:\n    pass`, [
    `from math import *`,
    `from numpy import *`,
  ]);
  endedBy("column-as-boolean", `from pyspark.sql.functions import ceil`, `if ceil(n) > 1:\n    pass`, [
    `from math import *`,
  ]);
  endedBy(
    "spark-in-executor",
    `class A:\n    def keep(self, row):\n        return True\na = A()\na.spark = spark`,
    `x = events.rdd.filter(a.keep)`,
    [`del a.spark`, `delattr(a, "spark")`, `a.__dict__.pop("spark")`],
  );

  test("is followed through modules that only hand a frame on", async () => {
    const { findings } = await checkProject({
      "m0.py": `${PRELUDES["job.py"]}df = events\n`,
      "m1.py": `from m0 import *\ndf = df.filter("a > 1")\n`,
      "m2.py": `from m1 import *\nrows = df.collect()\n`,
    });
    expect(findings).toMatchObject([{ rule: "unbounded-collect", file: "m2.py" }]);
  });
});

test.each([
  [`events.write.option("dateFormat", "YYYY").csv("p")`, ["bad-datetime-pattern"]],
  [`events.write.option("dateFormat", "YYYY").parquet("p")`, []],
  [`events.write.option("dateFormat", "YYYY").option("dateFormat", "yyyy").csv("p")`, []],
  [String.raw`x = spark.sql("SELECT date_format(ts, 'yyyy\\tMM') FROM t")`, []],
  [String.raw`x = F.date_format("ts", "yyyy\N{EN DASH}MM")`, []],
  [`x = events.filter(F.col("a").isNull() | (F.col("a") == None))`, []],
  [`x = events.filter("a = NULL OR a IS NULL")`, []],
  [`x = events.filter(F.col("b").isNull() | (F.col("a") == None))`, ["null-comparison"]],
  [`x = events.filter(~(F.col("a").isNull() | (F.col("a") == None)))`, ["null-comparison"]],
  [`m = events.select("a", "b")\nx = m.union(m.select("b", "a"))`, []],
  [`x = spark.sql("SELECT a, b FROM t UNION SELECT b, a FROM t")`, []],
  [`x = events.groupBy(F.floor(F.rand() * 5).alias("f")).agg(F.avg("a").alias("m")).agg(F.avg("m"))`, []],
  [`x = spark.read.schema("a LONG").parquet("t.parquet").select("day")`, []],
])("%s gives the errors %j", async (code, expected) => {
  expect(await errors(code)).toEqual(expected);
});

test.each([
  ["", ["task-not-serializable"]],
  ["private def writeReplace(): AnyRef = 1", []],
  ["private def writeObject(out: java.io.ObjectOutputStream): Unit = ()", []],
])("a Scala class with %j gives %j", async (member, expected) => {
  const code = `import java.time.format.DateTimeFormatter
class Days extends Serializable {\n  val form = DateTimeFormatter.ofPattern("y")\n  ${member}\n}
def run(): Long = {\n  val days = new Days\n  spark.sparkContext.range(0, 5).map(d => days.form).count()\n}`;
  expect(await errors(code, {}, "Job.sc")).toEqual(expected);
});
