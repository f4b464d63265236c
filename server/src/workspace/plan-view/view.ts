/** One part of a file's plan, folded, as the editor and `sparkvet plan` show it. */
import type { Range, SourceDocument } from "../../source/document";
import { type Card, cardsOf } from "./cards";
import { endsOf, leadingTo, type PlacedStep, shufflesInOneRun } from "./graph";
import type { Part } from "./parts";

export interface PartView {
  readonly shuffles: number;
  /** Such as `14 steps, 2 shuffles`. */
  readonly summary: string;
  readonly cards: readonly Card[];
}

export function placeOf({ cell, line }: Range): string {
  return `${cell === undefined ? "" : `cell ${cell} `}line ${line}`;
}

export function titleOf({ label, range }: Part): string {
  return range ? `${label}, ${placeOf(range)}` : label;
}

export function whyEmpty(name: string, { ignored }: SourceDocument): string {
  if (ignored === "unmarked-sql")
    return `${name} is not marked as Spark SQL, so it is not read. Add it to "sql" in the configuration.`;
  return ignored ? `${name} is not code for Spark.` : `${name} has no Spark operations.`;
}

export function viewOf(part: Part, all: readonly PlacedStep[], isOpen: (key: string) => boolean): PartView {
  const steps = leadingTo(part.ends, all);
  const shuffles = shufflesInOneRun(steps);
  const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const scope = endsOf(steps).length > 1 ? " in the costliest result" : " in one run";
  const isAll = shuffles === steps.filter((step) => step.shuffles).length;
  return {
    shuffles,
    summary: `${counted(steps.length, "step")}, ${counted(shuffles, "shuffle")}${isAll ? "" : scope}`,
    cards: cardsOf(steps, part.within, isOpen),
  };
}
