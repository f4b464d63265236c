import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("ineffective-broadcast", [
  py(`x = F.«broadcast»(users).join(events, "id", "left")`, {
    safety: "unsafe",
    fixed: `x = users.join(events, "id", "left")`,
  }),
  scala(`val x = events.join(users.«hint»("broadcast"), Seq("id"), "full_outer")`, {
    fixed: `val x = events.join(users, Seq("id"), "full_outer")`,
  }),
  sql(`SELECT /*+ «BROADCAST»(a) */ * FROM a LEFT JOIN b ON a.k = b.k`, {
    fixed: `SELECT * FROM a LEFT JOIN b ON a.k = b.k`,
  }),
  py(`x = events.join(F.broadcast(users), "id", "left")`),
  py(`x = F.broadcast(users).join(events, users.a > events.a, "left")`),
  py(`x = F.broadcast(users).join(events, "id", how)`),
]);
