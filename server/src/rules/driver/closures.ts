import type { Plan } from "../../flow/plan";
import type { Closure, Step } from "../../flow/steps";

/** The steps that ship a function to the executors, each with what that function does. */
export function shippedFunctions(plan: Plan): (readonly [Step, Closure])[] {
  return [...plan.steps("udf"), ...plan.steps("map"), ...plan.steps("action")].flatMap((step) =>
    step.closure ? [[step, step.closure] as const] : [],
  );
}
