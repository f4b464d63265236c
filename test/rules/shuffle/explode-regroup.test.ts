import { py, ruleCases } from "../../harness";

ruleCases("explode-regroup", [
  py(`events.union(users).select("id", F.explode("a").alias("b")).groupBy("id").agg(F.collect_list("b"))`),
  py(`events.select("id", F.explode("a").alias("b")).groupBy("id").agg(F.collect_list(F.udf(g)("b")))`),
  py(`x = events.withColumn("t", F.explode("tags")).«groupBy»("event_id").agg(F.collect_list("t"))`),
  py(`x = events.withColumn("t", F.explode("tags")).groupBy("t").agg(F.collect_list("event_id"))`),
  py(`x = events.withColumn("t", F.explode("tags")).groupBy("event_id").count()`),
]);
