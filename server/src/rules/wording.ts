/** Phrases that several rules' messages share. */
import type { Site } from "../places/site";
import { inputOf, isSql } from "../plan/lineage";
import type { Step } from "../plan/steps";
import { estimate } from "../size/estimate";
import { formatCount, formatSize } from "../spark/data/sizes";

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** How a step is written: `orderBy()`, or SQL's `ORDER BY`. */
export function spelled(step: Step, sql: string): string {
  return isSql(step) ? sql : `${step.method}()`;
}

/** Such as "up to 2 TB", where table sizes are given. */
export function knownSize(step: Step): string | undefined {
  const { bytes, count } = estimate(step);
  if (bytes !== undefined) return `up to ${formatSize(bytes)}`;
  return count === undefined ? undefined : `up to ${formatCount(count)} rows`;
}

/** Points at the step that decided how many rows reach `step`. */
export function whereRead(step: Step): readonly [Site, string] {
  const { cause, bound } = estimate(inputOf(step));
  const narrowedHere = `${cause.kind === "read" ? "read" : "reduced"} here, but not limited`;
  const notes = {
    large: "read here, never limited",
    unbounded: "read here, never limited",
    reduced: narrowedHere,
    few: narrowedHere,
    unknown: "comes from here, with a size that is not known",
    bounded: "bounded here",
  };
  return [cause.site, notes[bound]];
}
