/** Finds the steps that read or write a table, for the work that a table format does on their behalf. */
import type { Step } from "../../plan/steps";
import { most } from "../summary";
import type { Command } from "../log/application";
import type { Operator } from "../log/operators";
import { type Expected, expectedOf } from "./expected";
import { LIKELY, likeness, POSSIBLE } from "./likeness";

function closest(options: readonly Expected[], operator: Operator, least: number): Expected[] {
  const best = most(options, (each) => likeness(each, operator));
  const highest = Math.max(least, best ? likeness(best, operator) : least);
  return options.filter((each) => likeness(each, operator) === highest);
}

/** Those of `options` that read the table at `path`, by a name that tells. */
export function readersOf(path: string, options: readonly Expected[]): Expected[] {
  return closest(options, { kind: "read", source: "storage", path }, LIKELY);
}

/** Those of `steps` that can have started the command, by its kind and its target alone. */
export function startersOf({ kind, target }: Command, steps: readonly Step[]): Expected[] {
  const own = (isWanted: (step: Step) => boolean): Expected[] =>
    steps.filter(isWanted).flatMap((step) => expectedOf(step).slice(-1));
  // In our plan, a `DELETE` or an `UPDATE` is a read of the counts that it gives.
  if (kind === "change")
    return closest(
      own((step) => step.kind === "read" && step.changesBy !== undefined),
      { kind: "read", source: "storage", ...target },
      LIKELY,
    );
  const write: Operator = { kind: "write", ...target, merges: kind === "merge" };
  return closest(
    own((step) => step.kind === "write"),
    write,
    kind === "merge" ? POSSIBLE : LIKELY,
  );
}
