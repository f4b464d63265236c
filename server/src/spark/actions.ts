import { lastName, textOf, unknown, type Invocation, type Value } from "../interpreter/values";
import type { ActionStep, Step } from "../plan/steps";
import type { Driver } from "./driver";
import { addStep } from "./steps";
import { newClosure, runOnExecutor } from "./udfs";

export function addAction(m: Driver, input: Step, call: Invocation, effect: ActionStep["effect"]): Value {
  const body = call.args.find((arg) => arg.value.kind === "function" || arg.value.kind === "library")?.value;
  const closure =
    effect === "foreach" || body
      ? runOnExecutor(m, body, newClosure(m, call.name === "foreachPartition" ? "partition" : "row"), call.site)
      : undefined;
  const step = addStep(m, "action", call, [input], { effect, closure, reads: 0, logged: false });
  const taint = { collectedBy: step };
  const givesOne = call.name === "first" || (call.name === "head" && call.args.length === 0);
  const givesMany = !givesOne && /^(collect|take|head|tail|toLocalIterator)$/.test(call.name);
  const item = givesMany && !input.rdd ? { ...unknown(), taint } : undefined;
  const result = { ...unknown(), exact: true, taint, item };
  if (!input.rdd && (item ?? givesOne)) m.collectedRows.set(item ?? result, step);
  return result;
}

export function addCache(
  m: Driver,
  input: Step,
  call: Invocation,
  level: Value | undefined,
  table?: string,
  eager = false,
): void {
  const name = level?.kind === "library" ? lastName(level.path) : textOf(level);
  addStep(m, "cache", call, [input], { level: name, table, eager });
}
