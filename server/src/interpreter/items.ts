/** What lists and mappings hold. */
import type { Index, Sequence } from "../frontends/ir";
import type { Site } from "../places/site";
import { runsOnceAfter } from "../places/timing";
import type { Machine } from "./machine";
import { MAX_SAMPLES, merge, sameValue } from "./merge";
import { revealed } from "./scope";
import { plainString } from "./strings";
import { escape } from "./unseen";
import {
  derivedFrom,
  inherit,
  isRunnable,
  list,
  numberOf,
  someOf,
  textOf,
  type Dict,
  type List,
  type Value,
} from "./values";

/** Longer lists are kept as samples. */
const MAX_ITEMS = 2000;

export function listOf(items: Value[], open: boolean): List {
  const result = items.length > MAX_ITEMS ? list(items.slice(-MAX_SAMPLES), true) : list(items, open);
  for (const item of result.items) inherit(result, item);
  return result;
}

export function sequence(m: Machine, { items: nodes, brackets }: Sequence): List {
  const items: Value[] = [];
  let open = false;
  for (const node of nodes) {
    const spread = node.kind === "unary" && node.operator === "*";
    const value = m.evaluate(spread ? node.operand : node);
    if (!spread) items.push(value);
    else if (value.kind === "list") items.push(...value.items);
    open ||= spread && (value.kind !== "list" || value.open);
  }
  const result = listOf(items, open);
  result.madeIn = m.at.timing;
  result.isTuple = brackets === undefined;
  return result;
}

/** Any one of the items of `source`. */
export function elementOf(m: Machine, source: Value, site: Site): Value {
  if (source.kind === "mapping") {
    const items = source.entries.map(([key, value]) => (m.dialect.iteratesPairs ? list([key, value]) : key));
    return elementOf(m, list(items, source.open), site);
  }
  if (source.kind !== "list") return (source.kind === "unknown" && source.item) || derivedFrom(source);
  const structured = source.items.some(
    (item) =>
      m.model.tracks(revealed(item)) ||
      item.kind === "list" ||
      isRunnable(item) ||
      (item.kind === "string" && item.cutUp),
  );
  const item = structured ? merge(m, site, source.items.slice(0, MAX_SAMPLES)) : derivedFrom(source);

  return source.open && item.kind === "list"
    ? list(
        item.items.map((part) => (part.kind === "scalar" || part.kind === "string" ? derivedFrom(part) : part)),
        item.open,
      )
    : item;
}

/** The list under a key, which is put there if it is missing. */
export function entryOrDefault(m: Machine, mapping: Dict, key: Value, made: () => Value): Value {
  const found = mapping.entries.findLast(([each]) => sameValue(each, key))?.[1];
  if (found) return found;
  const value = made();
  storeInto(m, mapping, key, value);
  return value;
}

export function lookUpKey(m: Machine, mapping: Dict, key: Value, site: Site): Value {
  const known = textOf(key) !== undefined || key.kind === "scalar";
  const found = known ? mapping.entries.findLast(([each]) => sameValue(each, key))?.[1] : undefined;
  if (found && (!mapping.open || m.model.tracks(found) || isRunnable(found))) return found;
  if (mapping.missing) return entryOrDefault(m, mapping, key, mapping.missing);
  const candidates = mapping.entries.filter(
    ([each]) => !known || (textOf(each) === undefined && each.kind !== "scalar"),
  );
  return elementOf(
    m,
    list(
      candidates.map(([, value]) => value),
      true,
    ),
    site,
  );
}

export function itemAt(m: Machine, source: Value, key: Value, site: Site): Value {
  if (source.kind === "mapping") return lookUpKey(m, source, key, site);
  // `args["run_date"]` goes by the name of its key.
  if ((source.kind === "unknown" || source.kind === "library") && textOf(key) !== undefined)
    return { ...derivedFrom(source), hint: textOf(key) };
  const position = numberOf(key);
  const item = source.kind === "list" && !source.open && position !== undefined ? source.items.at(position) : undefined;
  return item ?? elementOf(m, source, site);
}

export function indexInto(m: Machine, source: Value, node: Index): Value {
  const site = m.site(node);
  const { index } = node;
  if (index.kind === "slice") {
    const [from, to] = [index.from, index.to, index.step].map((part) => part && m.evaluate(part));
    if (index.to && to && !index.step && (!from || numberOf(from) === 0))
      m.model.method(source, { name: "[:]", site, args: [{ value: to, site: m.site(index.to) }] });
    const [start, end] = [from ? numberOf(from) : 0, to ? numberOf(to) : Infinity];
    if (!index.step && start !== undefined && end !== undefined) {
      if (source.kind === "list" && !source.open)
        return { ...source, items: source.items.slice(start, end), madeIn: m.at.timing };
      if (textOf(source) !== undefined) return plainString(textOf(source)?.slice(start, end) ?? "");
    }
    const part = source.kind === "list" ? someOf(source) : derivedFrom(source);
    // `[1:]` and `[:-1]` leave nearly all.
    if (to && (numberOf(to) ?? 0) >= 0) part.thinned = true;
    return part;
  }
  const key = m.evaluate(index);

  return (
    m.model.method(source, { name: "[]", site, args: [{ value: key, site: m.site(index) }] }) ??
    itemAt(m, source, key, site)
  );
}

export function storeInto(m: Machine, target: Value, key: Value, value: Value): void {
  if (target.kind === "mapping" && target.entries.length < MAX_ITEMS) {
    target.entries.push([key, value]);
    target.open = true;
    target.atMost = undefined;
    if (m.model.tracks(value)) escape(m, value, true);
  } else if (target.kind === "list") append(m, target, [value], false);
  else escape(m, value, true);
}

/** The running code is sure to run, and once, whenever the list has been made. */
export function isChangedForSure({ at }: Machine, { madeIn }: List): boolean {
  return madeIn !== undefined && !at.closure && runsOnceAfter(madeIn, at.timing);
}

/** Where a value is in a list: -1 if it is not there, and undefined if that is not certain. */
export function positionIn({ items, open }: List, sought: Value): number | undefined {
  const isCertain = (value: Value): boolean => value.kind === "scalar" || textOf(value) !== undefined;
  if (open || !isCertain(sought)) return undefined;
  const position = items.findIndex((item) => sameValue(item, sought));
  return position >= 0 || items.every(isCertain) ? position : undefined;
}

/** Unless it is sure to happen, the list may have been changed in any branch, any number of times. */
export function append(m: Machine, target: List, values: readonly Value[], areAll = true): void {
  const isKnown =
    areAll && !target.open && target.items.length + values.length <= MAX_ITEMS && isChangedForSure(m, target);
  target.distinct = isKnown ? undefined : false;
  if (isKnown) {
    for (const value of values) inherit(target, value);
    target.items = [...target.items, ...values];
    return;
  }
  target.open = true;
  target.thinned = true;
  target.atMost = undefined;
  for (const value of values) {
    inherit(target, value);
    if (target.items.length < MAX_SAMPLES) target.items.push(value);
    else escape(m, value, true);
  }
}

export function mappingOf(pairs: readonly Value[], open: boolean): Dict {
  const entries = pairs.flatMap((pair): (readonly [Value, Value])[] =>
    pair.kind === "list" && pair.items[0] && pair.items[1] ? [[pair.items[0], pair.items[1]]] : [],
  );
  return { kind: "mapping", entries, open: open || entries.length < pairs.length };
}
