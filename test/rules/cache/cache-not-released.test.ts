import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("cache-not-released", [
  scala(`val links = spark.sparkContext.parallelize(Seq((1, 2))).partitionBy(by).persist()\nlinks.count()`),
  py(`kinds = events.select("kind").distinct().«cache»()\nkinds.count()`, { severity: "info" }),
  py(`ids = events.select("user_id").distinct().«cache»()\nids.count()`, { severity: "info" }),
  py(`events.«cache»()\ntabulate(events)\nevents.count()`, { severity: "info" }),
  py(`events.cache()\nevents.count()\nfinish(events)`),
  py(`events.cache()\nregister(events)\nevents.count()`),
  py(
    `a = events.filter("x > 1").«cache»()
b = a.select("x")
a.count()
b.show()  # last
print(1)`,
    {
      safety: "unsafe",
      fixed: `a = events.filter("x > 1").cache()
b = a.select("x")
a.count()
b.show()  # last
a.unpersist()
print(1)`,
    },
  ),
  py(
    `events.«persist»()
for c in cs:
    events.select(c).show()`,
    {
      fixed: `events.persist()
for c in cs:
    events.select(c).show()
events.unpersist()`,
    },
  ),
  py(
    `events.«cache»()
events = events.filter("a > 1")
print(events.count(), events.first())`,
    {
      fixed: `events.cache()
events_cached = events
events = events.filter("a > 1")
print(events.count(), events.first())
events_cached.unpersist()`,
    },
  ),
  py(
    `def f():
    a = spark.table("t").«cache»()
    return a.count() + a.count()`,
    { fixed: null },
  ),
  py(`events.«cache»()
child = events.filter("a > 1")
child.show()
child.unpersist()`),
  py(
    `spark.catalog.«cacheTable»("t")
spark.table("t").show()`,
    {
      fixed: `spark.catalog.cacheTable("t")
spark.table("t").show()
spark.catalog.uncacheTable("t")`,
    },
  ),
  sql(
    `«CACHE TABLE» t;
INSERT INTO u SELECT * FROM t;`,
    {
      fixed: `CACHE TABLE t;
INSERT INTO u SELECT * FROM t;
UNCACHE TABLE t;`,
    },
  ),
  scala(
    `val a = events.«cache»
a.show()
println(a.count)`,
    {
      fixed: `val a = events.cache
a.show()
println(a.count)
a.unpersist()`,
    },
  ),
  py(`a = events.cache()
b = a
a.show()
b.unpersist()`),
  py(`events.cache()
try:
    events.show()
finally:
    events.unpersist()`),
  py(`def free(*frames):
    for f in frames:
        f.unpersist()
events.cache()
users.cache()
free(events, users)`),
  py(`events.cache().show()
spark.catalog.clearCache()`),
  py(`events.cache().show()
spark.stop()`),
  py(`def load():
    return spark.table("t").cache()`),
  py(`class A:
    def load(self):
        self.df = spark.table("t").cache()`),
  py(`import other
other.use(events.cache())`),
  py(`prev = None
for d in days:
    cur = spark.table(d).cache()
    cur.count()
    if prev is not None:
        prev.unpersist()
    prev = cur`),
  sql(`CACHE TABLE t; SELECT * FROM t; UNCACHE TABLE t`),
  scala(`val a = events.cache()
try a.show() finally a.unpersist()`),
  py(
    `from pyspark.mllib.clustering import KMeans
KMeans.train(events.rdd.«cache»(), 3)`,
    { fixed: null },
  ),
  py(
    `events.createOrReplaceTempView("v")
spark.catalog.«cacheTable»("v")
spark.sql(query).show()`,
    { fixed: null },
  ),
  scala(
    `events.«cache»()
events.write("p", "overwrite")`,
    { fixed: null },
  ),
  py(
    `def f():
    events.createOrReplaceTempView("v")
    spark.catalog.«cacheTable»("v")`,
    { fixed: null },
  ),
  py(
    `class Table:
    def __init__(self, df):
        self.df = df
    def persist(self):
        self.df = self.df.persist()
        return self
    def unpersist(self):
        self.df.unpersist()
def main():
    t = Table(spark.table("t")).«persist»()
    t.df.show()`,
    { severity: "info", fixed: null },
  ),
  py(`class Table:
    def __init__(self, df):
        self.df = df.cache()
    def close(self):
        self.df.unpersist()
def main():
    with Table(spark.table("t")) as t:
        t.df.show()`),
  py(
    `def main():
    frames = {}
    frames["t"] = spark.table("t").«cache»()
    frames["t"].show()`,
    { severity: "info", fixed: null },
  ),
  py(`FRAMES = {}
def load():
    FRAMES["t"] = spark.table("t").cache()`),
  py(`def load(context):
    context.df = spark.table("t").cache()`),
  py(`def load(frames):
    frames.append(spark.table("t").cache())`),
  py(`def load():
    return {"t": spark.table("t").cache()}`),
  py(`def run(job):
    a = spark.table("t").cache()
    job.track(a)
    for each in job.tracked():
        each.unpersist()`),
  py(
    `def run(storage):
    a = spark.table("t").«cache»()
    storage.write_table(a, "u")`,
    { severity: "info", fixed: null },
  ),
  py(
    `def split():
    a = spark.table("t").«cache»()
    return a.filter("x > 1"), a.filter("x <= 1")`,
    { severity: "info", message: "no plain way", fixed: null },
  ),
  py(
    `def run(loader):
    a = loader.load().«cache»()
    a.show()`,
    { severity: "info" },
  ),
  py(`import tensorflow
def run(loader):
    a = loader.load().cache()`),
  py(
    `countries = spark.table("countries").«cache»()
countries.show()`,
    { severity: "info" },
  ),
  scala(
    `val a = Some(events.«cache»())
a.foreach(d => println(d))`,
    { severity: "info", message: "never read" },
  ),
  scala(`object Tables { val hot = events.cache() }`),
  scala(`def step(): Unit = { val g = build().cache(); g.nodes.count(); g.nodes.unpersist() }`),
  scala(`import org.apache.spark.streaming.StreamingContext
def run(ssc: StreamingContext): Unit = { val lines = ssc.socketTextStream("h", 1).map(parse).cache(); lines.print() }`),
  py(`lines = spark.sparkContext.textFile(p).«cache»()\nspark.inferSchema(lines)`, { fixed: null }),
]);

