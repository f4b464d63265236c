import type { Step } from "../plan/steps";
import { frameName, quoted } from "../plan/wording";
import { formatCount, formatSize } from "../spark/data/sizes";
import { SMALL_BYTES, SMALL_COUNT, type Rows } from "./rows";

/** What a run showed of a step. A part of the data can show that it is large, and only all of it that it is small. */
export function measuredRows(step: Step): Rows | undefined {
  const size = step.plan.measured.get(step)?.size;
  if (!size || (step.kind === "read" && (step.table?.bytes ?? step.table?.rows) !== undefined)) return undefined;
  const { rows: count, bytes, whole, run } = size;
  const isHeavy = (bytes ?? 0) > SMALL_BYTES;
  const isLarge = isHeavy || (count ?? 0) > SMALL_COUNT;
  if (!isLarge && !whole) return undefined;
  const name = step.kind === "read" && step.target ? quoted(step.target) : frameName(step, "it");
  const amounts = [
    count !== undefined && `${formatCount(count)} ${count === 1 ? "row" : "rows"}`,
    bytes !== undefined && formatSize(bytes),
  ];
  const why = { basis: "measured", reason: `${name} had ${amounts.filter(Boolean).join(" and ")} in ${run}` } as const;
  // Rules take bytes as an upper bound, which those of a sample, or of many rows that pack well, are not.
  const hasBytes = !isLarge || (isHeavy && (whole || !count));
  return { bound: isLarge ? "large" : "bounded", count, bytes: hasBytes ? bytes : undefined, cause: step, why };
}
