import { unknownSchema } from "../columns/schema";
import { UNKNOWN } from "../columns/types";
import { HOLE } from "../frontends/ir";
import { folderOf } from "../interpreter/python/module-paths";
import { displayText, plainString } from "../interpreter/strings";
import { argument, isNull, positional, printed, textOf, type Invocation, type Value } from "../interpreter/values";
import { runsWhenever } from "../plan/guards";
import type { ReadStep, Step, StepDetails } from "../plan/steps";
import { FILE_FORMATS } from "./data/methods";
import type { Driver } from "./driver";
import { keepPattern, noteOptionPatterns } from "./patterns";
import { factsOfRead } from "./size-comments";
import { addAlias, addRead, addStep, escapeViews, type Facts } from "./steps";
import { schemaOfRead, storedSchema } from "./stored-tables";
import { filledName, identityOf, partialName } from "./targets";
import { typeOfValue } from "./types";
import { frame, type FrameValue, type Reader, type Writer } from "./values";

const TARGET_OPTIONS = ["path", "dbtable", "table", "collection", "hbase.table", "es.resource", "subscribe"];
const MAX_PATH_PARTS = 4;

function nameGiving(call: Invocation, value: Value | undefined): string | undefined {
  const node = call.args.find((arg) => arg.value === value)?.site.node;
  return node?.kind === "name" || node?.kind === "member" ? node.name : undefined;
}

