import { namesOf } from "../../columns/column";
import { keepsOrder, skipBack } from "../../plan/lineage";
import type { Plan } from "../../plan/plan";
import { isBroadcastJoin, joinKeys } from "../../plan/shuffles";
import { quoted } from "../../plan/wording";
import { defineRule, type BucketedTable } from "../rule";

const COALESCE = "spark.sql.bucketing.coalesceBucketsInJoin.enabled";
/** Spark's default for `coalesceBucketsInJoin.maxBucketRatio`. */
const MAX_RATIO = 4;

/** The bucketed tables that a file creates, or reads with a configured layout. */
export function bucketedTables(plan: Plan): BucketedTable[] {
  const written = plan
    .steps("write")
    .flatMap(({ to, target, bucketBy }) =>
      to === "table" && target !== undefined && !target.includes("{") && bucketBy?.count !== undefined
        ? { name: target.toLowerCase(), count: bucketBy.count, columns: namesOf(bucketBy.columns) }
        : [],
    );
  const configured = plan.steps("read").flatMap(({ target, table }) =>
    target !== undefined && table?.buckets
      ? {
          name: target.toLowerCase(),
          count: table.buckets.count,
          columns: table.buckets.columns.map((name) => name.toLowerCase()),
        }
      : [],
  );
  return [...written, ...configured];
}

export default defineRule({
  name: "bucket-count-mismatch",
  category: "storage",
  level: "warning",
  docs: {
    summary: "A join of two bucketed tables whose counts differ.",
    why: "Bucketing is paid for at write time so that joins need no shuffle. With different counts, one side is shuffled anyway. The tables can be created in other files of the project, or described under `tables`.",
    bad: `spark.table("users").repartition("user_id").write.bucketBy(8, "user_id").saveAsTable("users_b")
spark.table("events").repartition("user_id").write.bucketBy(16, "user_id").saveAsTable("events_b")
spark.table("events_b").join(spark.table("users_b"), "user_id").write.format("noop").mode("overwrite").save()`,
    good: `spark.table("users").repartition("user_id").write.bucketBy(16, "user_id").saveAsTable("users_b")
spark.table("events").repartition("user_id").write.bucketBy(16, "user_id").saveAsTable("events_b")
spark.table("events_b").join(spark.table("users_b"), "user_id").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: `One count is a multiple of the other, and the cluster sets \`${COALESCE}\`.`,
  },
  check(plan, report) {
    const coalesces = plan.setting(COALESCE)?.value?.toLowerCase() === "true";
    const ratio = Number(plan.setting("spark.sql.bucketing.coalesceBucketsInJoin.maxBucketRatio")?.value ?? MAX_RATIO);
    for (const join of plan.steps("join")) {
      const reads = join.inputs.map((side) => skipBack(side, keepsOrder));
      const names = reads.flatMap((read) =>
        read.kind === "read" && read.from === "table" ? (read.target?.toLowerCase() ?? []) : [],
      );
      if (names.length !== 2 || names[0] === names[1] || isBroadcastJoin(join)) continue;
      report({
        step: join,
        message: "",
        pending: [...names, String(coalesces ? ratio : 1), ...joinKeys(join)],
        evidence: reads.map((read) => [read.site, "a bucketed table is read here"]),
      });
    }
  },
  settle([leftName = "", rightName = "", ratio, ...keys], { bucketed }) {
    const [left, right] = [bucketed.get(leftName), bucketed.get(rightName)];
    if (!left || !right || ![...left.columns, ...right.columns].every((column) => keys.includes(column)))
      return undefined;
    const factor = Math.max(left.count, right.count) / Math.min(left.count, right.count);
    if (Number.isInteger(factor) && factor <= Number(ratio)) return undefined;
    return `${quoted(left.name)} has ${String(left.count)} buckets and ${quoted(right.name)} has ${String(right.count)}, so this join shuffles despite the bucketing. Give both the same count.`;
  },
});
