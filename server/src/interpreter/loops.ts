import { descendantsOf } from "../frontends/children";
import type { Loop, Node } from "../frontends/ir";
import type { Site } from "../places/site";
import type { LoopRun } from "../places/timing";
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

/** A loop over up to this many known values is run round by round. */
const MAX_UNROLLED = 200;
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
  if (isOwned(value)) return m.model.carry(site, value, false);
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

type Round = (item: Value, carry: Value) => Value;

function loopRun(m: Machine, { site, source, uncertain }: Rounds, unrolled: boolean): LoopRun {
  return {
    site,
    rounds: longest(source),
    conditional: !source || uncertain === true,
    unrolled,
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
}

/** The variables that have a value, and that a body gives another. */
function reboundBy(m: Machine, body: Node | undefined): Set<Variable> {
  const variables = new Set<Variable>();
  for (const target of body ? assignedIn(body) : []) {
    const variable = target.kind === "name" ? m.at.scope.find(target.name) : variableAt(m, target, false);
    if (variable && valueOf(variable)) variables.add(variable);
  }
  return variables;
}

/** Runs a loop's body once, for all its rounds. `seed` is the accumulator of a fold; the result is its last value. */
function repeat(m: Machine, given: Rounds, round: Round, seed: Value = NULL): Value {
  const { site, source, body } = given;
  const rounds = source?.kind === "list" && !source.open ? source.items.length : undefined;
  const loop = loopRun(m, given, false);
  const item = source ? elementOf(m, source, site) : NULL;
  const variables = reboundBy(m, body);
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

function itemsOf(m: Machine, source: Value): Value[] {
  if (source.kind === "list") return [...source.items];
  if (source.kind !== "mapping") return [];
  return source.entries.map((pair) => (m.dialect.iteratesPairs ? list([...pair]) : pair[0]));
}

const breaksByBody = new WeakMap<Node, boolean>();

function breaks(body: Node): boolean {
  let answer = breaksByBody.get(body);
  if (answer === undefined) {
    answer = descendantsOf(body, (each) => each.kind !== "loop").some(
      (each) => each.kind === "jump" && each.jump === "break",
    );
    breaksByBody.set(body, answer);
  }
  return answer;
}

/**
 * How a loop is followed. `known` values are all of its items, and can name things. A list of `steps`, or of `texts` that
 * the model wants to see one by one, is gone through even if it may hold others.
 */
function wayThrough(
  m: Machine,
  { source, body, uncertain }: Rounds,
  items: readonly Value[],
): "known" | "steps" | "texts" | undefined {
  if (items.length > MAX_UNROLLED) return undefined;
  const parts = items.flatMap(partsOfItem);
  if (parts.some((part) => part.kind === "string" && !part.cutUp && m.model.unrolls(part.text))) return "texts";
  if (items.length > 1 && items.length <= MAX_STEPS && parts.some(isRunnable)) return "steps";
  const isWhole = (source?.kind === "list" || source?.kind === "mapping") && !source.open && !uncertain;
  const isTelling = (part: Value): boolean => part.kind === "string" || part.kind === "scalar" || isOwned(part);
  return isWhole && m.unrolling > 0 && !m.at.closure && parts.some(isTelling) && !(body && breaks(body))
    ? "known"
    : undefined;
}

/** What a loop gives. */
export interface Outcome {
  /** That of any one round; for a fold, that of the last. */
  readonly value: Value;
  /** That of each round, if each was run, and to its end. */
  readonly each?: Value[];
}

/** Runs one round. The first that changes one of the model's values shows the model what the loop does to it. */
function runRound(
  m: Machine,
  { site, body }: Rounds,
  shown: Set<object>,
  accumulator: Value,
  work: (carry: Value) => Value,
): Value {
  const start = (key: object, value: Value): Value =>
    m.model.tracks(value) && isOwned(value) && !shown.has(key) ? m.model.carry(site, value, true) : value;
  const end = (key: object, value: Value, next: Value): void => {
    if (shown.has(key) || next === value || !m.model.tracks(value)) return;
    m.model.notice({ kind: "carried", value, next });
    shown.add(key);
  };
  const starts = Array.from(
    reboundBy(m, body),
    (variable) => [variable, start(variable, valueOf(variable) ?? NULL)] as const,
  );
  for (const [variable, value] of starts) m.assign(variable, value);
  const carry = start(shown, accumulator);
  const result = work(carry);
  end(shown, carry, result);
  for (const [variable, value] of starts) end(variable, value, valueOf(variable) ?? NULL);
  return result;
}

/** The rounds after the first are paid for by the file's own budget, and what that does not cover is run as one. */
function unroll(m: Machine, rounds: Rounds, items: readonly Value[], round: Round, seed: Value | undefined): Outcome {
  const { timing } = m.at;
  const loop = loopRun(m, rounds, true);
  const within = m.timingIn({ kind: "loop", loop });
  const [results, shown] = [[] as Value[], new Set<object>()];
  let isWhole = true;
  for (const [index, item] of items.entries()) {
    const carry = results.at(-1) ?? seed ?? NULL;
    const { fuel, evaluated } = m;
    if (m.unrolling <= 0) {
      const rest = list(items.slice(index));
      results.push(repeat(m, { ...rounds, source: rest }, round, seed && carry));
      isWhole = false;
      break;
    }
    const path = explore(m, within, () =>
      runRound(m, rounds, shown, seed ? carry : NULL, (value) => round(item, value)),
    );
    if (index > 0) [m.fuel, m.unrolling] = [fuel, m.unrolling - (m.evaluated - evaluated)];
    const ran = { ...path, jumped: path.jumped === "loop" ? undefined : path.jumped };
    // Where a round may be left early, all that it does may not happen.
    rejoin(m, rounds.site, path.mayLeave && !path.jumped ? [skipped(timing), ran] : [ran]);
    m.at.timing = timing;
    results.push(path.value);
    if (m.at.jumped) return { value: path.value };
  }
  return {
    value: seed ? (results.at(-1) ?? seed) : anyOf(m, results, rounds.site),
    each: isWhole ? results : undefined,
  };
}

/** Frames of several rounds are not made into one unless something asks for any of them. */
function anyOf(m: Machine, results: Value[], site: Site): Value {
  return results.some((result) => m.model.tracks(result))
    ? (results.at(-1) ?? NULL)
    : elementOf(m, list(results, true), site);
}

/** Calls `round` for the items of `source`. A fold starts from `seed`. */
export function forEach(m: Machine, given: Rounds & { readonly source: Value }, round: Round, seed?: Value): Outcome {
  const source = (isOwned(given.source) && m.model.itemsOf(given.source)) || given.source;
  const rounds = { ...given, source };
  const items = itemsOf(m, source);
  const way = wayThrough(m, rounds, items);
  if (!way) return { value: repeat(m, rounds, round, seed) };
  if (way === "known") return unroll(m, rounds, items, round, seed);
  const { timing } = m.at;
  const loop = { site: rounds.site, rounds: items.length, conditional: false, firstStep: m.model.effects() };
  const within = way === "steps" ? m.timingIn({ kind: "loop", loop }) : timing;
  const results: Value[] = [];
  for (const item of items) {
    const path = explore(m, within, () => round(item, results.at(-1) ?? seed ?? NULL));
    rejoin(m, rounds.site, [{ ...path, jumped: undefined }]);
    results.push(path.value);
  }
  m.at.timing = timing;
  return { value: seed ? (results.at(-1) ?? seed) : elementOf(m, list(results, true), rounds.site) };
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
  const converges = node.source.kind === "call" && breaks(body);
  const { value, each } = forEach(m, { site, source, body, uncertain: uncertain || converges }, (item) => {
    if (m.dialect.blocksAreValues) m.at.scope = new Scope(m.at.scope);
    assignTo(m, target, item, true);
    return m.evaluate(body);
  });
  if (!m.dialect.blocksAreValues) return NULL;
  if (uncertain) escape(m, value, true);
  return uncertain ? derivedFrom(value) : { ...list(each ?? [value], true), atMost: longest(source) };
}
