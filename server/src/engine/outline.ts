import type { Measurement } from "../plan/measured";
import type { Range, Span } from "../source/document";

/** One operation of a file's plan, in words that a user can read. */
export interface OutlineStep {
  readonly id: number;
  readonly kind: string;
  /** Such as `read prod.events` or `join on user_id`. Holds the user's text. */
  readonly label: string;
  readonly variable?: string;
  readonly path: string;
  readonly range: Range;
  /** Where the whole call ends; an inlay hint goes there. */
  readonly callEnd: Range;
  readonly inputs: readonly number[];
  /** It stands for a frame whose origin is not in sight. */
  readonly unseen: boolean;
  readonly shuffles: boolean;
  /** Steps with the same number run in one stage. */
  readonly stage: number;
  readonly shufflesSoFar: number;
  readonly sources: readonly string[];
  /** Such as `at most 10 rows`, `unbounded` or `up to 2 TB`. */
  readonly size: string;
  readonly columns: readonly string[];
  /** Whether `columns` names all of them. */
  readonly allColumnsKnown: boolean;
  /** The names that it has and its input has not, and the reverse. Absent where there are none. */
  readonly added?: readonly string[];
  readonly dropped?: readonly string[];
  readonly cached: boolean;
  readonly streaming: boolean;
  /** From the newest imported run that has the step, unless the step has changed since. */
  readonly measured?: Measurement;
}

/** One call of a function. */
export interface OutlineCall {
  /** Its name, and which of the calls of that name it is. */
  readonly key: string;
  readonly name: string;
  /** Where the call is made or, for a function that nothing calls, where that is defined. */
  readonly path: string;
  readonly range: Range;
  /** The function's code, if that is in the outline's file. */
  readonly body?: Span;
}

/** What a step runs in, the outermost first. */
export interface Surroundings {
  readonly calls: readonly OutlineCall[];
  readonly arms: readonly { readonly branch: number; readonly arm: number }[];
  /** Those in the outline's file that lead to it: its calls', and its own. */
  readonly statements: readonly Span[];
  /** It reads a table, a path or a database. */
  readonly isStoredData: boolean;
}

export interface PlanOutline {
  /** Inputs come before the steps that use them. */
  readonly steps: readonly OutlineStep[];
  /** The names and method names in this file that stand for a step. */
  readonly references: readonly (Span & { readonly step: number })[];
  /** By the id of the step. */
  readonly surroundings?: ReadonlyMap<number, Surroundings>;
}
