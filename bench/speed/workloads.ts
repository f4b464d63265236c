// Generated jobs, for the measurements that need one input in two sizes.

const HEADER = `from pyspark.sql import SparkSession, Window
from pyspark.sql import functions as F

spark = SparkSession.builder.getOrCreate()
df = spark.table("events")
`;

function repeated(count: number, part: (index: number) => string): string {
  return HEADER + Array.from({ length: count }, (_, index) => part(index)).join("");
}

/** Twenty-five lines. One stage in five has a finding. */
function stage(index: number): string {
  return `

def stage_${index}(spark, day, threshold=${index}):
    """Sums one day's orders for each customer, and keeps each customer's largest."""
    orders = spark.read.parquet(f"s3://lake/orders_${index}").where(F.col("day") == day)
    customers = spark.table("customers").select("customer_id", "country", "segment")
    # Refunds are counted elsewhere.
    if threshold > 0:
        orders = orders.filter(F.col("amount") > threshold)
    ranking = Window.partitionBy("customer_id").orderBy(F.desc("total"))
    totals = (
        orders.join(customers, "customer_id", "left")
        .withColumn("net", F.col("amount") - F.coalesce(F.col("discount"), F.lit(0)))
        .groupBy("customer_id", "country")
        .agg(F.sum("net").alias("total"), F.count("*").alias("orders"))
        .withColumn("rank", F.row_number().over(ranking))
        .where("rank = 1")
    )
    options = {"compression": "zstd", "maxRecordsPerFile": 1000000}
    print("stage ${index}", day, options)
    totals${index % 5 === 0 ? '.where(F.col("country") != None)' : ""}.write.options(**options).mode("append").parquet("s3://lake/totals_${index}")


stage_${index}(spark, "2024-01-01")

`;
}

/** A job in which every function is Spark code and is called. */
export function job(lines: number): string {
  return repeated(Math.round(lines / 25), stage);
}

export interface Shape {
  readonly name: string;
  /** The smaller of the two sizes. */
  readonly size: number;
  files(size: number): Record<string, string>;
}

function oneFile(name: string, size: number, text: (size: number) => string): Shape {
  return { name, size, files: (count) => ({ "job.py": text(count) }) };
}

export const SHAPES: readonly Shape[] = [
  {
    name: "files",
    size: 60,
    files: (count) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`job_${index}.py`, job(50)])),
  },
  oneFile("lines", 2000, job),
  oneFile("calls in a chain", 1000, (count) => {
    const links = repeated(
      count,
      (index) => `    .${index % 2 ? `filter(F.col("c${index - 1}") > 0)` : `withColumn("c${index}", F.lit(1))`}\n`,
    );
    return `${HEADER}out = (df\n${links.slice(HEADER.length)})\nout.write.parquet("out")\n`;
  }),
  oneFile("branches", 1000, (count) => {
    const branches = repeated(
      count,
      (index) =>
        `if flags[${index}]:\n    df = df.filter(F.col("a") > ${index})\nelse:\n    df = df.drop("c${index}")\n`,
    );
    return `${branches}df.write.parquet("out")\n`;
  }),
  oneFile("functions", 1000, (count) =>
    repeated(
      count,
      (index) =>
        `def step_${index}(frame):\n    return frame.filter(F.col("a") > ${index})\nstep_${index}(df).write.parquet("out${index}")\n`,
    ),
  ),
  oneFile("findings", 300, (count) =>
    repeated(
      count,
      (index) =>
        `t${index} = spark.table("t${index}").cache()\nif t${index}.count() > 0:\n    t${index}.where(F.col("a") == None).select(F.udf(lambda s: s.upper())("b")).collect()\n`,
    ),
  ),
];
