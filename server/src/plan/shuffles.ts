/** Where Spark moves rows between executors. */
import { bare, conjuncts, isApply, isConstant, nameOf, namesOf, partsOf, type Column } from "../columns/column";
import { columnOrder } from "../columns/schema";
import { isOneOf } from "../source/tags";
import { MB } from "../spark/data/sizes";
import { consumers, inputOf, isStored, keepsOrder, skipBack } from "./lineage";
import type { JoinStep, ProjectStep, RepartitionStep, Step } from "./steps";

export const DEFAULT_BROADCAST_BYTES = 10 * MB;
const TINY_COUNT = 1_000_000;

/** The broadcast hint that reaches a join through `side`. */
export function broadcastHint(side: Step): Step | undefined {
  const step = skipBack(side, (each) => keepsOrder(each) && !(each.kind === "hint" && each.name === "broadcast"));
  return step.kind === "hint" ? step : undefined;
}

/** The equalities of a condition that have columns on both sides. */
export function equalities(condition: Column | undefined): (readonly [Column, Column])[] {
  return (condition ? conjuncts(condition) : []).flatMap((term) => {
    const [left, right] = isApply(term, "=", "<=>") ? term.operands : [];
    return left && right && !isConstant(left) && !isConstant(right) ? [[left, right] as const] : [];
  });
}

export function hasEquality(join: JoinStep): boolean {
  return join.using !== undefined || equalities(join.condition).length > 0;
}

export function isReadable(column: Column): boolean {
  return partsOf(column).every((part) => part.kind !== "unreadable");
}

/** The lower-case names of the columns that a join matches on, on either side. */
export function joinKeys(join: JoinStep): string[] {
  return namesOf(join.using ?? equalities(join.condition).flat().map(bare));
}

/** Whether Spark can build its hash table from this side (0 is the left). */
export function canBroadcast({ type }: JoinStep, side: number): boolean {
  return (
    type === "inner" ||
    type === "cross" ||
    type === "unknown" ||
    (side === 0 ? type === "right" : type !== "right" && type !== "full")
  );
}

/** It is small enough for Spark to broadcast by itself, as far as we can tell. */
function isTiny(side: Step): boolean {
  const source = skipBack(
    side,
    (step) =>
      keepsOrder(step) ||
      isOneOf(step.kind, "sort", "window", "distinct", "repartition") ||
      (step.kind === "aggregate" && step.keys.length > 0),
  );
  if (source.kind === "limit") return source.count !== undefined;
  if (source.kind !== "read") return source.kind === "aggregate";
  return source.count === undefined
    ? (source.table?.bytes ?? Infinity) <= DEFAULT_BROADCAST_BYTES
    : source === side && source.count <= TINY_COUNT;
}

/** The side that Spark broadcasts (0 is the left), or -1. A hint comes before size. */
function broadcastSide(join: JoinStep): number {
  const sideWhere = (holds: (side: Step) => boolean): number =>
    join.inputs.findLastIndex((side, index) => canBroadcast(join, index) && holds(side));
  const hinted = sideWhere((side) => broadcastHint(side) !== undefined);
  return hinted >= 0 ? hinted : sideWhere(isTiny);
}

export function isBroadcastJoin(join: JoinStep): boolean {
  return broadcastSide(join) >= 0;
}

/** How the rows lie already. With no keys, they are all in one partition. */
interface Spread {
  readonly keys: readonly string[];
  /** It is by ranges, or into a number of partitions of its own, so the other side of a join does not match it. */
  readonly irregular?: boolean;
}

const ONE_PARTITION: Spread = { keys: [] };
/** Aggregates before which Spark drops a sort, whatever the type of their input. */
const IGNORE_ORDER = /^(count|min|max|sum|avg|mean)$/;
/** Keeps the walk back short on plans that have grown very long. */
const MAX_LOOK_BACK = 32;

function spreadBy(columns: readonly Column[], irregular = false): Spread | undefined {
  const keys = namesOf(columns);
  return keys.length === columns.length ? { keys, irregular } : undefined;
}

function overwrites({ columns }: ProjectStep, key: string): boolean {
  return columns.some((column) => nameOf(column)?.toLowerCase() === key && nameOf(bare(column))?.toLowerCase() !== key);
}

function spreadOf(start: Step, depth = 0): Spread | undefined {
  if (depth > MAX_LOOK_BACK) return undefined;
  const written: ProjectStep[] = [];
  const step = skipBack(start, (each) => {
    if (each.kind === "project") written.push(each);
    return keepsOrder(each) || (each.kind === "sort" && (!each.global || isDropped(each)));
  });
  const spread = spreadAfter(step, depth + 1);
  return spread?.keys.some((key) => written.some((project) => overwrites(project, key))) ? undefined : spread;
}

