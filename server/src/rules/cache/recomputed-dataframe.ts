import { unsafe } from "../../fixes/intent";
import { exclusive, loopsOf } from "../../places/timing";
import { partsOf } from "../../columns/column";
import { consumers, downstream, isRun, isStored, roundSteps, upstream, type Run } from "../../plan/lineage";
import type { CarryStep, Step } from "../../plan/steps";
import { frameName } from "../../plan/wording";
import { hasStoredRows, isFew, isLarge } from "../../size/estimate";
import { isOneOf } from "../../source/tags";
import { defineRule, type Report } from "../rule";
import { capitalized } from "../wording";

function costOf(step: Step): string | undefined {
  const appliesUdf =
    step.kind === "project" &&
    step.plan.steps("udf").length > 0 &&
    partsOf(...step.columns).some((part) => part.kind === "udf");
  const cost = step.kind === "join" || step.kind === "aggregate" ? step.kind : appliesUdf ? "UDF" : undefined;
  return cost === undefined || step.rdd || !step.inputs.some(hasStoredRows) ? undefined : cost;
}

/**
 * A look at the first rows runs a UDF on only those. A count or a look is cheap enough to repeat, unless the data is
 * known to be large.
 */
function paysFor(run: Run, [step, cost]: readonly [Step, string]): boolean {
  if (run.kind !== "action" || !isOneOf(run.effect, "take", "show", "count")) return true;
  return cost !== "UDF" && step.inputs.some(isLarge);
}

/** The RDDs from before a loop that each of its rounds joins with, or that it otherwise builds on, with the step that does. */
function reusedInRounds(carry: CarryStep): [Step, Step][] {
  const [loop] = loopsOf(carry.timing);
  if (!carry.rdd || !loop || (loop.rounds ?? 3) < 3) return [];
  return roundSteps(carry).flatMap((user) =>
    user.inputs.flatMap((input): [Step, Step][] => {
      const isUncached = upstream(input, (step) => !isStored(step)).some(
        (step) => step.kind === "read" && !isStored(step),
      );
      return input.id < loop.firstStep && user.kind !== "choice" && isUncached && !isStored(input) && !isFew(input)
        ? [[input, user]]
        : [];
    }),
  );
}

export default defineRule({
  name: "recomputed-dataframe",
  category: "cache",
  level: "info",
  docs: {
    summary:
      "A join, an aggregate or a UDF that several actions each run again, or an uncached RDD that each round of a loop builds on.",
    why: "A DataFrame or a temp view is a recipe, not a result. Every action computes it from its sources. A `count`, `show` or `take` counts as such an action only where the data is known to be large.",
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
    for (const [rdd, user] of plan.steps("carry").flatMap(reusedInRounds))
      report({
        step: user,
        ifLarge: [rdd],
        message: `${capitalized(frameName(rdd, "an RDD"))} is computed again for every round of this loop. Cache it before the loop.`,
        evidence: [[rdd.site, "made here, and not cached"]],
      });
    // Where the same actions repeat several frames, one cache is all that we ask for: that of the last.
    const byRuns = new Map<string, Report>();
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
              .filter((run) => paysFor(run, cost))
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
      byRuns.set(
        runs
          .map(({ id }) => id)
          .sort()
          .join(),
        {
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
        },
      );
    }
    for (const finding of byRuns.values()) report(finding);
  },
});
