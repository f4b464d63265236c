/** Which types Spark combines, and into what. The tables are generated from real Spark, for each ANSI mode. */
import type { Column } from "./column";
import tables from "./data/operators.json";
import { decimalResult } from "./decimals";
import type { Session } from "./session";
import { arrayOf, eitherType, holds, isNested, mapOf, ofKind, structOf, UNKNOWN, type DataType } from "./types";

export type Mode = "legacy" | "ansi";

/** A type, or undefined where Spark refuses. */
export type Verdict = DataType | undefined;

export const KINDS: readonly string[] = tables.kinds.split(" ");

const rows = new Map<string, readonly string[]>();

function cell(mode: Mode, operator: string, left: DataType, right: DataType): Verdict {
  const key = `${mode} ${operator} ${left.kind}`;
  let row = rows.get(key);
  if (!row) rows.set(key, (row = (tables as Record<string, string | undefined>)[key]?.split(" ") ?? []));
  const word = row[KINDS.indexOf(right.kind)] ?? "";
  return word === "-" ? undefined : ofKind(word);
}

/** What holds in the session's ANSI mode, or in both if that is not known. */
export function inEveryMode({ ansi }: Pick<Session, "ansi">, judge: (mode: Mode) => Verdict): Verdict {
  if (ansi !== undefined) return judge(ansi ? "ansi" : "legacy");
  const [legacy, strict] = [judge("legacy"), judge("ansi")];
  return legacy && strict ? eitherType(legacy, strict) : legacy || strict ? UNKNOWN : undefined;
}

/** Combines the parts of two nested types of one kind. */
function partwise(a: DataType, b: DataType, combine: (a: DataType, b: DataType) => Verdict): Verdict {
  if (a.kind === "array" && b.kind === "array") {
    const element = combine(a.element, b.element);
    return element && arrayOf(element);
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [combine(a.key, b.key), combine(a.value, b.value)];
    return key && value && mapOf(key, value);
  }
  if (a.kind !== "struct" || b.kind !== "struct" || a.open || b.open) return ofKind(a.kind);
  if (a.fields.length !== b.fields.length) return undefined;
  const types = a.fields.map(({ type }, index) => combine(type, b.fields[index]?.type ?? UNKNOWN));
  if (types.includes(undefined)) return undefined;
  // Whether the names must agree depends on the operation and on the version.
  if (a.fields.some(({ name }, index) => name !== b.fields[index]?.name)) return ofKind("struct");
  return structOf(a.fields.map((field, index) => ({ ...field, type: types[index] ?? UNKNOWN })));
}

function widerIn(mode: Mode, table: string, a: DataType, b: DataType): Verdict {
  if (a === b || b.kind === "void") return a;
  if (a.kind === "void") return b;
  if (a.kind === b.kind && isNested(a)) return partwise(a, b, (x, y) => widerIn(mode, table, x, y));
  if (a.kind === b.kind && a.kind !== "decimal") return eitherType(a, b);
  const type = cell(mode, table, a, b);
  return type?.kind === "decimal" ? decimalResult("wider", [a, b]) : type;
}

/** The type that all of the types are made into, as by `coalesce`, a `CASE` or a union; `greatest` makes none a string. */
export function widerType(
  session: Session,
  types: readonly DataType[],
  table: "wider" | "greatest" = "wider",
): Verdict {
  const known = types.filter(({ kind }) => kind !== "unknown");
  // Spark takes the strings first, since they can combine types that do not combine with each other.
  const ordered = [...known.filter(({ kind }) => kind === "string"), ...known.filter(({ kind }) => kind !== "string")];
  const wider = inEveryMode(session, (mode) =>
    ordered.reduce<Verdict>((sum, type) => sum && widerIn(mode, table, sum, type), ofKind("void")),
  );
  if (known.length === types.length) return wider;
  // An unknown type can be the string that lets the others combine.
  if (!wider) return known.some(isNested) ? undefined : UNKNOWN;
  return isNested(wider) ? ofKind(wider.kind) : UNKNOWN;
}

/** Of `+`, `-`, `*`, `/` and `%`. */
export function arithmeticType(
  session: Session,
  sign: string,
  types: readonly DataType[],
  columns: readonly Column[],
): Verdict {
  const [a = UNKNOWN, b = UNKNOWN] = types;
  if (types.some((type) => isNested(type) || type.kind === "boolean")) return undefined;
  const type = inEveryMode(session, (mode) => cell(mode, sign, a, b));
  return type?.kind === "decimal" ? decimalResult(sign, types, columns) : type;
}

/** Whether Spark compares two types, for `=`, `<` or `in`. */
export function canCompare(session: Session, table: "=" | "<" | "in", a: DataType, b: DataType): boolean {
  if (holds(a, "map") || holds(b, "map")) return a.kind === "void" || b.kind === "void";
  const compare = (mode: Mode): Verdict =>
    a.kind === b.kind && isNested(a) ? widerIn(mode, "wider", a, b) : cell(mode, table, a, b);
  return inEveryMode(session, compare) !== undefined;
}

export function canCast(session: Pick<Session, "ansi">, from: DataType, to: DataType): boolean {
  const cast = (mode: Mode, a: DataType, b: DataType): Verdict =>
    a.kind === b.kind && isNested(a) ? partwise(a, b, (x, y) => cast(mode, x, y)) : cell(mode, "cast", a, b);
  return inEveryMode(session, (mode) => cast(mode, from, to)) !== undefined;
}
