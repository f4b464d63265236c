import { readdirSync, statSync } from "node:fs";
import { asyncBufferFromFile, parquetMetadataAsync } from "hyparquet";
import { reasonOf } from "../errors";
import { below, child } from "../paths";
import { type ImportedTable, numberOf } from "./imported";

/** Like Spark, it leaves out names that start with `_` or `.`, unless they are partitions. */
function dataFiles(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !/^[_.][^=]*$/.test(name))
    .flatMap((entry) => {
      const path = child(folder, entry.name);
      return entry.isDirectory() ? dataFiles(path) : /\.(parquet|parq|pq)$/i.test(entry.name) ? [path] : [];
    });
}

/** Reads only the footers of a Parquet file, or of those below a folder. */
export async function readParquet(path: string): Promise<ImportedTable> {
  const files = statSync(path).isDirectory() ? dataFiles(path) : [path];
  if (files.length === 0) throw new Error("it holds no Delta log, Iceberg metadata or Parquet files");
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
