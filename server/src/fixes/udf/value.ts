import { literal, method, sparkFunction, type Code } from "../intent";
import { BIGINT, BOOLEAN, capacityOf, DOUBLE, INT, STRING, type Type } from "./types";

export type Primitive = string | number | boolean | null;

/** What an expression of the UDF gives, as a column. */
export interface Value {
  readonly code: Code;
  readonly type: Type;
  readonly nullable: boolean;
  /** `code` is a plain value of the language, and not yet a column. */
  readonly bare?: boolean;
  readonly constant?: Primitive;
  /** For whole numbers: how far from zero it can be, and whether it can be below. */
  readonly magnitude?: number;
  readonly unsigned?: boolean;
  /** The value that this is a narrowed copy of. */
  readonly original?: Value;
  /** A list or a dictionary that is written out. */
  readonly items?: readonly Value[];
  readonly entries?: readonly (readonly [Value, Value])[];
  /** For a chain of `when`, to which an earlier case can be added. */
  readonly cases?: { readonly arms: readonly (readonly [Code, Code])[]; readonly otherwise?: Code };
  /** These have the type `other`. */
  readonly library?: string;
  readonly invoke?: (operands: readonly Value[]) => Value;
  readonly pattern?: string;
  readonly match?: { readonly found: Code; group(index: number): Value };
  /** Pairs made of an array, as by `enumerate`, or of a map. */
  readonly pairs?: { readonly of: Value; readonly counted: boolean };
  /** Scala's `Option`, with null for `None`. */
  readonly optional?: boolean;
}

/** Thrown where the function does something that built-ins cannot. */
export class NotRewritable extends Error {}

export function refuse(): never {
  throw new NotRewritable();
}

export function need<T>(value: T | undefined): T {
  return value === undefined ? refuse() : value;
}

export function computed(code: Code, type: Type, nullable = false): Value {
  return { code, type, nullable };
}

export function special(facts: Partial<Value>): Value {
  return { code: literal(null), type: { kind: "other" }, nullable: false, ...facts };
}

export function constant(value: Primitive, fractional = false): Value {
  const base = { code: literal(value), nullable: value === null, bare: true, constant: value };
  if (value === null) return { ...base, type: { kind: "null" } };
  if (typeof value !== "number") return { ...base, type: typeof value === "string" ? STRING : BOOLEAN };
  if (!Number.isFinite(value)) refuse();
  if (fractional || !Number.isInteger(value))
    return { ...base, code: { kind: "literal", value, fractional: true }, type: DOUBLE };
  if (!Number.isSafeInteger(value)) refuse();
  const magnitude = Math.abs(value);
  return { ...base, type: magnitude < capacityOf(INT) ? INT : BIGINT, magnitude, unsigned: value >= 0 };
}

/** A whole number that is never negative and fits an `int`, such as a length. */
export function count(code: Code, magnitude = capacityOf(INT) - 1): Value {
  return { code, type: INT, nullable: false, magnitude, unsigned: true };
}

export function magnitudeOf(value: Value): number {
  // One above the capacity stands for the lowest number, whose opposite does not fit.
  return value.magnitude ?? capacityOf(value.type);
}

export function stringOf(value: Value | undefined): string {
  return typeof value?.constant === "string" ? value.constant : refuse();
}

export function integerOf(value: Value | undefined): number {
  return typeof value?.constant === "number" && value.type.kind === "integer" ? value.constant : refuse();
}

/** The code for a place that takes either a column or a plain value. */
export function operand(value: Value): Code {
  return value.type.kind === "other" ? refuse() : value.code;
}

export function column(value: Value): Code {
  return value.bare ? sparkFunction("lit", operand(value)) : operand(value);
}

/** A built-in function of columns, and of arguments that must be plain values. */
export function builtIn(name: string, ...operands: (Value | Primitive)[]): Code {
  return sparkFunction(
    name,
    ...operands.map((each) => (each !== null && typeof each === "object" ? column(each) : literal(each))),
  );
}

export function operator(name: string, ...operands: Code[]): Code {
  return { kind: "operator", name, operands };
}

export function cast(value: Value, type: Type): Value {
  if (value.type.stored === type.stored) return value;
  const { nullable, unsigned } = value;
  const magnitude = value.type.kind === "integer" ? magnitudeOf(value) : undefined;
  return { code: method(column(value), "cast", literal(need(type.stored))), type, nullable, magnitude, unsigned };
}
