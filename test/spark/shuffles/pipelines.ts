/** Seeded chains of DataFrame calls over the tables `facts` and `more` (a, b, c, v) and `dim` (a, b, c, w). */
import { random } from "../udf/generate";

interface Frame {
  readonly code: string;
  /** The columns besides `v`, which every frame has. */
  readonly keys: readonly string[];
}

export const IMPORTS = "from pyspark.sql import Window, functions as F";

const listed = (names: readonly string[]) => names.map((name) => `"${name}"`).join(", ");

export function pipelines(seed: number, count: number): string[] {
  const { pick, chance } = random(seed);

  function extend({ code, keys }: Frame): Frame {
    const key = pick(keys);
    const some = chance(0.65) ? [key] : [...new Set([key, pick(keys)])];
    const by = listed(some);
    const then = (call: string, kept = keys): Frame => ({ code: `${code}.${call}`, keys: kept });
    const join = (side: string, type: string) => {
      const joined = `join(${side}, [${by}], "${type}")`;
      return then(/semi|anti/.test(type) ? joined : `${joined}.withColumn("v", F.col("v") + F.col("w")).drop("w")`);
    };
    const dim = `spark.table("dim").select(${by}, "w")`;
    const type = pick(["inner", "inner", "left", "left", "right", "full", "left_semi", "left_anti"]);
    return pick([
      () => then(`filter(F.col("${pick([key, "v"])}") > 3)`),
      () => then(`withColumn("${pick([key, "v", "v"])}", F.col("v") + F.col("${key}"))`),
      () => then(`select(${by}, "v")`, some),
      () => then(`groupBy(${by}).agg(F.${pick(["sum", "max", "avg"])}("v").alias("v"))`, some),
      () => then(`groupBy(${by}).agg(F.sum("v").alias("v"))`, some),
      () => then(chance(0.5) ? "distinct()" : `dropDuplicates([${by}])`),
      () => then(`withColumn("v", F.sum("v").over(Window.partitionBy(${chance(0.85) ? by : ""}).orderBy("v")))`),
      () => then(`orderBy(${by})`),
      () => then(pick([`sortWithinPartitions(${by})`, "limit(100)", `orderBy("v").limit(100)`])),
      () =>
        then(pick([`repartition(${by})`, `repartition(16, ${by})`, "repartition(16)", "coalesce(4)", "coalesce(1)"])),
      () => join(dim, type),
      () => join(pick([dim, `F.broadcast(${dim})`, `${dim}.groupBy(${by}).agg(F.max("w").alias("w"))`]), type),
      () => then(`unionByName(spark.table("more").select(${listed(keys)}, "v"))`),
    ])();
  }

  return Array.from({ length: count }, () => {
    let frame: Frame = { code: `spark.table("facts")`, keys: ["a", "b", "c"] };
    for (let steps = pick([2, 3, 4, 5, 6]); steps > 0; steps--) frame = extend(frame);
    return frame.code;
  });
}
