import type { Comprehension } from "../frontends/ir";
import type { Site } from "../places/site";
import { callFunctionValue } from "./arguments";
import { assignTo } from "./bindings";
import { isFromNames, keepsMost, mostKept, mostPassing, passesMost, truthOf } from "./conditions";
import { append, elementOf, entryOrDefault, isChangedForSure, itemAt, listOf, mappingOf, positionIn } from "./items";
import { forEach } from "./loops";
import type { Machine } from "./machine";
import { Scope } from "./scope";
import { joined } from "./strings";
import { opaqueCall } from "./unseen";
import {
  derivedFrom,
  type Dict,
  inherit,
  type Invocation,
  isWatched,
  list,
  type List,
  longest,
  NULL,
  positional,
  someOf,
  textOf,
  unknown,
  type Value,
} from "./values";

export function comprehend(m: Machine, node: Comprehension): Value {
  const site = m.site(node);
  const timing = node.collection === "generator" ? m.timingIn({ kind: "deferred", by: "a generator" }) : m.at.timing;
  const result: List = { ...list([]), isTuple: false };
  const keys: Value[] = [];
  let isWhole = node.collection !== "set";
  let atMost: number | undefined;
  let thinned = node.clauses.some(({ conditions }) => conditions.some((each) => !passesMost(m, each)));
  const run = (depth: number): Value => {
    const clause = node.clauses[depth];
    if (!clause) {
      if (node.key) keys.push(m.evaluate(node.key));
      const item = m.evaluate(node.element);
      result.items.push(item);
      inherit(result, item);
      return NULL;
    }
    const source = m.evaluate(clause.source);
    if (isWatched(source)) m.model.notice({ kind: "iterated", value: source, node: clause.source, site });
    inherit(result, source);
    thinned ||= (source.kind === "list" || source.kind === "unknown") && source.thinned === true;
    if (node.clauses.length === 1) atMost = longest(source) ?? mostPassing(m, clause.conditions[0]);
    const { each } = forEach(m, { site, source }, (item) => {
      assignTo(m, clause.target, item, true);
      for (const condition of clause.conditions) {
        const value = m.evaluate(condition);
        const truth = truthOf(m, value, condition, node);
        if (truth === false && m.at.timing.frame?.kind === "loop" && m.at.timing.frame.loop.unrolled) return NULL;
        isWhole &&= truth === true;
        if (isFromNames(value)) result.madeOf = "names";
      }
      return run(depth + 1);
    });
    isWhole &&= each !== undefined;
    return NULL;
  };
  m.elsewhere({ scope: new Scope(m.at.scope), timing }, () => run(0));
  if (!node.key)
    return isWhole
      ? { ...result, madeIn: m.at.timing, thinned: undefined }
      : { ...result, open: true, atMost, thinned };
  isWhole &&= new Set(keys.map(textOf)).size === keys.length && keys.every((key) => textOf(key) !== undefined);
  return {
    kind: "mapping",
    entries: result.items.map((item, at) => [(isWhole && keys[at]) || unknown(), item]),
    open: !isWhole,
    atMost,
  };
}

/** `reduce` and `foldLeft`. Without a seed, the fold starts from an item. */
export function fold(m: Machine, site: Site, source: Value, seed: Value | undefined, combine: Value): Value {
  const [first, ...rest] =
    !seed && source.kind === "list" && !source.open && source.items.length > 1 ? source.items : [];
  const start = seed ?? first ?? elementOf(m, source, site);
  const body = combine.kind === "function" ? combine.node.body : undefined;
  const rounds = { site, source: first ? list(rest) : source, body };
  const { value, each } = forEach(
    m,
    rounds,
    (item, carry) => callFunctionValue(m, combine, site, [carry, item]),
    start,
  );
  return !each && (value.kind === "string" || value.kind === "scalar") ? derivedFrom(value) : value;
}

export function mapOver(m: Machine, site: Site, source: Value, func: Value, uncertain = false): List {
  const body = func.kind === "function" ? func.node.body : undefined;
  const { value, each } = forEach(m, { site, source, body, uncertain }, (item) =>
    callFunctionValue(m, func, site, [item]),
  );
  const result = each ? listOf(each, false) : { ...list([value], true), atMost: longest(source) };
  inherit(result, source);
  inherit(result, value);
  return result;
}

