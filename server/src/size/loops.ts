/** How many rounds a loop has. */
import type { LoopRun } from "../places/timing";

/** A list up to this long does not make a plan grow out of hand. */
export const SHORT_LIST = 12;
const LONG_LIST = 20;

/** Why a loop is not known to be long; undefined if it goes through a long list, or all of a frame's columns. */
export function whyShort({ rounds, thinned, overNames }: LoopRun): string | undefined {
  if (thinned && (overNames || rounds !== undefined)) return "a condition picks only some items of the list";
  if (rounds !== undefined) return rounds < LONG_LIST ? `it has only ${String(rounds)} rounds` : undefined;
  return overNames ? undefined : "nothing shows that the list is long";
}

/** It goes through items. In Scala, what we cannot see may be an `Option`, unless its name is a plural. */
export function goesThroughItems({ conditional, sourceName = "" }: LoopRun): boolean {
  const isPlural = /([^su]s|List|Seq|Array)$/.test(sourceName);
  return !conditional || isPlural;
}
