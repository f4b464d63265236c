export interface Workload {
  readonly rule: string;
  /** For the rule's page. */
  readonly description: string;
  /** Has the rule's mistake, and runs an action. Sparkvet's first fix makes the other program. */
  readonly code: string;
}

const NOOP = `.write.format("noop").mode("overwrite").save()`;

/** Parquet files that outlast a run, which undoes everything in its own directory. */
export const TABLES = `import os
for name, query in {
    "clicks": """SELECT id AS click_id, pmod(xxhash64(id), 400000) AS account_id, concat('page ', id % 9973) AS page,
        double(id % 1000) AS amount FROM range(0, 2000000, 1, 4)""",
    "accounts": "SELECT id AS account_id, md5(string(id)) AS token FROM range(0, 400000, 1, 2)",
}.items():
    path = os.path.abspath(f"../{name}")
    if not os.path.exists(path):
        spark.sql(query).write.parquet(path)
    spark.read.parquet(path).createTempView(name)`;

export const WORKLOADS: readonly Workload[] = [
  {
    rule: "python-udf",
    description: "upper-casing 2 million strings with a UDF (on Arrow, the default), against its rewrite",
    code: `from pyspark.sql import functions as F

@F.udf("string")
def shout(page):
    return page.upper() if page is not None else None

spark.table("clicks").select(shout("page"))${NOOP}`,
  },
  {
    rule: "unbounded-collect",
    description: "`collect()[:10]` of 400,000 rows, against `take(10)`",
    code: `rows = spark.table("accounts").collect()[:10]`,
  },
  {
    rule: "global-sort",
    description: "`orderBy` of 2 million rows before a `noop` write, against `sortWithinPartitions`",
    code: `spark.table("clicks").orderBy("account_id")${NOOP}`,
  },
  {
    rule: "count-for-emptiness",
    description: "`count() > 0` of 2 million rows after a filter, against `isEmpty`",
    code: `found = spark.table("clicks").filter("page LIKE '%7%'").count() > 0`,
  },
  {
    rule: "discarded-sort",
    description: "`orderBy` of 2 million rows before `repartition(4)`, against no sort",
    code: `spark.table("clicks").orderBy("account_id").repartition(4)${NOOP}`,
  },
  {
    rule: "redundant-repartition",
    description: "`repartition(8)` of 2 million rows before a sum over 9,973 groups, against the sum alone",
    code: `spark.table("clicks").repartition(8).groupBy("page").sum("amount")${NOOP}`,
  },
  {
    rule: "missing-broadcast",
    description: "a join of 2 million rows with 400,000 (just above the threshold), against the same with `broadcast`",
    // The rule speaks only of a far larger table, which would not fit in a short run.
    code: `clicks = spark.table("clicks")  # sparkvet: size 2TB
accounts = spark.table("accounts")  # sparkvet: size 14MB
clicks.join(accounts, "account_id")${NOOP}`,
  },
  {
    rule: "with-column-in-loop",
    description: "casting 100 columns with `withColumn` in a loop, against one `withColumns`",
    code: `from pyspark.sql import functions as F

wide = spark.sql("SELECT " + ", ".join(f"id AS c{i}" for i in range(100)) + " FROM range(10)")
for name in wide.columns:
    wide = wide.withColumn(name, F.col(name).cast("string"))
wide${NOOP}`,
  },
];
