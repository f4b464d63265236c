/** Small programs that mix each fixable pattern with what makes a fix hard, in Python and Scala. */
import * as fc from "fast-check";

/** The same code in Python and in Scala; one text if they agree. Null where a language has no such code. */
type Both = string | readonly [string | null, string | null];

const SOURCES: Both[] = [
  `spark.table("events")`,
  `spark.table("events")`,
  `spark.read.parquet("../events")`,
  `spark.sql("SELECT * FROM events WHERE user_id < 40")`,
  ...["", `.option("mode", "DROPMALFORMED")`, `.option("mode", "FAILFAST")`].map(
    (mode) => `spark.read.schema("event_id long, user_id long, country string, amount double")${mode}.csv("rows.csv")`,
  ),
];

const PLAIN_STEPS: Both[] = [
  `.filter("amount > 20")`,
  `.filter("user_id % 3 = 1")`,
  `.filter("event_id < 0")`,
  `.where("amount IS NOT NULL")`,
  `.withColumn("amount", col("amount") * 2)`,
  `.withColumn("country", lower(col("country")))`,
  `.select("event_id", "user_id", "country", "amount")`,
  `.na.fill(0)`,
  `.union(spark.table("events").select("event_id", "user_id", "country", "amount").filter("user_id = 3"))`,
  `.join(spark.table("users").select("user_id"), "user_id").select("event_id", "user_id", "country", "amount")`,
];

const HARD_STEPS: Both[] = [
  `.filter(counted(col("user_id")))`,
  `.filter(rand(7) < 0.5)`,
  `.withColumn("amount", monotonically_increasing_id().cast("double"))`,
  `.withColumn("amount", when(col("event_id") > 1990, col("country").cast("double")).otherwise(col("amount")))`,
  `.withColumn("amount", when(col("event_id") > 1990, raise_error(lit("late"))).otherwise(col("amount")))`,
  `.observe("seen", count(lit(1)).alias("rows"))`,
  `.orderBy("country")`,
  `.orderBy(desc("amount"), col("event_id"))`,
  `.limit(50)`,
  `.repartition(3)`,
  `.coalesce(1)`,
  `.sample(0.5, 3)`,
  [`.dropDuplicates(["user_id"])`, `.dropDuplicates("user_id")`],
  `.distinct()`,
  `.cache()`,
];

const FAILS = /FAILFAST|event_id"\) > 1990/;

const USERS = `spark.table("users")`;
const NUMBERED = `row_number().over(Window.partitionBy("user_id").orderBy("country"))`;
const RANKED = `rank().over(Window.partitionBy("user_id").orderBy("country"))`;
const join = (left: string, right: string, type: string): Both => [
  `${left}.join(${right}, "user_id", "${type}")`,
  `${left}.join(${right}, Seq("user_id"), "${type}")`,
];

/** Frames made from `rows`, each with a mistake. All keep `user_id`. */
const FRAMES: Both[] = [
  ...[`.orderBy(desc("amount"))`, `.sortWithinPartitions("country")`, `.repartition(5)`].flatMap((first): Both[] => [
    `rows${first}.repartition(2)`,
    `rows${first}.repartition(parts)`,
    `rows${first}.repartition(col("user_id"))`,
    `rows${first}.groupBy("user_id").agg(max("amount").alias("amount"), count("country").alias("n"))`,
    `rows${first}.groupBy("user_id").agg(first("amount").alias("amount"))`,
    `rows${first}.distinct()`,
    `rows${first}.orderBy("event_id")`,
    `rows${first}.withColumn("n", ${NUMBERED})`,
    `rows${first}.withColumn("n", ${RANKED})`,
    join(`rows${first}`, USERS, "inner"),
    join(`rows${first}`, USERS, "full"),
  ]),
  ...["left", "left_semi", "left_anti", "full"].map((type) => join("broadcast(rows)", USERS, type)),
  join("rows", `${USERS}.hint("broadcast")`, "right"),
  join(`rows.hint("skew", "user_id")`, USERS, "inner"),
  join("sized", "small", "inner"),
  join("sized", "small", "left"),
];

