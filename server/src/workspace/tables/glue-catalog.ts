import { listAt, stringAt, valueAt } from "../../source/json";
import { columnsFrom, columnsInJson, type ImportedTable, numberOf } from "./imported";

export function isGlueOutput(data: unknown): boolean {
  return Array.isArray(valueAt(data, "TableList")) || stringAt(data, "Table", "Name") !== undefined;
}

function tableOf(table: unknown): ImportedTable {
  const parameter = (key: string): unknown =>
    valueAt(table, "Parameters", key) ?? valueAt(table, "StorageDescriptor", "Parameters", key);
  // Spark's ANALYZE, a crawler and Hive each have their own keys. Hive writes 0 or -1 where it has not counted.
  const count = (...keys: string[]): number | undefined => keys.map((key) => numberOf(parameter(key))).find(Boolean);
  const sparkBuckets = listOf((index) => parameter(`spark.sql.sources.schema.bucketCol.${index}`));
  const columns =
    sparkBuckets.length > 0 ? sparkBuckets : listAt(table, "StorageDescriptor", "BucketColumns").map(String);
  const buckets =
    count("spark.sql.sources.schema.numBuckets") ?? numberOf(valueAt(table, "StorageDescriptor", "NumberOfBuckets"));
  const kind = [parameter("table_type"), parameter("spark.sql.sources.provider"), parameter("classification")].join();
  const format = /iceberg|delta/i.exec(kind)?.[0].toLowerCase();
  // What Hive counted is of the table's own folder, which for Delta is an empty stand-in.
  const hive = (key: string): string[] => (format === "delta" ? [] : [key]);
  const parts = listOf((index) => parameter(`spark.sql.sources.schema.part.${index}`));
  const own = parameter("spark.sql.sources.schema");
  // For a table in one of its own formats, Spark gives Hive only a stand-in for the columns.
  const listed = parameter("spark.sql.sources.provider")
    ? []
    : [...listAt(table, "StorageDescriptor", "Columns"), ...listAt(table, "PartitionKeys")];
  const current = listed.filter((column) => stringAt(column, "Parameters", "iceberg.field.current") !== "false");
  return {
    columns:
      columnsInJson(typeof own === "string" ? own : parts.join("")) ??
      (listAt(table, "StorageDescriptor", "Columns").length > 0
        ? columnsFrom(current.map((column) => [stringAt(column, "Name"), stringAt(column, "Type")]))
        : undefined),
    format,
    name: [stringAt(table, "DatabaseName"), stringAt(table, "Name")].filter(Boolean).join("."),
    bytes: count("spark.sql.statistics.totalSize", "sizeKey", ...hive("totalSize")),
    rows: count("spark.sql.statistics.numRows", "recordCount", ...hive("numRows")),
    partitionBy: listAt(table, "PartitionKeys").flatMap((key) => stringAt(key, "Name")?.trim() || []),
    buckets: buckets && columns.length > 0 ? { count: buckets, columns } : undefined,
  };
}

function listOf(itemAt: (index: number) => unknown): string[] {
  const items: string[] = [];
  for (let item = itemAt(0); typeof item === "string"; item = itemAt(items.length)) items.push(item);
  return items;
}

/** The output of `aws glue get-tables` or `get-table`. */
export function readGlueOutput(output: unknown): ImportedTable[] {
  const tables = [valueAt(output, "TableList") ?? valueAt(output, "Table")].flat();
  return tables.filter((table) => stringAt(table, "TableType") !== "VIRTUAL_VIEW").map(tableOf);
}
