import { addStep, escape } from "../graph";
import type { Machine } from "../machine";
import type { ActionStep, Step } from "../steps";
import { frame, textOf, unknown, type Invocation, type Value } from "../values";
import { newClosure, runOnExecutor } from "./udfs";

export function addAction(m: Machine, input: Step, call: Invocation, effect: ActionStep["effect"]): Value {
  const body = call.args.find((arg) => arg.value.kind === "function" || arg.value.kind === "library")?.value;
  const closure =
    effect === "foreach" || body
      ? runOnExecutor(m, body, newClosure(m, call.name === "foreachPartition" ? "partition" : "row"), call.site)
      : undefined;
  const step = addStep(m, "action", call, [input], { effect, closure, reads: 0, logged: false });
  return { kind: "unknown", resultOf: step, collectedBy: step };
}

export function addCache(
  m: Machine,
  input: Step,
  call: Invocation,
  level: Value | undefined,
  table?: string,
  eager = false,
): void {
  const name = level?.kind === "library" ? level.path.slice(level.path.lastIndexOf(".") + 1) : textOf(level);
  addStep(m, "cache", call, [input], { level: name, table, eager });
}

/** Spark's own libraries build on a frame in ways that we cannot follow, but they never release its cache. */
export function lend(m: Machine, call: Invocation): Value {
  for (const { value } of call.args) {
    escape(value.kind === "frame" ? frame(addStep(m, "pass", call, [value.step], { role: "other" })) : value, false);
  }
  return unknown();
}
