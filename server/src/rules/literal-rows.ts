import { partsOf, type Column } from "../flow/column";
import { inputOf } from "../flow/lineage";
import type { Plan } from "../flow/plan";
import type { Step, UdfStep } from "../flow/steps";

/** Its rows come from a list that is written out in the code. */
function isLiteral(step: Step): boolean {
  const source = step.rows.cause ?? step;
  return (
    step.rows.bound === "bounded" &&
    source.kind === "read" &&
    /^(createDataFrame|parallelize)$/.test(source.method) &&
    source.rows.count !== undefined
  );
}

/** Gives a test: whether a UDF is applied, and only to a few rows that are written out in the code. */
export function usesOnLiterals(plan: Plan): (udf: UdfStep) => boolean {
  const onLiterals = new Set<Column>();
  const note = (step: Step, columns: readonly Column[]): void => {
    if (isLiteral(inputOf(step))) for (const part of partsOf(...columns)) onLiterals.add(part);
  };
  if (plan.steps("udf").length > 0) {
    for (const step of plan.steps("project")) note(step, step.columns);
    for (const step of plan.steps("filter")) note(step, [step.condition]);
    for (const step of plan.steps("aggregate")) note(step, [...step.keys, ...step.aggregates]);
  }
  return ({ calls }) => calls.length > 0 && calls.every(({ column }) => onLiterals.has(column));
}
