import { unsafe } from "../../fixes/intent";
import { locationOf } from "../../places/site";
import { defineRule } from "../rule";

export default defineRule({
  name: "bucket-count-not-power-of-two",
  category: "storage",
  core: true,
  level: "warning",
  docs: {
    summary: "A number of buckets that is not a power of two.",
    why: "Two bucketed tables join without a shuffle when their counts are equal, or, with `spark.sql.bucketing.coalesceBucketsInJoin.enabled`, when one is a multiple of the other. Powers of two keep every table's count a multiple of every smaller one.",
    bad: `spark.table("users").repartition("user_id").write.bucketBy(12, "user_id").saveAsTable("users_bucketed")`,
    good: `spark.table("users").repartition("user_id").write.bucketBy(16, "user_id").saveAsTable("users_bucketed")`,
    ignoreWhen: "The table must match another one that already has this count.",
    fixes: "The power of two below, or above, in the constant if there is one (unsafe: it changes the stored layout).",
    convention:
      "A power of two is not faster by itself: 12 buckets join 12 with no shuffle. It keeps future tables compatible.",
  },
  check(plan, report) {
    for (const step of plan.steps("buckets")) {
      const { count, countSite } = step;
      if (count < 1 || !Number.isInteger(count) || Number.isInteger(Math.log2(count))) continue;
      const below = 2 ** Math.floor(Math.log2(count));
      const nearestFirst = count - below < 2 * below - count ? [below, 2 * below] : [2 * below, below];
      report({
        step,
        at: locationOf(countSite),
        message: `A table with ${String(count)} buckets joins without a shuffle only with tables of a matching count. Powers of two are no faster, but all divide each other: use ${String(below)} or ${String(2 * below)} to keep tables compatible.`,
        fixes: nearestFirst.map((power) =>
          unsafe(`Use ${String(power)} buckets (changes the stored layout)`, {
            kind: "set-number",
            site: countSite,
            from: count,
            to: power,
          }),
        ),
      });
    }
  },
});
