import { py, ruleCases } from "../../harness";

ruleCases(
  "missing-partition-filter",
  [
    py(`spark.«table»("big").groupBy("a").count().show()`),
    py(`spark.table("big").filter(F.col("ds") > d).count()`),
    py(`spark.table("big").show()`),
    py(`events.count()`),
  ],
  { tables: { big: { bytes: 2 ** 41, partitionBy: ["ds"] } } },
);
