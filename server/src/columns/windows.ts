/** What Spark refuses of windows. */
import { bare, type Windowed } from "./column";
import { roleOf, sqlNameOf } from "./signatures";
import { isNumeric, typeText, type DataType } from "./types";

/** These read the rows of their own frame, which is fixed. */
const RANKING = /^(row_number|rank|dense_rank|percent_rank|ntile)$/;

/** Why a function cannot go over its window, whose order has the types given. */
export function windowFault({ column, window }: Windowed, order: readonly DataType[]): string | undefined {
  const { partitionBy, orderBy, frame } = window;
  if (column.kind === "alias") return "An alias goes after `over`, and not before it.";
  if (column.kind !== "apply") return undefined;
  const [role, name] = [roleOf(column), `\`${column.name}\``];
  if (role === "scalar" || role === "generator")
    return `Only an aggregate or a window function can go over a window, and ${name} is neither. Put \`over\` on the one inside it.`;
  if (column.modifiers?.distinct || /distinct$/i.test(column.name.replace(/^approx.*/, "")))
    return "Spark has no distinct aggregate over a window. Take the `size` of a `collect_set`.";
  if (!partitionBy || orderBy.some((key) => bare(key).kind === "unreadable")) return undefined;
  if (role === "window" && orderBy.length === 0) return `${name} needs an ordered window. Give it an order.`;
  if (!frame || frame.from === "unknown" || frame.to === "unknown") return undefined;
  const isRunning = frame.unit === "rows" && frame.from === "unbounded" && frame.to === "current";
  const isOffset = /^(lag|lead)$/.test(sqlNameOf(column));
  if (isOffset ? frame.from !== frame.to || frame.from === "unbounded" : RANKING.test(sqlNameOf(column)) && !isRunning)
    return `${name} takes no frame. Give it a window with only partitions and an order.`;
  if (frame.unit === "rows" || (frame.from === "unbounded" && frame.to === "unbounded")) return undefined;
  if (orderBy.length === 0) return "A range frame needs an ordered window. Give it an order, or use a frame of rows.";
  if (frame.from !== "offset" && frame.to !== "offset") return undefined;
  const [type, second] = order;
  if (second) return "A range frame with an offset needs an order by one column. Order by one, or use a frame of rows.";
  // SQL's offset can be an interval.
  const isInterval = column.site.origin.language === "sql" || type?.kind === "date";
  const canAdd = !type || isNumeric(type) || type.kind === "unknown" || isInterval;
  return canAdd
    ? undefined
    : `A range frame with an offset needs an order by a number, and this is a ${typeText(type)}. Cast it to a long.`;
}
