import { bare, isApply, isConstant, nameOf, type Column } from "../../columns/column";
import { definitionOf } from "../../plan/definitions";
import { cacheOf, inputOf, isSql, upstream } from "../../plan/lineage";
import { equalities } from "../../plan/shuffles";
import type { JoinStep, Step } from "../../plan/steps";
import { defineRule } from "../rule";

interface Generated {
  readonly by: string;
  readonly step: Step;
  /** The steps between it and the frame that was asked about. */
  readonly way: readonly Step[];
}

/** The function that makes up a column's values, if they are not facts of the rows. A salt is cut down, and is no id. */
function generated(frame: Step, given: Column): Generated | undefined {
  const column = bare(given);
  if (column.kind === "reference") {
    const from = column.frame ?? frame;
    const definition = definitionOf(from, nameOf(column) ?? "");
    const found = definition && generated(inputOf(definition.step), definition.column);
    if (!found) return undefined;
    const step = found.way.length > 0 ? found.step : definition.step;
    const way = upstream(frame, (each) => each.id > step.id).filter(({ id }) => id >= step.id);
    return way.some((each) => each.kind === "pass" && each.role === "checkpoint") ? undefined : { ...found, step, way };
  }
  if (isApply(column, "monotonically_increasing_id", "uuid", "rand", "randn", "random"))
    return { by: column.name, step: frame, way: [] };
  if (isApply(column, "cast", "+", "-")) {
    const [only, other] = column.operands.filter((operand) => operand.kind !== "constant");
    return only && !other ? generated(frame, only) : undefined;
  }
  if (column.kind !== "windowed" || !isApply(column.column, "row_number")) return undefined;
  const { orderBy } = column.window;
  const hasNoOrder = orderBy.length > 0 && orderBy.every((key) => isConstant(key) || generated(frame, key));
  return hasNoOrder ? { by: "row_number", step: frame, way: [] } : undefined;
}

function generatedKeys({
  inputs: [left, right],
  using,
  condition,
}: JoinStep): readonly [Generated, Generated] | undefined {
  const pairs =
    using?.map((key) => [key, key] as const) ??
    equalities(condition).flatMap(([a, b]) => [[a, b] as const, [b, a] as const]);
  for (const [a, b] of pairs) {
    const [one, other] = [left && generated(left, a), right && generated(right, b)];
    if (one && other) return [one, other];
  }
  return undefined;
}

/** A view that SQL defines is analysed again at each use, and so gets a new seed. */
function isDrawnAgain({ way }: Generated): boolean {
  return way.some((step) => step.kind === "pass" && step.role === "view" && isSql(step));
}

export default defineRule({
  name: "unstable-join-key",
  category: "correctness",
  level: "warning",
  docs: {
    summary:
      "Two frames joined on `monotonically_increasing_id`, `rand`, `uuid`, or a `row_number` over no real order.",
    why: "These values depend on how the rows happen to lie in partitions, and each side of a join computes its own. On a small sample the two sides agree. On real data rows are dropped or wrongly paired, with no error.",
    bad: `from pyspark.sql import functions as F

names = spark.table("users").select("user_id", "name").withColumn("row", F.monotonically_increasing_id())
ages = spark.table("users").select("user_id", "age").repartition(3).withColumn("row", F.monotonically_increasing_id())
result = names.join(ages, "row")`,
    good: `names = spark.table("users").select("user_id", "name")
ages = spark.table("users").select("user_id", "age").repartition(3)
result = names.join(ages, "user_id")`,
    ignoreWhen: "Any pairing will do, and lost rows do not matter.",
  },
  check(plan, report) {
    for (const join of plan.steps("join")) {
      const [left, right] = generatedKeys(join) ?? [];
      if (!left || !right) continue;
      const isOwn = left.step === right.step;
      if (isOwn && left.by === "uuid" && !isDrawnAgain(left)) continue;
      const isCached = isOwn && left.way.some((step) => cacheOf(step) && right.way.includes(step));
      report({
        step: join,
        harmless: isCached && "a cache keeps the values, unless a block of it is lost",
        message:
          `Each side computes its own ${left.by}(), so this join can drop rows or pair the wrong ones. ` +
          (isOwn ? "Checkpoint or write the frame after it gets the id." : "Join on a key that is in the data."),
        evidence: [left, right].map(({ step }) => [step.site, "the key is made up here"]),
      });
    }
  },
});
