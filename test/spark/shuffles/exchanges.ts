import type { SparkSession } from "../session";
import { IMPORTS } from "./pipelines";

/** Ranges, which Spark estimates at many gigabytes. They are planned and never run. */
const TABLES = `
for seed, (name, value) in enumerate([("facts", "v"), ("more", "v"), ("dim", "w")]):
    columns = [f"nullif(xxhash64(id, {seed}, '{column}') % 1000, 0) AS {column}" for column in ("a", "b", "c", value)]
    spark.range(10**10).selectExpr(*columns).createTempView(name)`;

/** The plan that each pipeline starts with, under Spark's default settings. */
export async function plansOf(spark: SparkSession, pipelines: readonly string[]): Promise<string[]> {
  const { error, probed } = await spark.run({
    setup: TABLES,
    settings: { "spark.sql.shuffle.partitions": "200" },
    code: `${IMPORTS}\nframes = [${pipelines.join(",\n")}]`,
    probe: "[frame._jdf.queryExecution().executedPlan().toString() for frame in frames]",
  });
  if (error) throw new Error(error);
  return probed as string[];
}

/** The shuffle Exchanges of a plan. The two that Spark adds for one join count once, as the join gets one mark. */
export function shufflesIn(plan: string): number {
  const nodes = plan.split("\n").map((line) => ({ depth: line.search(/[A-Za-z]/), text: line.replace(/^\W+/, "") }));
  const isAddedFor = (index: number): boolean =>
    nodes[index]?.text.startsWith("Sort ")
      ? isAddedFor(index + 1)
      : /^Exchange .*ENSURE_REQUIREMENTS/.test(nodes[index]?.text ?? "");
  const pairs = nodes.filter(({ text }, index) => {
    if (!/^(SortMerge|ShuffledHash)Join/.test(text)) return false;
    const right = nodes.findIndex(({ depth }, other) => other > index + 1 && depth === nodes[index + 1]?.depth);
    return isAddedFor(index + 1) && isAddedFor(right);
  });
  return nodes.filter(({ text }) => text.startsWith("Exchange ")).length - pairs.length;
}
