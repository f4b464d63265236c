import { faultOfColumns } from "../../engine/index";
import type { GivenColumns, TableFacts } from "../../spark/data/environment";
import { parseSize } from "../../spark/data/sizes";
import type { Field } from "./fields";

/** With `anySchema`, a name without a schema also means the one table that is so named in some schema. */
export type TableLookup = (nameOrPath: string, anySchema?: boolean) => TableFacts | undefined;

/** A table as `sparkvet.json` spells it. */
export interface TableEntry {
  readonly size?: string;
  readonly rows?: number;
  readonly columns?: string;
  readonly partitionBy?: readonly string[];
  readonly buckets?: { readonly count: number; readonly columns: readonly string[] };
}

/** Where a value is written. */
type PlaceOf = (field: Field) => Omit<GivenColumns, "ddl">;

function factsOf(table: Field, placeOf: PlaceOf): TableFacts {
  table.allowOnly(["size", "rows", "partitionBy", "buckets", "skewedKeys", "columns"]);
  const optional = <Value>(key: string, read: (field: Field) => Value): Value | undefined =>
    table.get(key).isSet ? read(table.get(key)) : undefined;
  return {
    bytes: optional("size", (size) => {
      if (typeof size.value === "number") return size.count();
      return (
        (typeof size.value === "string" ? parseSize(size.value.trim()) : undefined) ??
        size.expected('a size such as "2TB"')
      );
    }),
    rows: optional("rows", (rows) => rows.count()),
    partitionBy: optional("partitionBy", (columns) => columns.strings()),
    buckets: optional("buckets", (buckets) => {
      if (typeof buckets.value === "number") return { count: buckets.count(), columns: [] };
      buckets.allowOnly(["count", "columns"]);
      return { count: buckets.get("count").count(), columns: buckets.get("columns").strings() };
    }),
    columns: optional("columns", (columns) => {
      const fault = faultOfColumns(columns.string());
      return fault === undefined ? { ddl: columns.string(), ...placeOf(columns) } : columns.fail(`${fault}.`);
    }),
    skewedKeys: optional("skewedKeys", (columns) => columns.strings()),
  };
}

/** Table names ignore case and back quotes; paths ignore a final slash and the flavour of an S3 client. */
function canonical(name: string): string {
  if (!name.includes("/")) return name.replaceAll("`", "").toLowerCase();
  return name
    .replace(/^s3[an]:/, "s3:")
    .replace(/^file:\/*/, "/")
    .replace(/(?<=[^/])\/+$/, "");
}

/** All ways to name one table: with its catalogue or without, and in the default database with that or without. */
function spellingsOf(nameOrPath: string): string[] {
  const name = canonical(nameOrPath);
  if (name.includes("/")) return [name, `${name}/`];
  const inCatalog = /^[^.]+\.([^.]+\.[^.]+)$/.exec(name)?.[1] ?? name;
  const other = inCatalog.includes(".") ? inCatalog.replace(/^default\./, "") : `default.${inCatalog}`;
  return [...new Set([name, inCatalog, other])];
}

/** Equal for the names of one table. A name with a catalogue stays apart, since others can have a like-named table. */
export function identityOf(nameOrPath: string): string {
  return canonical(nameOrPath).replace(/^default\.(?=[^./]+$)/, "");
}

/** `*` stands for any characters, slashes too. */
function matches(parts: readonly string[], name: string): boolean {
  const [first = "", last = ""] = [parts[0], parts.at(-1)];
  if (!name.startsWith(first)) return false;
  let at = first.length;
  for (const part of parts.slice(1, -1)) {
    at = name.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return name.length - last.length >= at && name.endsWith(last);
}

/** The facts of `top`, and of `under` those that it does not give. */
export function overlaid(top: TableFacts | undefined, under: TableFacts | undefined): TableFacts | undefined {
  if (!top || !under) return top ?? under;
  return { ...under, ...Object.fromEntries(Object.entries(top).filter(([, value]) => value !== undefined)) };
}

/** An exact name wins over globs, and a longer glob over a shorter one. */
export function readTables(tables: Field, placeOf: PlaceOf): TableLookup {
  const entries = tables.entries().map(([name, table]) => [canonical(name), factsOf(table, placeOf)] as const);
  // Two spellings of one name add up.
  const exact = new Map<string, TableFacts>();
  for (const [name, facts] of entries) exact.set(name, overlaid(facts, exact.get(name)) ?? facts);
  const globs = entries
    .filter(([name]) => name.includes("*"))
    .sort(([a], [b]) => b.length - a.length)
    .map(([name, facts]) => ({ parts: name.split(/\*+/), facts }));
  const inSomeSchema = (name: string): TableFacts | undefined => {
    const namesakes = entries.filter(([key]) => !name.includes(".") && !key.includes("/") && key.endsWith(`.${name}`));
    return namesakes.length === 1 ? namesakes[0]?.[1] : undefined;
  };
  return (nameOrPath, anySchema) => {
    const spellings = spellingsOf(nameOrPath);
    return (
      spellings.map((spelling) => exact.get(spelling)).find(Boolean) ??
      (anySchema ? inSomeSchema(canonical(nameOrPath)) : undefined) ??
      globs.find((glob) => spellings.some((spelling) => matches(glob.parts, spelling)))?.facts
    );
  };
}
