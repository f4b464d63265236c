import { py, ruleCases, sql } from "../../harness";

ruleCases("salted-non-additive", [
  py(`s = events.withColumn("s", F.floor(F.rand() * 8)).groupBy("k", "s").agg(F.avg("v").alias("a"))
x = s.groupBy("k").agg(F.«avg»("a"))`),
  sql(
    `SELECT k, «sum»(n) FROM (SELECT k, s, count(DISTINCT u) n FROM (SELECT *, int(rand() * 8) s FROM e) GROUP BY k, s) GROUP BY k`,
  ),
  py(`s = events.withColumn("s", F.floor(F.rand() * 8)).groupBy("k", "s").agg(F.count("v").alias("a"))
x = s.groupBy("k").agg(F.sum("a"))`),
  py(`s = events.groupBy("k", "day").agg(F.avg("v").alias("a"))
x = s.groupBy("k").agg(F.avg("a"))`),
]);
