/** What the rules about joins without an equality share. */
import { partsOf, type Column } from "../../columns/column";
import { downstream, keepsOrder } from "../../plan/lineage";
import { broadcastHint, equalities, isReadable } from "../../plan/shuffles";
import type { JoinStep } from "../../plan/steps";
import { isFew } from "../../size/estimate";

export function hasSmallSide(join: JoinStep): boolean {
  return join.inputs.some((side) => isFew(side) || broadcastHint(side) !== undefined);
}

/** Sedona and Databricks plan a join on such a predicate with a spatial index. */
export function isSpatial(condition: Column): boolean {
  return partsOf(condition).some((part) => part.kind === "apply" && /^(st|rs)_/i.test(part.name));
}

function mayMatch(condition: Column | undefined): boolean {
  return (
    condition !== undefined &&
    (!isReadable(condition) || isSpatial(condition) || partsOf(condition).some((part) => equalities(part).length > 0))
  );
}

/**
 * Spark moves a later equality into the join, from a filter or from the spare terms of the next join's condition.
 * A filter that we cannot read may be one.
 */
export function isMatchedLater(join: JoinStep): boolean {
  return downstream(join, (step) => keepsOrder(step) || step.kind === "join").some((step) =>
    step.kind === "join"
      ? step !== join && equalities(step.condition).length > 1
      : step.kind === "filter" && mayMatch(step.condition),
  );
}
