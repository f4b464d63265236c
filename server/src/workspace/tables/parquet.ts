import { readdirSync, statSync } from "node:fs";
import {
  asyncBufferFromFile,
  type FileMetaData,
  parquetMetadataAsync,
  parquetSchema,
  type SchemaElement,
} from "hyparquet";
import { type StoredColumn } from "../../engine/index";
import { reasonOf } from "../errors";
import { headOf, statOf } from "../files";
import { below, child } from "../paths";
import { columnsFrom, columnsInJson, type ImportedTable, numberOf } from "./imported";

export function isParquet(path: string): boolean {
  return statOf(path)?.isFile() === true && headOf(path).startsWith("PAR1");
}

/** Like Spark, it takes every file whatever its name, but for empty ones and those that start with `_` or `.`. */
function dataFiles(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => !/^(\.|_[^=]*$)|\._COPYING_$/.test(name))
    .flatMap((name) => {
      const path = child(folder, name);
      const stats = statSync(path);
      return stats.isDirectory() ? dataFiles(path) : stats.isFile() && stats.size > 0 ? [path] : [];
    });
}

const PLAIN_TYPES: Readonly<Record<string, string | undefined>> = {
  BOOLEAN: "boolean",
  INT32: "int",
  INT64: "bigint",
  INT96: "timestamp",
  FLOAT: "float",
  DOUBLE: "double",
};

/** Spark keeps its own schema in the footer. Of another writer's file, we take only the plainest types. */
function columnsIn(footer: FileMetaData): readonly StoredColumn[] | undefined {
  const own = footer.key_value_metadata?.find(({ key }) => key === "org.apache.spark.sql.parquet.row.metadata")?.value;
  const typeOf = ({
    type,
    converted_type: converted,
    logical_type: logical,
    repetition_type: repetition,
  }: SchemaElement): string | undefined =>
    repetition === "REPEATED"
      ? undefined
      : converted === "UTF8"
        ? "string"
        : converted === "DATE"
          ? "date"
          : (converted ?? logical)
            ? undefined
            : PLAIN_TYPES[type ?? ""];
  return (
    columnsInJson(own) ??
    columnsFrom(parquetSchema(footer).children.map(({ element }) => [element.name, typeOf(element)]))
  );
}

/** Reads only the footers of a Parquet file, or of the `most` first below a folder. */
export async function readParquet(path: string, most = Infinity): Promise<ImportedTable> {
  const files = statSync(path).isDirectory() ? dataFiles(path) : [path];
  if (!files.some((file) => /\.parquet$/i.test(file) || isParquet(file)))
    throw new Error("it holds no Delta log, Iceberg metadata or Parquet files");
  let [bytes, rows] = [0, 0];
  let columns: readonly StoredColumn[] | undefined;
  for (const file of files.slice(0, most)) {
    try {
      const buffer = await asyncBufferFromFile(file);
      bytes += buffer.byteLength;
      const footer = await parquetMetadataAsync(buffer, { initialFetchSize: 16_384 });
      columns ??= columnsIn(footer);
      const count = numberOf(footer.num_rows);
      if (count === undefined) throw new Error("its footer gives no number of rows");
      rows += count;
    } catch (cause) {
      throw new Error(`${file} is not a valid Parquet file (${reasonOf(cause)})`, { cause });
    }
  }
  const folders = (below(path, files[0] ?? "") ?? "").split("/").slice(0, -1);
  const partitionBy = folders.flatMap((name) => /^([^=]+)=/.exec(name)?.[1] ?? []);
  const inFolders = partitionBy.filter((name) => !columns?.some((column) => column.name === name));
  return {
    bytes,
    rows,
    partitionBy,
    columns: columns && [...columns, ...(columnsFrom(inFolders.map((name) => [name, undefined])) ?? [])],
  };
}
