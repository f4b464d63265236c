import type { Argument, Parameter } from "../frontends/ir";
import type { Site } from "../places/site";
import { annotated } from "./annotations";
import type { Machine } from "./machine";
import { revealed } from "./scope";
import { plainString } from "./strings";
import { escape } from "./unseen";
import { isNull, isOwned, list, textOf, unknown, type Given, type Value } from "./values";

export function evaluateArguments(m: Machine, args: readonly Argument[]): Given[] {
  const first = args[0];
  // Most calls have one argument, and a list that grows reserves room for seventeen.
  if (args.length === 1 && first && !first.spread)
    return [{ value: m.evaluate(first.value), site: m.site(first.value), name: first.name, spread: undefined }];
  const given: Given[] = [];
  for (const { value: node, name, spread } of args) {
    const value = m.evaluate(node);
    const site = m.site(node);
    if (spread === "list" && value.kind === "list" && !value.open) {
      for (const item of value.items) given.push({ value: revealed(item), site });
    } else if (
      spread === "mapping" &&
      value.kind === "mapping" &&
      !value.open &&
      value.entries.every(([key]) => textOf(key))
    ) {
      for (const [key, item] of value.entries) given.push({ value: item, site, name: textOf(key) });
    } else given.push({ value, site, name, spread });
  }
  return given;
}

/** Matches arguments to parameters. With `open`, nothing is known of the ones that are not given. */
export function matchArguments(
  m: Machine,
  parameters: readonly Parameter[],
  args: readonly Given[],
): { values: Map<Parameter, Value>; open: boolean } {
  const values = new Map<Parameter, Value>();
  const isPlain = (each: Given | Parameter): boolean => !each.spread;
  if (
    args.length <= parameters.length &&
    parameters.every(isPlain) &&
    args.every((arg) => isPlain(arg) && arg.name === undefined)
  ) {
    args.forEach((arg, index) => values.set(parameters[index] as Parameter, arg.value));
    return { values, open: false };
  }
  const spreadAt = args.findIndex((arg) => arg.spread === "list");
  const queue = args.filter(
    (arg, index) => arg.name === undefined && !arg.spread && (spreadAt < 0 || index < spreadAt),
  );
  const named = new Set(args.filter((arg) => arg.name !== undefined));
  const open = args.some((arg) => arg.spread);
  for (const parameter of parameters) {
    const byName = named.size > 0 ? args.find((arg) => arg.name === parameter.name && named.has(arg)) : undefined;
    if (parameter.spread === "mapping") {
      values.set(parameter, {
        kind: "mapping",
        entries: [...named].map((arg) => [plainString(arg.name ?? ""), arg.value]),
        open,
      });
    } else if (byName) {
      named.delete(byName);
      values.set(parameter, byName.value);
    } else if (parameter.spread) {
      const spread = args[spreadAt]?.value;
      values.set(
        parameter,
        list([...queue.splice(0).map((arg) => arg.value), ...(spread?.kind === "list" ? spread.items : [])], open),
      );
    } else {
      const next = queue.shift();
      if (next) values.set(parameter, next.value);
    }
  }
  for (const arg of [...queue, ...args.filter((each) => each.spread)]) escape(m, arg.value, true);
  return { values, open };
}

/** Gives each parameter its value in the current scope. */
export function bindParameters(m: Machine, parameters: readonly Parameter[], args: readonly Given[]): void {
  const { values, open } = matchArguments(m, parameters, args);
  const { scope } = m.at;
  for (const parameter of parameters) {
    const { name, type, start, end } = parameter;
    const site = m.site({ kind: "name", start, end: start + Math.min(name.length, end - start), name });
    let value = revealed(
      values.get(parameter) ?? (parameter.default && !open ? m.evaluate(parameter.default) : unknown(name)),
    );
    if (value.kind === "unknown") value.hint ??= name;

    if (type !== undefined && !isNull(value)) value = annotated(m, value, type, site);
    const body = m.at.scope.function?.node.body;
    if (value.kind === "unknown" && body && m.at.activation.depth === 0)
      value = m.model.recognize(value, { kind: "parameter", name, body, site });
    if (isOwned(value)) value = m.model.annotate(value);
    if (isOwned(value)) m.model.notice({ kind: "bound", value, name });
    if (scope.shared) escape(m, value, true);
    scope.variables.set(name, { value, load: undefined, parameter: true, shared: scope.shared });
  }
}

/** Calls a function that was handed to a method, with the values that the method gives it. */
export function callFunctionValue(m: Machine, callee: Value, site: Site, values: readonly Value[]): Value {
  // Scala's `{ case (a, b) => … }` takes two arguments as one pair.
  const paired = callee.kind === "function" && callee.node.partial && values.length > 1;
  const given: readonly Value[] = paired ? [{ kind: "list", items: [...values], open: false }] : values;
  return m.call(callee, { name: "", site, args: given.map((value) => ({ value, site })) });
}
