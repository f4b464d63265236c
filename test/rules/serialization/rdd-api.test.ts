import { py, ruleCases, scala } from "../../harness";

ruleCases("rdd-api", [
  py(`events.«rdd».map(lambda r: r.a + 1).count()`, { severity: "warning" }),
  py(`events.rdd.map(lambda r: model.score(r)).count()`),
  scala(`events.«rdd».filter(_.getInt(0) > 1).count()`),
  py(`events.rdd.getNumPartitions()`),
  py(`events.rdd.zipWithIndex().count()`),
  py(`events.rdd.mapPartitions(f).count()`),
  py(`events.limit(3).rdd.map(tuple).collect()`),
  py(`events.select("a").rdd.flatMap(lambda x: x).histogram(10)`),
  py(`names = users.select("name").rdd.flatMap(lambda row: row).collect()`),
]);
