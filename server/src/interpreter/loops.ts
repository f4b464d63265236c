import { descendantsOf } from "../frontends/children";
import type { Loop, Node } from "../frontends/ir";
import type { Site } from "../places/site";
import { assignTo, variableAt } from "./bindings";
import { isFromNames, truthOf } from "./conditions";
import { elementOf } from "./items";
import type { Machine } from "./machine";
import { merge } from "./merge";
import { explore, rejoin, skipped } from "./paths";
import { Scope, valueOf, type Variable } from "./scope";
import { hole, string } from "./strings";
import { escape } from "./unseen";
import {
  derivedFrom,
  isNull,
  isOwned,
  isRunnable,
  isWatched,
  lastName,
  list,
  longest,
  NULL,
  textOf,
  unknown,
  type Value,
} from "./values";

const MAX_UNROLLED = 100;
const targetsByBody = new WeakMap<Node, Node[]>();

/** The names and fields that a body assigns. */
function assignedIn(body: Node): Node[] {
  let targets = targetsByBody.get(body);
  if (!targets) {
    targets = descendantsOf(body)
      .flatMap((node) => (node.kind === "bind" && !node.declares ? [node.target] : []))
      .flatMap((target) => (target.kind === "sequence" ? target.items : [target]))
      .filter((target) => target.kind === "name" || (target.kind === "member" && target.object.kind === "name"));
    targetsByBody.set(body, targets);
  }
  return targets;
}

/** What a value that the loop rebinds can be at the start of any round. */
function carried(m: Machine, site: Site, value: Value): Value {
  if (isOwned(value)) return m.model.carry(site, value);
  switch (value.kind) {
    case "string":
      return string([...value.pieces, hole("")]);
    case "list":
      return { ...value, items: [...value.items], open: true, atMost: undefined };
    case "scalar":
      return { ...unknown(), carried: isNull(value) };
    case "unknown":
      return { ...derivedFrom(value), hint: value.hint, carried: false };
    default:
      return value;
  }
}

function isDistinct(source: Value | undefined): boolean {
  if (source?.kind !== "list") return false;
  const texts = new Set(source.items.map((item) => textOf(item)?.toLowerCase()));
  return source.distinct ?? (!source.open && !texts.has(undefined) && texts.size === source.items.length);
}

export interface Rounds {
  readonly site: Site;
  /** What it goes through; absent for `while`. */
  readonly source?: Value;
  /** Its code, to see which variables it rebinds. */
  readonly body?: Node;
  readonly uncertain?: boolean;
}

/** Runs a loop's body once, for all its rounds. `seed` is the accumulator of a fold; the result is its last value. */
function repeat(
  m: Machine,
  { site, source, body, uncertain }: Rounds,
  round: (item: Value, carry: Value) => Value,
  seed: Value = NULL,
): Value {
  const rounds = source?.kind === "list" && !source.open ? source.items.length : undefined;
  const loop = {
    site,
    rounds: longest(source),
    conditional: !source || uncertain === true,
    distinct: isDistinct(source),
    overNames: source !== undefined && isFromNames(source),
    thinned: (source?.kind === "list" || source?.kind === "unknown") && source.thinned,
    batched: source?.kind === "list" && source.strided,
    sourceName:
      source?.kind === "unknown"
        ? (source.hint ?? source.owner?.hint)
        : source?.kind === "library"
          ? lastName(source.path)
          : source?.kind === "list"
            ? source.hint
            : undefined,
    firstStep: m.model.effects(),
  };
  const item = source ? elementOf(m, source, site) : NULL;
  const variables = new Set<Variable>();
  for (const target of body ? assignedIn(body) : []) {
    const variable = target.kind === "name" ? m.at.scope.find(target.name) : variableAt(m, target, false);
    if (variable && valueOf(variable)) variables.add(variable);
  }
  const path = explore(m, m.timingIn({ kind: "loop", loop }), () => {
    const starts = new Map<Variable, Value>();
    for (const variable of variables) {
      const start = carried(m, site, valueOf(variable) ?? NULL);
      starts.set(variable, start);
      m.assign(variable, start);
    }
    const accumulator = carried(m, site, seed);
    const result = round(item, accumulator);
    m.model.notice({ kind: "carried", value: accumulator, next: result });
    for (const [variable, value] of starts) m.model.notice({ kind: "carried", value, next: valueOf(variable) ?? NULL });
    return result;
  });
  if (path.madeSteps && source) m.model.notice({ kind: "looped", value: source, loop });
  const { timing } = m.at;
  const ran = { ...path, jumped: path.jumped === "loop" ? undefined : path.jumped };
  rejoin(m, site, rounds && !ran.jumped ? [ran] : [skipped(timing), ran]);
  m.at.timing = timing;
  return isNull(seed) || rounds ? path.value : merge(m, site, [seed, path.value]);
}

