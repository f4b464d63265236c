import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("cross-join", [
  sql(`SELECT * FROM a, b WHERE ST_Intersects(a.shape, b.shape)`),
  py(`x = events.«crossJoin»(users)`),
  py(`x = events.«join»(users, F.lit(1) == F.lit(1))`),
  sql(`SELECT * FROM a «CROSS JOIN» b`),
  scala(`val x = events.«join»(users)`),
  py(`x = events.filter(wanted()).«crossJoin»(users)`, { severity: "warning" }),
  scala(`val x = events.map(r => (r(0), 1)).join(users.map(r => (r(0), 2)))`),
  scala(`val x = events.map(r => (r(0), 1)).reduceByKey(_ + _).filter(_._2 > 1).join(users.map(pair).distinct())`),
  py(`x = events.crossJoin(spark.range(16))`),
  py(`x = events.crossJoin(F.broadcast(users))`),
  py(`x = events.crossJoin(users).filter(events.id == users.id)`),
  py(`x = events.join(users, condition)`),
  sql(`SELECT * FROM a, b WHERE (a.k = b.k AND a.x = 1) OR (a.k = b.k AND a.x = 2)`),
  sql(`SELECT * FROM a JOIN b JOIN c ON a.k = b.k AND b.j = c.j`),
  sql(`WITH f AS (SELECT * FROM funders WHERE funder_id = 7) SELECT * FROM awards CROSS JOIN f`),
  sql(`SELECT * FROM providers CROSS JOIN db.AgeBandsDim`),
]);
