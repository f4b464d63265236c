/** The rows that Python code spells out for `createDataFrame`: the types that PySpark infers, and what it refuses. */
import type { Named } from "../columns/column";
import type { Context } from "../columns/lookup";
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  DOUBLE,
  isIntegral,
  STRING,
  typeText,
  UNKNOWN,
  VOID,
  type DataType,
  type StructField,
  type StructType,
} from "../columns/types";
import type { Value } from "../interpreter/values";
import { isOneOf } from "../source/tags";
import { allNamed } from "./operands";

/** A row's values, with their names if it has them. */
interface Row {
  readonly values: readonly Value[];
  readonly names?: readonly Named[];
}

function rowOf(value: Value): Row | undefined {
  if (value.kind === "row") return value;
  if (value.kind === "list") return value.open ? undefined : { values: value.items };
  if (value.kind !== "mapping" || value.open) return undefined;
  const names = allNamed(value.entries.map(([key]) => key));
  const entries = names?.map((name, at) => ({ name, value: value.entries[at]?.[1] ?? value }));
  // PySpark sorts a dictionary's keys.
  entries?.sort((a, b) => (a.name.name < b.name.name ? -1 : 1));
  return entries && { values: entries.map((entry) => entry.value), names: entries.map(({ name }) => name) };
}

/** Undefined unless all of the rows are in sight. */
function rowsOf(data: Value | undefined): Row[] | undefined {
  const rows = data?.kind === "list" && !data.open ? data.items.map(rowOf) : undefined;
  return rows?.every((row) => row !== undefined) ? rows : undefined;
}

function typeOfCell(value: Value | undefined): DataType {
  if (value?.kind === "string")
    return value.pieces.every((piece) => piece.hole !== undefined) && value.pieces.length > 0 ? UNKNOWN : STRING;
  if (value?.kind === "scalar")
    return value.value === null
      ? VOID
      : typeof value.value === "boolean"
        ? BOOLEAN
        : value.fractional
          ? DOUBLE
          : BIGINT;
  if (value?.kind !== "list" || value.isTuple !== false || value.open) return UNKNOWN;
  const [only, second] = new Set(value.items.map((item) => (item.kind === "list" ? UNKNOWN : typeOfCell(item))));
  return arrayOf(only && only !== VOID && !second ? only : UNKNOWN);
}

const PYTHON_NAMES: Readonly<Record<string, string | undefined>> = {
  bigint: "whole number",
  double: "fraction",
  boolean: "boolean",
  string: "string",
};

function mergedType({ notes }: Context, { name, at }: Named, types: readonly DataType[]): DataType {
  const [first, second] = new Map(types.filter((type) => type !== VOID).map((type) => [typeText(type), type])).values();
  const refuse = (message: string): DataType => (notes.refuse({ kind: "type", message, at }), UNKNOWN);
  if (!first) return refuse(`Every value of \`${name}\` is None, so Spark cannot tell its type. Give a schema.`);
  if (!second) return first;
  // A string lets any other flat value in.
  if (types.some(({ kind }) => kind === "string" || kind === "unknown" || kind === "array")) return UNKNOWN;
  return refuse(
    `\`${name}\` has a ${PYTHON_NAMES[first.kind] ?? ""} and a ${PYTHON_NAMES[second.kind] ?? ""}, which Spark does not merge. Write them alike.`,
  );
}

/** The columns of rows that are given `names` or none; undefined if the rows do not tell. */
export function inferredFields(
  context: Context,
  data: Value | undefined,
  names: readonly Named[],
): StructField[] | undefined {
  const rows = rowsOf(data);
  const [first] = rows ?? [];
  const spelling = (row: Row): string => row.names?.map(({ name }) => name).join() ?? String(row.values.length);
  if (!rows || !first || rows.some((row) => spelling(row) !== spelling(first))) return undefined;
  if (names.length > first.values.length) {
    const message = `The rows have ${String(first.values.length)} values, and ${String(names.length)} names are given.`;
    context.notes.refuse({ kind: "type", message });
    return undefined;
  }
  return first.values.map((_, at) => {
    const name = names[at] ?? first.names?.[at] ?? { name: `_${String(at + 1)}` };
    const type = mergedType(
      context,
      { name: name.name },
      rows.map(({ values }) => typeOfCell(values[at])),
    );
    return { ...name, type };
  });
}

function accepts(wanted: DataType, given: DataType): boolean {
  if (!(given.kind in PYTHON_NAMES) || isOneOf(wanted.kind, "string", "unknown", "other", "void", "variant"))
    return true;
  if (isIntegral(wanted)) return given.kind === "bigint" || given.kind === "boolean";
  return wanted.kind === "float" ? given.kind === "double" : wanted.kind === given.kind;
}

/** Refuses the first row that does not fit a schema. */
export function checkRows({ notes }: Context, data: Value | undefined, { fields, open }: StructType): void {
  for (const { values, names } of open ? [] : (rowsOf(data) ?? [])) {
    // Rows with names of their own are matched by them, or by position, as the version has it.
    if (names) continue;
    if (values.length !== fields.length)
      return notes.refuse({
        kind: "type",
        message: `A row has ${String(values.length)} values, and the schema ${String(fields.length)} fields.`,
      });
    const at = fields.findIndex(({ type }, index) => !accepts(type, typeOfCell(values[index])));
    const field = fields[at];
    if (!field) continue;
    const given = typeOfCell(values[at]).kind;
    const advice =
      given === "bigint" && isOneOf(field.type.kind, "float", "double")
        ? "Write it with a point."
        : "Give a value of that type, or cast afterwards.";
    return notes.refuse({
      kind: "type",
      message: `\`${field.name}\` is of type ${typeText(field.type)}, and a row gives it a ${PYTHON_NAMES[given] ?? ""}. ${advice}`,
    });
  }
}
