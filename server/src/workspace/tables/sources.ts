import { statSync } from "node:fs";
import { valueAt } from "../../source/json";
import { readSource, statOf } from "../files";
import { child, parentOf } from "../paths";
import { isDbtCatalog, readDbtCatalog } from "./dbt-catalog";
import { readDeltaLog } from "./delta";
import { readDescribeOutput } from "./describe";
import { isGlueOutput, readGlueOutput } from "./glue-catalog";
import { currentMetadata, ICEBERG_METADATA, readIcebergMetadata, whyOutdated } from "./iceberg";
import type { ImportedTable } from "./imported";
import { isParquet, readParquet } from "./parquet";
import { readScriptOutput, SCRIPT_KEY } from "./script";

export interface Import {
  readonly tables: ImportedTable[];
  /** The table's own folder, where the path is part of a table. */
  readonly location?: string;
  /** What the user should know about the source as a whole. */
  readonly note?: string;
}

const ONE_PAGE =
  "has a NextToken, so it is only one page of the catalogue. Run `aws glue get-tables` without --max-items and --no-paginate to get all";

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Undefined unless the text lists the tables of a catalogue, or is what `tables script` printed. */
function readListing(text: string): ImportedTable[] | undefined {
  // Spark's log may have been saved with the script's one line.
  const data = jsonIn(text) ?? jsonIn(new RegExp(`\\{"${SCRIPT_KEY}".*\\}`).exec(text)?.[0] ?? "");
  if (valueAt(data, SCRIPT_KEY) !== undefined) return readScriptOutput(data);
  if (isDbtCatalog(data)) return readDbtCatalog(data);
  if (isGlueOutput(data)) return readGlueOutput(data);
  if (text.includes("import json") && text.includes(SCRIPT_KEY))
    throw new Error("it is the script itself; run it, and import what it prints");
  if (data === undefined && new RegExp(`"(${SCRIPT_KEY}|TableList|dbt_schema_version)"`).test(text))
    throw new Error("its JSON is cut short or broken");
  return undefined;
}

/** Tells by its content what a path is. */
export async function importTables(path: string): Promise<Import> {
  if (!statSync(path).isDirectory()) {
    if (ICEBERG_METADATA.test(path))
      return { tables: [readIcebergMetadata(path)], location: parentOf(parentOf(path)), note: whyOutdated(path) };
    if (/\.parquet$/i.test(path) || isParquet(path)) return { tables: [await readParquet(path)], location: path };
    const { text, guessed } = readSource(path);
    const tables = readListing(text) ?? readDescribeOutput(text);
    if (guessed && /[^ -~]/.test(JSON.stringify(tables)))
      throw new Error("a name in it is in an unknown encoding; save the file as UTF-8");
    return { tables, note: /"NextToken"\s*:\s*"/.test(text) ? ONE_PAGE : undefined };
  }
  const log = path.endsWith("/_delta_log") ? path : child(path, "_delta_log");
  if (statOf(log)) return { tables: [await readDeltaLog(log)], location: parentOf(log) };
  const metadata = currentMetadata(statOf(child(path, "metadata"))?.isDirectory() ? child(path, "metadata") : path);
  if (metadata === undefined) return { tables: [await readParquet(path)], location: path };
  return { tables: [readIcebergMetadata(metadata)], location: parentOf(parentOf(metadata)) };
}
