import type { Step } from "../plan/steps";
import { MB } from "../spark/data/sizes";

/** What an estimate rests on, strongest first. */
export type Basis = "given" | "measured" | "code" | "name" | "assumed";

export interface Why {
  readonly basis: Basis;
  /** In the user's words, as the end of a sentence. */
  readonly reason: string;
}

/** What is known of a number of rows, from the fewest to the most. */
export const BOUNDS = [
  /** A limit, local data or a given size makes them few. */
  "bounded",
  /** Nothing limits them, but a name or a filter on a key says that they are few. */
  "few",
  /** They are fewer than their source has, as after an aggregate. */
  "reduced",
  /** They come from code that we cannot see. */
  "unknown",
  /** They are the rows of a table or folder. That is no evidence that they are many. */
  "unbounded",
  /** The same, with evidence that they are many. */
  "large",
] as const;

export type Bound = (typeof BOUNDS)[number];

/** How many rows a step can give. */
export interface Rows {
  readonly bound: Bound;
  /** Upper bounds, where they are known. */
  readonly count?: number;
  readonly bytes?: number;
  /** Rows or columns were dropped since `cause`, so the truth may be far below the upper bounds. */
  readonly narrowed?: boolean;
  /** Rows were dropped since `cause`. */
  readonly filtered?: boolean;
  /** The step that decided `bound`, and how. */
  readonly cause: Step;
  readonly why: Why;
}

/** Up to here, a table is small enough for a driver or a single task. */
export const SMALL_BYTES = 200 * MB;
export const SMALL_COUNT = 1_000_000;

/** All fields are there from the start, so that V8 sees one shape. */
export function newRows(bound: Bound, cause: Step, why: Why, count?: number): Rows {
  return { bound, count, bytes: undefined, narrowed: false, filtered: false, cause, why };
}

export function isAtMost({ bound }: Rows, most: Bound): boolean {
  return BOUNDS.indexOf(bound) <= BOUNDS.indexOf(most);
}

export function byCode(reason: string): Why {
  return { basis: "code", reason };
}

export function byName(reason: string): Why {
  return { basis: "name", reason };
}
