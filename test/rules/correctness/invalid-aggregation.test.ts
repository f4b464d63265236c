import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("invalid-aggregation", [
  py(`x = events.groupBy("k").agg(F.sum("v"), F.col("«w»"))`, { severity: "error" }),
  py(`x = events.select("«k»", F.sum("v"))`),
  py(`x = events.filter(F.«sum»("v") > 1)`),
  py(`x = events.agg(F.max(F.«sum»("v")))`),
  py(`x = events.select("k", "v").withColumn("total", F.«sum»("v"))`),
  scala(`val x = events.groupBy("k").agg(sum("v"), $"«w»")`),
  sql(`SELECT k, «w», sum(v) FROM t GROUP BY k`, { fixed: `SELECT k, w, sum(v) FROM t GROUP BY k, w` }),
  py(`x = events.groupBy("k").agg(F.sum("v"), F.upper("k"))`),
  py(`x = events.groupBy("k").agg(mine(F.col("v")))`),
  py(`x = events.select("k", F.sum("v").over(Window.partitionBy("k")))`),
  sql(`SELECT year(d), sum(v) FROM t GROUP BY year(d) HAVING max(w) > 1`),
  sql(`SELECT k, w, sum(v) FROM t GROUP BY ALL`),
  sql(`SELECT k, my_sum(v), count(*) FROM t GROUP BY 1`),
]);
