import type { Node } from "../frontends/ir";
import { lookUp } from "./bindings";
import type { Machine } from "./machine";
import { longest, type Invocation } from "./values";

function lengthOf(m: Machine, list: Node): number | undefined {
  if (list.kind === "name") return longest(lookUp(m, list.name));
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

/** The same for the function that Scala's `filter` is given. */
export function mostKept(m: Machine, { name, args: [test] }: Invocation): number | undefined {
  return name === "filter" && test?.value.kind === "function" ? mostPassing(m, test.value.node.body) : undefined;
}
