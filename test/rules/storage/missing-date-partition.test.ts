import { py, ruleCases, scala, sql } from "../../harness";

ruleCases("missing-date-partition", [
  py(`events.select("a", "event_date").write.«csv»("s3://x/t")`, { severity: "info" }),
  py(`events.write.mode("append").parquet(f"s3://x/{app_id}")`),
  py(`events.write.mode("append").«parquet»("/Users/me/out")`, { severity: "info" }),
  py(`events.select("a", "event_date").write.«parquet»("s3://x/t")`, {
    severity: "warning",
    fixed: `events.select("a", "event_date").write.partitionBy("event_date").parquet("s3://x/t")`,
  }),
  py(`events.withColumn("d", F.to_date("ts")).write.partitionBy("c").«saveAsTable»("t")`, {
    fixed: `events.withColumn("d", F.to_date("ts")).write.partitionBy("c", "d").saveAsTable("t")`,
  }),
  py(`events.write.mode("append").«parquet»("s3://x/t")`, { severity: "warning", fixed: null }),
  py(`events.write.«saveAsTable»("t")`, { severity: "info" }),
  scala(`events.write.mode(SaveMode.Append).«save»("s3://x/t")`, { severity: "warning" }),
  sql(`«CREATE TABLE» t (a INT, ds DATE) USING parquet`, {
    fixed: `CREATE TABLE t (a INT, ds DATE) USING parquet PARTITIONED BY (ds)`,
  }),
  py(`events.write.parquet("s3://x/t")`),
  py(`events.write.mode("append").partitionBy("ds").parquet("p")`),
  py(`events.write.mode("append").partitionBy("year", "month").parquet("p")`),
  py(`events.write.mode("append").partitionBy(*columns).parquet("p")`),
  py(`events.write.parquet("p", mode="append", partitionBy="dt")`),
  py(`events.withColumn("p", F.to_date("ts")).write.mode("append").partitionBy("p").parquet("x")`),
  py(`events.write.mode("append").parquet(f"s3://x/{run_date}")`),
  py(`events.write.mode("append").parquet("s3://x/2024-01-02/")`),
  py(`events.write.mode("append").clusterBy("a").saveAsTable("t")`),
  py(`events.write.mode("append").insertInto("t")`),
  py(`events.writeTo("t").append()`),
  py(`events.select("ts", "ds").writeTo("t").partitionedBy(F.days("ts")).create()`),
  py(`events.write.mode("append").jdbc(url, "t")`),
  py(`events.write.mode("append").format("kafka").save()`),
  py(`events.groupBy("ds").count().write.mode("append").saveAsTable("t")`),
  py(`w = events.write.mode("append")
if split:
    w = w.partitionBy("ds")
w.parquet("p")`),
  py(`if keys:
    events.write.mode("append").partitionBy(*keys).parquet("p")
else:
    events.write.mode("append").parquet("p")`),
  py(`events.write.format(fmt).mode("append").«saveAsTable»("t")`),
  py(`events.write.mode("append").parquet(temp_path)`),
  py(`events.select("start_date").write.«saveAsTable»("t")`, { severity: "info" }),
  py(`events.select("ds").write.«saveAsTable»("t")`, { severity: "info", platform: "databricks" }),
  py(`events.select("ds").write.mode("overwrite").parquet("s3://x/step1")
x = spark.read.parquet("s3://x/step1")`),
  sql(`«CREATE TABLE» spells (id INT, admitted DATE, discharged DATE, reviewed DATE) USING parquet`, {
    severity: "info",
  }),
  sql(`CREATE TABLE age_dim (band STRING) USING parquet`),
  py(`events.write.mode("append").«saveAsTable»("job_audit")`, { severity: "info" }),
  py(`events.write.mode("append").«saveAsTable»("t")`, { severity: "info", platform: "databricks" }),
  py(`events.select("ds").write.mode("append").«saveAsTable»("clicks")`, {
    severity: "warning",
    platform: "databricks",
  }),
  py(`events.write.mode("append").«parquet»(lake.url("t"))`, { severity: "info" }),
  py(`events.select("ds").write.saveAsTable("staging.t")`),
  sql(
    `«CREATE TABLE» t (a INT, ds DATE) USING parquet;
INSERT INTO t VALUES (1, current_date());`,
    { severity: "info" },
  ),
  py(`events.write.mode("append").«parquet»("s3://lake/t")`, { severity: "warning", platform: "databricks" }),
  py(`events.write.mode("append").partitionBy("country").«parquet»("s3://lake/t")`, { severity: "warning" }),
  sql(`«CREATE TABLE» t (a INT, event_date DATE) USING delta`, { severity: "warning", platform: "databricks" }),
  sql(`«CREATE TABLE» customers (id INT, signup_date DATE) USING parquet`, { severity: "info" }),
  py(`events.write.format("iceberg").mode("append").«saveAsTable»("lake.t")`, { severity: "info" }),
]);
