import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("nested-loop-join", [
  py(`spark.sql("SELECT * FROM events e LEFT JOIN origins o ON 1 = o.origin_id")`),
  sql(`SELECT * FROM a JOIN b ON ST_Distance(a.shape, b.shape) < 10`),
  py(`x = events.«join»(users, (events.a == users.a) | (events.b == users.b))`),
  scala(`val x = events.«join»(users, events("ts").between(users("from"), users("to")))`),
  py(`x = events.join(users, (events.a == users.a) & (events.ts > users.ts))`),
  py(`x = events.join(users, [events.a == users.a, events.ts > users.ts])`),
  py(`x = events.join(F.broadcast(users), events.ts > users.ts)`),
  py(`x = events.join(users, (events.ts > users.ts) & extra)`),
]);

ruleCases("nested-loop-join", [
  py(`events.join(users, (events.a == users.b) | (events.a.isNull() & users.b.isNull()))`, { sparkVersion: "4.0" }),
  py(`events.«join»(users, (events.a == users.b) | (events.a.isNull() & users.b.isNull()))`, {
    sparkVersion: "3.5",
    severity: "warning",
    message: "eqNullSafe",
  }),
  py(`events.«join»(users, (events.a == users.b) | (events.c.isNull() & users.b.isNull()))`, { sparkVersion: "4.0" }),
  sql(`SELECT * FROM events e JOIN users u ON (e.a IS NULL AND u.b IS NULL) OR e.a = u.b`, { sparkVersion: "4.0" }),
  py(`shops = spark.table("shops")\nshops.«join»(users, shops.a < users.b)`, { severity: "info" }),
]);
