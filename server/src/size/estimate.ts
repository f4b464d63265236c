import { keepsOrder, perStep, skipBack, upstream } from "../plan/lineage";
import type { ReadStep, Step } from "../plan/steps";
import { rowsOf } from "./bounds";
import { namesDimension } from "./names";
import { hasKnownSize, type Rows, type Why } from "./rows";
import { signAtUse, signOfFew } from "./signs";

export interface Estimate extends Why {
  readonly bound: Rows["bound"];
  /** What to expect, all signs weighed. */
  readonly likely: "few" | "many" | "unknown";
  /** Upper bounds, where they are known. */
  readonly count?: number;
  readonly bytes?: number;
  /** A filter or projection stands between the known size and here, so the truth may be far lower. */
  readonly narrowed?: boolean;
  /** The step that decided `bound`. */
  readonly cause: Step;
}

/** An aggregate or a sample leaves fewer rows than it got, and only a sign tells whether that is few. */
function likelihood({ bound, cause }: Rows): Estimate["likely"] {
  if (bound === "reduced") return cause.kind === "filter" || cause.kind === "read" ? "few" : "unknown";
  return bound === "bounded" ? "few" : bound === "unbounded" ? "many" : "unknown";
}

const FEW_CALLS = 10_000;

const isMultiplied: (step: Step) => boolean = perStep(
  (step) =>
    step.kind === "join" || (step.kind !== "aggregate" && step.kind !== "limit" && step.inputs.some(isMultiplied)),
);

/** How many rows `step` gives, on what basis, and why. With `user`, the way in which that step uses them counts too. */
export function estimate(step: Step, user?: Step): Estimate {
  const rows = rowsOf(step);
  const { why, bound, count, bytes, narrowed, cause } = rows;
  const likely = likelihood(rows);
  const sign = signOfFew(step) ?? (user && likely !== "few" ? signAtUse(step, user) : undefined);
  // A UDF's cost grows with every row, so a name is too weak a sign, and so is a bound that nobody has counted.
  const isTooWeak =
    user?.kind === "udf" &&
    likely !== "unknown" &&
    ((sign ?? why).basis === "name" || (count ?? 0) > FEW_CALLS || isMultiplied(step));
  const { basis, reason } = isTooWeak ? why : (sign ?? why);
  const weighed = isTooWeak ? (likely === "few" ? "unknown" : likely) : sign ? "few" : likely;
  return { bound, count, bytes, narrowed, cause, basis, reason, likely: weighed };
}

/** The most bytes that `step` gives, where a size is known. */
export function mostBytes(step: Step): number | undefined {
  return rowsOf(step).bytes;
}

export function isBounded(step: Step): boolean {
  return rowsOf(step).bound === "bounded";
}

/** No step has made it small: it is read whole, or comes from code that we cannot see. */
export function mayBeLarge(step: Step): boolean {
  const { bound } = rowsOf(step);
  return bound === "unbounded" || bound === "unknown";
}

/** A filter on a key has picked a row or a few, or it is named as a table that others refer to. */
export function isLookUp(step: Step): boolean {
  const { bound, cause } = rowsOf(step);
  if (bound === "reduced") return cause.kind === "filter";
  const source = skipBack(step, keepsOrder);
  return source.kind === "read" && source.table === undefined && namesDimension(source.target ?? "");
}

/** The tables and paths of unknown size whose sizes would settle that of `steps`. */
export function unsizedSources(steps: readonly Step[]): ReadStep[] {
  const isOpen = (step: Step): boolean => !isBounded(step) && !hasKnownSize(rowsOf(step));
  const reads = steps
    .filter(isOpen)
    .flatMap((step) => upstream(step, isOpen))
    .filter((step) => step.kind === "read");
  return [...new Set(reads)].filter((read) => isOpen(read) && /^(table|path|jdbc)$/.test(read.from));
}
