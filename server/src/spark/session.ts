import { HOLE } from "../frontends/ir";
import { displayText, locateInString, plainString } from "../interpreter/strings";
import {
  argument,
  NULL,
  numberOf,
  positional,
  printed,
  taintOf,
  textOf,
  unknown,
  type Invocation,
  type Value,
} from "../interpreter/values";
import type { Site } from "../places/site";
import type { Schema } from "../plan/steps";
import { addAction, addCache } from "./actions";
import { GLOBAL_VIEWS } from "./catalog";
import { noteFew } from "./collected-rows";
import { noteBuilderCall, noteSetting } from "./connect";
import type { Driver } from "./driver";
import { readTable, readTarget } from "./readers";
import { runSql } from "./sql";
import { addRead, addStep, escapeViews, lend, parameterFrame } from "./steps";
import { partialName } from "./targets";
import { declaredSchema, namedSchema } from "./types";
import { registerUdf } from "./udfs";
import { collectedBy, frame, handle, type Handle } from "./values";

function addSetting(
  m: Driver,
  call: Invocation,
  key: Value,
  value: Value | undefined,
  sites: readonly [Site, Site],
  phase: "startup" | "runtime",
): void {
  const name = textOf(key);
  if (name === undefined || key.kind !== "string") {
    m.plan.possibleSettings.push({ key: partialName(key), value: printed(value) });
    return;
  }
  const keyText = locateInString(key, { start: 0, end: name.length });
  addStep(m, "setting", call, [], {
    key: name,
    value: printed(value),
    keySite: sites[0],
    valueSite: sites[1],
    keyText,
    phase,
    afterLaunch: m.api.scala || m.launched,
    application: 0,
  });
  if (phase === "startup") noteSetting(m, call, name, printed(value));
}

function configure(m: Driver, call: Invocation, phase: "startup" | "runtime"): void {
  const key = argument(call, 0, "key", "map", "pairs", "conf");
  const value = argument(call, 1, "value");
  if (call.args.some(({ spread }) => spread)) m.plan.possibleSettings.push({ key: HOLE });
  if (!key) return;
  const isListed = (key.value.kind === "mapping" || key.value.kind === "list") && !key.value.open;
  if (!value && !isListed && key.value.kind !== "handle") m.plan.possibleSettings.push({ key: HOLE });
  if (value) addSetting(m, call, key.value, value.value, [key.site, value.site], phase);
  const pairs =
    key.value.kind === "mapping"
      ? key.value.entries
      : key.value.kind === "list"
        ? key.value.items.map((item) => (item.kind === "list" ? item.items : []))
        : [];
  for (const [name, each] of pairs) {
    const at = (text: Value | undefined): Site => {
      const location = text?.kind === "string" ? locateInString(text, { start: 0, end: text.text.length }) : undefined;
      return location?.document === m.currentDocument
        ? m.site({ kind: "opaque", start: location.start, end: location.end, children: [] })
        : key.site;
    };
    if (name) addSetting(m, call, name, each, [at(name), at(each?.kind === "string" ? each : name)], phase);
  }
}

function setMaster(m: Driver, call: Invocation): void {
  const master = argument(call, 0, "master", "value");
  if (master) addSetting(m, call, plainString("spark.master"), master.value, [call.site, master.site], "startup");
}

/** A frame or RDD made of data on the driver. */
export function localFrame(m: Driver, data: Value | undefined, call: Invocation, schema?: Schema, rdd = false): Value {
  const names =
    call.name === "toDF" && !call.args.some((arg) => arg.spread)
      ? namedSchema(call.args.map((arg) => arg.value))
      : schema;
  if (data?.kind === "frame")
    return frame(
      addStep(
        m,
        "pass",
        call,
        [data.step],
        { role: "convert" },
        { rdd, schema: names ?? { fields: [], complete: false } },
      ),
    );

  const count = data?.kind === "list" && !data.open ? data.items.length : undefined;
  return frame(
    addRead(
      m,
      call,
      { from: "local", count, collectedBy: collectedBy(data), fetchedAt: taintOf(data)?.fetchedAt },
      { schema: names, rdd },
    ),
  );
}

