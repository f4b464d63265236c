import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("cache-not-released", [
  py(
    `a = events.filter("x > 1").«cache»()
b = a.select("x")
a.count()
b.show()  # last
print(1)`,
    {
      safety: "safe",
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
events.show()`,
    {
      fixed: `events.cache()
events_cached = events
events = events.filter("a > 1")
events.show()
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
]);
