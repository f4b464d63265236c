import { ddlOf, parseType, type StoredColumn } from "../../engine/index";
import { isObject, listAt, stringAt, valueAt } from "../../source/json";
import { parseSize } from "../../spark/data/sizes";
import { namesIn, type Row, rowsOf } from "./cells";
import { columnsFrom, type ImportedTable, numberOf } from "./imported";
import { isPrintedSchema, readPrintedSchema } from "./printed-schema";

/** The default catalogue is how code names a table when it gives none. */
function plainName(name: string | undefined): string | undefined {
  return !name || /^(null|delta\..*\/.*)$/i.test(name)
    ? undefined
    : name.replace(/^(spark_catalog|hive_metastore)\./, "");
}

/** Gives a field's value, and refuses one that `show()` has cut short. */
function reader(fields: ReadonlyMap<string, string>): (key: string) => string | undefined {
  return (key) => {
    const value = fields.get(key);
    if (value?.endsWith("...")) throw new Error(`"${key}" is cut short; print it with show(1000, truncate=False)`);
    return value;
  };
}

function fromDetail(fields: ReadonlyMap<string, string>): ImportedTable {
  const read = reader(fields);
  const bytes = numberOf(read("sizeInBytes"));
  if (bytes === undefined && !/^(null)?$/i.test(read("sizeInBytes") ?? "")) {
    throw new Error(`"sizeInBytes" is "${read("sizeInBytes") ?? ""}", which is not a whole number of bytes`);
  }
  return {
    name: plainName(read("name")) ?? read("location"),
    format: fields.get("format")?.toLowerCase(),
    bytes,
    partitionBy: namesIn(read("partitionColumns") ?? ""),
  };
}

/** The rows of `DESCRIBE` before its first heading. Undefined unless they are all there, and none is cut short. */
function describedColumns(rows: readonly Row[]): StoredColumn[] | undefined {
  const listed = rows.slice(Number(rows[0]?.[0] === "col_name"));
  const end = listed.findIndex(([name = ""]) => name === "" || name.startsWith("#"));
  const own = end < 0 ? listed : listed.slice(0, end);
  const columns = own.some(([name]) => name?.endsWith("..."))
    ? undefined
    : columnsFrom(own.map(([name, type = ""]) => [name, type.includes("...") ? undefined : type]));
  return columns?.some(({ type }) => type.kind !== "unknown") ? columns : undefined;
}

/** From the rows of `DESCRIBE TABLE EXTENDED`. `startsWhole` if the first is sure to be the table's first column. */
export function fromExtended(rows: readonly Row[], startsWhole = rows[0]?.[0] === "col_name"): ImportedTable {
  const detail = rows.findIndex(([key]) => key?.startsWith("# Detailed Table"));
  // The columns of a next table can follow, so the first of two keys counts.
  const fields = new Map(
    rows
      .slice(detail)
      .toReversed()
      .map(([key = "", value = ""]) => [key, value]),
  );
  const read = reader(fields);
  const partitions = rows.findIndex(([key]) => /^# Partition(ing| Info)/.test(key ?? ""));
  const section = partitions < 0 ? [] : rows.slice(partitions + 1).filter(([key]) => key !== "# col_name");
  const transforms = section
    .slice(
      0,
      section.findIndex(([key]) => !key || key.startsWith("#")),
    )
    .map(([key = "", value = ""]) => (/^Part \d+$/.test(key) ? value : key))
    .filter((transform) => transform !== "Not partitioned");
  const bucket = transforms.map((transform) => /^bucket\((\d+), *(.+)\)$/.exec(transform)).find(Boolean);
  const count = numberOf(read("Num Buckets") ?? bucket?.[1]);
  const statistics = /^([\d.]+ *(?:bytes|[KMGTP]i?B))(?:, *(\d+) rows)?/.exec(read("Statistics") ?? "");
  const parts = [read("Database"), read("Table")].filter(Boolean);
  return {
    name: plainName(parts.length > 1 ? parts.join(".") : (read("Name") ?? parts.join("."))),
    format: fields.get("Provider")?.toLowerCase(),
    columns: startsWhole ? describedColumns(rows) : undefined,
    bytes: parseSize(statistics?.[1]?.replace("bytes", "") ?? ""),
    rows: numberOf(statistics?.[2]),
    partitionBy: transforms
      .filter((transform) => !transform.startsWith("bucket("))
      .map((transform) => /^\w+\((?:\d+, *)?(.+?)(?:, *\d+)?\)$/.exec(transform)?.[1] ?? transform),
    buckets: count === undefined ? undefined : { count, columns: namesIn(read("Bucket Columns") ?? bucket?.[2] ?? "") },
  };
}

function recordOn(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    throw new Error("it is neither one JSON value nor one on each line");
  }
}

/** One JSON value, or one on each line, as `toJSON` and `write.json` give them. */
function recordsOf(text: string): unknown[] {
  try {
    return [JSON.parse(text) as unknown].flat();
  } catch {
    return text.split(/[\r\n]+/).flatMap((line) => (line.trim() ? [recordOn(line)] : []));
  }
}

/** A type of `DESCRIBE … AS JSON`, in DDL. */
function typeInJson(type: unknown): string {
  const name = stringAt(type, "name") ?? "unknown";
  const inner = (key: string): string => typeInJson(valueAt(type, key));
  if (name === "decimal") return `decimal(${["precision", "scale"].map((key) => numberOf(valueAt(type, key))).join()})`;
  if (name === "array") return `array<${inner("element_type")}>`;
  if (name === "map") return `map<${inner("key_type")}, ${inner("value_type")}>`;
  if (name !== "struct") return name === "interval" ? "unknown" : name;
  const fields = listAt(type, "fields").map((field) => ({
    name: stringAt(field, "name") ?? "",
    type: parseType(typeInJson(valueAt(field, "type"))),
  }));
  return `struct<${ddlOf(fields, ": ")}>`;
}

