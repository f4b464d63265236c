/** Applies each remedy that a measured finding gives, with the numbers in its text, and runs the job again. */
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { diagnose } from "../../server/src/runs/diagnoses";
import { sum } from "../../server/src/runs/summary";
import { Project } from "../runs/recorded";
import { record } from "../runs/spark";

const set = (key, value) => `spark.conf.set("spark.sql.${key}", "${value}")\n`;
const UNMERGED = set("adaptive.coalescePartitions.enabled", false);
// Adaptive execution splits a partition only between the tasks that sent it, so each of the four files gets a task.
const NO_BROADCAST = UNMERGED + set("files.minPartitionNum", 4) + set("autoBroadcastJoinThreshold", -1);
const FINER = set("adaptive.advisoryPartitionSizeInBytes", "1m");
const LOW = FINER + set("adaptive.skewJoin.skewedPartitionThresholdInBytes", "1m");
const SIGNED = '.withColumn("signature", F.sha2(F.concat_ws("/", "note", "name"), 512))';
const JOIN = `${NO_BROADCAST}result = orders.join(customers, "customer_id")${SIGNED}`;
const JOINED_TWICE = `${JOIN}.join(customers.select("customer_id"), "customer_id")`;
const WIDE = 'spark.range(0, 500000, 1, 4).select("id", F.repeat(F.md5(F.col("id").cast("string")), 8).alias("text"))';
const NUMBERED = `result = ${WIDE}.withColumn("n", F.row_number().over(Window.partitionBy(F.col("id") % 1000).orderBy("text")))`;
const TEXTS = 'spark.read.schema("id long, text string").csv("texts")';
const BY_TEXT = `result = ${TEXTS}.repartition(300, "id").groupBy(F.col("id") % 7).agg(F.max("text").alias("text")).toDF("id", "text")`;
const FEW = 'orders.where("order_id < 20000")';
const VISITS = 'spark.range(2000).select((F.col("id") % 10).cast("int").alias("day"), F.col("id").alias("visit"))';
const SHARDS = `${FEW}.withColumn("shard", F.col("order_id") % 29).repartition(10)`;
const REUSED = (how) => `${NO_BROADCAST}result = orders.join(customers, "customer_id")${SIGNED}${how}
result.agg(F.max("signature")).collect()
result.agg(F.min("signature")).collect()`;

const NUMBERS = {
  skew: ({ stages }) => Math.max(...stages.map((stage) => (stage.shuffleReadBytes > 0 ? stage.largest.rows : 0))),
  spill: ({ stages }) => sum(stages, (stage) => stage.spilledBytes),
  "row-explosion": ({ steps }) => Math.max(...steps.map(({ counts }) => counts.rows ?? 0)),
  "small-files": ({ steps }) => Math.max(...steps.map(({ counts }) => counts.files ?? 0)),
  recompute: ({ stages }) => sum(stages, (stage) => stage.shuffleReadBytes),
};

