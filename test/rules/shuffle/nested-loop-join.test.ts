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
