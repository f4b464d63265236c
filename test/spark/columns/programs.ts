/** Seeded programs in Python and Scala. Each is a chain of steps, of which the last may have one slip. */
import * as fc from "fast-check";
import { framesOf } from "../../harness";

const ROW = `1 AS id, 7L AS big, 2.5D AS score, 9.99 AS fare, 'ann' AS name, true AS paid, DATE'2024-01-02' AS day,
 TIMESTAMP'2024-01-02 03:04:05' AS seen, array('x', 'y') AS tags, map('k', 1) AS counts, named_struct('city', 'Ely', 'zip', 3) AS home`.replace(
  "\n",
  "",
);
const OTHER = "1 AS id, 'Ely' AS city, 2 AS score, array(1, 2) AS sizes";

export const PRELUDES = {
  python: "from pyspark.sql import SparkSession, Window, functions as F\nspark = SparkSession.builder.getOrCreate()\n",
  scala: "import org.apache.spark.sql.{functions => F}\nimport org.apache.spark.sql.expressions.Window\n",
};
export const FILES = { python: "job.py", scala: "Job.sc" };

/** `<kind>` is the name of a column of that kind, and `#` a new name. `[…]` is a list. */
const EXPRESSIONS = `
F.col("<number>") + F.col("<number>")
F.col("<number>") * 2
F.col("<number>") / F.col("<number>")
F.col("<number>") % 3
F.round(F.col("<number>"), 1)
F.abs(F.col("<number>"))
F.ceil("<number>")
F.greatest("<number>", "<number>")
F.coalesce(F.col("<number>"), F.col("<number>"))
F.when(F.col("<boolean>"), F.col("<number>")).otherwise(F.lit(0))
F.when(F.col("<number>") > 1, F.col("<string>"))
F.col("<any>").isNull()
F.col("<number>").cast("string")
F.col("<number>").cast("decimal(12,3)")
F.col("<string>").isin("a", "b")
F.col("<number>").between(1, F.col("<number>"))
F.col("<time>") < F.col("<time>")
F.upper(F.col("<string>"))
F.length(F.col("<string>"))
F.concat(F.col("<string>"), F.col("<string>"))
F.concat_ws("-", F.col("<string>"), F.col("<string>"))
F.split(F.col("<string>"), ",")
F.substring(F.col("<string>"), 1, 2)
F.year(F.col("<time>"))
F.date_add(F.col("<time>"), 1)
F.datediff(F.col("<time>"), F.col("<time>"))
F.date_trunc("month", F.col("<time>"))
F.size(F.col("<array>"))
F.explode(F.col("<array>"))
F.sort_array(F.col("<array>"))
F.element_at(F.col("<array>"), 1)
F.col("<array>").getItem(0)
F.array(F.col("<number>"), F.col("<number>"))
F.struct("<any>", "<number>")
F.map_keys(F.col("<map>"))
F.col("<struct>.zip")
F.col("<struct>").getField("city")
F.col("<struct>").withField("n", F.col("<number>"))
F.to_json(F.col("<struct>"))
F.sum("<number>").over(Window.partitionBy("<flat>"))
F.row_number().over(Window.partitionBy("<flat>").orderBy("<flat>"))
F.lag("<any>", 1).over(Window.orderBy("<flat>"))
F.expr("<number> - 1.5")
F.expr("if(<boolean>, <number>, <number>)")
F.expr("transform(<array>, x -> struct(x, <number> AS n))")
F.expr("CASE WHEN <string> LIKE 'a%' THEN <time> END")`;
const AGGREGATES = `
F.sum("<number>")
F.avg("<number>")
F.max("<flat>")
F.countDistinct("<flat>")
F.stddev("<number>")
F.collect_set("<flat>")
F.sum(F.col("<number>") * F.col("<number>"))`;
/** `@` is the frame so far, `E` an expression and `A` an aggregate. */
const STEPS = `
@.withColumn("#", E)
@.withColumn("#", E).withColumn("#", E)
@.withColumn("<any>", E)
@.select("*").select(F.col("*"), (E).alias("#"))
@.select(F.col("<number>"), F.col("<string>"), F.col("<time>"), (E).alias("#"))
@.selectExpr("*", "<number> + 1 AS #")
@.withColumnRenamed("<any>", "#")
@.drop("<any>")
@.filter(F.col("<number>") > 0)
@.filter(F.col("<boolean>"))
@.filter("<string> IS NOT NULL")
@.orderBy("<flat>")
@.dropDuplicates(["<flat>"])
@.groupBy("<flat>", "<string>").agg(A.alias("#"), A.alias("#"))
@.rollup("<flat>").agg(A.alias("#"))
@.groupBy("<flat>").pivot("<string>", ["ann", "bo"]).agg(A)
@.join(other, ["<number>"], "left")
@.join(other, ["id"], "full")
@.join(other, F.col("<string>") > F.col("city"), "left_semi")
@.alias("a").join(other.alias("b"), F.col("a.<number>") >= F.col("b.score")).select("a.*", "b.sizes")
@.crossJoin(other).select("<any>", "sizes")
@.select("<number>", "<string>").union(other.select("score", "city"))
@.select("<string>").unionByName(other.select(F.col("city").alias("<string>")))
@.select("<struct>.*", "<number>")`;

