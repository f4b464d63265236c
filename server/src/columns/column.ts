import type { Location, Site } from "../places/site";
import type { Timing } from "../places/timing";
import type { Schema } from "./schema";
import type { DataType } from "./types";

/** The plan adds its types to this, under `frame` and `udf`. This layer reads only a frame's schema and a UDF's result. */
export interface PlanTypes {
  readonly declared?: never;
}

export type Frame = PlanTypes["frame"] & { readonly schema: Schema };

/** A Spark `Column`, whichever language built it. */
export type Column =
  Reference | Constant | Apply | Alias | Windowed | UdfCall | Lambda | Variable | Subquery | TypeOperand | Unreadable;

export interface Reference {
  readonly kind: "reference";
  /** As written: `a`, `alias.a`, `*` or `s.*`, with backticks around a part that has a dot. */
  readonly name: string;
  /** The frame that it was taken from, as in `df["a"]`. */
  readonly frame?: Frame;
  /** Where the name is written, inside any quotes. Absent if it was computed. */
  readonly at?: Location;
  /** When it was made, which can be under a condition that its use is not. */
  readonly timing?: Timing;
  /** Python looks it up among the names of the columns, and so minds its case. */
  readonly exact?: boolean;
  /** For a star: the columns that SQL's `EXCEPT` leaves out. */
  readonly except?: readonly Reference[];
}

export interface Constant {
  readonly kind: "constant";
  /** Undefined for a value of the driver that is only known at run time. */
  readonly value: string | number | boolean | null | undefined;
  readonly type: DataType;
  /** Where a string is written, inside its quotes. */
  readonly at?: Location;
  /** The action whose result this is. */
  readonly collectedBy?: PlanTypes["frame"];
}

/**
 * A function, method or operator. Names are those of `pyspark.sql.functions` and `Column`, or SQL's in lower case;
 * operators are `=`, `!=`, `<=>`, `<`, `<=`, `>`, `>=`, `and`, `or`, `not`, `+`, `-`, `*`, `/` and `%`. A `when` with three
 * operands, and an `otherwise`, go on from the `when` that is their first.
 */
export interface Apply {
  readonly kind: "apply";
  readonly name: string;
  readonly operands: readonly Column[];
  readonly site: Site;
  /** An aggregate's `DISTINCT`, `IGNORE NULLS`, and the expressions of its `FILTER` and `WITHIN GROUP`. */
  readonly modifiers?: {
    readonly distinct?: boolean;
    readonly ignoresNulls?: boolean;
    readonly by?: readonly Column[];
  };
  /** Some operands are given by name, or are not in sight, so their positions tell nothing. */
  readonly unordered?: boolean;
  /** It calls a function by a name that Spark itself does not have. */
  readonly custom?: boolean;
}

export interface Alias {
  readonly kind: "alias";
  /** Absent if it is only known at run time, or if there are several. */
  readonly name?: string;
  readonly at?: Location;
  /** As on an unreadable column. */
  readonly namedBy?: object;
  /** For a generator that gives several columns. */
  readonly names?: readonly Named[];
  readonly column: Column;
}

/** A name that the code gives to a column. */
export interface Named {
  readonly name: string;
  readonly at?: Location;
}

export interface WindowSpec {
  /** Undefined when the window comes from code that we cannot see. */
  readonly partitionBy?: readonly Column[];
  readonly orderBy: readonly Column[];
  readonly frame?: { readonly unit: "rows" | "range"; readonly from: FrameBound; readonly to: FrameBound };
  /** The call that began the specification. */
  readonly site: Site;
}

export type FrameBound = "unbounded" | "current" | "offset" | "unknown";

export interface Windowed {
  readonly kind: "windowed";
  readonly column: Column;
  readonly window: WindowSpec;
  readonly site: Site;
}

export interface UdfCall {
  readonly kind: "udf";
  readonly udf: PlanTypes["udf"] & { readonly returnType: DataType; readonly mayAggregate: boolean };
  readonly operands: readonly Column[];
}

/** The function that a higher-order function is given. */
export interface Lambda {
  readonly kind: "lambda";
  readonly parameters: readonly Variable[];
  readonly column: Column;
}

/** A parameter of a lambda. It is told from others by its identity. */
export interface Variable {
  readonly kind: "variable";
  /** In SQL; Python and Scala make one up. */
  readonly name?: string;
}

export interface Subquery {
  readonly kind: "subquery";
  readonly use: "scalar" | "exists" | "in" | "table";
  readonly frame: Frame;
  readonly site: Site;
}

/** What a cast casts to, or the schema that `from_json` is given. */
export interface TypeOperand {
  readonly kind: "type";
  readonly type: DataType;
}

/** Stands for any number of columns that we know nothing of. */
export interface Unreadable {
  readonly kind: "unreadable";
  /** It is a plain column, of which only the name is not known. */
  readonly plain?: boolean;
  /** The program's value that names it. It tells whether two names are one, though neither is known. */
  readonly namedBy?: object;
}

export const UNREADABLE: Unreadable = { kind: "unreadable" };

/** The columns that an expression is directly made of. A window's keys are left out. */
export function operandsOf(column: Column): readonly Column[] {
  switch (column.kind) {
    case "apply":
      return column.modifiers?.by ? [...column.operands, ...column.modifiers.by] : column.operands;
    case "udf":
      return column.operands;
    case "alias":
    case "windowed":
    case "lambda":
      return [column.column];
    default:
      return [];
  }
}

/** The columns and everything nested in them, each once. A window's keys are left out. */
export function partsOf(...columns: readonly Column[]): Column[] {
  const parts = new Set(columns);
  for (const part of parts) if (part.kind !== "reference") for (const operand of operandsOf(part)) parts.add(operand);
  return [...parts];
}

/** The text of a constant string. */
export function constantText(column: Column | undefined): string | undefined {
  return column?.kind === "constant" && typeof column.value === "string" ? column.value : undefined;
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
      part.kind === "type" ||
      (part.kind === "apply" &&
        (part.operands.length > 0 ? !/^rand/.test(part.name) : /^(current_|now)/.test(part.name))),
  );
}
