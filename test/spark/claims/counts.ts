/** What can be counted in a program's outcome. */
import type { Outcome, Task } from "../session";

export function total(outcome: Outcome, metric: keyof Task): number {
  return outcome.stages.flat().reduce((sum, task) => sum + task[metric], 0);
}

export function lastStage(outcome: Outcome): readonly Task[] {
  return outcome.stages.at(-1) ?? [];
}

/** The most rows that a shuffle gave to one task. */
export function largestTask(outcome: Outcome): number {
  return Math.max(...outcome.stages.flat().map((task) => task.rowsReceived));
}

export function lastPlan(outcome: Outcome): string {
  return outcome.plans.at(-1) ?? "";
}

/** The operators of the last query, as it ran: adaptive execution also prints the plan that it began with. */
export function operators(outcome: Outcome): string[] {
  const [tree = ""] = lastPlan(outcome).split(/\n\n|== Initial Plan ==/);
  return [...tree.matchAll(/^[ :+*-]*([A-Z]\w+)/gm)].map(([, name = ""]) => name);
}

export function countOf(outcome: Outcome, operator: string): number {
  return operators(outcome).filter((name) => name === operator).length;
}

export function exchanges(outcome: Outcome): number {
  return countOf(outcome, "Exchange");
}
