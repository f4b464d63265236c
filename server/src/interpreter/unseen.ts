/** What becomes of values that go to code which we do not follow. */
import type { Site } from "../places/site";
import type { Machine } from "./machine";
import type { Scope } from "./scope";
import {
  anyArguments,
  derivedFrom,
  type Func,
  type Invocation,
  isOwned,
  mayChange,
  textOf,
  type Value,
} from "./values";

function storedIn({ variables }: Scope): Value[] {
  const stored: Value[] = [];
  for (const { value, load } of variables.values()) if (value && !load) stored.push(value);
  return stored;
}

/** The values that can be reached from `value` in one step. */
export function contentsOf(value: Value): readonly Value[] {
  switch (value.kind) {
    case "unknown":
      return value.revealed ? [value.revealed] : [];
    case "list":
      return value.items;
    case "mapping":
      return value.entries.map(([, item]) => item);
    case "either":
      return value.options;
    case "function":
      return value.given.map((given) => given.value);
    case "instance":
      return storedIn(value.fields);
    case "class":
      return [...(value.members ? storedIn(value.members) : []), ...(value.singleton ? [value.singleton] : [])];
    default:
      return [];
  }
}

/** Tells the model that its values in `value` go where we cannot follow; `outlives` if they are kept there. */
export function escape(m: Machine, value: Value, outlives: boolean): void {
  if (value.kind === "scalar" || value.kind === "string" || value.kind === "library") return;
  if (value.kind === "unknown" && !value.revealed) return;
  const values = new Set<Value>().add(value);
  for (const each of values) {
    // Whoever gets a class or a singleton could name it anyway.
    const isGlobal = each.kind === "class" || (each.kind === "instance" && each.type.singleton === each);
    if (isOwned(each)) m.model.notice({ kind: "escaped", value: each, outlives });
    else if (!isGlobal) for (const part of contentsOf(each)) values.add(part);
  }
}

function runLambda(m: Machine, lambda: Func, site: Site): void {
  const loop = { site, conditional: true, firstStep: m.model.effects() };
  m.deferring("code that is not in sight", () => {
    m.at.timing = m.timingIn({ kind: "loop", loop });
    escape(m, m.call(lambda, { name: "", site, args: anyArguments(site) }), true);
  });
}

/** By its name, a method of a collection that we cannot see keeps what it is given. */
export function storesArguments({ name }: Invocation, receiver: Value | undefined): boolean {
  return receiver?.kind === "unknown" && /^(append|add|put|extend|update|setdefault)$/.test(name);
}

/** As in `os.getenv`, `dbutils.widgets.get` and `sys.env`. */
const READS_SETTING = /^(get(env|OrElse|Argument|Property|String)?|env)$/;

/** Python's built-in functions of a whole collection. */
const READS_ONLY = /^(sum|min|max|any|all|filter|frozenset|bool|format)$/;

export function mayChangeArguments(m: Machine, { args }: Invocation): void {
  if (m.dialect.changesInPlace) for (const { value } of args) mayChange(value);
}

/** A call of code that we cannot see: it may keep its arguments, and call the functions among them. */
export function opaqueCall(m: Machine, call: Invocation, receiver?: Value, func?: Func): Value {
  const isSeenTo = m.model.unseen(call, receiver, func);
  if (func ?? (!isSeenTo && !READS_ONLY.test(call.name))) mayChangeArguments(m, call);
  if (!isSeenTo) {
    const keeps = storesArguments(call, receiver) || /^[A-Z]/.test(call.name);
    for (const { value } of call.args) {
      escape(m, value, keeps);
      if (value.kind === "function" && value.node.name === undefined && !m.at.closure) runLambda(m, value, call.site);
    }
    if (receiver && !isOwned(receiver) && (call.args.length > 0 || receiver.kind === "list"))
      escape(m, receiver, false);
  }
  const result = derivedFrom(receiver);
  if ((receiver && isOwned(receiver)) || call.args.some(({ value }) => isOwned(value)))
    m.model.notice({ kind: "returned", value: result, call, receiver, func });
  if (READS_SETTING.test(call.name)) result.setting = textOf(call.args[0]?.value);
  // The name of a date is kept through `date.strftime(…)`, for the path that it goes into, and that of a mapping
  // through `items()`, for the loop over it.
  if (receiver?.kind === "unknown" && /^(strftime|isoformat|format|toString|date|replace|items)$/.test(call.name))
    result.hint = receiver.hint;
  if (/^(strftime|isoformat|today|now|utcnow)$/.test(call.name)) result.hint = "date";
  return result;
}
