import { type StoredColumn } from "../../engine/index";
import { child } from "../paths";
import { readDeltaLog } from "./delta";
import { readParquet } from "./parquet";

/** The columns of a Delta or Parquet folder, or of one Parquet file. */
export async function storedColumns(
  path: string,
  format: "parquet" | "delta",
): Promise<readonly StoredColumn[] | undefined> {
  const table = format === "delta" ? await readDeltaLog(child(path, "_delta_log")) : await readParquet(path, 1);
  return table.columns;
}
