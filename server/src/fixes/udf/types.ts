import { typeNamed } from "../../columns/ddl";
import { type DataType, UNKNOWN } from "../../columns/types";

/** `number` is a whole or a fractional one, we cannot say which; `other` is anything that no column can stand for. */
export type Kind =
  | "string"
  | "integer"
  | "double"
  | "number"
  | "boolean"
  | "date"
  | "timestamp"
  | "array"
  | "map"
  | "struct"
  | "null"
  | "unknown"
  | "other";

/** The type of a value in a UDF. One that starts `unknown` is filled in from how the value is used. */
export interface Type {
  kind: Kind;
  /** Spark's name for the type of the column, where it is certain. */
  readonly stored?: string;
  /** Of an array, or of a map's values. */
  element?: Type;
  key?: Type;
  fields?: Map<string, Type>;
  /** It is put into a string, so it is no collection. */
  printed?: boolean;
  /** For an array: none of its items is null. */
  readonly full?: boolean;
}

export const STRING: Type = { kind: "string", stored: "string" };
export const BOOLEAN: Type = { kind: "boolean", stored: "boolean" };
export const INT: Type = { kind: "integer", stored: "int" };
export const BIGINT: Type = { kind: "integer", stored: "bigint" };
export const DOUBLE: Type = { kind: "double", stored: "double" };

const SCALARS: Readonly<Record<string, Type>> = {
  string: STRING,
  boolean: BOOLEAN,
  tinyint: { kind: "integer", stored: "tinyint" },
  smallint: { kind: "integer", stored: "smallint" },
  int: INT,
  bigint: BIGINT,
  float: { kind: "double", stored: "float" },
  double: DOUBLE,
  date: { kind: "date", stored: "date" },
  timestamp: { kind: "timestamp", stored: "timestamp" },
};
const BITS: Readonly<Record<string, number>> = { tinyint: 7, smallint: 15, int: 31 };

export function isNumeric({ kind }: Type): boolean {
  return kind === "integer" || kind === "double" || kind === "number";
}

/** The size of the lowest whole number that the type holds; the highest is one less. */
export function capacityOf(type: Type): number {
  return 2 ** (BITS[type.stored ?? ""] ?? 63);
}

export function sparkType(type: DataType = UNKNOWN): Type {
  switch (type.kind) {
    case "unknown":
      return { kind: "unknown" };
    case "array":
      return { kind: "array", element: sparkType(type.element) };
    case "map":
      return { kind: "map", key: sparkType(type.key), element: sparkType(type.value) };
    case "struct":
      return { kind: "struct", fields: new Map(type.fields.map((field) => [field.name, sparkType(field.type)])) };
    default:
      return SCALARS[type.kind] ?? { kind: "other" };
  }
}

/** Reads a Scala type, such as `Int` or `Seq[String]`. */
export function scalaType(name: string): Type {
  const element = /^(?:\w+\.)*(?:Seq|Array|List|WrappedArray)\[(.*)\]$/.exec(name)?.[1];
  if (element !== undefined) return { kind: "array", element: scalaType(element) };
  return /^(String|Boolean|Int|Long|Double)$/.test(name) ? sparkType(typeNamed(name)) : { kind: "other" };
}

/** For a title: "a string". */
export function describe({ kind }: Type): string {
  const nouns: Partial<Record<Kind, string>> = {
    integer: "a whole number",
    array: "an array",
    unknown: "a plain value",
  };
  return nouns[kind] ?? `a ${kind}`;
}
