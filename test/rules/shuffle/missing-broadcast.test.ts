import { py, ruleCases, scala } from "../../harness";

ruleCases(
  "missing-broadcast",
  [
    py(`x = events.«join»(users, "id")`, { safety: "unsafe", fixed: `x = events.join(F.broadcast(users), "id")` }),
    scala(`val x = users.«join»(events, "id")`, { fixed: `val x = broadcast(users).join(events, "id")` }),
    py(`x = users.join(events, "id", "left")`),
    py(`x = events.join(spark.table("tiny"), "id")`),
    py(`spark.conf.set("spark.sql.autoBroadcastJoinThreshold", "100m")
x = events.join(users, "id")`),
  ],
  { tables: { users: { bytes: 8e7 }, events: { bytes: 2 ** 41 }, tiny: { bytes: 1000 } } },
);
