/** What code that we do not follow may do with Spark's values. */
import { unknownSchema } from "../columns/schema";
import { HOLE } from "../frontends/ir";
import type { Happening } from "../interpreter/model";
import { revealed } from "../interpreter/scope";
import { contentsOf, storesArguments } from "../interpreter/unseen";
import { isOwned, type Func, type Invocation, type Value } from "../interpreter/values";
import { isOneOf } from "../source/tags";
import { holdArguments } from "./cache-owners";
import { noteLogged } from "./collected-rows";
import { endsSession, OBSERVERS, PRINTERS, RELEASE_WORD, RUNS_CODE } from "./data/libraries";
import type { Driver } from "./driver";
import { MAKES_VIEWS } from "./imported-code";
import { runQueuedSql } from "./sql/queued";
import { addStep, lend, readUnseen } from "./steps";
import { fieldList, typeOfValue } from "./types";
import { frameArgument, type SparkValue } from "./values";
import { noteUnseenWrite } from "./writers";

export function noteEscape(value: SparkValue, outlives: boolean): void {
  const step = value.kind === "frame" || value.kind === "udf" ? value.step : "input" in value ? value.input : undefined;
  if (step) {
    step.escapes = true;
    step.outlives ||= outlives;
  }
  if (value.kind === "writer" || value.kind === "reader") value.hiddenOptions = true;
  if (value.kind === "stage") value.hidden = true;
}

/** What a call that is not followed may do to the session's names and settings, and to the structs that it gets. */
function noteUnseenChanges(m: Driver, call: Invocation, receiver: Value | undefined, func: Func | undefined): void {
  const given = [
    ...call.args.map(({ value }) => revealed(value)),
    ...(receiver?.kind === "instance" ? [receiver] : []),
  ];
  const held = given.flatMap((value) => [value, ...contentsOf(value)]);
  const body = func?.node.body && func.origin.locate(func.node.body).document;
  // A class that is given the session only keeps it.
  const getsSession = !/^[A-Z]/.test(call.name) && held.some((value) => value.kind === "handle");
  if (RUNS_CODE.test(call.name) && receiver === undefined) m.plan.possibleSettings.push({ key: HOLE });
  if (
    getsSession ||
    (RUNS_CODE.test(call.name) && receiver === undefined) ||
    (body && m.host.mentions(body, MAKES_VIEWS))
  ) {
    m.plan.sessionEscapes = true;
    m.catalog.mayChangeAnything();
  }
  const getsFrame = receiver?.kind === "frame" || given.some(({ kind }) => kind === "frame");
  for (const value of given) {
    if (value.kind === "type" && m.api.python && typeOfValue(value).kind === "struct" && !value.field)
      fieldList(value).open = true;
    // A frame and a name are all that it takes to make a view.
    if (getsFrame && value.kind === "string") m.catalog.mayChangeView(value.text);
  }
}

/** True if the call is known to keep none of its arguments. */
export function unseenCall(m: Driver, call: Invocation, receiver: Value | undefined, func: Func | undefined): boolean {
  const body = func?.node.body;
  if (!m.at.closure && !PRINTERS.has(call.name) && !OBSERVERS.has(call.name))
    noteUnseenChanges(m, call, receiver, func);
  if (body && !m.at.closure && !m.host.mentions(func.origin.locate(body).document, RELEASE_WORD)) {
    lend(m, call);
    return true;
  }
  if (PRINTERS.has(call.name)) noteLogged(call);
  if (PRINTERS.has(call.name) || OBSERVERS.has(call.name)) return true;
  noteUnseenWrite(m, call);
  if (storesArguments(call, receiver) && !m.at.closure) runQueuedSql(m, call);
  if (endsSession(call.name) && !m.at.closure) addStep(m, "release", call, [], {});
  if (storesArguments(call, receiver) || (receiver?.kind !== "unknown" && receiver?.kind !== "handle"))
    holdArguments(m, call);
  // An extension method that we cannot find builds on its frame, unless its name says otherwise.
  if (receiver?.kind === "frame" && !/persist|cache|release|clean|free/i.test(call.name)) readUnseen(m, receiver.step);
  else if (
    receiver &&
    isOwned(receiver) &&
    (call.args.length > 0 || isOneOf(receiver.kind, "frame", "writer", "grouped"))
  )
    noteEscape(receiver, false);
  return false;
}

/** If a call that got a frame gives one, it is built on that frame. A library is taken to keep the rows. */
export function noteResult(m: Driver, { value, call, receiver, func }: Extract<Happening, { kind: "returned" }>): void {
  const input = receiver?.kind === "frame" ? receiver.step : frameArgument(call);
  if (!input || m.at.closure) return;
  const role = func ? "unknown" : "library";
  m.likelyFrames.set(value, () => addStep(m, "pass", call, [input], { role }, { schema: unknownSchema() }));
}
