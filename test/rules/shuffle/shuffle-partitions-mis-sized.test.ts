import { py, ruleCases } from "../../harness";

ruleCases(
  "shuffle-partitions-mis-sized",
  [
    py(`x = events.«join»(users, "id")`, {
      message: "2 TB ÷ 200 partitions = 10.2 GB",
      fixed: `spark.conf.set("spark.sql.shuffle.partitions", "16384")
x = events.join(users, "id")`,
    }),
    py(`x = events.«repartition»(100)`, { fixed: `x = events.repartition(16384)` }),
    py(`x = events.groupBy("a").count()`),
    py(`x = events.filter("ds = 1").join(users, "id")`),
    py(`x = users.repartition(2)`),
  ],
  { tables: { events: { bytes: 2 ** 41 } } },
);
