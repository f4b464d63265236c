import { HOLE } from "../frontends/ir";
import { locateInString, plainString } from "../interpreter/strings";
import {
  argument,
  NULL,
  numberOf,
  positional,
  printed,
  textOf,
  unknown,
  type Invocation,
  type Value,
} from "../interpreter/values";
import type { Site } from "../places/site";
import { addCache } from "./actions";
import { GLOBAL_VIEWS } from "./catalog";
import { noteFew } from "./collected-rows";
import { noteBuilderCall, noteSetting } from "./connect";
import type { Driver } from "./driver";
import { addRange, createDataFrame, localFrame } from "./local-data";
import { readTable, readTarget } from "./readers";
import { addRead, addStep, type Called } from "./steps";
import { partialName } from "./targets";
import { registerUdf } from "./udfs";
import { frame, handle, type Handle } from "./values";

export function addSetting(
  m: Driver,
  call: Called,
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

function range(m: Driver, call: Invocation, rdd: boolean): Value {
  const numbers = call.args.filter((arg) => arg.name !== "numPartitions").map((arg) => numberOf(arg.value));
  return frame(addRange(m, call, numbers, rdd));
}

export function releaseAll(m: Driver, call: Called): Value {
  addStep(m, "release", call, [], {});
  return NULL;
}

/** Dropping a view also drops its cache. */
export function dropView(m: Driver, call: Called, name: string): void {
  const view = m.catalog.view(name, m.at.timing);
  if (view) addStep(m, "release", call, [view.step], {});
  m.catalog.dropView(name, m.at.timing);
}

export function cacheTable(
  m: Driver,
  call: Invocation,
  name: Value | undefined,
  level: Value | undefined,
  eager: boolean,
): void {
  const view = m.catalog.view(partialName(name), m.at.timing)?.step;
  const step = view ?? readTarget(m, call, "table", name);
  if (!view && name?.kind === "string") m.catalog.cacheTable(name.text, step, m.at.timing);
  addCache(m, step, call, level, textOf(name) ?? "", eager);
}

export function uncacheTable(m: Driver, call: Called, name: Value | undefined): void {
  const view = m.catalog.view(partialName(name), m.at.timing)?.step;
  if (textOf(name) === undefined) releaseAll(m, call);
  else if (view) addStep(m, "release", call, [view], {});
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
      return m.sql.run(call);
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
      return catalogMethod(m, call);
  }
}

function catalogMethod(m: Driver, call: Invocation): Value | undefined {
  const name = argument(call, 0, "tableName", "viewName")?.value;
  const spelled = partialName(name);
  if (call.name === "clearCache") return releaseAll(m, call);
  if (call.name === "cacheTable" || call.name === "uncacheTable") {
    if (call.name === "cacheTable") cacheTable(m, call, name, argument(call, 1, "storageLevel")?.value, false);
    else uncacheTable(m, call, name);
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
  if (/^(parallelize|makeRDD|emptyRDD)$/.test(call.name)) return localFrame(m, first, call, true);
  if (call.name === "range") return range(m, call, true);
  if (call.name === "stop") return releaseAll(m, call);
  if (call.name === "broadcast") noteFew(first);
  const reads =
    /^(textFile|wholeTextFiles|binaryFiles|sequenceFile|objectFile|pickleFile|(newAPIH|h)adoop(File|RDD))$/.test(
      call.name,
    );
  return reads ? frame(readTarget(m, call, "path", first, { rdd: true })) : undefined;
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
    default:
      return undefined;
  }
}
