/** What Spark Connect does otherwise because it analyses a query only when it is run. */
import { framesOf } from "../../places/timing";
import { downstream, isRun } from "../../plan/lineage";
import type { Plan } from "../../plan/plan";
import type { PassStep, Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import type { Report } from "../rule";

function isView(step: Step): step is PassStep {
  return step.kind === "pass" && step.role === "view" && step.name !== undefined;
}

/** A read that is there only to raise, in a `try` that waits for it. */
function probes(plan: Plan): Report[] {
  return plan.steps("read").flatMap((step) => {
    const isCaught = framesOf(step.timing).some((frame) => frame.kind === "try" && frame.catches);
    if (!step.discarded || !isCaught || step.from !== "table" || step.outputs.length > 0) return [];
    return {
      step,
      message:
        "On Spark Connect this only builds a plan, and raises nothing for a missing table. Use catalog.tableExists().",
    };
  });
}

function replacedViews(plan: Plan): Report[] {
  const latest = new Map<string | undefined, PassStep>();
  return plan.steps("pass").flatMap((step) => {
    if (!isView(step)) return [];
    const earlier = latest.get(step.name?.toLowerCase());
    latest.set(step.name?.toLowerCase(), step);
    // A view keeps the plan that it was made of, so what goes through another view is safe.
    const late =
      earlier && downstream(earlier, (each) => !isView(each)).find((each) => isRun(each) && each.id > step.id);
    if (!late || late.timing.root !== step.timing.root) return [];
    return {
      step,
      message: `On Spark Connect a frame looks a view up when it runs, so one that was read from the earlier ${quoted(step.name ?? "")} now gets these rows. Give this view a name of its own.`,
      evidence: [[late.site, "the earlier frame runs here"]],
    };
  });
}

export function lazyAnalysisIn(plan: Plan): Report[] {
  return [...probes(plan), ...replacedViews(plan)];
}
