import { loopsOf } from "../places/timing";
import type { Step } from "../plan/steps";
import { grouped } from "../source/groups";
import { isOneOf } from "../source/tags";
import { Anchors } from "./anchors";
import type { Application, Execution, OperatorRef } from "./log/application";
import { describeStage, nameOf, outputNames } from "./naming";
import type { Placement, Verdict } from "./placement/placement";
import { fileName } from "./placement/triggers";
import { type Counts, type MeasuredStep, most, type Run, type Stage, SUMMARY_VERSION, sum } from "./summary";

/** The steps of a summary, as its stages come to need them. */
class Steps {
  readonly all: MeasuredStep[] = [];
  private readonly indexes = new Map<string, number>();
  private readonly anchors = new Map<string, Anchors>();

  constructor(
    private readonly application: Application,
    private readonly placement: Placement,
    private readonly relative: (path: string) => string,
  ) {}

  at(verdict: Verdict | undefined, execution: Execution, counts?: Counts): number | undefined {
    if (typeof verdict !== "object") return undefined;
    const { expected, exact } = verdict;
    // A pivot's search for its values is an aggregate of its own, and its rows are not the pivot's.
    const isOwn = exact && execution.callSite?.method !== "pivot";
    return this.add(expected.step, expected.part, nameOf(expected), execution, isOwn ? counts : undefined);
  }

  add(
    step: Step,
    part: number,
    name: Pick<MeasuredStep, "noun">,
    execution: Execution,
    counts: Counts = {},
  ): number | undefined {
    const { programs } = this.placement;
    const program = programs.length === 1 ? programs[0] : programs.find(({ plan }) => plan.all.includes(step));
    if (!program) return undefined;
    const key = `${step.id} ${part} ${program.path}`;
    const index = this.indexes.get(key) ?? this.all.length;
    const before = this.all[index];
    this.indexes.set(key, index);
    const anchors = this.anchors.get(program.path) ?? new Anchors(program.plan);
    this.anchors.set(program.path, anchors);
    const changed = Object.entries(execution.settings).filter(
      ([name, value]) => this.application.settings[name] !== value,
    );
    const weight = (each: Counts): number => (each.rows ?? -1) + (each.allRows ? 0.5 : 0);
    const whole = [before?.counts, counts].find((each) => each?.allBytes);
    const largest = before && weight(before.counts) >= weight(counts) ? before.counts : counts;
    this.all[index] = {
      anchor: before?.anchor ?? anchors.of(step, part, program.path, this.relative),
      ...name,
      looped: loopsOf(step.timing).length > 0 || step.streaming || undefined,
      settings: changed.length > 0 ? Object.fromEntries(changed) : undefined,
      counts:
        whole && !largest.allBytes ? { ...largest, bytes: whole.bytes, files: whole.files, allBytes: true } : largest,
    };
    return index;
  }
}

function stagesOf(
  execution: Execution,
  placement: Placement,
  steps: Steps,
  started: number,
  output: number | undefined,
): Stage[] {
  const indexOf = (ref: OperatorRef | undefined): number | undefined =>
    ref && steps.at(placement.ofOperator(execution, ref), execution, execution.counts[ref[0]]?.[ref[1]]);
  const last = execution.queries[0]?.operators.length ?? 0;
  // The write that `withCommands` adds is in no stage, and is shown with the last.
  const isWritten = execution.command?.kind === "write" && execution.queries[0]?.operators.at(-1)?.merges === false;
  const stages = execution.stages.map((stage): Stage => {
    const { numbers, members = [], failedFunctions } = stage;
    const written: OperatorRef[] = isWritten && stage === execution.stages.at(-1) ? [[0, last - 1]] : [];
    const verdict = placement.ofStage(execution, stage);
    const operatorAt = ([query, index]: OperatorRef) => execution.queries[query]?.operators[index];
    const udfs = numbers.failure?.kind.endsWith("Python")
      ? members.filter((ref) => isOneOf(operatorAt(ref)?.kind, "udf", "map"))
      : [];
    const [culprit, other] =
      udfs.length > 1 ? udfs.filter((ref) => failedFunctions.includes(operatorAt(ref)?.functions?.[0] ?? "")) : udfs;
    return {
      ...numbers,
      start: Math.max(0, numbers.start - started),
      end: Math.max(0, numbers.end - started),
      action: execution.action,
      step: steps.at(verdict, execution),
      feeds: indexOf(stage.feeds),
      members: [...new Set([...members, ...written].flatMap((ref) => indexOf(ref) ?? []))],
      output,
      tableLog: execution.upkeep?.logOf !== undefined || undefined,
      failedIn: other ? undefined : indexOf(culprit),
      join: stage.join,
      unplaced: typeof verdict === "string" ? { ...describeStage(execution, stage), reason: verdict } : undefined,
    };
  });
  const trigger = placement.triggerOf(execution);
  const { resultRows: rows } = execution;
  if (trigger?.kind === "action" && trigger.effect === "collect" && rows !== undefined)
    steps.add(trigger, 0, { noun: trigger.method }, execution, { rows, allRows: true });
  return stages;
}

/** `relative` makes a path of the project's files relative to its folder. */
export function summarize(
  application: Application,
  placement: Placement,
  fullData: boolean,
  relative: (path: string) => string,
): Run {
  const { id, sparkVersion, started, ended, settings, cluster, aborted, gaps } = application;
  const steps = new Steps(application, placement, relative);
  const names = outputNames(application.executions, placement);
  const indexes = new Map([...new Set(names.values())].map((name, index) => [name, index]));
  const stages = application.executions.flatMap((execution) =>
    stagesOf(execution, placement, steps, started, indexes.get(names.get(execution) ?? "")),
  );
  const byProgram = grouped(stages, ({ step }) => steps.all[step ?? -1]?.anchor.program);
  const [program] =
    most(byProgram, ([path, own]) => (path === undefined ? -1 : sum(own, (stage) => stage.taskTime))) ?? [];
  const stem = fileName(program ?? "run")
    .replace(/\.\w+$/, "")
    .replace(/[^\w-]+/g, "_")
    .slice(0, 60);
  const time = new Date(started).toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
  return {
    version: SUMMARY_VERSION,
    name: `${stem}-${time}`,
    applicationId: id,
    sparkVersion,
    started,
    duration: ended - started,
    trial: application.local && !fullData,
    gaps,
    aborted,
    settings,
    cluster,
    cores: application.cores.map(([at, cores]) => [Math.max(0, at - started), cores]),
    outputs: [...indexes.keys()],
    steps: steps.all,
    stages: stages.sort((a, b) => a.start - b.start || a.id - b.id),
  };
}
