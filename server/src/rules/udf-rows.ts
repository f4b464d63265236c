import { partsOf, type Column } from "../flow/column";
import { inputOf, keepsOrder, skipBack } from "../flow/lineage";
import type { Plan } from "../flow/plan";
import type { Step, UdfStep } from "../flow/steps";
import { namesListing } from "../spark/size-hints";
import { hasKnownSize, sumsByCategory } from "./smallness";

/** A UDF's cost grows with every row, so a table's name is too weak a sign, and a join or a `range` can give any number. */
function isFew(step: Step): boolean {
  const source = skipBack(step, (each) => keepsOrder(each) || each.kind === "map" || each.kind === "sort");
  if (source.kind === "aggregate") return source.keys.length === 0 || sumsByCategory(source);
  if (source.kind !== "read" || source.method === "range" || hasKnownSize(source)) return false;
  return (
    source.rows.bound === "bounded" ||
    source.inProject === true ||
    (source.from === "parameter" && namesListing(source.variable ?? ""))
  );
}

/** Gives a test: whether a UDF is applied, and only to rows that the code shows to be few. */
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
