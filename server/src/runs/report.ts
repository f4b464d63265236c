/** A run by the lines of the code as it is now. */
import { focusOf } from "../places/site";
import { perPlan, type Plan } from "../plan/plan";
import { grouped } from "../source/groups";
import { formatSize } from "../spark/data/sizes";
import { Anchors, type Found } from "./anchors";
import { type Diagnosis, diagnose } from "./diagnoses";
import { most, type Run, type Stage, sum, taskTimeOf } from "./summary";
import { counted, formatDuration, percent, stepLabel } from "./wording";

/** What a step or a line cost. A shuffle counts for the step that needs it, and not for the one that writes it. */
export interface Cost {
  readonly taskTime: number;
  readonly shuffledBytes: number;
  readonly spilledBytes: number;
  readonly rows?: number;
}

export interface ReportLine extends Cost {
  /** Absolute. */
  readonly path: string;
  readonly line: number;
  readonly cell?: number;
  /** Its step has changed since the run, so `line` is only near where it was. */
  readonly stale: boolean;
  /** Those of its steps, the costliest first. */
  readonly labels: readonly string[];
  readonly stages: readonly Stage[];
  readonly diagnoses: readonly Diagnosis[];
}

export interface Report {
  readonly run: Run;
  readonly taskTime: number;
  /** The costliest first. */
  readonly lines: readonly ReportLine[];
  readonly unplaced: readonly Stage[];
}

const anchorsOf = perPlan((plan) => new Anchors(plan));
const costsByRun = new WeakMap<Run, Cost[]>();

/** For each step of the run: where it is in this plan, which is of `program`. */
export function findSteps(run: Run, program: string, plan: Plan): (Found | undefined)[] {
  return run.steps.map(({ anchor }) => (anchor.program === program ? anchorsOf(plan).find(anchor) : undefined));
}

/** For each step of the run. */
export function costsOf(run: Run): readonly Cost[] {
  let costs = costsByRun.get(run);
  if (!costs) {
    const begun = grouped(run.stages, (stage) => stage.step);
    const fed = grouped(run.stages, (stage) => stage.feeds ?? stage.step);
    costs = run.steps.map((step, index) => ({
      taskTime: taskTimeOf(begun.get(index) ?? []),
      shuffledBytes: sum(fed.get(index) ?? [], (stage) => stage.shuffleWriteBytes),
      spilledBytes: sum(begun.get(index) ?? [], (stage) => stage.spilledBytes),
      rows: step.counts.rows,
    }));
    costsByRun.set(run, costs);
  }
  return costs;
}

/** The rows are those of the costliest part that has any. */
export function totalCost(costs: readonly Cost[]): Cost {
  return {
    taskTime: sum(costs, (cost) => cost.taskTime),
    shuffledBytes: sum(costs, (cost) => cost.shuffledBytes),
    spilledBytes: sum(costs, (cost) => cost.spilledBytes),
    rows: costs.toSorted((a, b) => b.taskTime - a.taskTime).find((cost) => cost.rows !== undefined)?.rows,
  };
}

/** Such as `4.2 min (61%) · 1,200,000 rows · 3 GB shuffled`. */
export function costText({ taskTime, rows, shuffledBytes, spilledBytes }: Cost, runTaskTime: number): string {
  return [
    taskTime > 0 && `${formatDuration(taskTime)} (${percent(taskTime, runTaskTime)})`,
    rows !== undefined && counted(rows, "row"),
    shuffledBytes > 0 && `${formatSize(shuffledBytes)} shuffled`,
    spilledBytes > 0 && `${formatSize(spilledBytes)} spilled`,
  ]
    .filter(Boolean)
    .join(" · ");
}

/** `plans` are by the paths that the summary has, and `absolute` undoes those. */
export function reportOf(run: Run, plans: ReadonlyMap<string, Plan>, absolute: (path: string) => string): Report {
  const found = [...plans].map(([program, plan]) => findSteps(run, program, plan));
  const costs = costsOf(run);
  const moves = run.steps.map(({ anchor }, index) => {
    const site = found.find((each) => each[index])?.[index]?.site;
    const at = site && focusOf(site);
    return at && { from: anchor, to: { ...at.document.locate(at), path: at.document.path } };
  });
  const steps = run.steps.map((step, index) => {
    const { anchor } = step;
    // A step that has changed is taken to have moved as far as its nearest neighbour.
    const neighbours = moves[index]
      ? [moves[index]]
      : moves.filter((move) => move?.from.path === anchor.path && move.from.cell === anchor.cell);
    const { from, to } = most(neighbours, (move) => -Math.abs((move?.from.line ?? 0) - anchor.line)) ?? {
      from: anchor,
      to: { ...anchor, path: absolute(anchor.path) },
    };
    const place = {
      path: to.path,
      line: Math.max(1, anchor.line + to.line - from.line),
      cell: to.cell,
      stale: !moves[index],
    };
    return { index, place, label: stepLabel(step), cost: costs[index] ?? totalCost([]) };
  });
  const begun = grouped(run.stages, (stage) => (run.steps[stage.step ?? -1] ? stage.step : undefined));
  const diagnoses = grouped(diagnose(run), (diagnosis) => diagnosis.step);
  const lines = [...grouped(steps, ({ place }) => JSON.stringify(place)).values()].flatMap((own): ReportLine[] => {
    const [first] = own.sort((a, b) => b.cost.taskTime - a.cost.taskTime);
    if (!first) return [];
    return [
      {
        ...first.place,
        ...totalCost(own.map(({ cost }) => cost)),
        labels: [...new Set(own.map(({ label }) => label))],
        stages: own.flatMap(({ index }) => begun.get(index) ?? []),
        diagnoses: first.place.stale ? [] : own.flatMap(({ index }) => diagnoses.get(index) ?? []),
      },
    ];
  });
  return {
    run,
    taskTime: taskTimeOf(run.stages),
    lines: lines.sort((a, b) => b.taskTime - a.taskTime || a.path.localeCompare(b.path) || a.line - b.line),
    unplaced: (begun.get(undefined) ?? []).toSorted((a, b) => b.taskTime - a.taskTime),
  };
}
