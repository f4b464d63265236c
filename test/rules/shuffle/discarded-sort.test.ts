import { py, ruleCases, scala } from "../../harness";

ruleCases("discarded-sort", [
  py(
    `w = Window.partitionBy("a").orderBy("b")\nx = events.repartition("a").sortWithinPartitions("a", "b").withColumn("n", F.rank().over(w))`,
  ),
  py(`events.«orderBy»("a").repartition(8).write.parquet("p")`, {
    severity: "warning",
    safety: "unsafe",
    fixed: `events.repartition(8).write.parquet("p")`,
  }),
  py(
    `x = (events  # in
    .«sort»("a")
    .groupBy("b").agg(F.sum("c")))`,
    {
      severity: "warning",
      fixed: `x = (events  # in
    .groupBy("b").agg(F.sum("c")))`,
    },
  ),
  py(
    `events = events.«orderBy»("a")
x = events.join(users, "id")`,
    { fixed: `x = events.join(users, "id")` },
  ),
  scala(`val x = events.«orderBy»("a").distinct()`),
  py(`x = events.orderBy("a").limit(5).repartition(2)`),
  py(`x = events.orderBy("a").groupBy("b").agg(F.first("c"))`),
  py(`x = events.orderBy("a").withColumn("i", F.monotonically_increasing_id()).repartition(8)`),
  py(`s = events.orderBy("a")
s.show()
x = s.repartition(8)`),
  py(`x = events.orderBy("a").coalesce(1)`),
  py(`x = events.orderBy("a").join(F.broadcast(users), "id")`),
  py(`x = events.orderBy("ts").groupBy("k").applyInPandas(f, schema)`),
]);

ruleCases("discarded-sort", [
  py(`x = users.«orderBy»("a").groupBy("b").agg(F.sum("c"))`, { severity: "info" }),
  py(`x = users.«orderBy»("a").groupBy("b").count()`, { severity: "warning", tables: { users: { bytes: 2 ** 41 } } }),
]);
