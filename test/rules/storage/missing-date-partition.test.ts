import { expect, test } from "vitest";
import { checkProject, PRELUDES, py, ruleCases, scala, sql } from "../../harness";

ruleCases("missing-date-partition", [
  py(`events.select("a", "event_date").write.«csv»("s3://x/t")`, { severity: "info" }),
  py(`events.write.mode("append").parquet(f"s3://x/{app_id}")`),
  py(`events.select("a", "event_date").write.«parquet»("s3://x/t")`, {
    severity: "info",
    fixed: `events.select("a", "event_date").write.partitionBy("event_date").parquet("s3://x/t")`,
  }),
  py(`events.withColumn("d", F.to_date("ts")).write.partitionBy("country").«saveAsTable»("t")`, {
    fixed: `events.withColumn("d", F.to_date("ts")).write.partitionBy("country", "d").saveAsTable("t")`,
  }),
  py(`events.write.mode("append").«parquet»("s3://x/t")`, { severity: "info", fixed: null }),
  py(`events.write.saveAsTable("t")`),
  scala(`events.write.mode(SaveMode.Append).«save»("s3://x/t")`, { severity: "info" }),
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
  py(`events.groupBy("ds").count().write.mode("append").«saveAsTable»("t")`, { severity: "info" }),
  py(`w = events.write.mode("append")
if split:
    w = w.partitionBy("ds")
w.parquet("p")`),
  py(`if keys:
    events.write.mode("append").partitionBy(*keys).parquet("p")
else:
    events.write.mode("append").parquet("p")`),
  py(`events.write.format(fmt).mode("append").«saveAsTable»("t")`),
  py(`events.write.mode("append").«parquet»(temp_path)`, { severity: "info" }),
  py(`events.select("start_date").write.saveAsTable("t")`),
  py(`events.select("ds").write.«saveAsTable»("t")`, { severity: "info", platform: "databricks" }),
  py(
    `events.select("ds").write.mode("overwrite").«parquet»("s3://x/step1")
x = spark.read.parquet("s3://x/step1")`,
    { severity: "info", tables: { events: { bytes: 2 ** 41 } } },
  ),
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
  py(`events.select("ds").write.«saveAsTable»("staging.t")`, { severity: "info" }),
  sql(
    `«CREATE TABLE» t (a INT, ds DATE) USING parquet;
INSERT INTO t VALUES (1, current_date());`,
    { severity: "info" },
  ),
  py(`events.write.mode("append").«parquet»("s3://lake/t")`, { severity: "info", platform: "databricks" }),
  py(`events.write.mode("append").partitionBy("country").«parquet»("s3://lake/t")`, { severity: "info" }),
  sql(`«CREATE TABLE» t (a INT, event_date DATE) USING delta`, { severity: "info", platform: "databricks" }),
  sql(`«CREATE TABLE» customers (id INT, signup_date DATE) USING parquet`, { severity: "info" }),
  py(`events.write.format("iceberg").mode("append").«saveAsTable»("lake.t")`, { severity: "info" }),
]);

const [warning, info] = [{ severity: "warning" }, { severity: "info" }];
const DATED = `users.select("name", "signup_date")`;
const STAMPED = `users.select("name", F.current_timestamp().alias("loaded_at"))`;
const CREATE = "t (a INT, created_at TIMESTAMP) USING parquet";
const sized = (bytes: number, name = "t") => ({ tables: { [name]: { bytes } } });

ruleCases("missing-date-partition", [
  py(`${DATED}.write.mode("append").«saveAsTable»("t")`, warning),
  py(`${DATED}.filter("name > 'a'").write.mode("append").«parquet»("s3://lake/t")`, warning),
  py(`${STAMPED}.write.mode("append").«saveAsTable»("t")`, warning),
  py(`${STAMPED}.write.mode("overwrite").saveAsTable("t")`),
  py(`${DATED}.write.mode("overwrite").«saveAsTable»("t")`, info),
  py(`${DATED}.write.mode("overwrite").«saveAsTable»("t")`, { ...warning, ...sized(2 ** 41, "users") }),
  py(`${DATED}.write.mode("overwrite").saveAsTable("dim_user")`),
  py(`${DATED}.write.mode("append").«saveAsTable»("job_audit")`, info),
  py(`${DATED}.write.mode("append").saveAsTable("t")`, sized(2 ** 20)),
  py(`${DATED}.write.mode("append").saveAsTable("t")`, { tables: { t: { partitionBy: ["signup_date"] } } }),
  py(`${DATED}.write.mode("append").partitionBy("ano", "mes").saveAsTable("t")`),
  py(`events.select("ts", "y", "m", "d").write.mode("append").partitionBy("y", "m", "d").parquet("p")`),
  py(`events.select("order_date", "fyear").write.partitionBy("fyear").saveAsTable("sales")`),
  py(`events.select("date_format").write.parquet("s3://a/b")`),
  py(`events.select("a", "b").write.mode("append").saveAsTable("t")`),
  py(`users.write.mode("append").saveAsTable("t")`),
  py(`def store(frame: DataFrame):\n    frame.select("ds").write.mode("append").«saveAsTable»("t")`, info),
  sql(`«CREATE TABLE» ${CREATE}`, { ...info, message: "the day of `created_at`" }),
  sql(`«CREATE TABLE» ${CREATE}`, { ...warning, ...sized(2 ** 41) }),
  sql(`CREATE TABLE ${CREATE}`, sized(2 ** 20)),
  sql(`«CREATE TABLE» click_events (a INT, event_date DATE) USING parquet`, warning),
]);

test("an append keeps the partitions with which another file creates the table", async () => {
  const job = `${PRELUDES["job.py"]}${DATED}.write.mode("append").saveAsTable("t")`;
  const count = async (layout: string) => {
    const files = { "job.py": job, "t.sql": `CREATE TABLE t (name STRING, signup_date DATE) USING delta ${layout}` };
    const { findings } = await checkProject(files, { rule: "missing-date-partition" });
    return findings.filter(({ file }) => file === "job.py").length;
  };
  expect([await count(""), await count("PARTITIONED BY (signup_date)")]).toEqual([1, 0]);
});
