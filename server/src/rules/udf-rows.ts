import { partsOf, type Column } from "../flow/column";
import { inputOf } from "../flow/lineage";
import type { Plan } from "../flow/plan";
import type { Step, UdfStep } from "../flow/steps";
import { looksSmall } from "./smallness";

/** A `range` or a `limit` may be as long as any table, and a UDF's cost grows with every row. */
function isFew(step: Step): boolean {
  return looksSmall(step) && !/^(range|limit)$/.test((step.rows.cause ?? step).method);
}

/** Gives a test: whether a UDF is applied, and only to rows that come from the driver or look few. */
export function usesOnFewRows(plan: Plan): (udf: UdfStep) => boolean {
  const onFew = new Set<Column>();
  const note = (step: Step, columns: readonly Column[]): void => {
    if (isFew(inputOf(step))) for (const part of partsOf(...columns)) onFew.add(part);
  };
  if (plan.steps("udf").length > 0) {
    for (const step of plan.steps("project")) note(step, step.columns);
    for (const step of plan.steps("filter")) note(step, [step.condition]);
    for (const step of plan.steps("aggregate")) note(step, [...step.keys, ...step.aggregates]);
  }
  return ({ calls }) => calls.length > 0 && calls.every(({ column }) => onFew.has(column));
}
