import { describe, expect, test } from "vitest";
import { findingsIn } from "../../sql/findings";

const IMPORT = "from pyspark.sql import SparkSession, functions as F\n";

/** A job that gives `key=value` pairs to its builder, and then runs `body`. */
function job(pairs: string, body = "") {
  const calls = pairs.split(" ").flatMap((pair) => (pair ? `.config("spark.${pair.replace("=", '", "')}")` : []));
  return `${IMPORT}spark = SparkSession.builder${calls.join("")}.getOrCreate()\n${body}\n`;
}

const GROUP = 'spark.table("t").groupBy("a").count().show()';
const UDF = 'spark.table("t").select(F.udf(lambda a: a)("a")).show()';
const SKEW = "sql.adaptive.skewJoin.skewedPartitionThresholdInBytes";
const ADVISORY = "sql.adaptive.advisoryPartitionSizeInBytes";

const CASES: Record<string, { flagged: string[]; silent: string[] }> = {
  "unknown-config": {
    flagged: [job("executor.memroy=4g"), job("", 'spark.sql("SET spark.sql.shuffle.partition = 8")')],
    silent: [job("executor.memory=4g"), job("hadoop.fs.s3a.endpoints=x"), job("myjob.input=x")],
  },
  "invalid-config-value": {
    flagged: [job("executor.memory=1.5g"), job("sql.adaptive.enabled=yes"), job("sql.shuffle.partitions=0")],
    silent: [
      job("sql.shuffle.partitions=auto"),
      job("sql.autoBroadcastJoinThreshold=-1"),
      job("executor.memory=${MEMORY}"),
      job("sql.sources.partitionOverwriteMode=dynamic"),
      job("", 'spark.conf.set("spark.sql.adaptive.enabled", True)'),
      job("", 'spark.conf.set("spark.sql.shuffle.partitions", input())'),
    ],
  },
  "static-config-at-runtime": {
    flagged: [
      job("", 'spark.conf.set("spark.executor.memory", "8g")'),
      job("", 'spark.sql("SET spark.sql.warehouse.dir=/w")'),
    ],
    silent: [
      job("executor.memory=8g"),
      job("", 'spark.conf.set("spark.sql.shuffle.partitions", "8")'),
      job("sql.legacy.setCommandRejectsSparkCoreConfs=false", 'spark.conf.set("spark.executor.memory", "8g")'),
    ],
  },
  "executor-cores": {
    flagged: [job("executor.cores=8")],
    silent: [job("executor.cores=6"), job("executor.cores=8 task.cpus=2"), job("executor.cores=8 master=local")],
  },
  "oversized-memory": {
    flagged: [job("executor.memory=16g"), job("driver.maxResultSize=0")],
    silent: [job("executor.memory=8192"), job("driver.cores=1"), job("driver.memory=32g master=local[*]")],
  },
  "udf-memory-overhead": {
    flagged: [job("executor.memory=8g", UDF)],
    silent: [job("executor.memory=8g", GROUP), job("", UDF), job("executor.memory=8g executor.memoryOverhead=2g", UDF)],
  },
  "adaptive-disabled": {
    flagged: [job("sql.adaptive.enabled=false sql.adaptive.skewJoin.enabled=false")],
    silent: [
      job("sql.adaptive.enabled=true"),
      job("sql.adaptive.enabled=false", 'spark.conf.set("spark.sql.adaptive.enabled", "true")'),
      job("sql.adaptive.enabled=false", 'spark.readStream.table("t").writeStream.toTable("u")'),
    ],
  },
  "broadcast-threshold": {
    flagged: [job("sql.autoBroadcastJoinThreshold=9g"), job("sql.autoBroadcastJoinThreshold=3g driver.memory=2048")],
    silent: ["-1", "8g", "1g driver.memory=4g"].map((value) => job(`sql.autoBroadcastJoinThreshold=${value}`)),
  },
  "default-parallelism": {
    flagged: [job("default.parallelism=64", GROUP)],
    silent: [
      job("default.parallelism=64"),
      job("default.parallelism=64 sql.shuffle.partitions=64", GROUP),
      job("default.parallelism=64", `${GROUP}\nspark.sparkContext.textFile("in").distinct().count()`),
    ],
  },
  "skew-threshold": {
    flagged: [job(`${SKEW}=16m`), job(`${SKEW}=128m ${ADVISORY}=256m`)],
    silent: [job(`${SKEW}=64m`), job(`${SKEW}=16m ${ADVISORY}=8m`), job(`${ADVISORY}=128m`)],
  },
  "max-partition-bytes": {
    flagged: [job("sql.files.maxPartitionBytes=1073741824")],
    silent: [job("sql.files.maxPartitionBytes=512m"), job("sql.files.maxPartitionBytes=1024")],
  },
};

describe.each(Object.entries(CASES))("%s", (rule, { flagged, silent }) => {
  test.each(flagged)("flags %s", async (code) => expect(await findingsIn(code, rule)).toHaveLength(1));
  test.each(silent)("is silent on %s", async (code) => expect(await findingsIn(code, rule)).toEqual([]));
});

test("a slip is fixed inside its quotes, also in a properties file", async () => {
  const [inCode] = await findingsIn(job("executor.memroy=4g"), "unknown-config");
  expect(inCode?.fixes[0]?.text).toBe(job("executor.memory=4g"));
  const [inFile] = await findingsIn("spark.executor.memroy 4g\n", "unknown-config", "spark-defaults.conf");
  expect(inFile?.fixes[0]?.text).toBe("spark.executor.memory 4g\n");
});

test("`auto` is invalid on open-source Spark", async () => {
  const code = job("sql.shuffle.partitions=auto");
  expect(await findingsIn(code, "invalid-config-value", "job.py", { platform: "spark" })).toHaveLength(1);
});
