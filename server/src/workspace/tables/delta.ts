import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { decompress } from "fzstd";
import {
  asyncBufferFromFile,
  type Compressors,
  parquetMetadataAsync,
  parquetReadObjects,
  parquetSchema,
} from "hyparquet";
import { listAt, stringAt, valueAt } from "../../source/json";
import { reasonOf } from "../errors";
import { readIfPresent } from "../files";
import { child } from "../paths";
import { columnsInJson, type ImportedTable, numberOf } from "./imported";

const ACTIONS = ["add", "metaData", "protocol", "sidecar"];
const NEWEST_READER = 3;
/** Those that we read, and those that change neither which files are live nor their sizes. */
const READER_FEATURES =
  /^(columnMapping|deletionVectors|v2Checkpoint|timestampNtz|vacuumProtocolCheck|(typeWidening|variantType|variantShredding)(-preview)?)$/;
const COMPRESSORS: Compressors = { ZSTD: (packed) => decompress(packed), GZIP: (packed) => gunzipSync(packed) };

function requireReadable(protocol: unknown): void {
  const version = numberOf(valueAt(protocol, "minReaderVersion")) ?? 1;
  if (version > NEWEST_READER) throw new Error(`it needs Delta's reader version ${version}, which sparkvet lacks`);
  const lacking = listAt(protocol, "readerFeatures")
    .map(String)
    .find((feature) => !READER_FEATURES.test(feature));
  if (lacking !== undefined)
    throw new Error(`it needs the reader feature ${lacking}, which sparkvet lacks; import DESCRIBE DETAIL of it`);
}

async function actionsIn(path: string): Promise<unknown[]> {
  try {
    if (path.endsWith(".json")) {
      const lines = readFileSync(path, "utf8").split("\n");
      return lines.flatMap((line) => (line.trim() ? [JSON.parse(line) as unknown] : []));
    }
    const file = await asyncBufferFromFile(path);
    const metadata = await parquetMetadataAsync(file);
    const columns = parquetSchema(metadata).children.map((column) => column.element.name);
    return await parquetReadObjects({
      file,
      metadata,
      columns: columns.filter((name) => ACTIONS.includes(name)),
      compressors: COMPRESSORS,
    });
  } catch (cause) {
    throw new Error(`cannot read ${path} (${reasonOf(cause)})`, { cause });
  }
}

/** The newest complete checkpoint and the commits after it, in the order in which they apply. */
function filesToReplay(names: readonly string[]): string[] {
  const versionOf = (name: string): number => Number(name.slice(0, 20));
  const checkpoints = names.filter((name) => /^\d{20}\.checkpoint\..*(parquet|json)$/.test(name)).sort();
  const partsOf = (name: string): string[] => {
    const suffix = /\.checkpoint\.\d{10}(\.\d{10}\.parquet)$/.exec(name)?.[1];
    if (suffix === undefined) return [name];
    const parts = checkpoints.filter((other) => versionOf(other) === versionOf(name) && other.endsWith(suffix));
    return parts.length === parseInt(suffix.slice(1), 10) ? parts : [];
  };
  const checkpoint = checkpoints.map(partsOf).findLast((parts) => parts.length > 0) ?? [];
  const first = checkpoint[0] === undefined ? 0 : versionOf(checkpoint[0]) + 1;
  const commits = names.filter((name) => /^\d{20}\.json$/.test(name) && versionOf(name) >= first).sort();
  const gap = commits.findIndex((name, index) => versionOf(name) !== first + index);
  if (gap >= 0 || checkpoint.length + commits.length === 0) {
    throw new Error(`its Delta log lacks version ${first + Math.max(gap, 0)}`);
  }
  return [...checkpoint, ...commits];
}

/** Replays a `_delta_log` folder to the table's current files. The data files themselves are not needed. */
export async function readDeltaLog(log: string): Promise<ImportedTable> {
  const live = new Map<string, { bytes: number; rows?: number }>();
  let metadata: unknown;
  let protocol: unknown;
  const keyOf = (file: unknown): string =>
    JSON.stringify([
      stringAt(file, "path"),
      stringAt(file, "deletionVector", "pathOrInlineDv"),
      numberOf(valueAt(file, "deletionVector", "offset")),
    ]);
  const replay = async (path: string, isSidecar = false): Promise<void> => {
    for (const action of await actionsIn(path)) {
      const [add, remove, sidecar] = [
        valueAt(action, "add"),
        valueAt(action, "remove"),
        stringAt(action, "sidecar", "path"),
      ];
      metadata = valueAt(action, "metaData") ?? metadata;
      protocol = valueAt(action, "protocol") ?? protocol;
      if (sidecar && !isSidecar)
        await replay(child(log, `_sidecars/${sidecar.slice(sidecar.lastIndexOf("/") + 1)}`), true);
      if (remove) live.delete(keyOf(remove));
      if (!add) continue;
      const written = numberOf(
        valueAt(add, "stats_parsed", "numRecords") ?? /"numRecords":\s*(\d+)/.exec(stringAt(add, "stats") ?? "")?.[1],
      );
      const deleted = numberOf(valueAt(add, "deletionVector", "cardinality")) ?? 0;
      const bytes = numberOf(valueAt(add, "size"));
      if (bytes === undefined) throw new Error(`${path} adds a file without a valid size`);
      live.set(keyOf(add), { bytes, rows: written === undefined ? undefined : numberOf(written - deleted) });
    }
  };
  const names = filesToReplay(readdirSync(log));
  const reached = Number(/"version"\s*:\s*(\d+)/.exec(readIfPresent(child(log, "_last_checkpoint")) ?? "")?.[1] ?? 0);
  if (reached > Number(names.at(-1)?.slice(0, 20))) throw new Error(`its Delta log lacks version ${reached}`);
  for (const name of names) await replay(child(log, name));
  requireReadable(protocol);
  const files = [...live.values()];
  return {
    name: stringAt(metadata, "name"),
    format: "delta",
    columns: columnsInJson(stringAt(metadata, "schemaString")),
    bytes: files.reduce((sum, file) => sum + file.bytes, 0),
    rows: files.every((file) => file.rows !== undefined)
      ? files.reduce((sum, file) => sum + (file.rows ?? 0), 0)
      : undefined,
    partitionBy: listAt(metadata, "partitionColumns").flatMap((name) => (typeof name === "string" && name ? name : [])),
  };
}
