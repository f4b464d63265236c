import { descendantsOf } from "../frontends/children";
import type { Node } from "../frontends/ir";
import type { Test } from "../places/timing";
import type { Machine } from "./machine";
import { lookUp } from "./scope";
import { isWatched, longest, textOf, type Invocation, type Value } from "./values";

function lengthOf(m: Machine, list: Node): number | undefined {
  if (list.kind === "name") return longest(lookUp(m.at.scope, list.name));
  return list.kind === "sequence" && list.items.every((item) => item.kind === "text") ? list.items.length : undefined;
}

/** How many different names can pass `condition`, if it asks for membership in a list of known length. */
export function mostPassing(m: Machine, condition: Node | undefined): number | undefined {
  if (condition?.kind === "block" && condition.body.length === 1) return mostPassing(m, condition.body[0]);
  if (condition?.kind === "call" && condition.callee.kind === "member" && condition.callee.name === "contains")
    return lengthOf(m, condition.callee.object);
  if (condition?.kind !== "binary") return undefined;
  const { operator, left, right } = condition;
  if (operator === "in") return lengthOf(m, right);
  // Only the last terms of a long chain are looked at, so that it needs no stack.
  if (operator !== "and" && operator !== "&&") return undefined;
  const [first, last] = [left, right].map((side) =>
    side.kind === "binary" && side.operator === operator ? undefined : mostPassing(m, side),
  );
  return first ?? last;
}

/** All but a few names pass `condition`, since it only rules out one, or those of a list of known length. */
export function passesMost(m: Machine, condition: Node | undefined): boolean {
  if (condition?.kind === "block" && condition.body.length === 1) return passesMost(m, condition.body[0]);
  if (condition?.kind === "unary" && (condition.operator === "not" || condition.operator === "!"))
    return mostPassing(m, condition.operand) !== undefined;
  if (condition?.kind !== "binary") return false;
  const { operator, right } = condition;
  return operator === "not in" ? lengthOf(m, right) !== undefined : operator === "!=" && right.kind === "text";
}

/** Whether Scala's `filter` or `filterNot` keeps all but a few names. */
export function keepsMost(m: Machine, { name, args: [test] }: Invocation): boolean {
  const body = test?.value.kind === "function" ? test.value.node.body : undefined;
  return name === "filterNot" ? mostPassing(m, body) !== undefined : name === "filter" && passesMost(m, body);
}

/** How many different names Scala's `filter` can keep. */
export function mostKept(m: Machine, { name, args: [test] }: Invocation): number | undefined {
  return name === "filter" && test?.value.kind === "function" ? mostPassing(m, test.value.node.body) : undefined;
}

/** Whether a condition holds, if that is certain. `user` is the code that asks. */
export function truthOf(m: Machine, value: Value, node: Node, user: Node): boolean | undefined {
  if (value.kind === "scalar") return Boolean(value.value);
  if (!m.dialect.hasTruthiness) return undefined;
  if (isWatched(value)) m.model.notice({ kind: "tested", value, node, user });
  const text = textOf(value);
  return text === undefined ? undefined : text !== "";
}

/** Whether a name or a string in one of the conditions matches. */
export function testOf(conditions: readonly (Node | undefined)[], onNames: boolean): Test {
  const matches = (node: Node, names: RegExp): boolean =>
    node.kind === "text"
      ? node.parts.some((part) => part.kind === "piece" && names.test(part.text))
      : (node.kind === "name" || node.kind === "member") && names.test(node.name);
  return {
    onNames,
    isFlag: () => conditions.some((each) => each && each.kind !== "binary"),
    asks: (names) => conditions.some((each) => each && descendantsOf(each).some((node) => matches(node, names))),
  };
}

export function isFromNames(value: Value): boolean {
  return (value.kind === "unknown" || value.kind === "list") && value.madeOf === "names";
}
