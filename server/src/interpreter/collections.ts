import type { Comprehension } from "../frontends/ir";
import type { Site } from "../places/site";
import { callFunctionValue } from "./arguments";
import { assignTo } from "./bindings";
import { keepsMost, mostKept, mostPassing, passesMost, truthOf } from "./conditions";
import { append, elementOf, entryOrDefault, itemAt, mappingOf } from "./items";
import { forEach } from "./loops";
import type { Machine } from "./machine";
import { Scope } from "./scope";
import { joined } from "./strings";
import { opaqueCall } from "./unseen";
import {
  derivedFrom,
  inherit,
  isWatched,
  list,
  longest,
  NULL,
  positional,
  someOf,
  unknown,
  type Dict,
  type Invocation,
  type List,
  type Value,
} from "./values";

export function comprehend(m: Machine, node: Comprehension): Value {
  const site = m.site(node);
  const result = list([], true);
  let atMost: number | undefined;
  let thinned = node.clauses.some(({ conditions }) => conditions.some((each) => !passesMost(m, each)));
  const run = (depth: number): Value => {
    const clause = node.clauses[depth];
    if (!clause) {
      if (node.key) m.evaluate(node.key);
      append(m, result, [m.evaluate(node.element)]);
      return NULL;
    }
    const source = m.evaluate(clause.source);
    if (isWatched(source)) m.model.notice({ kind: "iterated", value: source, node: clause.source, site });
    inherit(result, source);
    thinned ||= (source.kind === "list" || source.kind === "unknown") && source.thinned === true;
    if (node.clauses.length === 1) atMost = longest(source) ?? mostPassing(m, clause.conditions[0]);
    return forEach(m, { site, source }, (item) => {
      assignTo(m, clause.target, item, true);
      for (const condition of clause.conditions) truthOf(m, m.evaluate(condition), condition, node);
      return run(depth + 1);
    });
  };
  const timing = node.collection === "generator" ? m.timingIn({ kind: "deferred", by: "a generator" }) : m.at.timing;
  m.elsewhere({ scope: new Scope(m.at.scope), timing }, () => run(0));
  if (!node.key) return { ...result, atMost, thinned };
  return { kind: "mapping", entries: result.items.map((item) => [unknown(), item]), open: true, atMost };
}

/** `reduce` and `foldLeft`. Without a seed, the fold starts from an item. */
export function fold(m: Machine, site: Site, source: Value, seed: Value | undefined, combine: Value): Value {
  const start = seed ?? elementOf(m, source, site);
  const body = combine.kind === "function" ? combine.node.body : undefined;
  const result = forEach(
    m,
    { site, source, body },
    (item, carry) => callFunctionValue(m, combine, site, [carry, item]),
    start,
  );
  return result.kind === "string" || result.kind === "scalar" ? derivedFrom(result) : result;
}

export function mapOver(m: Machine, site: Site, source: Value, each: Value, uncertain = false): List {
  const body = each.kind === "function" ? each.node.body : undefined;
  const item = forEach(m, { site, source, body, uncertain }, (value) => callFunctionValue(m, each, site, [value]));
  const result = { ...list([item], true), atMost: longest(source) };
  inherit(result, source);
  inherit(result, item);
  return result;
}

const LAZY = /^(toIterator|iterator|view|toStream)$/;
const SAME_ITEMS = /^(to(List|Seq|Array|Vector|Set|IndexedSeq|Iterator|Stream)|copy|iterator|par|asScala|asJava|view)$/;
const MOST_ITEMS = /^(sort(ed|By|With)|reverse|distinct|drop(Right|While)?|tail|init)$/;
export const PICKS_ITEMS = /^(filter(Not)?|take(Right|While)?|slice|diff|difference|intersect|intersection)$/;

/** The methods of lists, in both languages. */
export function listMethod(m: Machine, source: List, call: Invocation): Value {
  const { name, site } = call;
  const values = positional(call).map((arg) => arg.value);
  const [first, last] = [values[0], values.at(-1)];
  if (/^(append|add|insert|addOne|prepend)$/.test(name)) append(m, source, values.slice(-1));
  else if (/^(extend|update|(append|add|insert|prepend)All|__iadd__)$/.test(name))
    append(m, source, last?.kind === "list" ? last.items : [derivedFrom(last)]);
  else if (/^(pop|remove|discard|clear|sort)$/.test(name)) {
    source.open = true;
    return elementOf(m, source, site);
  } else if (SAME_ITEMS.test(name)) return { ...source, items: [...source.items], lazy: LAZY.test(name) };
  else if (MOST_ITEMS.test(name) || PICKS_ITEMS.test(name)) {
    if (first?.kind === "function") mapOver(m, site, source, first);
    const thinned = source.thinned === true || (PICKS_ITEMS.test(name) && !keepsMost(m, call));
    return { ...someOf(source), atMost: longest(source) ?? mostKept(m, call), thinned };
  } else if (first && /^(map|foreach|flatMap|collect)$/.test(name)) {
    const map = (): List => mapOver(m, site, source, first);
    const mapped = source.lazy && name !== "foreach" ? m.deferring("an iterator", map) : map();
    if (name === "collect") mapped.thinned = true;
    return name === "flatMap"
      ? {
          ...mapped,
          atMost: undefined,
          items: mapped.items.flatMap((item) => (item.kind === "list" ? item.items : [])),
        }
      : mapped;
  } else if (first && /^reduce(Left)?$/.test(name)) return fold(m, site, source, undefined, first);
  else if (name === "head" || /^_\d$/.test(name))
    return itemAt(m, source, { kind: "scalar", value: name === "head" ? 0 : Number(name.slice(1)) - 1 }, site);
  else if (name === "last") return itemAt(m, source, { kind: "scalar", value: -1 }, site);
  else if (name === "mkString" && values.length < 2) return joined(source, first);
  else if (name === "zipWithIndex") return list([list([elementOf(m, source, site), unknown()])], true);
  else if (name === "toMap" && source.items.every((item) => item.kind === "list"))
    return mappingOf(source.items, source.open);
  else if (/^(size|length)$/.test(name))
    return source.open ? unknown() : { kind: "scalar", value: source.items.length };
  else return opaqueCall(m, call, source);
  return NULL;
}

export function mappingMethod(m: Machine, source: Dict, call: Invocation): Value {
  const [first] = positional(call).map((arg) => arg.value);
  const { entries, open, atMost } = source;
  const listed = (items: Value[]): List => ({ ...list(items, open), atMost });
  switch (call.name) {
    case "items":
    case "toSeq":
    case "toList":
      return listed(entries.map((pair) => list([...pair])));
    case "keys":
      return listed(entries.map(([key]) => key));
    case "values":
      return listed(entries.map(([, value]) => value));

    case "setdefault":
      return first ? entryOrDefault(m, source, first, () => call.args[1]?.value ?? NULL) : unknown();
    case "foreach":
    case "map":
      return first ? mapOver(m, call.site, source, first) : unknown();
    default:
      source.open = true;
      source.atMost = undefined;
      return opaqueCall(m, call, source);
  }
}
