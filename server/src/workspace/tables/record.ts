import { ddlOf } from "../../engine/index";
import { identityOf, type TableEntry } from "../config/tables";
import { updateConfiguration } from "../config/update";
import { type ImportedTable, isEmpty } from "./imported";

const UNITS = ["B", "KB", "MB", "GB", "TB", "PB"];

/** Rounded up, so that it stays an upper bound. */
function sizeText(bytes: number): string {
  const unit = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Math.ceil((bytes / 1024 ** unit) * 10) / 10}${UNITS[unit] ?? ""}`;
}

export function entryOf(table: ImportedTable): TableEntry {
  const { bytes, rows, partitionBy, buckets, columns } = table;
  return {
    ...(bytes && !isEmpty(table) ? { size: sizeText(bytes) } : {}),
    ...(rows ? { rows } : {}),
    ...(partitionBy?.length ? { partitionBy } : {}),
    ...(buckets ? { buckets } : {}),
    ...(columns ? { columns: ddlOf(columns) } : {}),
  };
}

/** Sets the entries' keys under `tables`. Their other keys, such as `skewedKeys`, stay. */
export function recordTables(path: string, entries: readonly [string, TableEntry][]): void {
  updateConfiguration(path, (known) => {
    // A table that is already described keeps its key, however the source spells it.
    const names = [...(known?.tableNames ?? []), ...entries.map(([name]) => name)];
    const keys = new Map(names.toReversed().map((name) => [identityOf(name), name]));
    return entries.map(([name, values]) => ({ keys: ["tables", keys.get(identityOf(name)) ?? name], values }));
  });
}