function spreadAfter(step: Step, depth: number): Spread | undefined {
  const keptOr = (keys: readonly Column[] | undefined): Spread | undefined => {
    const before = spreadOf(inputOf(step), depth);
    return groups(before, keys && namesOf(keys)) ? before : keys && spreadBy(keys);
  };
  switch (step.kind) {
    case "limit":
      return ONE_PARTITION;
    case "repartition":
      if (step.count === 1) return ONE_PARTITION;
      return step.keys.length > 0
        ? spreadBy(step.keys, step.countSite !== undefined || step.method === "repartitionByRange")
        : undefined;
    case "sort":
      return spreadOf(inputOf(step), depth)?.keys.length === 0 ? ONE_PARTITION : spreadBy(step.keys, true);
    case "aggregate":
      return /^(rollup|cube)$/.test(step.method) ? undefined : keptOr(step.keys);
    case "distinct":
      return keptOr(step.keys ?? columnOrder(step.schema)?.map((name) => ({ kind: "reference", name })));
    case "window": {
      const keys = step.windows.at(-1)?.window.partitionBy;
      return keys && keptOr(keys);
    }
    case "join": {
      const streamed = step.inputs[1 - broadcastSide(step)];
      if (streamed) return spreadOf(streamed, depth);
      const keys = [...new Set(joinKeys(step))];
      return step.type === "full" || keys.length === 0 ? undefined : { keys };
    }
    default:
      return undefined;
  }
}

/** Rows that agree on `keys` are in one partition. Undefined stands for all columns. */
function groups(spread: Spread | undefined, keys: readonly string[] | undefined): boolean {
  return spread !== undefined && spread.keys.every((key) => keys?.includes(key) ?? true);
}

/** Unlike an aggregate, a join wants each side spread by all of its keys. */
function isCoPartitioned(join: JoinStep): boolean {
  const keys = joinKeys(join);
  const pairs = join.using?.length ?? equalities(join.condition).length;
  const spreads = join.inputs.map((side) => spreadOf(side));
  return (
    spreads.every((spread) => groups(spread, keys) && spread?.keys.length === pairs) &&
    Boolean(spreads[0]?.irregular) === Boolean(spreads[1]?.irregular)
  );
}

/** The first step after `step` that `skips` does not allow, if the rows go nowhere else. */
function nextAfter(step: Step, skips: (step: Step) => boolean): Step | undefined {
  for (let current = step; ;) {
    const [next, other] = consumers(current);
    if (!next || other || isStored(current)) return undefined;
    if (!skips(next)) return next;
    current = next;
  }
}

const isNarrow = (step: Step): boolean => step.kind === "project" || step.kind === "filter" || step.kind === "hint";

/** The optimizer removes a sort whose order the next step cannot see. */
function isDropped(sort: Step): boolean {
  if (sort.rdd) return false;
  const direct = nextAfter(sort, (each) => each.kind === "filter");
  if (direct?.kind === "repartition" && direct.keys.length > 0) return true;
  const next = nextAfter(sort, (each) => isNarrow(each) || each.kind === "repartition");
  switch (next?.kind) {
    case "join":
      return true;
    case "sort":
      return next.global || isDropped(next);
    case "distinct":
      return next.keys === undefined;
    case "aggregate":
      return next.aggregates.map(bare).every((each) => each.kind === "apply" && IGNORE_ORDER.test(each.name));
    default:
      return false;
  }
}

/** Of two repartitions in a row, the optimizer keeps the second. */
function isMerged(step: RepartitionStep): boolean {
  const next = nextAfter(step, (each) => each.kind === "filter" || (each.kind === "sort" && isDropped(each)));
  return !step.rdd && next?.kind === "repartition" && next.shuffle;
}

/** The planner leaves out a repartition into the very layout that the rows have. */
function isAlreadyDone(step: RepartitionStep): boolean {
  const input = inputOf(step);
  const [before, after] = [spreadOf(input), spreadOf(step)];
  if (!before || !after || before.irregular || after.irregular || after.keys.length === 0) return false;
  // A repartition right before it is merged into it, and so has spread nothing.
  const previous = skipBack(input, (each) => each.kind === "filter" || each.kind === "sort");
  return previous.kind !== "repartition" && before.keys.join() === after.keys.join();
}

/** A sort followed by a limit runs as a top-k, with no shuffle. */
export function isTopK(sort: Step): boolean {
  let [next] = consumers(sort);
  while (next?.kind === "project") [next] = consumers(next);
  return next?.kind === "limit" || (next?.kind === "action" && (next.effect === "take" || next.effect === "show"));
}

/** The rows of a limit go straight to the driver. */
function isLastLimit(limit: Step): boolean {
  const next = nextAfter(limit, (each) => each.kind === "project" || each.kind === "limit");
  return next ? next.kind === "action" : consumers(limit).every(({ kind }) => kind === "action");
}

/** Whether the step needs an exchange of rows before it, by Spark's default settings. */
export function shuffles(step: Step): boolean {
  const input = inputOf(step);
  const isGrouped = (keys: readonly string[] | undefined): boolean => groups(spreadOf(input), keys);
  switch (step.kind) {
    case "repartition":
      return step.shuffle && !isMerged(step) && !isAlreadyDone(step);
    case "aggregate":
      return !isGrouped(namesOf(step.keys));
    case "distinct":
      return !isGrouped(step.keys ? namesOf(step.keys) : columnOrder(input.schema));
    case "window":
      return step.windows.some(({ window }) => !isGrouped(namesOf(window.partitionBy ?? [])));
    case "sort":
      return step.global && !isTopK(step) && !isDropped(step) && !isGrouped([]);
    case "join":
      return (
        !isBroadcastJoin(step) &&
        (hasEquality(step) ? !isCoPartitioned(step) : step.condition !== undefined && !isReadable(step.condition))
      );
    case "set":
      return step.operation !== "union";
    case "limit": {
      const source = skipBack(input, (each) => each.kind === "project");
      return !(source.kind === "sort" && source.global) && !isLastLimit(step) && !isGrouped([]);
    }
    default:
      return false;
  }
}
