import type { Basis } from "../size/rows";
import type { Range, Span, TextEdit } from "../source/document";

export type Severity = "error" | "warning" | "info";
export type Level = Severity | "off";
export type Safety = "safe" | "unsafe";

export interface Fix {
  readonly title: string;
  readonly safety: Safety;
  /** In the text of the finding's document: sorted, never overlapping, with the document's own line ends. */
  readonly edits: readonly TextEdit[];
  /** It throws rows away, so only an editor offers it, and nothing applies it in bulk. */
  readonly dropsRows?: boolean;
  /** It is safe only if no other file imports the value. */
  readonly ifNotImported?: boolean;
  /** It is offered only if no file of the project makes the table with this key. */
  readonly unlessMade?: string;
  /** It lessens the fault, and the finding stays. */
  readonly onlyEases?: boolean;
  /** Where the blocks start that it takes statements from. Only one fix at a time may do so. */
  readonly blocks?: readonly number[];
}

export interface Evidence {
  /** The key of the table whose first writer this is. */
  readonly table?: string;
  readonly path: string;
  readonly range: Range;
  readonly message: string;
}

/** What a finding about scale rests on. */
export interface Size {
  readonly basis: Basis;
  readonly reason: string;
  /** The tables and paths of unknown size that would settle it. Parts known only at run time read as `{name}`. */
  readonly sources: readonly string[];
  /** Where each is read, or the call that leads there: the start of that statement. */
  readonly reads: readonly { readonly name?: string; readonly path: string; readonly offset: number }[];
}

/** A table or path whose rows reach a finding about scale. */
export interface Feed {
  readonly name: string;
  /** Something shows that they are many. */
  readonly large: boolean;
}

export interface Finding {
  readonly rule: string;
  readonly severity: Severity;
  readonly path: string;
  readonly span: Span;
  readonly range: Range;
  /** The statement around the finding; for a compound statement, its head. Suppression comments go by it. */
  readonly statement: Span;
  /** What is wrong, what to do, and what the level rests on. */
  readonly message: string;
  readonly size?: Size;
  /** Those of all callers. `size` speaks of the worst alone. */
  readonly feeds?: readonly Feed[];
  readonly related: readonly Evidence[];
  /** The preferred fix comes first. */
  readonly fixes: readonly Fix[];
}

/** What the user's choices make of a rule in one file: a level, or "default" for the level that the rule reports. */
export type RuleLevels = (rule: string, path: string) => Level | "default";
