/** The questions that rules ask about the number of a step's rows. */
import { upstream } from "../plan/lineage";
import { isOneOf } from "../source/tags";
import type { ReadStep, Step } from "../plan/steps";
import { estimate } from "./bounds";
import { isAtMost } from "./rows";

export { estimate };

/** The most bytes that `step` gives, where a size is known. */
export function mostBytes(step: Step): number | undefined {
  return estimate(step).bytes;
}

export function isBounded(step: Step): boolean {
  return estimate(step).bound === "bounded";
}

/** Its rows are bounded, or something says that they are few. */
export function isFew(step: Step): boolean {
  return isAtMost(estimate(step), "few");
}

/** No step has made it small: it is read from a table or folder, or comes from code that we cannot see. */
export function mayBeLarge(step: Step): boolean {
  return !isAtMost(estimate(step), "reduced");
}

/** There is evidence that its rows are many. */
export function isLarge(step: Step): boolean {
  return estimate(step).bound === "large";
}

/** It has rows of a table or folder that is not known to be small, though perhaps not all. */
export function hasStoredRows(step: Step): boolean {
  return !isAtMost(estimate(step), "unknown");
}

/** The same, and none was dropped on the way. */
export function hasAllStoredRows(step: Step): boolean {
  return hasStoredRows(step) && !estimate(step).filtered;
}

/** The tables and paths of unknown size whose sizes would settle that of `steps`. */
export function unsizedSources(steps: readonly Step[]): ReadStep[] {
  const isOpen = (step: Step): boolean => !isBounded(step) && !isOneOf(estimate(step).why.basis, "given", "measured");
  const reads = steps
    .filter(isOpen)
    .flatMap((step) => upstream(step, isOpen))
    .filter((step) => step.kind === "read");
  return [...new Set(reads)].filter((read) => isOpen(read) && isOneOf(read.from, "table", "path", "jdbc"));
}