/** The end of a path names a file in the folder of the checked one, or in one above it. */
function isInProject({ host, document }: Driver, target: string): boolean {
  if (!/\.\w+$/.test(target) || /^(?!file)\w+:\/\//.test(target)) return false;
  const parts = target.split(/[/\\}]/).slice(-MAX_PATH_PARTS);
  const spelled = parts.slice(parts.findLastIndex((part) => !/^\w[^{*:]*$/.test(part)) + 1);
  const tails = spelled.map((_, index) => spelled.slice(index).join("/"));
  const root = host.root(document.path);
  for (let folder = folderOf(document.path); ; folder = folderOf(folder)) {
    if (tails.some((tail) => host.isFile(`${folder}/${tail}`))) return true;
    if (folder.length <= root.length) return false;
  }
}

const LOCAL_MASTER = /(?:[mM]aster\s*[(=]|SparkContext\()\s*["']local/;

/** One text file on the author's machine: under a local master, or by a path that starts at a notebook's folder. */
function isBesideCode({ host, document }: Driver, target: string): boolean {
  const isOneTextFile = /^(?![{$]|\w+:)[^*{]*\.(csv|tsv|txt|json|data|dat|md)$/i.test(target);
  return isOneTextFile && ((document.notebook && !target.startsWith("/")) || host.mentions(document, LOCAL_MASTER));
}

function atHand(m: Driver, path: Value, target: string): ReadStep["atHand"] {
  if (m.opened.has(textOf(path) ?? path)) return "the driver opens it too";
  if (isBesideCode(m, target)) return "it is one text file beside the code";
  return isInProject(m, target) ? "it is in the project" : undefined;
}

/** The views in which Spark and the databases describe their tables, by themselves or in a query. */
const DESCRIBES_TABLES = /(^|[.\s"`[])(information_schema|pg_catalog)["`\]]?\./i;

/** Iceberg's tables about a table. A table can itself be named `history` or `partitions`. */
function isAboutTable(table: string): boolean {
  return /\..+\.(snapshots|manifests|refs)$|(\..+\..+|\{[^}]*(table|name)[^}]*\})\.(history|partitions)$/i.test(table);
}

/** A read of a table or path, with what the user told us about it. */
export function readTarget(
  m: Driver,
  call: Invocation,
  from: ReadStep["from"],
  name: Value | undefined,
  facts: Facts = {},
  details: Partial<StepDetails<"read">> = {},
): ReadStep {
  const target = details.target ?? (name?.kind === "list" ? undefined : displayText(name));
  if (name && target?.includes("{")) m.plan.filledNames.set(target, filledName(m, name));
  const table = factsOfRead(m, call.site, target);
  const isNamed = from === "table" || details.format === "iceberg";
  if (DESCRIBES_TABLES.test(details.options?.get("query") ?? target ?? "") || (isNamed && isAboutTable(target ?? "")))
    return addRead(m, call, { from: "catalog", target });
  return addRead(
    m,
    call,
    {
      from,
      targetId: name ? identityOf(m, name) : target?.replace(/\/+$/, ""),
      database: from === "table" ? m.catalog.databaseOf(target) : undefined,
      targetName: nameGiving(call, name),
      atHand: from === "path" && name ? atHand(m, name, target ?? "") : undefined,
      table,
      ...details,
      target,
    },
    {
      ...facts,
      schema:
        facts.schema ??
        (facts.rdd
          ? undefined
          : storedSchema(m, name, from === "table" ? from : "path", {
              mayBeView: details.indirect,
              options: details.options,
            })),
    },
  );
}

export function readTable(
  m: Driver,
  call: Invocation,
  name: Value | undefined,
  streaming: boolean,
  options: ReadStep["options"] = new Map(),
): FrameValue {
  const view = m.catalog.view(partialName(name), m.at.timing);
  if (view && textOf(name) !== undefined) {
    // What has taken a view's place most likely has as many rows, but may have other columns.
    const rows = view.certain
      ? view.step
      : addStep(m, "pass", call, [view.step], { role: "library" }, { schema: unknownSchema() });
    return frame(addAlias(m, rows, call, textOf(name)));
  }
  const text = displayText(name) ?? "{}";
  const isOpen = textOf(name) === undefined && !text.includes(".");
  if (isOpen) escapeViews(m, [name?.kind === "string" ? name.text : "__hole__"]);
  // It may be another file's view, or one of this file's under a name that we cannot follow.
  const maybeView =
    /^global_temp\./i.test(text) ||
    (!text.includes(".") && (m.catalog.hasUnseenViews || (isOpen && m.catalog.views.length > 0)));
  return frame(readTarget(m, call, "table", name, { streaming }, { indirect: maybeView, options }));
}

/** Files that SQL names by their format and path. */
export function readPath(m: Driver, call: Invocation, path: Value, format: string, streaming: boolean): Step {
  const schema = schemaOfRead(m, { path, format, options: new Map() });
  return readTarget(m, call, "path", path, { streaming, schema }, { format });
}

/** `option`, `options`, and the named arguments of a final call. */
export function takeOptions(target: Reader | Writer, call: Invocation): void {
  const [first, second] = positional(call).map((arg) => arg.value);
  const set = (key: Value | undefined, value: Value | undefined): void => {
    const name = textOf(key);
    if (name === undefined) target.hiddenOptions = true;
    else target.options.set(name.toLowerCase(), printed(value));
    if (name?.toLowerCase() === "path" && target.kind === "writer") target.location = value;
    if (name !== undefined) keepPattern(target, name, call, value);
  };
  if (call.name === "option" || call.name === "tableProperty") {
    set(first ?? argument(call, 0, "key")?.value, second ?? argument(call, 1, "value")?.value);
    return;
  }
  if (call.name === "options" && first) {
    for (const [key, value] of first.kind === "mapping" ? first.entries : []) set(key, value);
    target.hiddenOptions ||= first.kind !== "mapping" || first.open;
  }
  for (const { name, value, spread } of call.args) {
    if (name !== undefined) set(plainString(name), value);
    target.hiddenOptions ||= spread === "mapping";
  }
}

export function readerMethod(m: Driver, reader: Reader, call: Invocation): Value | undefined {
  const { name } = call;
  const first = argument(call, 0, "path", "paths", "source", "tableName")?.value;
  const { streaming, options } = reader;
  if (name === "table") return readTable(m, call, first, streaming, new Map(options));
  takeOptions(reader, call);
  if (name === "format") reader.format = textOf(first)?.toLowerCase() ?? "unknown";
  else if (name === "schema") reader.schema = { value: argument(call, 0, "schema")?.value, timing: m.at.timing };
  if (/^(format|schema|options?)$/.test(name)) return reader;
  // A name that is known only at run time can only be that of a format.
  if (name === HOLE) return readerMethod(m, { ...reader, format: "unknown" }, { ...call, name: "load" });
  if (name !== "load" && name !== "jdbc" && !FILE_FORMATS.has(name)) return undefined;

  const format = name === "load" ? (options.get("format") ?? reader.format) : name;
  const own = name === "jdbc" ? undefined : argument(call, name === "csv" || name === "json" ? 1 : 2, "schema")?.value;
  // Scala takes any number of paths.
  const given = (m.api.python && !isNull(own) ? own : undefined) ?? reader.schema?.value;
  const isCertain = given === own || !reader.schema || runsWhenever(reader.schema.timing, m.at.timing);
  const type =
    given && (isCertain && !call.args.some(({ spread }) => spread === "mapping") ? typeOfValue(given) : UNKNOWN);
  noteOptionPatterns(m, reader, format);
  const facts = {
    streaming,
    schema: schemaOfRead(m, {
      path: reader.hiddenOptions || format === "jdbc" ? undefined : first,
      format,
      options,
      given: type,
    }),
  };
  if (first?.kind === "frame")
    return frame(addStep(m, "map", call, [first.step], {}, { rdd: false, schema: facts.schema }));
  if (name === "jdbc" && positional(call).length > 3) options.set("predicates", undefined);
  const details = {
    format,
    options: new Map(options),
    hiddenOptions: reader.hiddenOptions,
    schemaGiven: given !== undefined,
  };
  // The database runs a query, and may give any number of rows. A `dbtable` that is put together may be one.
  const hasQuery =
    options.has("query") || (options.has("dbtable") && /\bselect\b/i.test(options.get("dbtable") ?? "select"));
  // A connector is told its table in an option.
  const named = first ? undefined : TARGET_OPTIONS.map((key) => options.get(key)).find(Boolean);
  if (format !== "jdbc")
    return frame(
      readTarget(m, call, "path", first, facts, {
        ...details,
        target: hasQuery ? undefined : named,
        indirect: hasQuery,
      }),
    );
  const table = name === "jdbc" ? argument(call, 1, "table")?.value : undefined;
  const target = displayText(table) ?? options.get("dbtable");
  const indirect = hasQuery || /\bselect\b/i.test(target ?? "");
  return frame(readTarget(m, call, "jdbc", table, facts, { ...details, target, indirect }));
}
