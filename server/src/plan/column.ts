import type { Location, Site } from "../places/site";
import type { Step, UdfStep } from "./steps";
import type { Timing } from "../places/timing";

/** A Spark `Column`, whichever language built it. */
export type Column = Reference | Constant | Apply | Alias | Windowed | UdfCall | Unreadable;

export interface Reference {
  readonly kind: "reference";
  /** As written: `*`, `a` or `alias.a`. */
  readonly name: string;
  /** The frame that it was taken from, as in `df["a"]`. */
  readonly frame?: Step;
  /** Where the name is written, inside any quotes. Absent if it was computed. */
  readonly at?: Location;
  /** When it was made, which can be under a condition that its use is not. */
  readonly timing?: Timing;
}

export interface Constant {
  readonly kind: "constant";
  /** Undefined for a value of the driver that is only known at run time. */
  readonly value: string | number | boolean | null | undefined;
  /** The action whose result this is. */
  readonly collectedBy?: Step;
}

/**
 * A function, method or operator. Names are those of `pyspark.sql.functions` and `Column`; operators are
 * `=`, `!=`, `<=>`, `<`, `<=`, `>`, `>=`, `and`, `or`, `not`, `+`, `-`, `*`, `/` and `%`.
 */
export interface Apply {
  readonly kind: "apply";
  readonly name: string;
  readonly operands: readonly Column[];
  readonly site: Site;
}

export interface Alias {
  readonly kind: "alias";
  /** Absent if it is only known at run time. */
  readonly name?: string;
  readonly column: Column;
}

export interface WindowSpec {
  /** Undefined when the window comes from code that we cannot see. */
  readonly partitionBy?: readonly Column[];
  readonly orderBy: readonly Column[];
  /** The call that began the specification. */
  readonly site: Site;
}

export interface Windowed {
  readonly kind: "windowed";
  readonly column: Column;
  readonly window: WindowSpec;
  readonly site: Site;
}

export interface UdfCall {
  readonly kind: "udf";
  readonly udf: UdfStep;
  readonly operands: readonly Column[];
}

/** Stands for any number of columns that we know nothing of. */
export interface Unreadable {
  readonly kind: "unreadable";
  /** It is a plain column, of which only the name is not known. */
  readonly plain?: boolean;
}

export const UNREADABLE: Unreadable = { kind: "unreadable" };

/** The columns and everything nested in them, each once. A window's keys are left out. */
export function partsOf(...columns: readonly Column[]): Column[] {
  const parts = new Set(columns);
  for (const part of parts) {
    if (part.kind === "apply" || part.kind === "udf") for (const operand of part.operands) parts.add(operand);
    else if (part.kind === "alias" || part.kind === "windowed") parts.add(part.column);
  }
  return [...parts];
}

export function isApply<N extends string>(column: Column | undefined, ...names: N[]): column is Apply & { name: N } {
  return column?.kind === "apply" && (names as string[]).includes(column.name);
}

const ORDERINGS = /^(asc|desc)(_nulls_(first|last))?$/;

/** Without its aliases and sort direction. */
export function bare(column: Column): Column {
  let current = column;
  for (;;) {
    if (current.kind === "alias") current = current.column;
    else if (current.kind === "apply" && ORDERINGS.test(current.name) && current.operands[0]) {
      current = current.operands[0];
    } else return current;
  }
}

/** The name that a plain reference or an alias gives its output, without any qualifier. */
export function nameOf(column: Column): string | undefined {
  if (column.kind === "alias") return column.name;
  const plain = bare(column);
  if (plain.kind !== "reference" || plain.name.endsWith("*")) return undefined;
  const { name } = plain;
  if (!name.includes(".") && !name.includes("`")) return name;
  return /`([^`]*)`$/.exec(name)?.[1] ?? name.slice(name.lastIndexOf(".") + 1);
}

/** The names of the columns that have one, in lower case, as Spark compares them. */
export function namesOf(columns: readonly Column[]): string[] {
  return columns.map((column) => nameOf(column)?.toLowerCase()).filter((name) => name !== undefined);
}

/** The lower-case names of all columns that the expressions read. */
export function namesRead(columns: readonly Column[]): string[] {
  return namesOf(partsOf(...columns).filter((part) => part.kind === "reference"));
}

/** The terms of a chain of `and`. */
export function conjuncts(condition: Column): Column[] {
  if (!isApply(condition, "and")) return [condition];
  const terms = new Set<Column>([condition]);
  for (const term of terms) if (isApply(term, "and")) for (const operand of term.operands) terms.add(operand);
  return [...terms].filter((term) => !isApply(term, "and"));
}

/** Has the same value in every row. */
export function isConstant(column: Column): boolean {
  return partsOf(column).every(
    (part) =>
      part.kind === "constant" ||
      part.kind === "alias" ||
      (part.kind === "apply" &&
        (part.operands.length > 0 ? !/^rand/.test(part.name) : /^(current_|now)/.test(part.name))),
  );
}
