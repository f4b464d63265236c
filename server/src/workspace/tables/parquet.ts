import { readdirSync, statSync } from "node:fs";
import { asyncBufferFromFile, parquetMetadataAsync } from "hyparquet";
import { reasonOf } from "../errors";
import { headOf, statOf } from "../files";
import { below, child } from "../paths";
import { type ImportedTable, numberOf } from "./imported";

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

/** Reads only the footers of a Parquet file, or of those below a folder. */
export async function readParquet(path: string): Promise<ImportedTable> {
  const files = statSync(path).isDirectory() ? dataFiles(path) : [path];
  if (!files.some((file) => /\.parquet$/i.test(file) || isParquet(file)))
    throw new Error("it holds no Delta log, Iceberg metadata or Parquet files");
  let [bytes, rows] = [0, 0];
  for (const file of files) {
    try {
      const buffer = await asyncBufferFromFile(file);
      bytes += buffer.byteLength;
      const count = numberOf((await parquetMetadataAsync(buffer, { initialFetchSize: 16_384 })).num_rows);
      if (count === undefined) throw new Error("its footer gives no number of rows");
      rows += count;
    } catch (cause) {
      throw new Error(`${file} is not a valid Parquet file (${reasonOf(cause)})`, { cause });
    }
  }
  const folders = (below(path, files[0] ?? "") ?? "").split("/").slice(0, -1);
  return { bytes, rows, partitionBy: folders.flatMap((name) => /^([^=]+)=/.exec(name)?.[1] ?? []) };
}
