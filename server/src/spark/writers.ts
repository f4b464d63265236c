import { isApply, namesOf, UNREADABLE } from "../columns/column";
import { asOnePart } from "../columns/names";
import type { Schema } from "../columns/schema";
import { UNSEEN_CHANGE } from "../columns/stored";
import { checkAppend, checkDistinctNames, checkFormat, checkInsert } from "../columns/writes";
import { HOLE } from "../frontends/ir";
import { callFunctionValue } from "../interpreter/arguments";
import { displayText } from "../interpreter/strings";
import {
  argument,
  isNull,
  positional,
  textOf,
  unknown,
  type Given,
  type Invocation,
  type Value,
} from "../interpreter/values";
import type { Site } from "../places/site";
import { runsWhenever } from "../plan/guards";
import { mayEvolve } from "../plan/settings";
import type { Step, WriteStep } from "../plan/steps";
import { addBuckets } from "./columns";
import { FILE_FORMATS, FILE_SINKS } from "./data/methods";
import type { Driver } from "./driver";
import { columnsOf } from "./operands";
import { noteOptionPatterns } from "./patterns";
import { takeOptions } from "./readers";
import { addRead, addStep, contextOf, noteColumns, type Called } from "./steps";
import { storedSchema } from "./stored-tables";
import { noteChange, noteWrite } from "./table-changes";
import { filledName, identityOf } from "./targets";
import { frame, type Writer } from "./values";

export function newWriter(input: Step, site: Site, streaming: boolean, table?: Value): Writer {
  return { kind: "writer", input, site, streaming, table, options: new Map(), hiddenOptions: false, clustered: false };
}

/** Where the rows go, and how they are matched to what is there. */
type Destination = Pick<WriteStep, "to" | "target" | "targetId" | "merge" | "byPosition">;

/** `name` is the table or path, as the program has it. */
export function addWrite(m: Driver, writer: Writer, call: Called, destination: Destination, name?: Value): WriteStep {
  const { input, format, mode, modeSite, hiddenOptions, partitionBy, bucketBy, clustered, batchWriter } = writer;
  const { to, target } = destination;
  noteOptionPatterns(m, writer, format);
  // The memory sink is read as a view, by the name of its query.
  if (writer.streaming && /^(memory|unknown)$/.test(format ?? "") && writer.options.has("queryname"))
    m.catalog.mayReplaceViews(writer.options.get("queryname"));
  if (to === "table" && target?.includes("{")) m.catalog.alterTable(target.replace(/\{[^}]*\}/g, HOLE));
  const write = addStep(m, "write", call, [input], {
    ...destination,
    database: to === "table" || to === "insert" ? m.catalog.databaseOf(target) : undefined,
    format,
    mode,
    modeSite,
    options: new Map(writer.options),
    hiddenOptions,
    partitionBy,
    bucketBy,
    clustered,
    batchWriter,
    writerSite: writer.site,
  });
  if (name && target?.includes("{")) m.plan.filledNames.set(target, filledName(m, name));
  if (!input.rdd) checkWrite(m, write, name);
  noteWrite(m, write, name, writer);
  return write;
}

function finish(m: Driver, writer: Writer, call: Called, destination: Destination, name?: Value): Value {
  addWrite(m, writer, call, destination, name);
  return unknown();
}

function checkWrite(m: Driver, write: WriteStep, name: Value | undefined): void {
  const { to, format, schema, partitionBy, bucketBy, byPosition, merge, mode, options, hiddenOptions } = write;
  const context = contextOf(m, write);
  const layouts = [partitionBy, bucketBy].filter((by) => by !== undefined);
  const keys = layouts.flatMap(({ columns, timing }) =>
    columns.map((key) =>
      key.kind === "reference" ? { ...key, timing, name: format === "iceberg" ? key.name : asOnePart(key.name) } : key,
    ),
  );
  if (!keys.includes(UNREADABLE)) noteColumns(m, write, { kind: "use", columns: keys });
  const layout = layouts.flatMap(({ columns, timing }) => (runsWhenever(timing, write.timing) ? columns : []));
  if (to === "table" || to === "path") checkDistinctNames(context, schema, to === "table" ? "A table" : "A file");
  if (format !== undefined && !layout.includes(UNREADABLE) && !hiddenOptions)
    checkFormat(context, schema, format, namesOf(layout));
  if (!name || merge || to === "external") return;

  const evolves = hiddenOptions || options.has("mergeschema") || mayEvolve(m.plan);
  const table = (): Schema => storedSchema(m, name, to === "path" ? to : "table", { toWrite: true });
  if (byPosition && !evolves) checkInsert(context, schema, table(), byPosition.listed, byPosition.fixed);
  else if (!byPosition && mode === "append" && (to !== "path" || format === "delta"))
    checkAppend(context, schema, table(), evolves);
}

/** A write whose layout is not decided here. */
export function addSink(m: Driver, input: Step, call: Invocation, to: "insert" | "external", target?: string): Value {
  return finish(m, newWriter(input, call.site, false), call, { to, target });
}

function insertInto(m: Driver, writer: Writer, call: Invocation): Value {
  const table = argument(call, 0, "tableName")?.value;
  const overwrite = argument(call, 1, "overwrite")?.value;
  if (overwrite && !isNull(overwrite))
    writer.mode = overwrite.kind !== "scalar" ? "unknown" : overwrite.value ? "overwrite" : "append";
  return finish(
    m,
    writer,
    call,
    { to: "insert", target: displayText(table), targetId: identityOf(m, table), byPosition: { fixed: [] } },
    table,
  );
}