/** The items of a list that a test keeps, if it is decided for each. */
export function filtered(m: Machine, site: Site, source: List, test: Value, keeps: boolean): List | undefined {
  const { items, open } = mapOver(m, site, source, test);
  if (open || !items.every((item) => item.kind === "scalar")) return undefined;
  return { ...source, items: source.items.filter((_, at) => Boolean(items[at]?.value) === keeps), madeIn: m.at.timing };
}

const LAZY = /^(toIterator|iterator|view|toStream)$/;
const SAME_ITEMS = /^(to(List|Seq|Array|Vector|Set|IndexedSeq|Iterator|Stream)|copy|iterator|par|asScala|asJava|view)$/;
const MOST_ITEMS = /^(sort(ed|By|With)|reverse|distinct|drop(Right|While)?|tail|init)$/;
export const PICKS_ITEMS = /^(filter(Not)?|take(Right|While)?|slice|diff|difference|intersect|intersection)$/;

/** What only a list whose items are all known can tell. */
function knownListMethod(m: Machine, source: List, call: Invocation): Value | undefined {
  const [first] = positional(call).map((arg) => arg.value);
  const found = first && positionIn(source, first);
  if (call.name === "contains" && found !== undefined) return { kind: "scalar", value: found >= 0 };
  if (call.name === "zipWithIndex")
    return list(source.items.map((item, value) => list([item, { kind: "scalar", value }])));
  if (call.name === "tail" && source.items.length > 0) return { ...source, items: source.items.slice(1) };
  if (
    call.name !== "remove" ||
    found === undefined ||
    found < 0 ||
    !m.dialect.changesInPlace ||
    !isChangedForSure(m, source)
  )
    return undefined;
  source.items = source.items.toSpliced(found, 1);
  return NULL;
}

/** The methods of lists, in both languages. */
export function listMethod(m: Machine, source: List, call: Invocation): Value {
  const { name, site } = call;
  const values = positional(call).map((arg) => arg.value);
  const [first, last] = [values[0], values.at(-1)];
  const exact = source.open ? undefined : knownListMethod(m, source, call);
  if (exact) return exact;
  if (/^(add|insert|prepend|update|(insert|prepend)All)$/.test(name)) source.open = true;
  if (/^(append|add|insert|addOne|prepend)$/.test(name)) append(m, source, values.slice(-1));
  else if (/^(extend|update|(append|add|insert|prepend)All|__iadd__)$/.test(name))
    append(m, source, last?.kind === "list" ? last.items : [derivedFrom(last)], last?.kind === "list" && !last.open);
  else if (/^(pop|remove|discard|clear|sort)$/.test(name)) {
    source.open = true;
    return elementOf(m, source, site);
  } else if (SAME_ITEMS.test(name))
    return {
      ...source,
      items: [...source.items],
      lazy: LAZY.test(name),
      madeIn: m.at.timing,
      open: source.open || name === "toSet",
    };
  else if (MOST_ITEMS.test(name) || PICKS_ITEMS.test(name)) {
    const isFilter = name === "filter" || name === "filterNot";
    const kept = first?.kind === "function" ? filtered(m, site, source, first, name === "filter") : undefined;
    if (kept && isFilter) return kept;
    const thinned = source.thinned === true || (PICKS_ITEMS.test(name) && !keepsMost(m, call));
    return { ...someOf(source), atMost: longest(source) ?? mostKept(m, call), thinned };
  } else if (first && /^(map|foreach|flatMap|collect)$/.test(name)) {
    // A partial function leaves some items out.
    const map = (): List => mapOver(m, site, name === "collect" ? someOf(source) : source, first);
    const mapped = source.lazy && name !== "foreach" ? m.deferring("an iterator", map) : map();
    if (name === "collect") mapped.thinned = true;
    return name === "flatMap"
      ? {
          ...mapped,
          atMost: undefined,
          open: mapped.open || mapped.items.some((item) => item.kind !== "list" || item.open),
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
