import { py, ruleCases, sql } from "../../harness";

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

ruleCases("overwrite-all-partitions", [
  ...[
    py(`events.where("day = '2024-01-02'").write.mode("overwrite").«saveAsTable»("t")`, { severity: "warning" }),
    py(`events.withColumn("day", F.current_date()).write.«insertInto»("t", overwrite=True)`),
    py(`events.write.mode("overwrite").saveAsTable("t")`),
    py(`events.where("day = '2024-01-02'").write.mode("append").saveAsTable("t")`),
    sql(`INSERT OVERWRITE t PARTITION (day = '2024-01-02') SELECT a FROM events WHERE day = '2024-01-02'`),
  ].map((each) => ({ ...each, tables: { t: { partitionBy: ["day"] } } })),
]);
