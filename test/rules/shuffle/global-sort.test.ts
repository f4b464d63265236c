import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("global-sort", [
  scala(`events.rdd.map(cell).«sortByKey»().saveAsNewAPIHadoopFile(path)`, { severity: "info" }),
  py(`events.«orderBy»("ts").write.parquet("p")`, { fixed: `events.sortWithinPartitions("ts").write.parquet("p")` }),
  py(`s = events.«sort»("ts")
s.select("a").write.saveAsTable("t")`),
  py(`spark.sql("select * from e «order by» ts").write.parquet("p")`, {
    fixed: `spark.sql("select * from e sort by ts").write.parquet("p")`,
  }),
  sql(`INSERT INTO t SELECT * FROM e «ORDER BY» ts`, { fixed: `INSERT INTO t SELECT * FROM e SORT BY ts` }),
  scala(`events.«orderBy»($"ts".desc).write.parquet("p")`),
  py(`events.orderBy("ts").limit(5).write.parquet("p")`),
  py(`events.orderBy("ts").show()`),
  py(`spark.readStream.table("t").groupBy("a").count().orderBy("a").writeStream.outputMode("complete").toTable("u")`),
  py(`events.orderBy("ts").collect()`),
  py(`events.sortWithinPartitions("ts").write.parquet("p")`),
  py(`events.groupBy("a").count().«orderBy»("a").write.parquet("p")`, { severity: "info" }),
  py(`events.withColumn("n", F.rank().over(Window.partitionBy("a").orderBy("b"))).write.parquet("p")`),
  sql(`INSERT INTO t SELECT * FROM e ORDER BY ts LIMIT 5`),
  scala(
    `events.withColumn("n", rank.over(Window.partitionBy("a").orderBy("b"))).filter('n === 1).«orderBy»("a").write.parquet("p")`,
    { severity: "info" },
  ),
  py(`events.orderBy("a").coalesce(1).write.csv("p")`),
  py(`events.groupBy("user_id").count().«orderBy»("count").write.parquet("p")`, { severity: "warning" }),
  py(`events.«orderBy»(F.rand()).write.parquet("p")`, { severity: "info" }),
  py(`events.coalesce(1).orderBy("a").write.parquet("p")`),
  py(`storage.write_parquet(events.«orderBy»("a"), "p")`, { severity: "info" }),
  py(
    `def f(df):
    df.«sort»("a").write.parquet("p")`,
    { severity: "info" },
  ),
  py(`events.withColumn("n", F.monotonically_increasing_id()).join(users, "a").«orderBy»("n").write.parquet("p")`, {
    severity: "info",
  }),
  py(`events.«orderBy»("order_date").write.parquet("p")`, { severity: "warning" }),
  py(`events.withColumn("r", F.rand()).«orderBy»("r").drop("r").write.parquet("p")`, { severity: "info" }),
]);

ruleCases("global-sort", [
  scala(`def store(key: Option[String]) = key.map(k => events.«orderBy»(k)).getOrElse(events).write.parquet("p")`),
  scala(`options.sortKey.fold(events)(k => events.«sort»(k)).write.parquet("p")`),
]);
