/** How many rounds a loop has. */
import type { LoopRun } from "../places/timing";

/** A list up to this long does not make a plan grow out of hand. */
export const SHORT_LIST = 12;
const LONG_LIST = 20;

/** Something tells of its length: a number of rounds, or that it goes through a frame's columns. */
export function hasLength({ rounds, overNames }: LoopRun): boolean {
  return rounds !== undefined || overNames === true;
}

/** Why a loop that has a length may be short all the same. */
export function whyShort({ rounds = Infinity, thinned }: LoopRun): string | undefined {
  if (thinned) return "a condition picks only some items of the list";
  return rounds < LONG_LIST ? `it has only ${String(rounds)} rounds` : undefined;
}

/** It goes through items. In Scala, what we cannot see may be an `Option`, unless its name is a plural. */
export function goesThroughItems({ conditional, sourceName = "" }: LoopRun): boolean {
  const isPlural = /([^su]s|List|Seq|Array)$/.test(sourceName);
  return !conditional || isPlural;
}