/** For each job: its fault, its code, and for each remedy its words and the code that follows them. */
const JOBS = {
  join: [
    "skew",
    JOIN,
    [/Lower .*skewedPartitionThresholdInBytes/, () => LOW + JOIN],
    [/broadcast the smaller side/, () => JOIN.replace("join(customers", "join(F.broadcast(customers)")],
    [
      /add a salt/,
      () => `${NO_BROADCAST}salts = F.when(F.col("customer_id") == 0, 64).otherwise(1)
salted = orders.withColumn("salt", F.col("order_id") % salts)
repeated = customers.withColumn("salt", F.explode(F.sequence(F.lit(0), salts - 1)))
result = salted.join(repeated, ["customer_id", "salt"]).drop("salt")${SIGNED}`,
    ],
  ],
  unsplit: [
    "skew",
    LOW + set("adaptive.skewJoin.enabled", false) + JOIN,
    [/Set .*skewJoin.enabled` to true/, () => LOW + JOIN],
  ],
  unforced: [
    "skew",
    LOW + JOINED_TWICE,
    [/Set .*forceOptimizeSkewedJoin/, () => LOW + set("adaptive.forceOptimizeSkewedJoin", true) + JOINED_TWICE],
  ],
  outer: [
    "skew",
    JOIN.replace('"customer_id")', '"customer_id", "full")'),
    [
      /hot value of `customer_id` apart/,
      () => `${NO_BROADCAST}hot = F.col("customer_id").eqNullSafe(0)
apart = orders.where(hot).join(F.broadcast(customers.where(hot)), "customer_id")
result = orders.where(~hot).join(customers.where(~hot), "customer_id", "full").union(apart)${SIGNED}`,
    ],
  ],
  total: [
    "skew",
    `${UNMERGED}result = orders.withColumn("total", F.sum("amount").over(Window.partitionBy("customer_id")))`,
    [
      /use `groupBy` instead/,
      () => `${UNMERGED}totals = orders.groupBy(F.col("customer_id").alias("key")).agg(F.sum("amount").alias("total"))
result = orders.join(F.broadcast(totals), F.col("customer_id").eqNullSafe(F.col("key"))).drop("key")`,
    ],
  ],
  running: [
    "skew",
    `${UNMERGED}order = Window.partitionBy("customer_id").orderBy("order_id")
result = orders.withColumn("balance", F.sum("amount").over(order)).withColumn("rank", F.row_number().over(order))`,
    [
      /partition by ranges of the order too/,
      () => `${UNMERGED}ranged = orders.withColumn("range", F.floor(F.col("order_id") / 10000))
earlier = Window.partitionBy("customer_id").orderBy("range").rowsBetween(Window.unboundedPreceding, -1)
totals = ranged.groupBy("customer_id", "range").agg(F.sum("amount").alias("s"), F.count("*").alias("n"))
before = totals.select("customer_id", "range", *[F.coalesce(F.sum(c).over(earlier), F.lit(0)).alias(c) for c in "sn"])
order = Window.partitionBy("customer_id", "range").orderBy("order_id")
result = ranged.join(before, ["customer_id", "range"]).select(
    *orders.columns,
    (F.sum("amount").over(order) + F.col("s")).alias("balance"),
    (F.row_number().over(order) + F.col("n")).cast("int").alias("rank"),
)`,
    ],
  ],
  groups: [
    "skew",
    `${UNMERGED}result = orders.repartition("customer_id").groupBy("customer_id").agg(F.max(F.sha2("note", 512)).alias("top"))`,
    [
      /Aggregate in two steps/,
      () => `${UNMERGED}salted = orders.withColumn("salt", F.hash("order_id") % 16).repartition("customer_id", "salt")
parts = salted.groupBy("customer_id", "salt").agg(F.max(F.sha2("note", 512)).alias("top"))
result = parts.groupBy("customer_id").agg(F.max("top").alias("top"))`,
    ],
  ],
  spill_few: [
    "spill",
    set("shuffle.partitions", 2) + NUMBERED,
    [/About (\d+) partitions would fit: raise/, (count) => UNMERGED + set("shuffle.partitions", count) + NUMBERED],
  ],
  spill_merged: [
    "spill",
    set("shuffle.partitions", 200) + NUMBERED,
    [
      /advisoryPartitionSizeInBytes` to (\d+k)/,
      (size) => set("shuffle.partitions", 200) + set("adaptive.advisoryPartitionSizeInBytes", size) + NUMBERED,
    ],
  ],
  spill_sorted: [
    "spill",
    `result = ${TEXTS}.sortWithinPartitions("text")`,
    [
      /`repartition\((\d+)\)` before/,
      (count) => `result = ${TEXTS}.repartition(${count}, "id").sortWithinPartitions("text")`,
    ],
  ],
  spill_read: [
    "spill",
    BY_TEXT,
    [/maxPartitionBytes` to (\d+k)/, (size) => set("files.maxPartitionBytes", size) + BY_TEXT],
  ],
  pairs: [
    "row-explosion",
    `result = ${FEW}.join(${VISITS}, "day").groupBy("product_id").agg(F.sum("visit").alias("visits"))`,
    [
      /aggregate one side first/,
      () => `visits = ${VISITS}.groupBy("day").agg(F.sum("visit").alias("visit"))
result = ${FEW}.join(visits, "day").groupBy("product_id").agg(F.sum("visit").alias("visits"))`,
    ],
  ],
  files: [
    "small-files",
    `result = ${FEW}.repartition(120)`,
    [/`coalesce\((\d+)\)`/, (count) => `result = ${FEW}.repartition(120).coalesce(${count})`],
  ],
  folders: [
    "small-files",
    `result, folders = ${SHARDS}, ["shard"]`,
    [/Repartition by the `partitionBy` columns/, () => `result, folders = ${SHARDS}.repartition("shard"), ["shard"]`],
  ],
  reused: ["recompute", REUSED(""), [/Cache its result/, () => REUSED(".cache()")]],
};

const work = mkdtempSync(join(tmpdir(), "sparkvet-remedies-"));
const PRELUDE =
  "from pyspark.sql import SparkSession, Window, functions as F\nspark = SparkSession.builder.getOrCreate()\n";
const DIGESTS = `import json, os
def digest(rows):
    return str(rows.agg(F.count("*"), F.sum(F.xxhash64(*sorted(rows.columns)).cast("decimal(38)"))).first())
json.dump({name: digest(spark.read.parquet(f"out/{name}")) for name in os.listdir("out")}, open("digests.json", "w"))`;
const runs = new Map();
const remedyOf = (name) => diagnose(runs.get(name)).find(({ fault }) => fault === JOBS[name][0])?.remedy ?? "";

async function run(jobs, first, last) {
  const texts = Object.entries(jobs).map(([name, code]) => [
    name,
    `${PRELUDE}orders, customers, folders = spark.read.parquet("data/orders"), spark.read.parquet("data/customers"), []
${code}
result.write.partitionBy(*folders).parquet("out/${name}")\n`,
  ]);
  const all = [["first", PRELUDE + first], ...texts, ["last", PRELUDE + last]];
  for (const [name, text] of all) writeFileSync(join(work, `${name}.py`), text);
  await record("4.3.0", work, ["--warm-up", ...all.map(([name]) => join(work, `${name}.py`))]);
  for (const [name, text] of texts) {
    const [log] = readdirSync(join(work, "logs", name)).filter((file) => !file.startsWith("."));
    const events = readFileSync(join(work, "logs", name, log), "utf8")
      .trim()
      .split("\n");
    runs.set(name, (await new Project({ [`${name}.py`]: text }).import(events.map((line) => JSON.parse(line)))).run);
  }
}

const CASES = Object.entries(JOBS).flatMap(([name, [fault, , ...remedies]]) =>
  remedies.map(([words, follow], index) => ({ name, fault, words, follow, after: `${name}_${index}` })),
);

beforeAll(async () => {
  await run(
    Object.fromEntries(Object.entries(JOBS).map(([name, [, code]]) => [name, code])),
    `${WIDE}.coalesce(1).write.csv("texts")`,
    "",
  );
  const advised = CASES.flatMap(({ name, words, follow, after }) => {
    const found = words.exec(remedyOf(name));
    return found ? [[after, follow(found[1])]] : [];
  });
  await run(Object.fromEntries(advised), "", DIGESTS);
}, 1_200_000);

afterAll(() => rmSync(work, { recursive: true, force: true }));

test.each(CASES)("$name: $words halves its $fault, with the same result", ({ name, fault, words, after }) => {
  expect(remedyOf(name)).toMatch(words);
  expect(NUMBERS[fault](runs.get(after))).toBeLessThanOrEqual(NUMBERS[fault](runs.get(name)) / 2);
  const digests = JSON.parse(readFileSync(join(work, "digests.json"), "utf8"));
  expect(digests[after]).toBe(digests[name]);
});
