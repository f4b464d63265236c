import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("window-without-partition", [
  py(`x = events.withColumn("s", F.sum("a").«over»(Window.orderBy("ts")))`),
  py(`x = events.withColumn("s", F.lag("a").«over»(Window.partitionBy(F.lit(1)).orderBy("ts")))`),
  sql(`SELECT sum(a) «OVER» (ORDER BY ts) FROM e`),
  scala(`val x = events.select(row_number.«over»(Window.orderBy("ts")))`),
  py(`x = events.withColumn("n", F.row_number().over(Window.orderBy("ts"))).filter("n <= 10")`),
  py(`x = events.groupBy("d").count().withColumn("s", F.sum("count").over(Window.orderBy("d")))`),
  py(`x = events.withColumn("s", F.sum("a").over(Window.partitionBy(*keys)))`),
  py(`x = events.withColumn("s", F.sum("a").over(spec))`),
]);
