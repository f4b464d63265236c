import type { Site } from "../places/site";
import type { Machine } from "./machine";
import { revealed } from "./scope";
import { hole, string } from "./strings";
import { escape } from "./unseen";
import { derivedFrom, inherit, isNull, isRunnable, list, longest, unknown, type Str, type Value } from "./values";

/** A list keeps this many samples of what it holds. */
export const MAX_SAMPLES = 64;

/** Of more functions or objects than this, none is followed. */
const MAX_OPTIONS = 16;

export function sameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a.kind === "scalar" && b.kind === "scalar") return a.value === b.value;
  if (a.kind === "string" && b.kind === "string") return a.text === b.text;

  return a.kind === "library" && b.kind === "library" && a.path === b.path;
}

function isAmongLatest(values: readonly Value[], value: Value): boolean {
  for (let index = Math.max(values.length - MAX_SAMPLES, 0); index < values.length; index++)
    if (sameValue(values[index] as Value, value)) return true;
  return false;
}

/** What the strings begin with in common, and then a hole. */
function commonStart(strings: readonly Str[]): Str {
  const [first, ...rest] = strings;
  const pieces = first?.pieces ?? [];
  const shared = pieces.findIndex((piece, index) => rest.some((other) => other.pieces[index] !== piece));
  return string([...(shared < 0 ? pieces : pieces.slice(0, shared)), hole("")]);
}

/** One value for several that a variable may have. */
export function merge(m: Machine, site: Site, alternatives: readonly Value[]): Value {
  if (alternatives.length <= 1) return alternatives[0] ? revealed(alternatives[0]) : unknown();
  const values: Value[] = [];
  for (const alternative of alternatives) {
    const value = revealed(alternative);
    if (!isAmongLatest(values, value)) values.push(value);
  }
  if (values.length <= 1) return values[0] ?? unknown();

  // Code that goes on to use the value as the model's has ruled out `None`.
  const present = values.filter((value) => !isNull(value));
  const [first] = present;
  if (!first) return unknown();

  const owned = m.model.merge(site, present, present.length < values.length);
  if (owned) return owned;
  if (values.every((value) => value.kind === "string")) return commonStart(values);
  if (values.every((value) => value.kind === "list")) {
    const merged = list([...new Set(values.flatMap((value) => value.items))].slice(-MAX_SAMPLES), true);
    for (const value of values) inherit(merged, value);
    const atMost = Math.max(...values.map((value) => longest(value) ?? Infinity));
    if (atMost < Infinity) merged.atMost = atMost;
    const width = first.kind === "list" ? first.items.length : 0;
    const tuples = width <= 8 && values.every((value) => !value.open && value.items.length === width);
    if (tuples)
      return list(
        Array.from({ length: width }, (_, index) =>
          merge(
            m,
            site,
            values.flatMap((value) => value.items[index] ?? []).map((value) => shallow(m, value)),
          ),
        ),
      );
    return merged;
  }
  const options = present.some(isRunnable)
    ? [...new Set(present.flatMap((value) => (value.kind === "either" ? value.options : value)))]
    : [];
  if (
    options.length <= MAX_OPTIONS &&
    options.some(isRunnable) &&
    options.every((each) => isRunnable(each) || each.kind === "unknown")
  )
    return options.length === 1 ? first : { kind: "either", options };
  for (const value of values) escape(m, value, true);

  return derivedFrom(...values.slice(0, MAX_SAMPLES));
}

/** Lists can hold themselves, so merging goes no deeper than one level. */
function shallow(m: Machine, value: Value): Value {
  if (value.kind !== "list") return value;
  escape(m, value, true);
  return derivedFrom(value);
}