function createDataFrame(m: Driver, call: Invocation): Value {
  const data = argument(call, 0, "data")?.value;
  const given = argument(call, 1, "schema")?.value;
  const row = data?.kind === "list" ? data.items[0] : undefined;
  // A list of names may cover only the first columns.
  const names = given?.kind === "list" && !given.open ? namedSchema(given.items) : undefined;
  const covers = row?.kind === "list" && row.items.length === names?.fields.length;
  return localFrame(m, data, call, declaredSchema(given) ?? (names && { ...names, complete: covers }));
}

function range(m: Driver, call: Invocation, rdd: boolean): Value {
  const numbers = call.args.filter((arg) => arg.name !== "numPartitions").map((arg) => numberOf(arg.value));
  const [from, to, stride] = numbers.length === 1 ? [0, numbers[0], 1] : numbers;
  const count =
    from === undefined || to === undefined ? undefined : Math.max(Math.ceil((to - from) / (stride ?? 1)), 0);
  return frame(
    addRead(
      m,
      call,
      { from: "local", count },
      { schema: { fields: [{ name: "id", type: "bigint" }], complete: !rdd }, rdd },
    ),
  );
}

function releaseAll(m: Driver, call: Invocation): Value {
  addStep(m, "release", call, [], {});
  return NULL;
}

/** Dropping a view also drops its cache. */
function dropView(m: Driver, call: Invocation, name: string): void {
  const view = m.catalog.view(name, m.at.timing);
  if (view) addStep(m, "release", call, [view.step], {});
  m.catalog.dropView(name, m.at.timing);
}

/** A statement that changes what names stand for is given as its verb and those names. */
function command(m: Driver, call: Invocation): void {
  const [verb, ...names] = call.args.map(({ value }) => partialName(value));
  for (const name of names) {
    if (verb === "USE") m.catalog.use(name);
    else if (verb === "SET") m.plan.possibleSettings.push({ key: name });
    else {
      if (verb === "DROP") dropView(m, call, name);
      else m.catalog.dropView(name, m.at.timing);
      m.catalog.alterTable(name);
    }
  }
}

/** The calls that only lowered SQL makes. */
function sqlSource(m: Driver, call: Invocation): Value | undefined {
  const first = call.args[0]?.value;
  if (call.name === "values") return frame(addRead(m, call, { from: "local", count: numberOf(first) }));
  if (call.name === "catalogQuery") {
    command(m, call);
    return frame(addRead(m, call, { from: "catalog" }));
  }
  if (call.name === "changeRows") {
    const [target, ...names] = call.args.map(({ value }) => displayText(value) ?? "");
    return frame(addRead(m, call, { from: "catalog", target, changesBy: names }));
  }
  if (call.name === "declared")
    return frame(addRead(m, call, { from: "parameter" }, { schema: declaredSchema(first) }));
  if (call.name !== "unreadable") return undefined;
  const names = call.args.map((arg) => textOf(arg.value)?.toLowerCase() ?? HOLE);
  escapeViews(m, names);
  // It may have replaced a view, whose columns and size are then no longer known.
  const replaced = names.includes("view") ? names[names.indexOf("view") + 1] : undefined;
  if (replaced !== undefined) m.catalog.mayReplaceViews(replaced);
  return parameterFrame(m, call.site, undefined, false);
}

function sessionMethod(m: Driver, call: Invocation): Value | undefined {
  const first = call.args[0]?.value;
  switch (call.name) {
    case "read":
    case "readStream":
      return { kind: "reader", streaming: call.name === "readStream", options: new Map(), hiddenOptions: false };
    case "table":
      return readTable(m, call, first, false);
    case "sql":
      return runSql(m, call);
    case "createDataFrame":
    case "createDataset":
      return createDataFrame(m, call);
    case "emptyDataFrame":
    case "emptyDataset":
      return localFrame(m, undefined, call);
    case "range":
      return range(m, call, false);
    case "conf":
      return handle("runtime-conf");
    case "setConf":
      configure(m, call, "runtime");
      return NULL;
    case "catalog":
      return handle("catalog");
    case "udf":
      return handle("udfs");
    case "registerFunction":
      return registerUdf(m, call);
    case "sparkContext":
      return handle("context");
    case "builder":
      return handle("builder");
    case "newSession":
      m.catalog.addSession();
      return handle("session");
    case "sqlContext":
    case "sparkSession":
    case "get":
      return handle("session");
    case "stop":
    case "close":
      m.catalog.mayChangeAnything();
      return releaseAll(m, call);
    default:
      return (m.api.sql ? sqlSource(m, call) : undefined) ?? catalogMethod(m, call);
  }
}

