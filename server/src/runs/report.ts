/** A run by its outputs, and by the lines of the code as it is now. */
import type { Measurement } from "../plan/measured";
import type { Plan } from "../plan/plan";
import type { Span } from "../source/document";
import { grouped } from "../source/groups";
import { formatSize } from "../spark/data/sizes";
import { type Diagnosis, diagnose } from "./diagnoses";
import { type Failure, failureOf } from "./failure";
import { outputsOf } from "./outputs";
import { type Place, placesOf } from "./places";
import { type Run, type Stage, sum, taskTimeOf } from "./summary";
import { counted, formatDuration, percent, runTitle, stepLabel } from "./wording";

/** What a step or a line cost. A shuffle counts for the step that needs it, and not for the one that writes it. */
export interface Cost {
  readonly taskTime: number;
  readonly shuffledBytes: number;
  readonly spilledBytes: number;
  readonly rows?: number;
}

export interface ReportLine extends Cost, Place {
  /** Those of its steps, the costliest first. */
  readonly labels: readonly string[];
  readonly stages: readonly Stage[];
  readonly diagnoses: readonly Diagnosis[];
  /** By the kind of step. */
  readonly byKind: ReadonlyMap<string, Cost>;
  /** The function around it. */
  readonly body?: Span;
}

/** Some stages of a run. In each list, the costliest comes first. */
export interface Part extends Cost {
  readonly lines: readonly ReportLine[];
  /** Lines whose steps are no longer in the code. */
  readonly removed: readonly ReportLine[];
  readonly unplaced: readonly Stage[];
  /** Read from tables and files. */
  readonly inputBytes: number;
}

export interface Output extends Part {
  readonly name: string;
}

export interface Report extends Part {
  readonly run: Run;
  /** The costliest first. */
  readonly outputs: readonly Output[];
  /** What was run for no output. */
  readonly rest: Part;
  readonly failure?: Failure & { readonly line?: ReportLine; readonly output?: string };
  /** Of its main files, by their absolute paths as they are now. */
  readonly plans: ReadonlyMap<string, Plan>;
}

