/** What the rules about joins without an equality share. */
import { partsOf } from "../../flow/column";
import { downstream, keepsOrder } from "../../flow/lineage";
import { broadcastHint, equalities, isReadable } from "../../flow/shuffles";
import type { JoinStep } from "../../flow/steps";
import { isBounded } from "../scale";

export function hasSmallSide(join: JoinStep): boolean {
  return join.inputs.some((side) => isBounded(side) || broadcastHint(side) !== undefined);
}

/** Spark moves a later equality into the join, also past other joins. A filter that we cannot read may be one. */
export function isMatchedLater(join: JoinStep): boolean {
  return downstream(join, (step) => keepsOrder(step) || step.kind === "join").some(
    (step) =>
      step.kind === "filter" &&
      (partsOf(step.condition).some((part) => equalities(part).length > 0) || !isReadable(step.condition)),
  );
}
