/** Where Spark moves rows between executors. */
import { MB } from "../spark/sizes";
import { bare, conjuncts, isApply, isConstant, namesOf, partsOf, type Column } from "./column";
import { consumers, inputOf, keepsOrder, skipBack } from "./lineage";
import type { JoinStep, Step } from "./steps";

export const DEFAULT_BROADCAST_BYTES = 10 * MB;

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
function isTiny({ rows }: Step): boolean {
  return rows.bytes === undefined
    ? rows.bound === "bounded" && rows.count !== undefined && rows.cause?.kind !== "read"
    : rows.bytes <= DEFAULT_BROADCAST_BYTES;
}

export function isBroadcastJoin(join: JoinStep): boolean {
  return join.inputs.some(
    (side, index) => canBroadcast(join, index) && (broadcastHint(side) !== undefined || isTiny(side)),
  );
}

/** The columns that the rows are already spread by, if they are. */
function spreadBy(step: Step): readonly string[] | undefined {
  const source = skipBack(step, (each) => keepsOrder(each) || (each.kind === "sort" && !each.global));
  const keys =
    source.kind === "repartition" || source.kind === "aggregate" || source.kind === "distinct"
      ? source.keys
      : source.kind === "window"
        ? source.windows[0]?.window.partitionBy
        : undefined;
  if (source.kind === "join")
    return isBroadcastJoin(source) || source.type === "full" ? undefined : [...new Set(joinKeys(source))];
  return keys?.length && namesOf(keys).length === keys.length ? namesOf(keys) : undefined;
}

function isSpreadFor(input: Step, keys: readonly string[]): boolean {
  const spread = spreadBy(input);
  return spread !== undefined && spread.length > 0 && spread.every((key) => keys.includes(key));
}

/** A sort followed by a limit runs as a top-k, with no shuffle. */
export function isTopK(sort: Step): boolean {
  let [next] = consumers(sort);
  while (next?.kind === "project") [next] = consumers(next);
  return next?.kind === "limit" || (next?.kind === "action" && (next.effect === "take" || next.effect === "show"));
}

/** Whether the step needs an exchange of rows before it, by Spark's default settings. */
export function shuffles(step: Step): boolean {
  const input = inputOf(step);
  switch (step.kind) {
    case "repartition":
      return step.shuffle;
    case "aggregate":
      return !isSpreadFor(input, namesOf(step.keys));
    case "distinct":
      return !isSpreadFor(
        input,
        step.keys ? namesOf(step.keys) : input.schema.fields.map((field) => field.name.toLowerCase()),
      );
    case "window":
      return step.windows.some(({ window }) => !isSpreadFor(input, namesOf(window.partitionBy ?? [])));
    case "sort":
      return step.global && !isTopK(step);
    case "join":
      return (
        !isBroadcastJoin(step) &&
        (hasEquality(step) || (step.condition !== undefined && !isReadable(step.condition))) &&
        !step.inputs.every((side) => isSpreadFor(side, joinKeys(step)))
      );
    case "set":
      return step.operation !== "union";
    case "limit":
      return (
        skipBack(input, (each) => each.kind === "project").kind !== "sort" &&
        consumers(step).some((next) => next.kind !== "action")
      );
    default:
      return false;
  }
}