function catalogMethod(m: Driver, call: Invocation): Value | undefined {
  const name = argument(call, 0, "tableName", "viewName")?.value;
  const spelled = partialName(name);
  const view = m.catalog.view(spelled, m.at.timing)?.step;
  if (call.name === "clearCache") return releaseAll(m, call);
  if (call.name === "cacheTable") {
    const step = view ?? readTarget(m, call, "table", name);
    if (!view && name?.kind === "string") m.catalog.cacheTable(spelled, step, m.at.timing);
    const eager = argument(call, Infinity, "eager")?.value;
    addCache(
      m,
      step,
      call,
      argument(call, 1, "storageLevel")?.value,
      textOf(name) ?? "",
      eager?.kind === "scalar" && eager.value === true,
    );
    return NULL;
  }
  if (call.name === "uncacheTable" && textOf(name) === undefined) return releaseAll(m, call);
  if (call.name === "uncacheTable") {
    if (view) addStep(m, "release", call, [view], {});
    return NULL;
  }
  if (/^drop((Global)?TempView|TempTable)$/.test(call.name)) {
    dropView(m, call, (call.name.includes("Global") ? GLOBAL_VIEWS : "") + spelled);
    return NULL;
  }
  if (/^setCurrent(Database|Catalog)$/.test(call.name)) {
    m.catalog.use(partialName(call.args[0]?.value) + (call.name.endsWith("Catalog") ? ".default" : ""));
    return NULL;
  }
  if (call.name === "registerDataFrameAsTable") m.catalog.mayReplaceViews(partialName(call.args[1]?.value));
  if (m.api.scala && /^list(Tables|Databases|Columns|Functions)$/.test(call.name))
    return frame(addRead(m, call, { from: "catalog" }));
  return undefined;
}

function contextMethod(m: Driver, call: Invocation): Value | undefined {
  const first = positional(call)[0]?.value;
  if (/^(parallelize|makeRDD|emptyRDD)$/.test(call.name)) return localFrame(m, first, call, undefined, true);
  if (call.name === "range") return range(m, call, true);
  if (call.name === "stop") return releaseAll(m, call);
  if (call.name === "broadcast") noteFew(first);
  const reads =
    /^(textFile|wholeTextFiles|binaryFiles|sequenceFile|objectFile|pickleFile|(newAPIH|h)adoop(File|RDD))$/.test(
      call.name,
    );
  return reads ? frame(readTarget(m, call, "path", first, { rdd: true })) : undefined;
}

/** Spark ML: `fit` reads its input, as often as it likes, and `transform` adds columns. */
function mlMethod(m: Driver, receiver: Handle, call: Invocation): Value {
  const input = call.args[0]?.value;
  if (input?.kind !== "frame") return /^(set[A-Z]|load$|bestModel$)/.test(call.name) ? receiver : unknown();
  if (call.name === "transform")
    return frame(
      addStep(m, "map", call, [input.step], {}, { schema: { fields: input.step.schema.fields, complete: false } }),
    );
  if (call.name !== "fit" && call.name !== "evaluate") return lend(m, call);
  addAction(m, input.step, call, "reduce");
  return call.name === "fit" ? receiver : unknown();
}

export function handleMethod(m: Driver, receiver: Handle, call: Invocation): Value | undefined {
  const { name } = call;
  switch (receiver.of) {
    case "session":
      return sessionMethod(m, call);
    case "builder":
      noteBuilderCall(m, call);
      if (name === "config") configure(m, call, "startup");
      if (name === "master") setMaster(m, call);
      return /^(getOrCreate|create)$/.test(name) ? handle("session") : receiver;
    case "conf":
      if (/^set(IfMissing|All)?$/.test(name)) configure(m, call, "startup");
      if (name === "setMaster") setMaster(m, call);
      return name.startsWith("set") ? receiver : undefined;
    case "runtime-conf":
      if (name === "set") configure(m, call, "runtime");
      return unknown();
    case "catalog":
      return catalogMethod(m, call);
    case "udfs":
      return name === "register" ? registerUdf(m, call) : undefined;
    case "context":
      return contextMethod(m, call);
    case "ml":
      return mlMethod(m, receiver, call);
    default:
      return undefined;
  }
}
