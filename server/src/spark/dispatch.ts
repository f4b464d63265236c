import { boundMethod } from "../interpreter/members";
import { isOwned, unknown, type Invocation, type Value } from "../interpreter/values";
import { isOneOf } from "../source/tags";
import { groupedMethod } from "./aggregates";
import { columnMethod, columnProperty, windowMethod } from "./columns";
import { noteClassicMember } from "./connect";
import { FILE_FORMATS, FRAME_PROPERTIES } from "./data/methods";
import type { Driver } from "./driver";
import { frameMethod, frameProperty } from "./frames";
import { mergeMethod } from "./merges";
import { stageMethod } from "./ml";
import { reference } from "./operands";
import { askPlugins } from "./platforms/index";
import { readerMethod } from "./readers";
import { handleMethod } from "./session";
import { typeMember } from "./types";
import { column, type SparkValue } from "./values";
import { writerMethod } from "./writers";

/** Inside a function that runs on the executors, a frame or a session is a fault, and makes no steps. */
function usedOnExecutor(m: Driver, receiver: Value, call: Invocation): boolean {
  const { closure } = m.at;
  const isSession = receiver.kind === "handle" && isOneOf(receiver.of, "session", "context", "builder", "catalog");
  if (!closure || (receiver.kind !== "frame" && !isSession)) return false;
  const what = receiver.kind === "frame" ? (receiver.step.rdd ? "RDD" : "DataFrame") : "Spark session";
  // What has a `value` is a broadcast variable, which only its `unpersist` made look like a frame.
  if (!/^(schema|columns|implicits|dtypes|value)$/.test(call.name))
    closure.sparkUses.push({ site: call.site, what, timing: m.at.timing });
  return true;
}

/** `spark.table` or `spark.read.csv`, handed on as a function. */
function isUncalledRead(owner: Value, { name, site, args }: Invocation): boolean {
  if (site.node.kind !== "member" || args.length > 0) return false;
  return owner.kind === "reader"
    ? FILE_FORMATS.has(name) || name === "table"
    : owner.kind === "handle" && /^(table|sql|textFile)$/.test(name);
}

/** Undefined if Spark has no such method. */
export function sparkMethod(m: Driver, receiver: SparkValue, call: Invocation): Value | undefined {
  if (usedOnExecutor(m, receiver, call)) return unknown();
  noteClassicMember(m, receiver, call);
  if (isUncalledRead(receiver, call)) return boundMethod(m, receiver, call.name, call.site);
  const special = receiver.kind === "column" ? undefined : askPlugins((plugin) => plugin.method?.(m, receiver, call));
  if (special) return special;
  switch (receiver.kind) {
    case "frame":
      return frameMethod(m, receiver, call);
    case "column":
      return columnMethod(m, receiver, call);
    case "handle":
      return handleMethod(m, receiver, call);
    case "reader":
      return readerMethod(m, receiver, call);
    case "writer":
      return writerMethod(m, receiver, call);
    case "merge":
      return mergeMethod(m, receiver, call);
    case "grouped":
      return groupedMethod(m, receiver, call);
    case "window":
      return windowMethod(receiver.spec, call);
    case "type":
      return typeMember(m, receiver, call);
    case "stage":
      return stageMethod(m, receiver, call);
    case "udf":
      receiver.step.usedAsObject = true;
      if (call.name === "asNondeterministic") receiver.step.nondeterministic = true;
      return /^(asNondeterministic|asNonNullable|withName)$/.test(call.name) ? receiver : undefined;
    default:
      return undefined;
  }
}

/** A Python attribute that is not called. */
export function sparkProperty(m: Driver, owner: Value, call: Invocation): Value | undefined {
  if (usedOnExecutor(m, owner, call)) return unknown();
  noteClassicMember(m, owner, call);
  if (isUncalledRead(owner, call)) return boundMethod(m, owner, call.name, call.site);
  const special = isOwned(owner) ? askPlugins((plugin) => plugin.property?.(m, owner, call)) : undefined;
  if (special) return special;
  if (owner.kind === "frame") return frameProperty(m, owner, call);
  // What has a schema was wrongly taken for a column.
  if (owner.kind === "column" && FRAME_PROPERTIES.has(call.name)) return unknown();
  if (owner.kind === "column") return columnProperty(owner, call);
  if (owner.kind === "type") return typeMember(m, owner, call);
  if (owner.kind === "stage" && call.name === "bestModel") return stageMethod(m, owner, call);
  if (owner.kind === "udf") owner.step.usedAsObject = true;
  const isAccessor =
    /^(read|readStream|conf|catalog|udf|sparkContext|builder|spark_session|\w+_dynamic_frame|create_data_frame)$/.test(
      call.name,
    );
  return owner.kind === "handle" && isAccessor ? sparkMethod(m, owner, call) : undefined;
}

/** `df["a"]`, Scala's `df("a")`, and the same on a column. */
export function indexSpark(m: Driver, source: Value, call: Invocation): Value | undefined {
  const [key] = call.args;
  if (source.kind === "type") return typeMember(m, source, call);
  if (!key || (source.kind !== "frame" && source.kind !== "column") || m.at.closure) return undefined;
  if (source.kind === "frame" && source.face) return sparkMethod(m, source, call);
  if (source.kind === "column") return columnMethod(m, source, { ...call, name: "getItem" });
  if (key.value.kind === "column") return frameMethod(m, source, { ...call, name: "filter" });
  if (key.value.kind === "list") return frameMethod(m, source, { ...call, name: "select" });
  return { ...column(reference(key.value, source.step, m.at.timing)), assumed: key.value.kind !== "string" };
}
