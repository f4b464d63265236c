import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { gunzipSync } from "node:zlib";
import { ddlOf, parseType } from "../../engine/index";
import { decodeFile } from "../../source/encoding";
import { listAt, stringAt, valueAt } from "../../source/json";
import { reasonOf } from "../errors";
import { readIfPresent } from "../files";
import { child, parentOf } from "../paths";
import { columnsFrom, type ImportedTable, numberOf } from "./imported";

export const ICEBERG_METADATA = /\.metadata\.json(\.gz)?$/i;

const NEWEST_FORMAT = 3;

/** Named `v3.metadata.json` or `00003-<uuid>.metadata.json`, depending on the catalogue. A commit's draft has no number. */
function versionOf(name: string): number | undefined {
  const [, hadoop, other] =
    /^(?:v(\d+)|(\d{5,})-(?![\da-f]{4}-[\da-f]{4}-[\da-f]{4}-)[^.]*)(?:\.gz)?\.metadata\./i.exec(name) ?? [];
  return (hadoop ?? other) === undefined ? undefined : Number(hadoop ?? other);
}

function metadataIn(folder: string): string[] {
  return readdirSync(folder).filter((name) => ICEBERG_METADATA.test(name) && !name.startsWith("."));
}

/** The hint is written after a commit, so like Iceberg we go on from it for as long as there is a next version. */
function hinted(hint: string, names: readonly string[]): string {
  const named = (version: number): string | undefined =>
    names.find((name) => /^v/i.test(name) && versionOf(name) === version);
  let current = /^\d+$/.test(hint)
    ? (named(Number(hint)) ?? names.find((name) => versionOf(name) === Number(hint)))
    : names.find((name) => name === hint || name.startsWith(`${hint}.`));
  if (current === undefined) throw new Error("its version-hint.text names metadata that is not there");
  for (let next: string | undefined = current; next !== undefined; next = named((versionOf(next) ?? NaN) + 1))
    current = next;
  return current;
}

/** Undefined for a folder that holds no metadata. Throws where it cannot be told from a file that was left over. */
export function currentMetadata(folder: string): string | undefined {
  const names = metadataIn(folder);
  if (names.length === 0) return undefined;
  const hint = readIfPresent(child(folder, "version-hint.text"))?.trim();
  if (hint) return child(folder, hinted(hint, names));
  const numbered = names.filter((name) => versionOf(name) !== undefined);
  const highest = Math.max(...numbered.map((name) => versionOf(name) ?? 0));
  const isMixed = new Set(numbered.map((name) => /^v/i.test(name))).size > 1;
  const [only, ...others] =
    numbered.length === 0 ? names : numbered.filter((name) => isMixed || versionOf(name) === highest);
  if (only === undefined || others.length > 0)
    throw new Error(
      `only its catalogue knows which of ${[only, ...others].slice(-3).join(", ")} is current; import that file`,
    );
  return child(folder, only);
}

/** For a metadata file that the user has named. */
export function whyOutdated(path: string): string | undefined {
  const own = versionOf(basename(path)) ?? -1;
  const newer = metadataIn(parentOf(path)).findLast((name) => (versionOf(name) ?? -1) > own);
  return newer && `may be out of date, since ${newer} lies beside it. Import the table's folder to get the current one`;
}