/** What becomes of `made`. Only a sort promises an order, so other rows are compared as a bag. */
const ENDINGS: Both[] = [
  `bag(made)`,
  `bag(made)`,
  `show(made.count())`,
  `bag(made.filter("user_id > 10"))`,
  `bag(made.groupBy("user_id").count())`,
  `show(made.take(3))`,
  `bag(made.limit(7))`,
  [`bag(made.dropDuplicates(["user_id"]))`, `bag(made.dropDuplicates("user_id"))`],
  `bag(made.withColumn("id", monotonically_increasing_id()))`,
];

const LOOP_VALUES = [`col(name).cast("string")`, `trim(col(name).cast("string"))`, `concat(col(name), col("country"))`];

/** Statements that use `rows`, each with a mistake. */
const STATEMENTS: Both[] = [
  [`show(rows.collect()[0])`, `show(rows.collect().head)`],
  [`show(rows.collect()[:4])`, `show(rows.collect().take(4))`],
  [`show(len(rows.collect()))`, `show(rows.collect().length)`],
  ...["> 0", "== 0", "!= 0", ">= 1", "< 1"].map((test) => `show(rows.count() ${test})`),
  [`show(0 < rows.count() < 100)`, `show(0 < rows.count() && parts > 0)`],
  [`show("some" if rows.count() else "none")`, `show(if (0 == rows.count) "none" else "some")`],
  `val kept = rows.cache()\nshow(kept.count())\nbag(kept.groupBy("country").count())`,
  `val kept = rows.persist()\nval some = kept.filter("user_id < 9")\nbag(some)\nshow(some.count())\nshow(1)`,
  `val kept = rows.cache()\nbag(kept.select("country").distinct())\nkept.unpersist()\nshow(1)`,
  `val kept = rows.cache()\nshow(kept.take(3))\nkept.unpersist()\nshow(1)`,
  `val kept = rows.cache()\nshow(kept.count())\nshow(spark.table("events").count())\nkept.unpersist()\nshow(1)`,
  [
    `kept = rows.cache()\nshow(kept.count())\nlater = (kept.filter(col("user_id") == n).count() for n in [1, 4])\nshow(list(later))`,
    `val kept = rows.cache()\nshow(kept.count())\nval later = Seq(1, 4).iterator.map(n => kept.filter(col("user_id") === n).count())\nshow(later.toList)`,
  ],
  [
    `kept = rows.cache()\nother = ${USERS}.filter("age > 30").cache()\ntry:\n    show(kept.join(other, "user_id").count())\nfinally:\n    kept.unpersist()\n    other.unpersist()`,
    `val kept = rows.cache()\ntry show(kept.distinct().count())\nfinally {\n  kept.unpersist()\n}`,
  ],
  ...LOOP_VALUES.flatMap((value): Both[] => [
    [
      `wide = rows\nfor name in wide.columns:\n    wide = wide.withColumn(name, ${value})\nbag(wide)`,
      `bag(rows.columns.foldLeft(rows)((wide, name) => wide.withColumn(name, ${value})))`,
    ],
    [
      `wide = rows\nif parts > 0:\n    for name in wide.columns:\n        wide = wide.withColumn(name, ${value})\nshow(name)`,
      null,
    ],
  ]),
  [
    `high = udf(lambda k: k is not None and k > 50, "boolean")\nbag(rows.select(high(col("user_id").cast("int")).alias("high")))`,
    `val high = udf((k: Long) => k > 50)\nbag(rows.select(high(col("user_id")).as("high")))`,
  ],
];

/** Where the statements stand. `…` is their place. */
const PLACES: Both[] = [
  `…`,
  `…`,
  [`def job():\n    …\njob()`, `def job(): Unit = {\n  …\n}\njob()`],
  [`if parts > 0:\n    …`, `if (parts > 0) {\n  …\n}`],
  [`try:\n    …\nfinally:\n    show("done")`, `try {\n  …\n} finally show("done")`],
  [`def job():\n    …\n    return 1\nshow(job())`, `def job(): Int = {\n  …\n  1\n}\nshow(job())`],
];

