import { py, ruleCases } from "../../harness";

ruleCases("high-cardinality-partition", [
  py(`events.write.«partitionBy»("user_id").parquet("p")`, { severity: "warning" }),
  py(`users.write.«partitionBy»("device_id").parquet("p")`, { severity: "info" }),
  py(`users.write.«partitionBy»("created_at").parquet("p")`, { severity: "warning" }),
  py(`events.write.«partitionBy»("created_at").parquet("p")`),
  py(`events.write.partitionBy("region_id").parquet("p")`),
  py(`events.withColumn("ts", F.date_trunc("day", "ts")).write.partitionBy("ts").parquet("p")`),
  py(`events.writeTo("t").partitionedBy(F.days("ts")).create()`),
]);
