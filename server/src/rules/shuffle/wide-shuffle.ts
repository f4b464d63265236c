import { namesOf, namesRead } from "../../columns/column";
import { isComplete } from "../../columns/schema";
import { consumers, inputOf, isStored, keepsOrder, skipBack } from "../../plan/lineage";
import { shuffles } from "../../plan/shuffles";
import type { Step } from "../../plan/steps";
import { mayBeLarge } from "../../size/estimate";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";

/** The step that narrows `barrier`'s rows, if all that is computed from it goes through that one step. */
function narrowing(barrier: Step): Step | undefined {
  const [next, other] = consumers(barrier);
  if (!next || other || barrier.escapes) return undefined;
  if (next.kind === "filter") return namesRead([next.condition]).length > 0 ? next : undefined;
  const isNarrow =
    next.kind === "project" &&
    !next.keepsOthers &&
    next.columns.length <= 3 &&
    namesOf(next.columns).length === next.columns.length;
  return isNarrow && !(isComplete(barrier.schema) && barrier.schema.output.length <= 2 * next.columns.length)
    ? next
    : undefined;
}

export default defineRule({
  name: "wide-shuffle",
  category: "shuffle",
  level: "info",
  docs: {
    summary: "A filter or narrow `select` that comes after a cache or an opaque function, behind a shuffle.",
    why: "Spark moves filters and projections to the source by itself, but not through a cache, a checkpoint or a function that it cannot see into. The shuffle before that point carries rows and columns that are then dropped.",
    bad: `joined = spark.table("events").join(spark.table("users"), "user_id").cache()
german = joined.filter("country = 'DE'")
german.write.format("noop").mode("overwrite").save()
print(german.count())
joined.unpersist()`,
    good: `german = spark.table("events").join(spark.table("users"), "user_id").filter("country = 'DE'").cache()
german.write.format("noop").mode("overwrite").save()
print(german.count())
german.unpersist()`,
    ignoreWhen: "Other code reads the whole cache, or the function needs the rows that are dropped.",
  },
  check(plan, report) {
    for (const barrier of plan.all) {
      const isOpaque = barrier.kind === "map" && !barrier.rdd && barrier.method === "filter";
      const next = (isOpaque || isStored(barrier)) && mayBeLarge(barrier) ? narrowing(barrier) : undefined;
      const shuffle = next && skipBack(isOpaque || barrier.kind === "pass" ? inputOf(barrier) : barrier, keepsOrder);
      if (!next || !shuffle || !isOneOf(shuffle.kind, "join", "repartition", "sort") || !shuffles(shuffle)) continue;
      report({
        step: next,
        message: `Spark cannot move this ${next.kind === "filter" ? "filter" : "select"} back through the ${isOpaque ? "function" : "cache"}, so the ${shuffle.kind} before it shuffles data that is then dropped. Apply it earlier.`,
        evidence: [[shuffle.site, "shuffled here"]],
      });
    }
  },
});
