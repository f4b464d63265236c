/** The columns of the tables and paths that a program reads. */
import { newAttribute, Source } from "../columns/attribute";
import { parseType } from "../columns/ddl";
import { declared, derived, type Schema } from "../columns/schema";
import { UNKNOWN, type DataType, type StructField } from "../columns/types";
import { HOLE } from "../frontends/ir";
import { displayText } from "../interpreter/strings";
import type { Value } from "../interpreter/values";
import type { Driver } from "./driver";
import { partialName } from "./targets";

function fieldsIn(ddl: string): readonly StructField[] {
  const type = parseType(ddl);
  return type.kind === "struct" ? type.fields : [];
}

/** The formats whose columns are always the same. */
const FIXED_COLUMNS = new Map(
  Object.entries({
    kafka:
      "key binary, value binary, topic string, partition int, offset bigint, timestamp timestamp, timestampType int",
    text: "value string",
    textFile: "value string",
    socket: "value string",
    binaryfile: "path string, modificationTime timestamp, length bigint, content binary",
    rate: "timestamp timestamp, value bigint",
    "rate-micro-batch": "timestamp timestamp, value bigint",
  }),
);

/** With one of these options, a read gives columns that its schema does not list. */
const ADDS_COLUMNS = /^(basepath|rescueddatacolumn|includeheaders|includetimestamp|singlevariantcolumn)$/;

/** Any step can name the file that a row is from. */
function withMetadata(schema: Schema, qualifier: readonly string[] = []): Schema {
  return derived(schema, {
    extra: [newAttribute({ name: "_metadata", type: UNKNOWN, qualifier, blurred: true, presumed: true })],
  });
}

/** Of a table or path whose reader gives no schema. `mayBeView` if the name can stand for any frame. */
export function storedSchema(_m: Driver, name: Value | undefined, from: "table" | "path", mayBeView = false): Schema {
  const parts = from === "table" ? partialName(name).toLowerCase().replaceAll("`", "").split(".") : [];
  const qualifier = parts.slice(parts.findLastIndex((part) => part.includes(HOLE)) + 1);
  const source = new Source(
    displayText(name)?.toLowerCase(),
    mayBeView || (from === "table" && qualifier.length === 0),
  );
  return withMetadata(declared([], { source, qualifier, open: true }), qualifier);
}

export interface Reading {
  readonly path: Value | undefined;
  readonly format: string | undefined;
  readonly options: ReadonlyMap<string, unknown>;
  /** The schema that the reader is given. */
  readonly given?: DataType;
}

/** Of files, or of what a connector reads. */
export function schemaOfRead(m: Driver, { path, format = "parquet", options, given }: Reading): Schema {
  const fixed = FIXED_COLUMNS.get(format);
  const fields = given?.kind === "struct" ? given.fields : fixed === undefined ? [] : fieldsIn(fixed);
  if (fields.length === 0 || (given && given.kind !== "struct")) return storedSchema(m, path, "path");
  const target = displayText(path) ?? "";
  // Partition folders add columns of their own, unless the path is one file.
  const isFile = /\.\w+$/.test(target) && !/\.(parquet|orc|avro|delta)$/i.test(target);
  const isPartitioned = m.plan.writesTo(target).some(({ partitionBy }) => partitionBy);
  const isPlain =
    fixed !== undefined || format === "csv" || format === "json" || (isFile && !format.startsWith("cloudfiles"));
  const open =
    !isPlain ||
    isPartitioned ||
    (given?.kind === "struct" && given.open) ||
    [...options.keys()].some((key) => ADDS_COLUMNS.test(key));
  const schema = declared(fields, { source: new Source(target.toLowerCase(), false), open });
  return withMetadata(derived(schema, { fromFolder: path !== undefined && !isFile }));
}