const KINDS = {
  number: /^(int|bigint|double|decimal)/,
  string: /^string/,
  boolean: /^boolean/,
  time: /^(date|timestamp)/,
  array: /^array/,
  map: /^map/,
  struct: /^struct<city/,
  flat: /^(?!array|map|struct|\?)/,
  any: /./,
};

export interface Generated {
  readonly language: keyof typeof PRELUDES;
  /** Each assigns a frame, and the last is `result`. */
  readonly lines: readonly string[];
}

export function codeOf({ language, lines }: Generated): string {
  return `${PRELUDES[language]}${lines.join("\n")}\n`;
}

async function program(numbers: number[], slips: boolean): Promise<Generated> {
  const pick = <Item>(items: readonly Item[]): Item => items[(numbers.pop() ?? 0) % items.length];
  const any = (lines: string): string => pick(lines.trim().split("\n"));
  const language = pick(["python", "scala"] as const);
  const assign = (name: string, code: string): string =>
    language === "scala"
      ? `val ${name} = ${code.replace(/\[(.*?)\]/g, "Seq($1)").replaceAll("isNull()", "isNull")}`
      : `${name} = ${code}`;
  const lines = [assign("other", `spark.sql("SELECT ${OTHER}")`), assign("d0", `spark.sql("SELECT ${ROW}")`)];
  const [length, earlier] = [pick([1, 2, 3, 4]), []];
  for (let [count, tries, names] = [0, 0, 0]; count < length && tries < 30; tries++) {
    const [listed] = (
      await framesOf(codeOf({ language, lines }), { file: FILES[language], sparkVersion: "4.0" })
    ).slice(-1);
    const columns = listed
      .split(", ")
      .map((each) => each.split(" "))
      .filter(([name]) => /^[a-z]\w*$/.test(name));
    earlier.push(...columns.map(([name]) => name));
    const shape = any(STEPS)
      .replace(/\bE\b/g, () => any(EXPRESSIONS))
      .replace(/\bA\b/g, () => any(AGGREGATES));
    const places = shape.match(/<[a-z]+>/g)?.length ?? 0;
    let slipAt = slips && count === length - 1 ? pick([...Array(Math.max(places, 1)).keys()]) : -1;
    const code = shape.replace(/<([a-z]+)>/g, (_, kind) => {
      const name = pick(columns.filter(([, type]) => KINDS[kind].test(type)))?.[0] ?? "?";
      return slipAt-- === 0 ? pick([pick(earlier), pick(earlier), `${name}x`]) : name;
    });
    if (code.includes("?")) continue;
    lines.push(
      assign(
        `d${count + 1}`,
        code.replace("@", `d${count++}`).replaceAll("#", () => `new${names++}`),
      ),
    );
  }
  return { language, lines: [...lines, assign("result", `d${lines.length - 2}`)] };
}

/** Every other one has a slip, which Spark may or may not mind. */
export async function programs(seed: number, count: number): Promise<Generated[]> {
  const draws = await fc.sample(fc.array(fc.noBias(fc.nat(9999)), { minLength: 400, maxLength: 400 }), {
    seed,
    numRuns: count,
  });
  const all = [];
  for (const [index, numbers] of draws.entries()) all.push(await program(numbers, index % 2 === 1));
  return all;
}
