import { downstream, isRun } from "./lineage";
import type { Step } from "./steps";

function isCheckpoint(step: Step): step is Extract<Step, { kind: "pass" }> {
  return step.kind === "pass" && step.role === "checkpoint";
}

/** By the time of `later`, a checkpoint may hold the step's rows, so that what it came from is not read again. */
export function mayBeCheckpointed(step: Step, later: Step): boolean {
  // An RDD is marked in place, and a DataFrame gives a new one.
  const checkpoint = [step, ...(step.rdd ? step.outputs : [])].find(isCheckpoint);
  if (!checkpoint || checkpoint.id > later.id) return false;
  return !checkpoint.lazy || downstream(step).some((each) => each.id < later.id && (isRun(each) || each.escapes));
}
