import { measurementOf, type Report } from "../../runs/report";
import { sizeWhenRun } from "../../runs/wording";
import type { PlanStep } from "./findings";

/**
 * A run is matched to the plan of its main file, so the plan of a helper has none of its numbers. This gives the steps
 * in `path` those of their lines, from the first of `reports` that has any.
 */
export function withCallersRuns(steps: readonly PlanStep[], path: string, reports: readonly Report[]): PlanStep[] {
  return steps.map((step) => {
    const { kind, range, measured } = step;
    if (measured || step.path !== path) return step;
    for (const { run, lines, plans } of reports) {
      const line = lines.find((each) => each.path === path && each.cell === range.cell && each.line === range.line);
      const cost = plans.has(path) || line?.stale ? undefined : line?.byKind.get(kind);
      if (!cost) continue;
      return { ...step, measured: measurementOf(run, cost), size: sizeWhenRun(step.size, cost.rows) };
    }
    return step;
  });
}
