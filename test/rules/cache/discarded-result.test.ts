import { py, ruleCases, scala } from "../../harness";

ruleCases("discarded-result", [
  scala(`def f(a: Pairs, b: Pairs): Unit = { val c = a.fullOuterJoin(b).map(g).cache(); c.checkpoint(); c.count() }`),
  scala(`events.map(g).«checkpoint»()\nevents.count()`),
  scala(`events.«distinct»()\nusers.distinct()`),
  py(`if False:\n    events.distinct()\nelse:\n    users.«distinct»()`),
  py(`with pytest.raises(Exception):\n    events.select("missing")`),
  py(`events.«repartition»(8)`),
  scala(`def f(): Unit = { events.«drop»("a"); events.show() }`),
  py(`try:
    events.select("a")
except Exception:
    pass`),
  py(`events.cache()`),
  py(`events.createOrReplaceTempView("v")`),
  py(`spark.sql("SELECT * FROM t WHERE a = 1")`),
  py(`# %%
x = 1
# %%
events.select("a")`),
  scala(`def f() = { events.drop("a") }`),
  py(`def f(d):
    if isinstance(d, DataFrame):
        return d.withColumn("a", F.lit(1))
    d.drop("a")`),
  py(`events.drop(columns=["a"], inplace=True)`),
  scala(`events.rdd.checkpoint()
println(1)`),
  py(`def f(data: DataFrame):\n    data.sort(key=len)\n    return data`),
  scala(`def mark(): Unit = { parts.unpersist(); parts.checkpoint(); println(1) }`),
]);