const USED = `kept = events.filter("a > 1").«cache»()\nkept.count()\nkept.write.insertInto("t")`;
const indented = USED.replaceAll("\n", "\n    ");

ruleCases("cache-not-released", [
  py(USED, { severity: "info", message: "no heavy work", safety: "unsafe" }),
  py(`${USED}\nusers.limit(3).show()`, { severity: "info" }),
  py(`${USED}\nusers.groupBy("age").count().show()`, { severity: "warning", message: "Heavy work follows" }),
  py(`for day in days:\n    ${indented}`, { severity: "warning", message: "Each round" }),
  py(`def load():\n    ${indented}\nload()\nload()`, { severity: "warning", message: "Each call" }),
  py(`@app.route("/")\ndef page():\n    ${indented}`, { severity: "warning", message: "Each request" }),
  py(`for day in days:\n    ${indented.replace('filter("a > 1")', 'groupBy("country").count()')}`, {
    severity: "warning",
  }),
  py(`${USED}\nspark.stop()`.replace(/[«»]/g, "")),
  py(`for day in days:\n    ${indented}\nspark.stop()`, { severity: "warning", message: "Each round" }),
  py(`${USED}\nusers.write.insertInto("u")\nspark.stop()`, { severity: "warning", message: "Heavy work" }),
  py(
    `kept = events.«cache»()\nkept.count()\nindex = build(kept.drop("a"))\nusers.write.insertInto("u")\nindex.query()`,
    { severity: "info" },
  ),
  py(`kept = spark.table("dim_shop").«cache»()\nprint(kept.count(), kept.first())\nusers.write.insertInto("u")`, {
    severity: "info",
  }),
  py(`kept = events.drop("a").«cache»()\nkept.show()`, {
    message: "Remove it",
    fixed: `kept = events.drop("a")\nkept.show()`,
  }),
  py(`kept = events.cache()\nprint(kept.count(), kept.first())\ncommon.close_spark_context()`),
  py(`sc = start()\nkept = events.cache()\nprint(kept.count(), kept.first())\nsc.stop()`),
  py(`timer = start()\nkept = events.«cache»()\nprint(kept.count(), kept.first())\ntimer.stop()`, { severity: "info" }),
  scala(`val sparkContext = Platform.start()\nval kept = events.cache()\nkept.count()\nsparkContext.stop`),
  py(`def load():\n    global kept\n    kept = spark.table("a")\n    kept.cache()\n    kept.count()`),
]);

ruleCases("cache-not-released", [
  py(
    `def run(df: DataFrame):\n    df = df.«cache»()\n    df.count()\n    df = df.limit(9)\n    df.show()\n    df.unpersist()`,
    {
      severity: "warning",
      message: "derived frame",
      remains: /./,
    },
  ),
]);
