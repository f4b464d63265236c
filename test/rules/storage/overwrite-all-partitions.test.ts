import { py, ruleCases } from "../../harness";

ruleCases("overwrite-all-partitions", [
  py(`events.filter(F.col("ds") == day).write.mode("overwrite").partitionBy("ds").«parquet»("p")`),
  py(`events.write.mode("overwrite").partitionBy("ds").parquet("p")`),
  py(`spark.conf.set("spark.sql.sources.partitionOverwriteMode", "dynamic")
events.filter("ds = 1").write.mode("overwrite").partitionBy("ds").parquet("p")`),
  py(`events.filter("ds = 1").write.mode("overwrite").option("replaceWhere", w).partitionBy("ds").save("p")`),
  py(`events.withColumn("year", F.lit(2024)).write.mode("overwrite").partitionBy("year", "month").«parquet»("p")`, {
    severity: "info",
  }),
]);