/** The buckets that a `bucket(n, key)` among the partitions asks for. */
export function bucketsOf({ site, timing, columns }: NonNullable<Writer["partitionBy"]>): Writer["bucketBy"] {
  const [count, key] = columns.find((column) => isApply(column, "bucket"))?.operands ?? [];
  return count?.kind === "constant" && typeof count.value === "number"
    ? { site, timing, count: count.value, columns: [key ?? UNREADABLE] }
    : undefined;
}

/** A call that we cannot follow, such as `storage.writeParquet(frame, path)`, says by its name that it writes. */
export function noteUnseenWrite(m: Driver, call: Invocation): void {
  if (m.at.closure || !/^_*(write|save)(?![a-z])/.test(call.name)) return;
  const [written, other] = call.args.flatMap(({ value }) => (value.kind === "frame" ? value.step : []));
  for (const { value } of written ? call.args : []) noteChange(m, value, call.site, UNSEEN_CHANGE);
  if (written && !other)
    finish(m, { ...newWriter(written, call.site, false), hiddenOptions: true }, call, { to: "external" });
}

function setMode(writer: Writer, given: Given | undefined, site: Site): void {
  if (!given) return;
  const name = given.value.kind === "library" ? /SaveMode\.(\w+)$/.exec(given.value.path)?.[1] : textOf(given.value);
  const mode = name?.toLowerCase() ?? "unknown";
  // Two modes on one writer come from two branches.
  writer.mode = writer.mode === undefined || writer.mode === mode ? mode : "unknown";
  writer.modeSite = site;
}

function configure(m: Driver, writer: Writer, call: Invocation): boolean {
  const { name, site } = call;
  const { timing } = m.at;
  const first = call.args[0];
  if (name === "format" || name === "using") writer.format = textOf(first?.value)?.toLowerCase() ?? "unknown";
  else if (name === "mode") setMode(writer, first, site);
  else if (/^(options?|tableProperty)$/.test(name)) takeOptions(writer, call);
  else if (name === "outputMode") writer.options.set("outputmode", textOf(first?.value)?.toLowerCase());
  else if (name === "queryName") writer.options.set("queryname", textOf(first?.value));
  else if (name === "clusterBy") writer.clustered = true;
  else if (name === "bucketBy") {
    const count = argument(call, 0, "numBuckets");
    writer.bucketBy = {
      site,
      timing,
      count: addBuckets(m, call, count),
      columns: columnsOf(call.args.filter((arg) => arg !== count)),
    };
  } else if (name === "partitionBy" || name === "partitionedBy") {
    writer.partitionBy = { site, timing, columns: columnsOf(call.args) };
    writer.bucketBy = bucketsOf(writer.partitionBy) ?? writer.bucketBy;
  } else if (name === "foreachBatch" && first) {
    writer.format = name;
    m.deferring("a stream", () => {
      const batch = addRead(
        m,
        { name: "parameter", site },
        { from: "parameter", batchOf: writer.input },
        { schema: writer.input.schema },
      );
      return callFunctionValue(m, first.value, site, [frame(batch), unknown()]);
    });
  } else if (name === "foreach") writer.format = name;
  else return /^(sortBy|trigger)$/.test(name);
  return true;
}

export function writerMethod(m: Driver, writer: Writer, call: Invocation): Value | undefined {
  const { site } = call;
  const name = call.name === HOLE ? "save" : call.name;
  if (configure(m, writer, call)) return writer;
  if (writer.table) {
    const creates = /^(create|replace|createOrReplace)$/.test(name);
    if (!creates && !/^(append|overwrite|overwritePartitions)$/.test(name)) return undefined;
    return finish(
      m,
      writer,
      call,
      { to: creates ? "table" : "insert", target: displayText(writer.table) },
      writer.table,
    );
  }
  if (name === "insertInto") return insertInto(m, writer, call);
  const isFormat = FILE_FORMATS.has(name) || name === "jdbc";
  if (!isFormat && !/^(save|start|saveAsTable|toTable|table)$/.test(name)) return undefined;
  takeOptions(writer, call);
  const isPython = m.api.python && name !== "jdbc";
  writer.format = isFormat ? name : (textOf(argument(call, isPython ? 1 : Infinity, "format")?.value) ?? writer.format);
  setMode(writer, argument(call, isPython ? (isFormat ? 1 : 2) : Infinity, "mode"), site);
  const partitions = argument(call, Infinity, "partitionBy");
  if (partitions)
    writer.partitionBy = { site, timing: m.at.timing, columns: columnsOf([{ ...partitions, name: undefined }]) };
  if (writer.streaming) writer.mode ??= "append";
  const given = (call.args.find((arg) => /^(path|name|tableName)$/.test(arg.name ?? "")) ?? positional(call)[0])?.value;
  saveTo(m, writer, call, given, /table$/i.test(name));
  return unknown();
}

/** Ends a writer, with the table or path that it is given, if any. */
export function saveTo(m: Driver, writer: Writer, call: Called, given: Value | undefined, isTable: boolean): WriteStep {
  const target = given ? displayText(given) : writer.options.get("path");
  if (!FILE_SINKS.has(writer.format ?? "parquet") && !(isTable && writer.format === "unknown"))
    return addWrite(
      m,
      writer,
      call,
      { to: "external", target },
      isTable || writer.format !== "jdbc" ? given : undefined,
    );
  const to = isTable ? "table" : writer.format === "iceberg" ? "insert" : "path";
  return addWrite(
    m,
    writer,
    call,
    { to, target, targetId: given ? identityOf(m, given) : target?.replace(/\/+$/, "") },
    given,
  );
}