const PRELUDES = [
  `import os
from pyspark.sql import Window
from pyspark.sql.functions import *
out = []
def show(value):
    out.append(repr(value))
def bag(frame):
    out.append(frame.schema.simpleString())
    out.append(sorted(repr(row) for row in frame.collect()))  # sparkvet: ignore[all]
calls = spark.sparkContext.accumulator(0)
def tally(key):
    calls.add(1)
    return True
counted = udf(tally, "boolean")
parts = int(os.environ.get("NO_SUCH_NAME", "1"))`,
  `import org.apache.spark.sql.DataFrame
import org.apache.spark.sql.expressions.Window
import org.apache.spark.sql.functions._
val out = new StringBuilder
def show(value: Any): Unit = out.append(value match { case all: Array[_] => all.mkString(";"); case one => one.toString })
def bag(frame: DataFrame): Unit = {
  out.append(frame.schema.simpleString)
  out.append(frame.collect().map(_.toString).sorted.mkString) // sparkvet: ignore[all]
}
val calls = spark.sparkContext.longAccumulator
val counted = udf((key: Long) => { calls.add(1); true })
val parts = sys.env.getOrElse("NO_SUCH_NAME", "1").toInt`,
];
const SIZED = [
  `sized = spark.table("events")  # sparkvet: size 2TB\nsmall = ${USERS}  # sparkvet: size 80MB`,
  `val sized = spark.table("events") // sparkvet: size 2TB\nval small = ${USERS} // sparkvet: size 80MB`,
];
const CLOSINGS = [`value = [out, calls.value]`, `val result = Seq((out.toString, calls.value.longValue))`];

export const SETUP = `with open("rows.csv", "w") as file:
    file.write("1,1,DE,1.5\\n2,3,FR,oops\\n3,4,US,70\\nx,1,JP,2\\n5,13,DE,\\n")`;

export interface Generated {
  readonly language: "python" | "scala";
  readonly code: string;
}

function assemble(scala: boolean, source: Both, steps: Both[], uses: Both[], place: Both): Generated | undefined {
  const side = Number(scala);
  const spelled = [source, place, ...steps, ...uses].map((each) => (typeof each === "string" ? each : each[side]));
  if (spelled.includes(null)) return undefined;
  // Of two ways to fail, the quicker task would decide.
  if (spelled.filter((each) => FAILS.test(each ?? "")).length > 1) return undefined;
  const [read, around, ...rest] = spelled as string[];
  const [chain, [first, ending]] = [rest.slice(0, steps.length), rest.slice(steps.length)];
  const lines = [
    `val rows = ${read}.select("event_id", "user_id", "country", "amount")${chain.join("")}`,
    first.includes("sized") ? SIZED[side] : [],
    ending ? [`val made = ${first}`, ending] : first,
  ].flat();
  const margin = / *(?=…)/.exec(around)?.[0] ?? "";
  const body = around.replace("…", () => lines.join("\n").replaceAll("\n", `\n${margin}`));
  const code = `${PRELUDES[side]}\n${body}\n${CLOSINGS[side]}\n`;
  return scala ? { language: "scala", code } : { language: "python", code: code.replace(/\bval /g, "") };
}

/** Different programs, always the same for one seed. */
export async function programs(seed: number, draws: number): Promise<Generated[]> {
  const one = (choices: Both[]) => fc.constantFrom(...choices);
  const step = fc.oneof({ weight: 3, arbitrary: one(PLAIN_STEPS) }, { weight: 2, arbitrary: one(HARD_STEPS) });
  const uses = fc.oneof(fc.tuple(one(STATEMENTS)), fc.tuple(one(FRAMES), one(ENDINGS)));
  const parts = fc.tuple(fc.boolean(), one(SOURCES), fc.array(step, { maxLength: 3 }), uses, one(PLACES));
  const drawn = (await fc.sample(fc.noBias(parts), { seed, numRuns: draws })).flatMap(
    (each) => assemble(...each) ?? [],
  );
  return [...new Map(drawn.map((program) => [program.code, program])).values()];
}
