/** Settles which trigger started each execution, and from that the step of each operator and stage. */
import { grouped } from "../../source/groups";
import { loopsOf } from "../../places/timing";
import type { Plan } from "../../plan/plan";
import type { Step } from "../../plan/steps";
import type { Application, Command, Execution, LoggedStage, OperatorRef, Query } from "../log/application";
import { align } from "./alignment";
import { type Expected, expectedOf } from "./expected";
import { type Fit, fit, placeOf } from "./fit";
import { isSamePath } from "./likeness";
import { RddStages } from "./rdd-stages";
import { readersOf, startersOf } from "./tables";
import type { Trigger } from "./triggers";

/** A file, with the plan of all that it runs. */
export interface Program {
  readonly path: string;
  readonly text: string;
  readonly plan: Plan;
}

export interface Place {
  readonly expected: Expected;
  /** It is this very step, and not one of several that the same code makes. */
  readonly exact: boolean;
}

/** A place, or the reason why there is none. */
export type Verdict = Place | string;

export interface Candidate {
  readonly program: Contender;
  readonly trigger: Trigger;
  readonly fit?: Fit;
  readonly atLine: boolean;
}

export interface Contender extends Program {
  /** The log names its file, its class or its application. */
  readonly named: boolean;
  readonly triggers: readonly Trigger[];
  readonly candidates: Map<Execution, readonly Candidate[]>;
}

const NO_CODE = "no code in the project matches its query";
const NO_STEP = "its query matches the code, but this part of it matches no step there";
const NO_QUERY = "it belongs to no query, and the log names no line of the project";
const NO_TABLE = "it reads the log of a table, and no single line reads that table";
const NO_OPERATOR = "the log does not say which part of its query it ran";
const TIE = "several lines match it equally well";

export function isWhole({ fit, trigger }: Candidate): boolean {
  return fit !== undefined && (fit.unexplained === 0 || trigger.lineage.opaque) && 3 * fit.lacking <= fit.agreed;
}

function verdictOf(options: readonly Expected[], otherwise: string): Verdict {
  const [expected] = options;
  if (!expected) return otherwise;
  if (options.every((each) => each === expected)) return { expected, exact: true };
  return options.every((each) => placeOf(each) === placeOf(expected)) ? { expected, exact: false } : TIE;
}

export class Placement {
  /** The executions for which it is known which of their candidates started them. */
  private readonly settled = new Set<Execution>();
  private readonly fits = new Map<Query, Map<Trigger, Fit | undefined>>();
  private readonly rddVerdicts = new Map<LoggedStage, Verdict>();
  private readonly byAction: Map<number, Execution[]>;
  private readonly byCommand: Map<Command | undefined, Execution[]>;
  private readonly writers = new Map<Command, Verdict>();

  constructor(
    application: Application,
    readonly programs: readonly Contender[],
    private readonly chosen: Map<Execution, readonly Candidate[]>,
  ) {
    const { executions } = application;
    this.byAction = grouped(executions, ({ action }) => action);
    this.byCommand = grouped(executions, ({ command }) => command);
    // Inferring the types of a CSV file takes a query for its first line, and then a job for the rest.
    const sequels = executions.flatMap((execution, index) => {
      const before = executions[index - 1];
      const follows = before?.caller === "reader" && before.callSite?.method === execution.callSite?.method;
      return follows && execution.queries.length === 0 ? [[execution, before] as const] : [];
    });
    for (const [sequel] of sequels) chosen.delete(sequel);
    for (const program of programs) this.settleByOrder(program, executions);
    for (const [sequel, before] of sequels) {
      chosen.set(sequel, chosen.get(before) ?? []);
      if (this.settled.has(before)) this.settled.add(sequel);
    }
    const rdds = new RddStages(programs.map(({ plan }) => plan));
    for (const execution of executions.filter((each) => !chosen.get(each)?.length && !each.upkeep))
      for (const stage of execution.stages) this.rddVerdicts.set(stage, verdictOf(rdds.options(stage), NO_QUERY));
  }

  /** The step that started an execution. */
  triggerOf(execution: Execution): Step | undefined {
    const [only, other] = this.chosen.get(execution) ?? [];
    return this.settled.has(execution) && !other && only?.fit && isWhole(only) ? only.trigger.step : undefined;
  }

  /** The write that an execution is a part of. */
  writerOf(execution: Execution): Verdict {
    const { command } = execution;
    if (!command) return verdictOf(this.writesAmong(this.byAction.get(execution.action) ?? []), NO_CODE);
    let verdict = this.writers.get(command);
    if (verdict === undefined) {
      const byQuery = this.writesAmong(this.byCommand.get(command) ?? []);
      const steps = (): Step[] => this.programs.flatMap(({ plan }) => plan.all);
      verdict = verdictOf(byQuery.length > 0 ? byQuery : startersOf(command, steps()), NO_CODE);
      this.writers.set(command, verdict);
    }
    return verdict;
  }

  ofOperator(execution: Execution, [queryIndex, operator]: OperatorRef): Verdict {
    const query = execution.queries[queryIndex];
    const candidates = this.chosen.get(execution) ?? [];
    if (!query || candidates.length === 0) return NO_CODE;
    const options = candidates.map(({ trigger }) => this.fitOf(query, trigger)?.options[operator] ?? []);
    const verdict = verdictOf(options.flat(), NO_STEP);
    if (typeof verdict === "string") return verdict;
    const isOwn = candidates.some(({ trigger }) => trigger.step === verdict.expected.step && trigger.role === "run");
    return options.some((each) => each.length === 0) || (isOwn && !this.settled.has(execution)) ? TIE : verdict;
  }

