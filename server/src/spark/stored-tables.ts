/** The columns of the tables and paths that a program reads. */
import { type Fact, newAttribute, Source } from "../columns/attribute";
import { parseType, readGivenColumns } from "../columns/ddl";
import { declared, derived, type Schema } from "../columns/schema";
import { shapes, type StoredTable, tableAfter } from "../columns/stored";
import { UNKNOWN, type DataType, type StructField } from "../columns/types";
import { HOLE } from "../frontends/ir";
import { displayText } from "../interpreter/strings";
import { textOf, type Value } from "../interpreter/values";
import { focusOf, linkTo } from "../places/site";
import { FOREIGN_ROOT } from "../places/timing";
import { runsWhenever } from "../plan/guards";
import { type DataFile, isAltered } from "../plan/tables";
import type { Driver } from "./driver";
import { KEEPS_COLUMNS, startsAnew } from "./table-changes";
import { filledName, keyOfTarget, partialName } from "./targets";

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

/** With one of these, a table is read as it once was, or with more columns. */
const CHANGES_COLUMNS =
  /^(basepath|readchangefeed|readchangedata|\w*asof|as-of-timestamp|snapshot-id|branch|tag|hoodie\..*)$/;
/** They leave the header of a CSV file as it is. */
const USUAL_CSV_OPTIONS = /^(header|sep|delimiter|inferschema|path|format|mode|multiline|\w+format|\w+value)$/;

/** Any step can name the file that a row is from. */
function withMetadata(schema: Schema, qualifier: readonly string[] = []): Schema {
  return derived(schema, {
    extra: [newAttribute({ name: "_metadata", type: UNKNOWN, qualifier, blurred: true, presumed: true })],
  });
}

export interface Asking {
  /** The name can stand for any frame. */
  readonly mayBeView?: boolean;
  /** Only a table whose columns are set for what is added to it will do. */
  readonly toWrite?: boolean;
  readonly options?: ReadonlyMap<string, unknown>;
  /** How the files are read, if they may be in the project. */
  readonly data?: Omit<DataFile, "path">;
  /** The files do not say what their writer's columns were. */
  readonly isPlainText?: boolean;
}

type Known = StoredTable & { readonly fact?: Fact };

/** What this program has made of the table, if it is sure to have made it anew. */
function madeHere(m: Driver, key: string): Known | undefined {
  const own = m.plan.tableChanges.filter((each) => each.key === key);
  const start = own.findLastIndex(
    ({ write, timing }) => write && startsAnew(write) && runsWhenever(timing, m.at.timing),
  );
  const [made, ...later] = start < 0 ? [] : own.slice(start);
  if (!made?.write) return undefined;
  const changes = [made, ...later].map(({ change }) => change);
  const isSure = changes.slice(1).every((change) => !shapes(change, changes)) && !isAltered(made.write, Infinity);
  const fact = isSure
    ? made.write.schema.fact
    : { what: `what this job does to \`${made.name}\``, at: linkTo(focusOf(made.site)) };
  // An alteration also holds for the columns of a query.
  return { ...tableAfter([{ ...made.change, effect: "declare" }, ...changes.slice(1)]), fact };
}

function configured(m: Driver, name: Value): Known | undefined {
  const { environment } = m.plan;
  const given = environment.table(displayText(name) ?? "")?.columns ?? environment.table(filledName(m, name))?.columns;
  if (!given) return undefined;
  const { fields, open } = readGivenColumns(given.ddl);
  const line = given.line();
  const at = { path: given.path, range: { line, column: 1, endLine: line, endColumn: 1 } };
  return { columns: fields, open, fixed: true, fact: { what: "the configuration", at, isGiven: true } };
}