/** Spark 4's `DESCRIBE TABLE EXTENDED … AS JSON`. */
function fromTableJson(table: unknown): ImportedTable {
  const count = numberOf(valueAt(table, "num_buckets"));
  const statistics = /^(\d+) bytes(?:, *(\d+) rows)?/.exec(stringAt(table, "statistics") ?? "");
  return {
    name: [stringAt(table, "schema_name"), stringAt(table, "table_name")].filter(Boolean).join("."),
    format: stringAt(table, "provider")?.toLowerCase(),
    columns: columnsFrom(
      listAt(table, "columns").map((column) => [stringAt(column, "name"), typeInJson(valueAt(column, "type"))]),
    ),
    bytes: numberOf(valueAt(table, "statistics", "size_in_bytes") ?? statistics?.[1]),
    rows: numberOf(valueAt(table, "statistics", "num_rows") ?? statistics?.[2]),
    partitionBy: listAt(table, "partition_columns").map(String),
    buckets: count === undefined ? undefined : { count, columns: listAt(table, "bucket_columns").map(String) },
  };
}

const isDetailHead = (cell: string): boolean => cell.startsWith("# Detailed Table");

/** Cuts rows into runs. `begins` is asked of each row, with the run so far. */
function runsOf(rows: readonly Row[], begins: (row: Row, run: readonly Row[]) => boolean): Row[][] {
  const runs: Row[][] = [];
  for (const row of rows) {
    const run = runs.at(-1);
    if (!run || begins(row, run)) runs.push([row]);
    else run.push(row);
  }
  return runs;
}

/** Any number of outputs of `DESCRIBE TABLE EXTENDED`, with their headers or without. */
function describedIn(rows: readonly Row[]): ImportedTable[] {
  const outputs = runsOf(
    rows,
    (row, run) =>
      (row.includes("col_name") && row.includes("data_type")) ||
      (row.some((cell) => /^# (Partition(ing| Info)|Detailed Table)/.test(cell)) &&
        run.some((each) => each.some(isDetailHead))),
  );
  return outputs.flatMap((output) => {
    // pandas puts its index before the columns, and a spreadsheet can have them in any order.
    const key = output.find((row) => row.some(isDetailHead))?.findIndex(isDetailHead);
    if (key === undefined) return [];
    const value = output[0]?.includes("data_type") ? output[0].indexOf("data_type") : key + 1;
    return fromExtended(output.map((row) => [row[key] ?? "", row[value] ?? ""]));
  });
}

/** Any number of outputs of `DESCRIBE DETAIL`: under a header each, or with one field on each line. */
function detailsIn(rows: readonly Row[]): ImportedTable[] {
  if (rows.some((row) => row[0] === "sizeInBytes" && !/^[a-z]+[A-Z]|^name$/.test(row[1] ?? ""))) {
    const records = runsOf(
      rows,
      ([key], run) => /^(format|name|sizeInBytes)$/.test(key ?? "") && run.some(([other]) => other === key),
    );
    return records.map((record) => fromDetail(new Map(record.map(([key = "", value = ""]) => [key, value]))));
  }
  return runsOf(rows, (row) => row.includes("sizeInBytes")).flatMap(([keys = [], ...records]) =>
    (keys.includes("sizeInBytes") ? records.filter((row) => row.some(Boolean)) : []).map((row) => {
      if (row.length !== keys.length)
        throw new Error(`a row has ${row.length} cells under a header of ${keys.length}; save it as CSV or JSON`);
      return fromDetail(new Map(keys.map((key, at) => [key, row[at] ?? ""])));
    }),
  );
}

/** Reads the saved output of `DESCRIBE TABLE EXTENDED` or `DESCRIBE DETAIL`. */
export function readDescribeOutput(text: string): ImportedTable[] {
  if (isPrintedSchema(text)) return [{ columns: readPrintedSchema(text) }];
  let rows: Row[];
  if (/^\s*(\{|\[\s*\{)/.test(text)) {
    const records = recordsOf(text).filter(isObject);
    if (records[0] && "table_name" in records[0]) return records.map(fromTableJson);
    const keys = [...new Set(records.flatMap((record) => Object.keys(record)))];
    rows = [keys, ...records.map((record) => keys.map((key) => [record[key] ?? ""].flat().join(",")))];
  } else rows = rowsOf(text);

  const described = describedIn(rows);
  if (described.length > 0 && rows.some((row) => row.includes("sizeInBytes") && row.includes("format")))
    throw new Error(
      "it mixes the outputs of DESCRIBE TABLE EXTENDED and DESCRIBE DETAIL; save each kind in a file of its own",
    );
  const tables = described.length > 0 ? described : detailsIn(rows);
  if (tables.length > 0) return tables;
  const isPlain = rows[0]?.[0] === "col_name" && rows[0][1] === "data_type" && !text.includes("only showing top");
  const columns = isPlain ? describedColumns(rows) : undefined;
  if (columns) return [{ columns }];
  throw new Error(
    text.includes("only showing top")
      ? "the output is cut short; print it with show(1000, truncate=False)"
      : "it is not the output of DESCRIBE TABLE EXTENDED or DESCRIBE DETAIL, of printSchema, of `tables script` or of `aws glue get-tables`, nor dbt's catalog.json",
  );
}
