import { py, ruleCases } from "../../harness";

ruleCases(
  "bucket-count-mismatch",
  [
    py(`x = events.«join»(users, "id")`, { message: "16 buckets" }),
    py(`spark.conf.set("spark.sql.bucketing.coalesceBucketsInJoin.enabled", True)
x = events.join(users, "id")`),
    py(`x = events.join(users, "other")`),
    py(`x = events.join(spark.table("plain"), "id")`),
  ],
  {
    tables: { events: { buckets: { count: 16, columns: ["id"] } }, users: { buckets: { count: 8, columns: ["id"] } } },
  },
);
