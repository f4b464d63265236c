import { callMember } from "../interpreter/members";
import { lastName, taintOf, textOf, unknown, type Invocation, type Library, type Value } from "../interpreter/values";
import type { Site } from "../places/site";
import { framesOf, loopsOf } from "../places/timing";
import { remembering } from "../source/strings";
import { addAction } from "./actions";
import { noteJoined, noteLookUp, noteUse } from "./collected-rows";
import { sparkFunction, windowMethod } from "./columns";
import { noteClassic, noteSession } from "./connect";
import { NO_ARGUMENTS } from "./data/functions";
import { CLOCKS, networkUse, OPENS_FILE } from "./data/libraries";
import { DRAWS } from "./data/library-objects";
import type { Driver } from "./driver";
import { libraryObject } from "./library-objects";
import { checkBuiltin, checkCall } from "./mistakes/calls";
import { ownerAt } from "./mistakes/owners";
import { newStage } from "./ml";
import { isSparkFunction, sparkName } from "./names";
import { reference } from "./operands";
import { askPlugins, pluginsKnowing } from "./platforms/index";
import { addStep, lend, parameterFrame } from "./steps";
import { constructType } from "./types";
import { defineUdf } from "./udfs";
import { actionOf, column, handle, type Handle } from "./values";

const ENTRY_POINTS: readonly (readonly [RegExp, Handle["of"]])[] = [
  [/^(Spark|Databricks)Session\.(builder|Builder)$/, "builder"],
  [/^(SparkSession(\.active|\.getActiveSession)?|(SQL|Hive)Context(\.getOrCreate)?)$/, "session"],
  [/^SparkContext(\.getOrCreate)?$/, "context"],
  [/^SparkConf$/, "conf"],
  [/^GlueContext$/, "glue"],
];

function entryPoint(m: Driver, name: string, site: Site): Value | undefined {
  if (name === "DatabricksSession.builder") noteSession(m, { name: "builder", site }, "databricks");
  const of = ENTRY_POINTS.find(([pattern]) => pattern.test(name))?.[1];
  if (of === "context" && m.plan.environment.upgradeTo?.includes("connect"))
    noteClassic(m, { name: "SparkContext", site });
  return of && handle(of);
}

/** Scala calls Spark's functions of no arguments without brackets, as in `rank.over(w)`. */
export function bareFunction(m: Driver, value: Library, site: Site): Value {
  const name = lastName(value.path);
  return NO_ARGUMENTS.has(name) && isSparkFunction(value.path) ? sparkFunction(m, { name, site, args: [] }) : value;
}

/** A library's member that is named and not called. */
export function libraryProperty(m: Driver, member: Library, site: Site): Value {
  const name = sparkName(member.path);
  if (m.api.scala && useOf(member.path) === "clock") addStep(m, "clock", { name: "clock", site }, [], {});
  if (m.api.scala && m.at.closure && DRAWS.test(member.path)) m.at.closure.draws ??= member.path;
  if (member.path === "databricks.sdk.runtime.spark") return handle("session");
  return (
    (name?.includes(".") && (m.api.scala || name.endsWith("builder")) ? entryPoint(m, name, site) : undefined) ??
    (m.api.scala ? bareFunction(m, member, site) : member)
  );
}

const useOf = remembering((path) => (CLOCKS.test(path) ? "clock" : OPENS_FILE.test(path) ? "file" : networkUse(path)));

function outsideCall(m: Driver, path: string, call: Invocation): Value | undefined {
  const use = useOf(path);
  if (use === "clock" && !m.at.closure) addStep(m, "clock", call, [], {});
  m.at.closure?.libraries.add(path);
  // A connection that is opened under a condition is opened on first use, or when it has expired.
  const frames = use === "connection" ? framesOf(m.at.timing) : [];
  const isGuarded = frames.slice(0, frames.length - (m.at.closure?.depth ?? 0)).some((frame) => frame.kind === "arm");
  if ((use === "request" || use === "connection") && !isGuarded)
    m.at.closure?.connections.push({ site: call.site, what: path });
  if (use === "request")
    return { kind: "unknown", taint: loopsOf(m.at.timing).length > 0 ? { fetchedAt: call.site } : undefined };
  const first = call.args[0]?.value;
  if (first && !m.at.closure && use === "file") m.opened.add(textOf(first) ?? first);
  if (path === "csv.reader" || path === "csv.DictReader") noteJoined(first);
  if (/^(dict|set|frozenset|json\.loads)$/.test(path)) noteLookUp(first);
  const action = first && path === "list" ? actionOf(first) : undefined;
  // A list of an iterator holds all of its rows at once.
  if (action?.effect === "iterate") Object.assign(action, { effect: "collect" });
  if (path === "len" && first && call.args[0])
    noteUse(first, call.args[0].site.node, { kind: "length", site: call.site });
  if (/^(pandas|polars)\./.test(path)) return { ...unknown(), taint: { ...taintOf(first), foreign: true } };
  if (path === "$" && first) return column(reference(first, undefined, m.at.timing));
  if (path === "display" && first?.kind === "frame") return addAction(m, first.step, call, "show");
  return libraryObject(m, path, call);
}

/** A call of something outside the project; undefined if it is nothing that Spark's plan depends on. */
export function callLibrary(m: Driver, path: string, call: Invocation): Value | undefined {
  const named = { name: lastName(path), site: call.site, args: call.args };
  const owner = ownerAt(path);
  if (owner) checkCall(m, owner, named);
  else checkBuiltin(m, path, call);
  if (isSparkFunction(path) && named.name !== "UserDefinedFunction") return sparkFunction(m, named);
  const name = sparkName(path);
  const special = askPlugins((plugin) => plugin.call?.(m, path, named), pluginsKnowing(path));
  if (special || name === undefined) return special ?? outsideCall(m, path, call);
  if (name === "UserDefinedFunction") return defineUdf(m, named, "udf");
  if (/^(\w+Type(\.(apply|from\w+))?|StructField|DataTypes\.create\w+)$/.test(name))
    return constructType(m, name, call);
  if (name === "Row" && m.api.python && !m.at.closure && !call.args.some(({ spread }) => spread)) {
    const names = call.args.flatMap((arg) => (arg.name === undefined ? [] : { name: arg.name }));
    return { kind: "row", values: call.args.map(({ value }) => value), names: names.length > 0 ? names : undefined };
  }
  if (name === "Window") return { kind: "window", spec: { partitionBy: [], orderBy: [], site: call.site } };
  if (name.startsWith("Window.")) return windowMethod(undefined, named);
  if (/^SparkSession\.(sql|table)$/.test(name)) return callMember(m, handle("session"), named);
  const [self, ...args] = call.args;
  if (name.startsWith("DataFrame.") && self) {
    return callMember(m, self.value.kind === "frame" ? self.value : parameterFrame(m, call.site, undefined, false), {
      ...named,
      args,
    });
  }
  if (/\.ml\.(?!linalg|functions|stat)/.test(path) && /^[A-Z]/.test(name)) return newStage(named);
  if (/\.(mllib|ml|graphx)\./.test(path)) return lend(m, named);
  // On an executor there is no active session, and asking for it is how code finds that out.
  return name === "Row" || (m.at.closure && name.endsWith("getActiveSession"))
    ? unknown()
    : entryPoint(m, name, call.site);
}
