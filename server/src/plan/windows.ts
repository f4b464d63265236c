import { bare, isApply, isConstant, nameOf, type Column } from "../columns/column";
import { columnNamed } from "../columns/schema";
import { RANKS } from "../spark/data/functions";
import type { Step } from "./steps";

/** The window column that a condition such as `rank <= 10` cuts off. */
export function rankLimitedBy(input: Step, term: Column): Column | undefined {
  if (!isApply(term, "=", "<", "<=", ">", ">=", "between")) return undefined;
  const [left, right] = term.name.startsWith(">") ? term.operands.toReversed() : term.operands;
  const name = left && nameOf(left);
  const value = name === undefined ? undefined : columnNamed(input.schema, name)?.value;
  const ranked = value && bare(value);
  const isRank = ranked?.kind === "windowed" && ranked.column.kind === "apply" && RANKS.has(ranked.column.name);
  return isRank && right && (isConstant(right) || right.kind === "unreadable") ? ranked : undefined;
}
