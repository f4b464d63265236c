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
  // A stage that neither feeds nor is fed goes below the others, so that it does not widen the graph.
  const fed = new Set(
    steps.flatMap((step) => step.inputs.map((input) => stageOf.get(input)).filter((stage) => stage !== step.stage)),
  );
  const rows: Stage[][] = [];
  const alone: Stage[][] = [];
  for (const [id, stage] of stages) {
    const depth = depths.get(id) ?? 0;
    if (depth === 0 && !fed.has(id)) alone.push([stage]);
    else (rows[depth] ??= []).push(stage);
  }
  return [...rows.filter(Boolean), ...alone];
}

/** An SVG path between two steps. It goes around any steps that stand below the first in its stage. */
export function edgePath(from: DOMRect, to: DOMRect, sameStage: boolean, blocked: boolean): string {
  const side = from.top + from.height / 2;
  if (sameStage && blocked) {
    const arrival = to.top + to.height / 2;
    return `M${from.left} ${side} C${from.left - 20} ${side} ${to.left - 20} ${arrival} ${to.left} ${arrival}`;
  }
  const [x1, x2] = [blocked ? from.right + 17 : from.left + from.width / 2, to.left + to.width / 2];
  const bend = Math.max(from.bottom, to.top - 56);
  const middle = (bend + to.top) / 2;
  const start = blocked ? `M${from.right} ${side} H${x1}` : `M${x1} ${from.bottom}`;
  return `${start} V${bend} C${x1} ${middle} ${x2} ${middle} ${x2} ${to.top}`;
}