  ofStage(execution: Execution, stage: LoggedStage): Verdict {
    const candidates = this.chosen.get(execution) ?? [];
    const ownOf = (triggers: readonly Candidate[]): Expected[] =>
      triggers.flatMap(({ trigger }) => expectedOf(trigger.step).slice(-1));
    if (candidates[0]?.trigger.role === "schema")
      return this.settled.has(execution) ? verdictOf(ownOf(candidates), TIE) : TIE;
    if (execution.upkeep) return this.ofUpkeep(execution, execution.upkeep.logOf);
    const isMerge = execution.command?.kind === "merge";
    if (candidates.length > 0) {
      const verdict = stage.begins ? this.ofOperator(execution, stage.begins) : NO_OPERATOR;
      return isMerge && (verdict === NO_STEP || verdict === NO_OPERATOR) ? this.writerOf(execution) : verdict;
    }
    const onRdd = this.rddVerdicts.get(stage) ?? NO_QUERY;
    if (typeof onRdd !== "string" || execution.queries.length === 0) return onRdd;
    // A write can run queries of its own. But if none of its queries fits the code, its lines are not known.
    const siblings = execution.command && this.byCommand.get(execution.command);
    return isMerge || !siblings || this.writesAmong(siblings).length > 0 ? this.writerOf(execution) : NO_CODE;
  }

  private writesAmong(executions: readonly Execution[]): Expected[] {
    return executions.flatMap((execution) =>
      (this.chosen.get(execution) ?? []).flatMap((candidate) => {
        const { step } = candidate.trigger;
        const isSure = isWhole(candidate) && (this.settled.has(execution) || execution.command?.target !== undefined);
        return step.kind === "write" && isSure ? expectedOf(step).slice(-1) : [];
      }),
    );
  }

  /** The log of a table is read for the write to it, or else for the step that reads it. */
  private ofUpkeep(execution: Execution, path: string | undefined): Verdict {
    const { action, command } = execution;
    if (path === undefined || (command && isSamePath(path, command.target?.path))) return this.writerOf(execution);
    const readersIn = (triggers: readonly Trigger[]): Expected[] =>
      readersOf(path, [...new Set(triggers.flatMap(({ lineage }) => lineage.operators))]);
    const triggersOf = (index: number): Trigger[] =>
      (this.byAction.get(index) ?? []).flatMap((each) => this.chosen.get(each) ?? []).map(({ trigger }) => trigger);
    const own = readersIn(triggersOf(action));
    if (own.length > 0) return verdictOf(own, NO_TABLE);
    if (command) return this.writerOf(execution);
    // Spark can read the log while it plans a query, before the action that runs it.
    const next = [...this.byAction.keys()].find((index) => index > action && triggersOf(index).length > 0);
    const later = readersIn(triggersOf(next ?? -1));
    return verdictOf(later.length > 0 ? later : readersIn(this.programs.flatMap(({ triggers }) => triggers)), NO_TABLE);
  }

  private fitOf(query: Query, trigger: Trigger): Fit | undefined {
    const known = this.fits.get(query) ?? new Map<Trigger, Fit | undefined>();
    this.fits.set(query, known);
    if (!known.has(trigger)) known.set(trigger, fit(query, trigger.lineage));
    return known.get(trigger);
  }

  /** Of candidates that fit equally well, keeps those that the order of the executions allows. */
  private settleByOrder(program: Contender, all: readonly Execution[]): void {
    const own = (execution: Execution): readonly Candidate[] => this.chosen.get(execution) ?? [];
    const executions = all.filter(
      (each) => own(each).length > 0 && own(each).every((candidate) => candidate.program === program),
    );
    const claims = grouped(executions.flatMap(own), ({ trigger }) => trigger);
    const triggers = program.triggers.filter((trigger) => claims.has(trigger));
    const repeats = triggers.map(({ step }) => loopsOf(step.timing).length > 0 || step.streaming);
    const candidateAt = (row: number, column: number): Candidate | undefined =>
      executions[row] && own(executions[row]).find(({ trigger }) => trigger === triggers[column]);
    const weightOf = (row: number, column: number): number => {
      const candidate = candidateAt(row, column);
      // A logged line counts for less than the order, since the file may have changed.
      return candidate ? 8 + Number(candidate.atLine) : 0;
    };
    const pairings = align(executions.length, triggers.length, weightOf, (column) => repeats[column] === true);
    const settled = executions.map((execution, row) => {
      const { columns = [], certain = false } = pairings[row] ?? {};
      if (certain) return columns.flatMap((column) => candidateAt(row, column) ?? []);
      const atLine = own(execution).filter((each) => each.atLine);
      const [only, other] = atLine.length > 0 ? atLine : own(execution);
      if (!only || other) return undefined;
      const isAlone = claims.get(only.trigger)?.length === 1 || repeats[triggers.indexOf(only.trigger)];
      const isNamed =
        only.fit?.sameTarget || (execution.command?.target !== undefined && only.trigger.step.kind === "write");
      const isEvident = only.atLine || isNamed || (only.trigger.role === "schema" && only.fit);
      return isAlone || isEvident ? [only] : undefined;
    });
    for (const [row, execution] of executions.entries()) {
      const candidates = settled[row];
      if (candidates) this.chosen.set(execution, candidates);
      if (candidates) this.settled.add(execution);
    }
  }
}
