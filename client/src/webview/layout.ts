import type { Plan } from "../../../server/src/lsp/protocol";

export type Step = Plan["steps"][number];

export interface Stage {
  readonly number: number;
  readonly steps: Step[];
}

/** Rows of stages, each stage below all that feed it. */
export function stageRows(steps: readonly Step[]): Stage[][] {
  const stageOf = new Map(steps.map((step) => [step.id, step.stage]));
  const ids = [...new Set(stageOf.values())].sort((a, b) => a - b);
  const stages = new Map(ids.map((id, index): [number, Stage] => [id, { number: index + 1, steps: [] }]));
  const depths = new Map<number, number>();
  for (const step of steps) {
    stages.get(step.stage)?.steps.push(step);
    const feeding = step.inputs.flatMap((input) => stageOf.get(input) ?? []).filter((stage) => stage !== step.stage);
    depths.set(
      step.stage,
      Math.max(depths.get(step.stage) ?? 0, ...feeding.map((stage) => (depths.get(stage) ?? 0) + 1)),
    );
  }
  const rows: Stage[][] = [];
  for (const [id, stage] of stages) (rows[depths.get(id) ?? 0] ??= []).push(stage);
  return rows.filter(Boolean);
}

/** An SVG path between two steps. One that would run through other steps of its stage goes around their left. */
export function edgePath(from: DOMRect, to: DOMRect, aroundStage: boolean): string {
  if (aroundStage) {
    const [y1, y2] = [from.top + from.height / 2, to.top + to.height / 2];
    return `M${from.left} ${y1} C${from.left - 20} ${y1} ${to.left - 20} ${y2} ${to.left} ${y2}`;
  }
  const [x1, x2] = [from.left + from.width / 2, to.left + to.width / 2];
  const bend = Math.max(from.bottom, to.top - 70);
  const middle = (bend + to.top) / 2;
  return `M${x1} ${from.bottom} V${bend} C${x1} ${middle} ${x2} ${middle} ${x2} ${to.top}`;
}
