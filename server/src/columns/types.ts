/** Spark's data types. Any part of one can be unknown. Nullability is left out. */
import type { Location } from "../places/site";

const ATOMIC_KINDS = [
  "void",
  "boolean",
  "tinyint",
  "smallint",
  "int",
  "bigint",
  "float",
  "double",
  "string",
  "binary",
  "date",
  "timestamp",
  "timestamp_ntz",
  "variant",
] as const;

export type DataType =
  | { readonly kind: (typeof ATOMIC_KINDS)[number] | "unknown" }
  | DecimalType
  /** An interval. Its `fields`, such as `day to second`, are absent if they are not known. */
  | { readonly kind: "year-month" | "day-time"; readonly fields?: string }
  | { readonly kind: "array"; readonly element: DataType }
  | { readonly kind: "map"; readonly key: DataType; readonly value: DataType }
  | StructType
  /** One that we only know by its name, such as `vector`. */
  | { readonly kind: "other"; readonly name: string };

export interface DecimalType {
  readonly kind: "decimal";
  /** Both are absent if they are not known. */
  readonly precision?: number;
  readonly scale?: number;
}

export interface StructType {
  readonly kind: "struct";
  readonly fields: readonly StructField[];
  /** It may have more fields than these. */
  readonly open?: boolean;
}

export interface StructField {
  readonly name: string;
  readonly type: DataType;
  /** Where its name is written. */
  readonly at?: Location;
}

export type TypeKind = DataType["kind"];

/** A type nests no deeper than this; what is below is unknown. */
export const MAX_TYPE_DEPTH = 50;

const ATOMIC = new Map<string, DataType>(ATOMIC_KINDS.map((kind) => [kind, { kind }]));

export const UNKNOWN: DataType = { kind: "unknown" };

/** The type of a kind, with all of its parts unknown. */
export function ofKind(kind: string): DataType {
  switch (kind) {
    case "decimal":
    case "year-month":
    case "day-time":
      return { kind };
    case "array":
      return { kind, element: UNKNOWN };
    case "map":
      return { kind, key: UNKNOWN, value: UNKNOWN };
    case "struct":
      return { kind, fields: [], open: true };
    default:
      return ATOMIC.get(kind) ?? UNKNOWN;
  }
}

export const VOID = ofKind("void");
export const BOOLEAN = ofKind("boolean");
export const INT = ofKind("int");
export const BIGINT = ofKind("bigint");
export const DOUBLE = ofKind("double");
export const STRING = ofKind("string");
export const BINARY = ofKind("binary");
export const DATE = ofKind("date");
export const TIMESTAMP = ofKind("timestamp");

export function decimal(precision: number, scale: number): DecimalType {
  return { kind: "decimal", precision, scale };
}

const depths = new WeakMap<DataType, number>();

function within<T extends DataType>(type: T, parts: readonly DataType[]): DataType {
  const depth = 1 + parts.reduce((most, part) => Math.max(most, depths.get(part) ?? 0), 0);
  depths.set(type, depth);
  return depth > MAX_TYPE_DEPTH ? UNKNOWN : type;
}

export function arrayOf(element: DataType): DataType {
  return within({ kind: "array", element }, [element]);
}

export function mapOf(key: DataType, value: DataType): DataType {
  return within({ kind: "map", key, value }, [key, value]);
}

export function structOf(fields: readonly StructField[], open = false): DataType {
  return within(
    { kind: "struct", fields, open },
    fields.map(({ type }) => type),
  );
}

export function elementOf(type: DataType | undefined): DataType {
  return type?.kind === "array" ? type.element : UNKNOWN;
}

export function isIntegral({ kind }: DataType): boolean {
  return kind === "tinyint" || kind === "smallint" || kind === "int" || kind === "bigint";
}

export function isNumeric(type: DataType): boolean {
  return isIntegral(type) || type.kind === "float" || type.kind === "double" || type.kind === "decimal";
}

export function isTimestamp({ kind }: DataType): boolean {
  return kind === "timestamp" || kind === "timestamp_ntz";
}

export function isNested({ kind }: DataType): boolean {
  return kind === "array" || kind === "map" || kind === "struct";
}

/** Whether the type, or any type in it, is of a kind. */
export function holds(type: DataType, kind: TypeKind): boolean {
  if (type.kind === kind) return true;
  if (type.kind === "struct") return type.fields.some((field) => holds(field.type, kind));
  if (type.kind === "map") return holds(type.key, kind) || holds(type.value, kind);
  return type.kind === "array" && holds(type.element, kind);
}

/** As Spark's `simpleString`, with `?` for each part that is not known. */
export function typeText(type: DataType): string {
  switch (type.kind) {
    case "unknown":
      return "?";
    case "decimal":
      return type.precision === undefined ? "decimal(?)" : `decimal(${String(type.precision)},${String(type.scale)})`;
    case "year-month":
    case "day-time":
      return `interval ${type.fields ?? "?"}`;
    case "array":
      return `array<${typeText(type.element)}>`;
    case "map":
      return `map<${typeText(type.key)},${typeText(type.value)}>`;
    case "struct":
      return `struct<${[...type.fields.map(({ name, type }) => `${name}:${typeText(type)}`), ...(type.open ? ["?"] : [])].join()}>`;
    case "other":
      return type.name;
    default:
      return type.kind;
  }
}

export function isKnown(type: DataType): boolean {
  switch (type.kind) {
    case "decimal":
      return type.precision !== undefined;
    case "year-month":
    case "day-time":
      return type.fields !== undefined;
    case "array":
      return isKnown(type.element);
    case "map":
      return isKnown(type.key) && isKnown(type.value);
    case "struct":
      return !type.open && type.fields.every((field) => isKnown(field.type));
    default:
      return type.kind !== "unknown";
  }
}

/** Spark's `simpleString`; undefined if any part is not known. */
export function simpleString(type: DataType): string | undefined {
  return isKnown(type) ? typeText(type) : undefined;
}

/** What holds of a value that has either type. */
export function eitherType(a: DataType, b: DataType): DataType {
  if (a === b) return a;
  if (a.kind === "array" && b.kind === "array") return arrayOf(eitherType(a.element, b.element));
  if (a.kind === "map" && b.kind === "map") return mapOf(eitherType(a.key, b.key), eitherType(a.value, b.value));
  return a.kind !== b.kind ? UNKNOWN : typeText(a) === typeText(b) ? a : ofKind(a.kind);
}
