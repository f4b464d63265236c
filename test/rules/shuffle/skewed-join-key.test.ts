import { py, ruleCases } from "../../harness";

ruleCases("skewed-join-key", [
  py(`x = events.withColumn("k", F.coalesce("k", F.lit(0))).«join»(users, "k")`),
  py(`x = events.«join»(users, "k")`, { tables: { events: { skewedKeys: ["k"] } } }),
  py(`x = events.filter("k != 0").join(users, "k")`, { tables: { events: { skewedKeys: ["k"] } } }),
  py(`x = events.fillna(0, ["k"]).join(users, ["k", "salt"])`),
  py(`x = events.fillna(0, ["other"]).join(users, "k")`),
]);
