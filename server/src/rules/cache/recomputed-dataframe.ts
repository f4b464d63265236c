import { unsafe } from "../../fixes/intent";
import { exclusive } from "../../places/timing";
import { partsOf } from "../../plan/column";
import { consumers, downstream, isRun, isStored, type Run } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { frameName } from "../../plan/wording";
import { isBounded } from "../../size/estimate";
import { defineRule } from "../rule";
import { capitalized } from "../wording";

function costOf(step: Step): string | undefined {
  const appliesUdf =
    step.kind === "project" &&
    step.plan.steps("udf").length > 0 &&
    partsOf(...step.columns).some((part) => part.kind === "udf");
  const cost = step.kind === "join" || step.kind === "aggregate" ? step.kind : appliesUdf ? "UDF" : undefined;
  return cost === undefined || step.rdd || step.inputs.every(isBounded) ? undefined : cost;
}

/** A look at the first rows runs a UDF on only those. */
function paysFor(run: Run, cost: string): boolean {
  return cost !== "UDF" || run.kind !== "action" || !/^(take|show|count)$/.test(run.effect);
}

export default defineRule({
  name: "recomputed-dataframe",
  category: "cache",
  level: "info",
  docs: {
    summary: "A join, an aggregate or a UDF that several actions each run again.",
    why: "A DataFrame or a temp view is a recipe, not a result. Every action computes it from its sources.",
    bad: `totals = spark.table("events").groupBy("user_id").sum("amount")
print(totals.count())
totals.write.format("noop").mode("overwrite").save()`,
    good: `totals = spark.table("events").groupBy("user_id").sum("amount").cache()
print(totals.count())
totals.write.format("noop").mode("overwrite").save()
totals.unpersist()`,
    ignoreWhen: "Computing it again is cheaper than storing it, as when each action reads a different small part.",
    fixes:
      "The frame is cached, and released after its last use (unsafe: it takes memory, and no longer sees changes to its sources).",
  },
  check(plan, report) {
    const costs = new Map<Step, readonly [Step, string]>();
    for (const step of plan.all) {
      if (isStored(step) || isRun(step) || step.streaming) continue;
      const own = costOf(step);
      const inherited = step.inputs.map((input) => costs.get(input)).find(Boolean);
      const cost = own === undefined ? inherited : ([step, own] as const);
      if (!cost) continue;
      const next = consumers(step);
      const runs =
        next.length > 1
          ? downstream(step, (each) => !isStored(each))
              .filter(isRun)
              .filter((run) => paysFor(run, cost[1]))
          : [];
      const [first] = runs;
      const again = first && runs.find((run) => run !== first && !exclusive(run.timing, first.timing));
      // Below a fork, the cost is explained here.
      if (!again) costs.set(step, cost);
      if (
        !again ||
        runs.filter((run) => run.kind === "write" || run.kind === "cache" || run.effect !== "show").length <
          (plan.notebook ? 2 : 1)
      )
        continue;
      const made = step.kind === "pass" && step.role === "view" ? (step.inputs[0] ?? step) : step;
      report({
        step: made,
        message: `${capitalized(frameName(step))} is computed again, ${cost[1]} included, by each of ${String(runs.length)} actions. Cache it, and release it afterwards.`,
        evidence: runs.slice(0, 3).map((run) => [run.site, "computed here"]),
        fixes: [
          downstream(step).every((each) => !each.escapes) &&
            unsafe("Cache it, and release it after its last use (takes memory)", {
              kind: "cache",
              site: made.site,
              after: runs.map((run) => run.site),
            }),
        ],
      });
    }
  },
});
