import { parseType, type StoredColumn } from "../../engine/index";

/** What a catalogue or a table's own files say about it. */
export interface ImportedTable {
  /** Absent where only a location is known. */
  readonly name?: string;
  /** Such as `delta`. It decides how a missing size can be had. */
  readonly format?: string;
  readonly bytes?: number;
  readonly rows?: number;
  readonly columns?: readonly StoredColumn[];
  readonly partitionBy?: readonly string[];
  readonly buckets?: { readonly count: number; readonly columns: readonly string[] };
  /** Why there is no number of rows, although the source has one. */
  readonly rowsUnknown?: string;
  /** Why nothing is known of it. */
  readonly problem?: string;
}

/** A size or a count. Parquet gives 64-bit numbers as `bigint`, and Iceberg gives them as strings. */
export function numberOf(value: unknown): number | undefined {
  const isNumeric =
    typeof value === "number" || typeof value === "bigint" || (typeof value === "string" && /^\d+$/.test(value));
  return isNumeric && Number.isSafeInteger(Number(value)) && Number(value) >= 0 ? Number(value) : undefined;
}

/** Files without rows still have headers and footers. */
const EMPTY_FILES_BYTES = 2 ** 20;

/** It will be filled, or its statistics are from before it was. Either way that is no size to plan by. */
export function isEmpty({ bytes, rows }: ImportedTable): boolean {
  return bytes === 0 ? !rows : rows === 0 && (bytes ?? 0) < EMPTY_FILES_BYTES;
}

/** From pairs of a name and a type in DDL. Undefined if there are none, or one has no name. */
export function columnsFrom(
  pairs: readonly (readonly [name: string | undefined, type: string | undefined])[],
): StoredColumn[] | undefined {
  const columns = pairs.flatMap(([name, type = ""]) => (name ? { name, type: parseType(type) } : []));
  return columns.length > 0 && columns.length === pairs.length ? columns : undefined;
}

/** From a struct in Spark's JSON. */
export function columnsInJson(json: string | undefined): readonly StoredColumn[] | undefined {
  const type = parseType(json ?? "");
  return type.kind === "struct" && !type.open && type.fields.length > 0 ? type.fields : undefined;
}
