import { py, ruleCases, scala } from "../../harness";

ruleCases("action-in-loop", [
  py(`for i in range(0, n, 500):\n    events.filter(F.col("a").isin(keys[i : i + 500])).«count»()`, {
    severity: "info",
  }),
  py(`for name, frame in zip(names, [events, users, events]):\n    print(name, frame.count())`),
  py(
    `for c in countries:
    events.filter(F.col("c") == c).«count»()`,
    { severity: "warning" },
  ),
  py(`x = [events.select(c).distinct().«count»() for c in events.columns]`),
  scala(`Seq("a", "b").foreach(c => events.filter($"c" === c).write.«parquet»(c))`),
  py(`events.cache()
for c in cs:
    events.filter(F.col("c") == c).count()`),
  py(`for t in tables:
    spark.table(t).count()`),
  py(`for df in [events, users]:
    df.count()`),
  py(`while not done():
    events.count()`),
  scala(`def f(o: Option[String]) = o.foreach(c => events.select(c).show())`),
  py(`for c in cs:
    events.select(c).limit(1).collect()`),
  py(`for t in tables:
    spark.sql(f"SELECT count(*) FROM {t}").collect()`),
  py(`for _ in range(20):
    if events.filter(cond).count() == 0:
        break`),
  py(`frames = {}
for name in names:
    frames[name] = spark.read.csv(f"in/{name}")
for name in names:
    frames[name].count()`),
]);

ruleCases("action-in-loop", [
  py(`for n in range(9):
    events = events.withColumn("a", F.col("a") + n)
    events.write.parquet(f"steps/{n}")
    events = spark.read.parquet(f"steps/{n}")`),
  py(`for n in range(90):
    events = events.union(spark.table(f"day_{n}"))
    if n % 10 == 0:
        events.write.mode("overwrite").parquet(f"steps/{n}")
        events = spark.read.parquet(f"steps/{n}")`),
  py(`for n in range(9):
    spark.table("clicks").filter(F.col("a") > n).write.mode("overwrite").saveAsTable("next")
    spark.table("next").write.mode("overwrite").saveAsTable("clicks")`),
  py(
    `points = spark.sparkContext.textFile("s3://a/clicks").map(parse)
while not converged():
    step = points.map(gradient).«reduce»(add)`,
    { severity: "warning" },
  ),
  py(`points = spark.sparkContext.textFile("s3://a/clicks").map(parse).cache()
while not converged():
    step = points.map(gradient).reduce(add)`),
  py(`while spark.table("clicks").count() < wanted:
    wait()`),
  py(`for kind in kinds:\n    print(users.filter(F.col("kind") == kind).«count»())`, { severity: "info" }),
  py(`for each in todo:\n    print(events.filter(F.col("batch_id") == each).«count»())`, { severity: "info" }),
]);