/** From the project's writers, this program's among them. A table that it is still to change is open to it. */
function written(m: Driver, key: string, name: string): Known | undefined {
  const view = m.tables.get(key);
  if (!view) return undefined;
  const own = m.plan.tableChanges.filter((each) => each.key === key && each.timing.root !== FOREIGN_ROOT);
  const changes = [...view.changes, ...own.map(({ change }) => change)];
  const toCome = view.own.slice(own.length).map((effect) => ({ effect }));
  if (toCome.some((change) => shapes(change, [...changes, ...toCome]))) return undefined;
  const at = view.link ?? (own[0] && linkTo(focusOf(own[0].site)));
  const what = view.isData ? `the file \`${name}\`` : `the code that writes \`${name}\``;
  return { ...tableAfter(changes), fact: { what, at, table: view.link && key, isGiven: view.isData } };
}

function lookUp(
  m: Driver,
  name: Value,
  key: string | undefined,
  { toWrite, data, isPlainText }: Asking,
): Known | undefined {
  const here = key === undefined || isPlainText ? undefined : madeHere(m, key);
  const known = (here?.open ? undefined : here) ?? configured(m, name);
  const path = textOf(name);
  const file = data && path !== undefined && /^[.\w][^:*{]*$/.test(path) ? { ...data, path } : undefined;
  if (key === undefined || (isPlainText && !file)) return known;
  // How a text file is cut into columns is the reader's own choice.
  const sought = isPlainText ? `${key}?${JSON.stringify(data)}` : key;
  m.plan.tableLookups.push({
    key: sought,
    site: m.site(m.at.statement.node),
    timing: m.at.timing,
    reads: !toWrite,
    data: file,
  });
  return known ?? here ?? written(m, sought, displayText(name) ?? key);
}

/** Of a table or path whose reader gives no schema. */
export function storedSchema(m: Driver, name: Value | undefined, from: "table" | "path", asking: Asking = {}): Schema {
  const parts = from === "table" ? partialName(name).toLowerCase().replaceAll("`", "").split(".") : [];
  const qualifier = parts.slice(parts.findLastIndex((part) => part.includes(HOLE)) + 1);
  const key = keyOfTarget(m, name);
  const source = new Source(
    key ?? displayText(name)?.toLowerCase(),
    asking.mayBeView === true || (from === "table" && qualifier.length === 0),
    key !== undefined,
  );
  const isPlain =
    name !== undefined &&
    !asking.mayBeView &&
    ![...(asking.options?.keys() ?? [])].some((option) => CHANGES_COLUMNS.test(option));
  const found = isPlain ? lookUp(m, name, key, asking) : undefined;
  const table = asking.toWrite && !found?.fixed ? undefined : found;
  // Where the table may have more columns, its types are of no writer in particular.
  const fields = table?.open && table.fact?.table !== undefined ? [] : (table?.columns ?? []);
  return withMetadata(
    declared(fields, {
      source,
      qualifier,
      open: table?.open ?? true,
      fact: fields.length > 0 ? table?.fact : undefined,
    }),
    qualifier,
  );
}

function dataFileOf(format: string, options: Reading["options"]): Asking["data"] {
  if (format === "parquet" || format === "delta") return { format };
  const option = (...names: string[]): unknown =>
    names.map((name) => options.get(name)).find((value) => value !== undefined);
  const separator = options.has("sep") || options.has("delimiter") ? option("sep", "delimiter") : ",";
  const isUsual = [...options.keys()].every((key) => USUAL_CSV_OPTIONS.test(key));
  if (format !== "csv" || !isUsual || !/^true$/i.test(String(option("header"))) || typeof separator !== "string")
    return undefined;
  return { format, separator: separator === "\\t" ? "\t" : separator, infers: options.has("inferschema") };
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
  if (given && (given.kind !== "struct" || fields.length === 0))
    return withMetadata(declared([], { source: new Source(displayText(path)?.toLowerCase(), false), open: true }));
  if (fields.length === 0)
    return storedSchema(m, path, "path", {
      options,
      data: dataFileOf(format, options),
      isPlainText: !KEEPS_COLUMNS.test(format),
    });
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
  const schema = declared(fields, { source: new Source(keyOfTarget(m, path) ?? target.toLowerCase(), false), open });
  return withMetadata(derived(schema, { fromFolder: path !== undefined && !isFile }));
}
