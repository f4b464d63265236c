import { py, ruleCases, scala } from "../../harness";

ruleCases("partitioned-write-small-files", [
  py(`events.write.«partitionBy»("ds").parquet("p")`, {
    fixed: `events.repartition("ds").write.partitionBy("ds").parquet("p")`,
  }),
  scala(`events.write.«partitionBy»("ds").parquet("p")`, {
    fixed: `events.repartition(col("ds")).write.partitionBy("ds").parquet("p")`,
  }),
  py(`events.repartition("ds").write.partitionBy("ds").parquet("p")`),
  py(`events.withColumn("ds", F.lit(day)).write.partitionBy("ds").parquet("p")`),
  py(`events.write.format("iceberg").partitionBy("ds").saveAsTable("t")`),
  py(`events.write.option("optimizeWrite", True).partitionBy("ds").save("p")`),
]);