/** A list of up to this many functions or objects is a list of steps, whose order matters. */
const MAX_STEPS = 10;

/** An item, and what it holds as a pair or as a list in a pair. */
function partsOfItem(item: Value): Value[] {
  const inner = (value: Value): Value[] => (value.kind === "list" ? value.items.slice(0, MAX_STEPS) : [value]);
  return inner(item).flatMap(inner);
}

/** The items of a list of steps, or of texts that the model wants to see one by one. */
function itemsToUnroll(m: Machine, source: Value): { items: Value[]; areSteps: boolean } | undefined {
  const isPairs = source.kind === "mapping" && m.dialect.iteratesPairs;
  const items = isPairs
    ? source.entries.map((pair) => list([...pair]))
    : source.kind === "list"
      ? [...source.items]
      : [];
  if (items.length > MAX_UNROLLED) return undefined;
  const parts = items.flatMap(partsOfItem);
  if (parts.some((part) => part.kind === "string" && !part.cutUp && m.model.unrolls(part.text)))
    return { items, areSteps: false };
  return items.length > 1 && items.length <= MAX_STEPS && parts.some(isRunnable)
    ? { items, areSteps: true }
    : undefined;
}

/** Calls `round` for the items of `source`, and gives what one round gives. A fold starts from `seed`. */
export function forEach(
  m: Machine,
  rounds: Rounds & { readonly source: Value },
  round: (item: Value, carry: Value) => Value,
  seed?: Value,
): Value {
  const unrolled = itemsToUnroll(m, rounds.source);
  if (!unrolled) return repeat(m, rounds, round, seed);
  const { timing } = m.at;
  const loop = { site: rounds.site, rounds: unrolled.items.length, conditional: false, firstStep: m.model.effects() };
  const within = unrolled.areSteps ? m.timingIn({ kind: "loop", loop }) : timing;
  const results: Value[] = [];
  for (const item of unrolled.items) {
    const path = explore(m, within, () => round(item, results.at(-1) ?? seed ?? NULL));
    rejoin(m, rounds.site, [{ ...path, jumped: undefined }]);
    results.push(path.value);
  }
  m.at.timing = timing;
  return seed ? (results.at(-1) ?? seed) : elementOf(m, list(results, true), rounds.site);
}

export function runLoop(m: Machine, node: Loop): Value {
  const site = m.site(node);
  const { target, condition, body } = node;
  if (!node.source || !target) {
    repeat(m, { site, body }, () => {
      if (condition) truthOf(m, m.evaluate(condition), condition, node);
      return m.evaluate(body);
    });
    return NULL;
  }
  const source = m.evaluate(node.source);
  if (isWatched(source)) m.model.notice({ kind: "iterated", value: source, node: node.source, site });
  // Where loops give values, they also go through options and futures.
  const uncertain = m.dialect.blocksAreValues && source.kind === "unknown" && !source.taint;
  // `for _ in range(n)` with a `break` retries or converges, like a `while`.
  const converges =
    node.source.kind === "call" &&
    descendantsOf(body, (each) => each.kind !== "loop").some((each) => each.kind === "jump" && each.jump === "break");
  const value = forEach(m, { site, source, body, uncertain: uncertain || converges }, (item) => {
    if (m.dialect.blocksAreValues) m.at.scope = new Scope(m.at.scope);
    assignTo(m, target, item, true);
    return m.evaluate(body);
  });
  if (!m.dialect.blocksAreValues) return NULL;
  if (uncertain) escape(m, value, true);
  return uncertain ? derivedFrom(value) : { ...list([value], true), atMost: longest(source) };
}
