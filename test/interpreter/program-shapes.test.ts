/** In each shape, a whole table reaches a collect, which is a warning only if the frame was followed all the way. */
import { expect, test } from "vitest";
import { checkProject, py, ruleCases, scala } from "../harness";

const PULL = "def pull(rows):\n    return rows.«collect»()\n";
const PULLER = "class Pull:\n    def run(self, rows):\n        return rows.«collect»()\n";
const KEEPER = "class Keep:\n    def run(self, rows):\n        return rows.dropna()\n";

ruleCases(
  "unbounded-collect",
  [
    py(`${PULL}{"a": pull, "b": lambda rows: None}[kind](events)`),
    py(`${PULL}SINKS = {"a": pull}\nSINKS.get(kind)(events)`),
    py(
      `STEPS = {}\ndef step(name):\n    def add(f):\n        STEPS[name] = f\n        return f\n    return add\n@step("x")\n${PULL}STEPS[kind](events)`,
    ),
    py(`${PULLER}${KEEPER}rows = events\nfor step in [Keep(), Pull()]:\n    rows = step.run(rows)`),
    py(`${PULLER}${KEEPER}(Keep() if flag else Pull()).run(events)`),
    py(`from functools import reduce\n${PULL}reduce(lambda rows, f: f(rows), [lambda d: d.dropna(), pull], events)`),
    py(`from functools import partial\n${PULL}partial(pull, events)()`),
    py(
      `class Sinks:\n    def to_list(self, rows):\n        return rows.«collect»()\ngetattr(Sinks(), f"to_{kind}")(events)`,
    ),
    py(`getattr(spark.read, kind)("s3://a/b").«collect»()`),
    py(
      `def tables():\n    for name in names:\n        yield spark.table("a.b")\nfor rows in tables():\n    rows.«collect»()`,
    ),
    py(
      `from contextlib import contextmanager\n@contextmanager\ndef opened():\n    yield events\nwith opened() as rows:\n    rows.«collect»()`,
    ),
    py(`class Source:\n    def __enter__(self):\n        return events\nwith Source() as rows:\n    rows.«collect»()`),
    py(`${PULL}pool.submit(pull, events)`),
    py(`${PULL}pool.map(pull, [events, users])`),
    py(`pool.submit(lambda: events).result().«collect»()`),
    py(`import threading\n${PULL}threading.Thread(target=pull, args=(events,)).start()`),
    py(
      `class Box:\n    @property\n    def rows(self):\n        return self._rows\n    @rows.setter\n    def rows(self, rows):\n        self._rows = rows\nbox = Box()\nbox.rows = events\nbox.rows.«collect»()`,
    ),
    py(
      `queue = {}\nqueue.setdefault("a", []).append("SELECT * FROM a.b")\nfor name, texts in queue.items():\n    for text in texts:\n        spark.sql(text).«collect»()`,
    ),
    py(`import quinn\nquinn.snake_case_col_names(events).«collect»()`),
    py(`import pyspark.pandas as ps\nps.read_table("a.clicks").dropna()[["a"]].«to_pandas»()`),
    py(`events.pandas_api().head(5).to_pandas()`),
    py(
      `from transforms.api import transform, Input, Output\n@transform(out=Output("/a"), source=Input("/b"))\ndef compute(out, source):\n    source.dataframe().«collect»()`,
    ),
    py(`from dagster import asset\n@asset\ndef report(orders: DataFrame):\n    orders.«collect»()`),
    py(`from dagster import asset\n@asset\ndef report(orders):\n    return orders.head()`),
    py(`from kedro.pipeline import node\n${PULL}node(pull, inputs="orders", outputs="out")`),
    scala(`import scala.util.Try\nTry(events).get.«collect»()`),
    scala(`Option(events) match { case Some(rows) => rows.«collect»() }`),
    scala(`import scala.concurrent._\nAwait.result(Future(events), limit).«collect»()`),
    scala(
      `val sinks = Map("a" -> ((d: DataFrame) => d.«collect»()), "b" -> ((d: DataFrame) => d.count()))\nsinks(kind)(events)`,
    ),
    scala(`events.withSnakeCase().filter(col("a") > 1).«collect»()`),
    py(`{"p": spark.read.parquet, "c": spark.read.csv}[kind]("s3://a/b").«collect»()`),
    py(
      `KINDS = {}\ndef known(kind):\n    KINDS[kind.__name__] = kind\n    return kind\n@known\n${PULLER}KINDS[name]().run(events)`,
    ),
    scala(`Seq("a.b", "a.c").map(spark.table).reduce(_ union _).«collect»()`),
    scala(`val some = if (flag) None else Some(events)\nsome.foreach(_.«collect»())`),
    scala(
      `def keep(d: DataFrame) = d\ndef pull(d: DataFrame) = d.«collect»()\nval both = (keep _) andThen pull\nboth(events)`,
    ),
    scala(`spark.sparkContext.cassandraTable("k", "t").«collect»()`),
    scala(`import com.mongodb.spark.MongoSpark\nMongoSpark.load(spark.sparkContext).«collect»()`),
  ].map((shape) => (shape.code.includes("«") ? { ...shape, severity: "warning" } : shape)),
);

test.each([
  {
    "base.py":
      "class Job:\n    def run(self):\n        self.save(self.load())\n    def save(self, rows): ...\n    def load(self): ...\n",
    "job.py": `from base import Job\nclass A(Job):\n    def load(self):\n        return self.spark.table("a.b")\n    def save(self, rows):\n        rows.toPandas()\n`,
  },
  {
    "Job.scala": "trait Job { def load(): DataFrame; def save(rows: DataFrame): Unit; def run(): Unit = save(load()) }",
    "A.scala": `class A extends Job {\n  def load() = spark.table("a.b")\n  def save(rows: DataFrame): Unit = rows.collect()\n}`,
  },
])("a base class runs its subclass's steps, though nothing starts it", async (files) => {
  const { findings } = await checkProject(files, { rule: "unbounded-collect" });
  expect(findings.map(({ severity, size }) => [severity, size.sources])).toEqual([["warning", ["a.b"]]]);
});
