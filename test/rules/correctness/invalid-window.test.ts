import { py, ruleCases, scala, sql } from "../../harness";

const ORDERED = `w = Window.partitionBy("k").orderBy("t")\n`;

ruleCases("invalid-window", [
  py(`x = events.withColumn("n", F.«row_number»().over(Window.partitionBy("k")))`, { severity: "error" }),
  py(`x = events.withColumn("n", F.«lag»("v"))`),
  py(`${ORDERED}x = events.filter(F.rank().«over»(w) == 1)`),
  py(`${ORDERED}x = events.select(F.«rank»().over(w.rowsBetween(-1, 1)))`),
  py(`${ORDERED}x = events.select(F.«countDistinct»("v").over(w))`),
  scala(`val x = events.withColumn("n", «rank»().over(Window.partitionBy("k")))`),
  sql(`SELECT «row_number»() OVER (PARTITION BY k) FROM t`),
  py(`${ORDERED}x = events.select(F.lag("v").over(w), F.sum("v").over(w.rowsBetween(-1, 1)))`),
  py(`${ORDERED}place = F.rank().over(w)\nx = events.«groupBy»(place).count()`),
  py(`x = events.select(F.rank().over(given))`),
  sql(`SELECT * FROM t QUALIFY rank() OVER (ORDER BY k) = 1`),
]);
