/** Values as columns. */
import { UNREADABLE, type Column, type Named } from "../columns/column";
import { BIGINT, BOOLEAN, DOUBLE, INT, ofKind, STRING, UNKNOWN, VOID, type DataType } from "../columns/types";
import { revealed } from "../interpreter/scope";
import { locateInString } from "../interpreter/strings";
import { textOf, type Given, type Scalar, type Value } from "../interpreter/values";
import type { Timing } from "../places/timing";
import type { Step } from "../plan/steps";
import { typeOfValue } from "./types";
import { collectedBy } from "./values";

/** A string that is known, with where it is written. */
export function named(value: Value | undefined): Named | undefined {
  const name = textOf(value);
  if (name === undefined || value?.kind !== "string") return undefined;
  return { name, at: locateInString(value, { start: 0, end: name.length }) };
}

/** Undefined unless all of them are known. */
export function allNamed(values: readonly Value[]): Named[] | undefined {
  const names = values.map(named);
  return names.every((name) => name !== undefined) ? names : undefined;
}

export function reference(value: Value, from?: Step, timing?: Timing): Column {
  const written = named(value);
  if (!written)
    return value.kind === "string" || timing ? { kind: "unreadable", plain: true, namedBy: value } : UNREADABLE;
  return { kind: "reference", name: written.name, frame: from, at: written.at, timing };
}

const DECLARED_NUMBERS: Readonly<Record<string, string | undefined>> = {
  Long: "bigint",
  Float: "float",
  Double: "double",
  Short: "smallint",
  Byte: "tinyint",
};

/** The type that `lit` gives a number, a boolean or null. */
export function scalarType({ value, fractional, declared }: Scalar): DataType {
  if (typeof value !== "number") return value === null ? VOID : BOOLEAN;
  const kind = declared === undefined || declared === "Int" ? undefined : (DECLARED_NUMBERS[declared] ?? "unknown");
  return kind ? ofKind(kind) : fractional || !Number.isInteger(value) ? DOUBLE : value === (value | 0) ? INT : BIGINT;
}

/** A value where a string is a literal. */
export function operand(given: Value): Column {
  const value = revealed(given);
  if (value.kind === "column") return value.column;
  if (value.kind === "scalar") return { kind: "constant", value: value.value, type: scalarType(value) };
  if (value.kind === "type") return { kind: "type", type: typeOfValue(value) };
  const action = collectedBy(value);
  if (value.kind !== "string" && value.kind !== "list" && !action) return UNREADABLE;
  const { name, at } = named(value) ?? {};
  return { kind: "constant", value: name, type: value.kind === "string" ? STRING : UNKNOWN, at, collectedBy: action };
}

/** The arguments that are columns, with a list as its items. Undefined stands for any number of others. */
export function itemsOf(args: readonly Given[]): (Value | undefined)[] {
  const items: (Value | undefined)[] = [];
  for (const { value, spread, name } of args) {
    if (name !== undefined && !/^(cols?|subset|on)$/.test(name)) continue;
    if (value.kind !== "list") items.push(spread ? undefined : value);
    else for (const item of value.items) items.push(item);
    if (value.kind === "list" && value.open) items.push(undefined);
  }
  return items;
}

/** Arguments where a string names a column, and a list stands for its items. */
export function columnsOf(args: readonly Given[]): Column[] {
  return itemsOf(args).map((value) =>
    !value ? UNREADABLE : value.kind === "column" ? value.column : reference(value),
  );
}

/** The items of an open list are only samples of what it may hold, so no name among them is certain to be used. */
export function certainColumnsOf(args: readonly Given[]): Column[] {
  return columnsOf(
    args.map((arg) =>
      arg.value.kind === "list" && arg.value.open ? { ...arg, value: { ...arg.value, items: [] } } : arg,
    ),
  );
}
