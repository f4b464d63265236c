import type { TableFacts } from "../../spark/environment";
import { parseSize } from "../../spark/sizes";
import type { Field } from "./fields";

export type TableLookup = (nameOrPath: string) => TableFacts | undefined;

/** A table as `sparkvet.json` spells it. */
export interface TableEntry {
  readonly size?: string;
  readonly rows?: number;
  readonly partitionBy?: readonly string[];
  readonly buckets?: { readonly count: number; readonly columns: readonly string[] };
}

function factsOf(table: Field): TableFacts {
  table.allowOnly(["size", "rows", "partitionBy", "buckets", "skewedKeys"]);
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

/** An exact name wins over globs, and a longer glob over a shorter one. */
export function readTables(tables: Field): TableLookup {
  const entries = tables.entries().map(([name, table]) => [canonical(name), factsOf(table)] as const);
  const exact = new Map(entries);
  const globs = entries
    .filter(([name]) => name.includes("*"))
    .sort(([a], [b]) => b.length - a.length)
    .map(([name, facts]) => ({ parts: name.split(/\*+/), facts }));
  return (nameOrPath) => {
    const name = canonical(nameOrPath);
    const withoutCatalog = /^[^./]+\.([^./]+\.[^./]+)$/.exec(name)?.[1];
    const spellings = [name, name.includes("/") ? `${name}/` : (withoutCatalog ?? name)];
    return (
      spellings.map((spelling) => exact.get(spelling)).find(Boolean) ??
      globs.find((glob) => spellings.some((spelling) => matches(glob.parts, spelling)))?.facts
    );
  };
}