/** Gives the cost of a step of the run, by its index, within `stages`. */
export function costsIn({ steps }: Run, stages: readonly Stage[]): (step: number) => Cost {
  const begun = grouped(stages, (stage) => stage.step);
  const fed = grouped(stages, (stage) => stage.feeds ?? stage.step);
  return (index) => ({
    taskTime: taskTimeOf(begun.get(index) ?? []),
    shuffledBytes: sum(fed.get(index) ?? [], (stage) => stage.shuffleWriteBytes),
    spilledBytes: sum(begun.get(index) ?? [], (stage) => stage.spilledBytes),
    rows: steps[index]?.counts.rows,
  });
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

export function measurementOf(run: Run, cost: Cost): Measurement {
  const [{ taskTime, rows, shuffledBytes, spilledBytes }, total] = [cost, taskTimeOf(run.stages)];
  const [coreSeconds, share] = [taskTime / 1000, total > 0 ? taskTime / total : 0];
  return { run: runTitle(run), coreSeconds, share, rows, shuffledBytes, spilledBytes, text: costText(cost, total) };
}

export function isSamePlace(a: Place, b: Place): boolean {
  return a.path === b.path && a.cell === b.cell && a.line === b.line && a.removed === b.removed;
}

/** What a line cost for each output, where it serves several, as a shared helper does. The costliest first. */
export function callersOf(line: ReportLine, { outputs }: Report): (ReportLine & { readonly output: string })[] {
  const callers = outputs.flatMap(({ name, lines }) =>
    lines
      .filter((each) => isSamePlace(each, line) && each.stale === line.stale)
      .map((each) => ({ ...each, output: name })),
  );
  return callers.length > 1 ? callers.sort((a, b) => b.taskTime - a.taskTime) : [];
}

/** `programs` are by the paths that the summary has, and `absolute` undoes those. */
export function reportOf(
  run: Run,
  programs: ReadonlyMap<string, { readonly path: string; readonly plan: Plan }>,
  absolute: (path: string) => string,
): Report {
  const plans = new Map([...programs].map(([program, { plan }]) => [program, plan]));
  const places = placesOf(run, plans, (path) => programs.get(path)?.path ?? absolute(path));
  const byCost = <Item extends { taskTime: number }>(items: readonly Item[]): Item[] =>
    items.toSorted((a, b) => b.taskTime - a.taskTime);
  const stepsIn = (stages: readonly Stage[]): number[] => [
    ...new Set(stages.flatMap(({ step, feeds, members }) => [step ?? [], feeds ?? [], members].flat())),
  ];

  // A merge reads its own table, and its copy of the source, several times.
  const isInput = ({ tableLog, step = -1 }: Stage): boolean => !tableLog && run.steps[step]?.noun !== "write";

  const partOf = (stages: readonly Stage[], indexes: readonly number[]): Part => {
    const [costOf, own] = [costsIn(run, stages), new Set(stages)];
    const begun = grouped(stages, ({ step }) => (run.steps[step ?? -1] ? step : undefined));
    const found = diagnose(run).filter((diagnosis) => diagnosis.stages.some((stage) => own.has(stage)));
    const diagnoses = grouped(found, ({ step }) => step);
    const steps = indexes.flatMap((index) => {
      const [measured, place] = [run.steps[index], places[index]];
      return measured && place ? { index, measured, place, ...costOf(index) } : [];
    });
    const byLine = grouped(byCost(steps), ({ place }) =>
      [place.path, place.cell, place.line, place.stale, place.removed].join(),
    );
    const lines = [...byLine.values()].flatMap((all): ReportLine[] => {
      if (!all[0]) return [];
      const { path, line, cell, stale, removed, body } = all[0].place;
      const kinds = grouped(all, ({ place }): string => place.step?.kind ?? "");
      return [
        {
          ...{ path, line, cell, stale, removed, body, ...totalCost(all) },
          labels: [...new Set(all.map(({ measured }) => stepLabel(measured)))],
          stages: all.flatMap(({ index }) => begun.get(index) ?? []),
          diagnoses: stale ? [] : all.flatMap(({ index }) => diagnoses.get(index) ?? []),
          byKind: new Map([...kinds].map(([kind, costs]) => [kind, totalCost(costs)])),
        },
      ];
    });
    lines.sort((a, b) => b.taskTime - a.taskTime || a.path.localeCompare(b.path) || a.line - b.line);
    return {
      taskTime: taskTimeOf(stages),
      shuffledBytes: sum(stages, (stage) => stage.shuffleWriteBytes),
      spilledBytes: sum(stages, (stage) => stage.spilledBytes),
      inputBytes: sum(stages, (stage) => (isInput(stage) ? stage.inputBytes : 0)),
      lines: lines.filter(({ removed }) => !removed),
      removed: lines.filter(({ removed }) => removed),
      unplaced: byCost(begun.get(undefined) ?? []),
    };
  };

  const names = outputsOf(run);
  const byOutput = grouped(run.stages, (stage) => names.get(stage));
  const outputs = [...byOutput].flatMap(([name, stages]): Output[] => {
    const steps = stepsIn(stages);
    const rows = steps
      .map((index) => run.steps[index])
      .findLast((step) => step?.noun === "write" && step.counts.rows !== undefined)?.counts.rows;
    return name === undefined ? [] : [{ ...partOf(stages, steps), name, rows }];
  });
  const whole = partOf(run.stages, [...run.steps.keys()]);
  const [rest, failure] = [byOutput.get(undefined) ?? [], failureOf(run)];
  const culprit = places[failure?.stage?.failedIn ?? failure?.stage?.step ?? -1];
  return {
    ...whole,
    run,
    outputs: byCost(outputs),
    rest: partOf(rest, stepsIn(rest)),
    failure: failure && {
      ...failure,
      line: culprit && whole.lines.find((line) => isSamePlace(line, culprit)),
      output: failure.stage && names.get(failure.stage),
    },
    plans: new Map([...programs.values()].map(({ path, plan }) => [path, plan])),
  };
}
