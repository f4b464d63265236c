/** What the rules about collecting share. */
import { inputOf } from "../../flow/lineage";
import type { Plan } from "../../flow/plan";
import type { ActionStep } from "../../flow/steps";
import type { Severity } from "../rule";
import { severityAt } from "../scale";
import { mayFitAmong } from "../smallness";

export function collectsOf(plan: Plan): ActionStep[] {
  return plan.steps("action").filter((action) => action.effect === "collect");
}

/** Gives the level of a finding about one of the plan's collects. */
export function collectSeverity(plan: Plan): (collect: ActionStep) => Severity {
  const mayFit = mayFitAmong(plan, collectsOf(plan));
  return (collect) => (mayFit(collect) ? "info" : severityAt(inputOf(collect)));
}
