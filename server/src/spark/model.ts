/** Spark, as the interpreter asks about it. */
import { isApiFunction } from "../columns/signatures";
import type { Model, Use } from "../interpreter/model";
import { isOwned, lastName, library, type Invocation, type Unknown, type Value } from "../interpreter/values";
import type { SourceDocument } from "../source/document";
import { entry } from "../source/records";
import { isSparkInstance, typeAccepts, valueOfType } from "./annotations";
import { carrySpark, mergeSpark } from "./branches";
import { noteIndex, noteJoined, noteLookUp, noteResultMethod, noteRowField } from "./collected-rows";
import { applyColumnsComment } from "./columns-comments";
import { WILDCARD_EXPORTS } from "./data/libraries";
import { namesSession } from "./data/variable-names";
import { decorate, wrapped } from "./decorators";
import { indexSpark, sparkMethod, sparkProperty } from "./dispatch";
import type { Driver } from "./driver";
import { bareFunction, callLibrary, libraryProperty } from "./library";
import { libraryObjectMember } from "./library-objects";
import { localFrame } from "./local-data";
import { checkAttribute, checkMethod, checkResult } from "./mistakes/calls";
import { isFunctionsModule } from "./names";
import { sparkOperator } from "./operators";
import { askPlugins } from "./platforms/index";
import { revealByCall, revealByLaterUse, revealByProperty } from "./recognize";
import { pathOperator, SQL_FILE, sqlFileCall } from "./sql/files";
import { runSqlStatement } from "./sql/run";
import { fieldList } from "./types";
import { callUdf, noteCapturedCall } from "./udfs";
import { unseenCall } from "./unseen-code";
import { noteUseOfValue } from "./uses";
import { collectedBy, guessedHandle, handle } from "./values";

const STATEMENT = /^\s*(--.*\s*)*(select|with|create|insert|merge|cache)\s[^]*\b(from|table|view|into)\b/i;

/** The names that notebooks and shells find ready. */
function predefined(m: Driver, document: SourceDocument, name: string): Value | undefined {
  if (m.lookAlikes.has(document)) return undefined;
  if (namesSession(name)) return (document.notebook ? handle : guessedHandle)("session");
  if (document.notebook && name === "sc") return handle("context");
  // A notebook that `%run` brings in from somewhere that we cannot see has made the usual import.
  if (name === "F" && document.runs.length > 0) return library("pyspark.sql.functions");
  return askPlugins((plugin) => plugin.predefined?.(document, name));
}

function isExported(path: string, name: string): boolean | undefined {
  if (path.endsWith("sql.types") && /^(\w+Type|StructField)$/.test(name)) return true;
  if (isFunctionsModule(path)) return isApiFunction(name, path.startsWith("pyspark") ? "python" : "scala");
  return entry(WILDCARD_EXPORTS, path)?.has(name);
}

function recognize(m: Driver, value: Unknown, use: Use): Value {
  if (use.kind === "parameter") return revealByLaterUse(m, value, use.name, use.body, use.site);
  if (use.kind === "member") return revealByProperty(m, value, use.call.name, use.call.site);
  noteResultMethod(m, value, use.call);
  return revealByCall(m, value, use.call);
}

function method(m: Driver, receiver: Value, call: Invocation): Value | undefined {
  const { name } = call;
  if (receiver.kind === "unknown") noteRowField(m, receiver, call, false);
  if (name === "[]" || name === "[:]") {
    noteIndex(m, receiver, call);
    return name === "[]" ? indexSpark(m, receiver, call) : undefined;
  }
  checkMethod(m, receiver, call);
  if (isOwned(receiver)) return sparkMethod(m, receiver, call);
  const like = libraryObjectMember(m, receiver, name);
  if (like) return like;
  if (receiver.kind === "unknown") noteCapturedCall(m, call);
  else if (receiver.kind === "list" && /^to(Map|Set)$/.test(name)) noteLookUp(receiver);
  if (name === "join" && receiver.kind === "string") noteJoined(call.args[0]?.value);
  const loaded = receiver.kind === "string" || receiver.kind === "unknown" ? sqlFileCall(m, call, receiver) : undefined;
  if (loaded) return loaded;
  const makesFrame = (name === "toDF" || name === "toDS") && m.api.scala && !m.lookAlikes.has(m.currentDocument);
  return makesFrame && (receiver.kind === "list" || collectedBy(receiver)) ? localFrame(m, receiver, call) : undefined;
}

function member(m: Driver, owner: Value, call: Invocation): Value | undefined {
  if (owner.kind === "library") return (call.name ? libraryProperty : bareFunction)(m, owner, call.site);
  checkAttribute(m, owner, call);
  if (isOwned(owner)) return sparkProperty(m, owner, call);
  if (owner.kind === "unknown") noteRowField(m, owner, call, true);
  checkResult(m, owner, call, false);
  const like = m.api.scala ? libraryObjectMember(m, owner, call.name) : undefined;
  if (like) return like;
  const isSession = owner.kind === "unknown" && namesSession(call.name);
  return isSession && !m.lookAlikes.has(m.currentDocument) && !m.at.closure ? guessedHandle("session") : undefined;
}

export function sparkModel(m: Driver): Model {
  return {
    effects: () => m.plan.all.length,
    tracks: (value) => value.kind === "frame",
    isInstance: isSparkInstance,
    accepts: typeAccepts,
    unrolls: (key) => key.startsWith("spark.") || SQL_FILE.test(key) || STATEMENT.test(key),
    libraryTest: /isinstance|^type$|spark|pandas|polars/i,
    predefined: (document, name) => predefined(m, document, name),
    exports: isExported,
    typed: (type, value, site) => valueOfType(m, type, value, site),
    recognize: (value, use) => recognize(m, value, use),
    runSql: (node) => runSqlStatement(m, node),
    itemsOf: (value) => (value.kind === "type" ? fieldList(value) : undefined),
    annotate: (value, node) => applyColumnsComment(m, value, node),
    wrapped: (result, call) => wrapped(m, result, call),
    decorate: (func) => decorate(m, func),
    call(callee, call) {
      if (callee.kind === "udf") return callUdf(m, callee, call);
      if (callee.kind === "unknown") noteCapturedCall(m, call);
      if (callee.kind !== "library") return undefined;
      return (
        sqlFileCall(m, { name: lastName(callee.path), site: call.site, args: call.args }) ??
        callLibrary(m, callee.path, call)
      );
    },
    method: (receiver, call) => method(m, receiver, call),
    member: (owner, call) => member(m, owner, call),
    operator: (node, left, right) => sparkOperator(m, node, left, right) ?? pathOperator(node, left, right),
    merge: (site, values, mayBeNull) => mergeSpark(m, site, values, mayBeNull),
    carry: (site, value, thisRound) => carrySpark(m, site, value, thisRound),
    unseen: (call, receiver, func) => unseenCall(m, call, receiver, func),
    notice: (event) => noteUseOfValue(m, event),
  };
}