function parsed(path: string): unknown {
  try {
    const stored = readFileSync(path);
    const { text } = decodeFile(stored[0] === 0x1f ? gunzipSync(stored) : stored);
    // Snapshot ids have 64 bits, which a JavaScript number would round.
    return JSON.parse(text.replace(/(snapshot-id"\s*:\s*)(-?\d+)/g, '$1"$2"'));
  } catch (cause) {
    throw new Error(`cannot read ${path} (${reasonOf(cause)})`, { cause });
  }
}

/** The dotted name of a field. A partition's source can be nested in structs, but not in lists or maps. */
function pathTo(id: unknown, fields: readonly unknown[]): string | undefined {
  for (const field of fields) {
    if (valueAt(field, "id") === id) return stringAt(field, "name");
    const inner = pathTo(id, listAt(field, "type", "fields"));
    if (inner !== undefined) return `${stringAt(field, "name") ?? ""}.${inner}`;
  }
  return undefined;
}

/** A snapshot's `total-records` counts deleted rows too. Deletes can repeat or miss, so they cannot be subtracted. */
export function rowsInSummary(summary: unknown): Pick<ImportedTable, "rows" | "rowsUnknown"> {
  const totals = ["delete-files", "position-deletes", "equality-deletes"];
  return totals.some((total) => numberOf(valueAt(summary, `total-${total}`)))
    ? { rows: undefined, rowsUnknown: "it has delete files, which its row count does not take into account" }
    : { rows: numberOf(valueAt(summary, "total-records")) };
}

export function readIcebergMetadata(path: string): ImportedTable {
  const table = parsed(path);
  if (valueAt(table, "format-version") === undefined) throw new Error("it is not Iceberg table metadata");
  if (Number(valueAt(table, "format-version")) > NEWEST_FORMAT)
    throw new Error(`its format version is newer than ${NEWEST_FORMAT}, the last that sparkvet reads`);
  const current = (list: string, id: string, currentId: string): unknown =>
    listAt(table, list).find((item) => valueAt(item, id) === valueAt(table, currentId));
  const snapshot = current("snapshots", "snapshot-id", "current-snapshot-id");
  // Taking it for an empty table would silence every finding about its size.
  if (!snapshot && !/^(-1|null|undefined)$/.test(String(valueAt(table, "current-snapshot-id"))))
    throw new Error("its current snapshot is missing from its metadata");
  const columns = listAt(current("schemas", "schema-id", "current-schema-id") ?? valueAt(table, "schema"), "fields");
  const spec = current("partition-specs", "spec-id", "default-spec-id");
  const fields = (spec ? listAt(spec, "fields") : listAt(table, "partition-spec")).map((field) => ({
    transform: stringAt(field, "transform") ?? "",
    column:
      pathTo(valueAt(field, "source-id") ?? listAt(field, "source-ids")[0], columns) ?? stringAt(field, "name") ?? "",
  }));
  if (fields.some((field) => field.column === "")) throw new Error("one of its partition fields has no name");
  const bucket = fields.find((field) => field.transform.startsWith("bucket"));
  const count = numberOf(/\d+/.exec(bucket?.transform ?? "")?.[0]);
  return {
    format: "iceberg",
    columns: columnsFrom(columns.map((column) => [stringAt(column, "name"), typeInSpark(valueAt(column, "type"))])),
    bytes: snapshot ? numberOf(valueAt(snapshot, "summary", "total-files-size")) : 0,
    ...(snapshot ? rowsInSummary(valueAt(snapshot, "summary")) : { rows: 0 }),
    partitionBy: fields.filter((field) => !/^(bucket|void)/.test(field.transform)).map((field) => field.column),
    buckets: bucket && count ? { count, columns: [bucket.column] } : undefined,
  };
}

/** An Iceberg type in Spark's DDL. */
function typeInSpark(type: unknown): string {
  if (typeof type === "string")
    return type
      .replace(/^timestamp$/, "timestamp_ntz")
      .replace(/^timestamptz$/, "timestamp")
      .replace(/^uuid$/, "string")
      .replace(/^fixed.*/, "binary");
  const inner = (key: string): string => typeInSpark(valueAt(type, key));
  const kind = stringAt(type, "type");
  if (kind !== "struct")
    return kind === "list"
      ? `array<${inner("element")}>`
      : kind === "map"
        ? `map<${inner("key")}, ${inner("value")}>`
        : "unknown";
  const fields = listAt(type, "fields").map((field) => ({
    name: stringAt(field, "name") ?? "",
    type: parseType(typeInSpark(valueAt(field, "type"))),
  }));
  return `struct<${ddlOf(fields, ": ")}>`;
}
