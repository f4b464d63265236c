/** Finds the programs that a log is of, and the triggers that fit each of its executions best. */
import { grouped } from "../../source/groups";
import type { Application, Execution } from "../log/application";
import { sum } from "../summary";
import { fit } from "./fit";
import { type Candidate, type Contender, isWhole, Placement, type Program } from "./placement";
import { canStart, fileName, isAtLine, isInFile, type Trigger, triggersOf } from "./triggers";

const APPLICATION_NAME = /(?:[aA]ppName\s*[(=]|"spark\.app\.name",)\s*["']([^"'\n]+)/g;
const MOST = 0.75;
const CLOSE = 1e-6;

function stemOf(name: string): string {
  return fileName(name)
    .replace(/\.(py|scala|sc|sql|ipynb)$/i, "")
    .toLowerCase();
}

function best<Item>(items: readonly Item[], scoreOf: (item: Item) => number): Item[] {
  const highest = items.reduce((score, item) => Math.max(score, scoreOf(item)), -Infinity);
  return items.filter((item) => scoreOf(item) > highest - CLOSE);
}

function scoreOf({ fit, trigger }: Candidate): number {
  return (fit?.score ?? 0) - (trigger.role === "unseen" ? 1 : 0);
}

/** Where the log names the program, its code may have been edited since. Anywhere else, a query must fit whole. */
function isCredible(candidate: Candidate): boolean {
  const { fit, program, atLine, trigger } = candidate;
  if (!fit) return true;
  if (trigger.role === "unseen")
    return fit.agreed > fit.lacking + (program.named ? fit.unexplained - 1 : 3 * fit.unexplained) && fit.agreed > 0;
  const isUnseen = fit.unexplained >= Math.max(1, fit.agreed) && !fit.sameTarget && !atLine;
  if (isWhole(candidate)) return program.named ? fit.agreed > 0 || !isUnseen : fit.agreed > 0 && !isUnseen;
  return (program.named || fit.sameTarget) && fit.agreed + Number(atLine) > Math.max(fit.unexplained, fit.lacking);
}

function writesItsTarget({ candidates }: Contender): boolean {
  return [...candidates.values()].some((each) => each.some(({ fit }) => fit?.sameTarget));
}

/** Takes the programs of a project one by one, and keeps only those that can have made the log. */
export class Placer {
  private readonly contenders: Contender[] = [];
  private readonly withQueries: readonly Execution[];
  /** Executions of the same code are matched once. */
  private readonly alike: readonly Execution[][];

  constructor(private readonly application: Application) {
    const numbers = new Map(application.executions.map(({ queries }, index) => [queries.at(-1), index]));
    const keyOf = ({ queries, callSite, caller, upkeep }: Execution): string =>
      JSON.stringify([numbers.get(queries.at(-1)), callSite, caller, upkeep]);
    this.alike = [...grouped(application.executions, keyOf).values()];
    this.withQueries = application.executions.filter(
      ({ queries, caller, upkeep }) => queries.length > 0 && caller !== "reader" && !upkeep,
    );
  }

  consider(given: Program): void {
    const triggers = triggersOf(given.plan);
    const program: Contender = { ...given, triggers, named: this.names(given, triggers), candidates: new Map() };
    for (const executions of this.alike) {
      const candidates = executions[0] ? this.candidatesOf(program, executions[0]) : [];
      if (candidates.length > 0) for (const execution of executions) program.candidates.set(execution, candidates);
    }
    if (program.named || writesItsTarget(program) || this.resembles(program)) this.contenders.push(program);
  }

  finish(): Placement {
    const totals = new Map(
      this.contenders.map((program) => {
        const scores = this.withQueries.map((each) =>
          Math.max(0, ...(program.candidates.get(each) ?? []).map(scoreOf)),
        );
        return [program, sum(scores, (score) => score)];
      }),
    );
    const chosen = new Map<Execution, readonly Candidate[]>();
    const choose = (execution: Execution, programs: readonly Contender[]): void => {
      const all = programs.flatMap((program) => program.candidates.get(execution) ?? []);
      const named = best(all, ({ program }) => Number(program.named));
      const fitting = new Set([...best(named, scoreOf), ...named.filter((each) => each.atLine && isWhole(each))]);
      // A file of functions fits what its caller ran, but the caller's plan knows more.
      chosen.set(
        execution,
        best([...fitting], ({ program }) => totals.get(program) ?? 0),
      );
    };
    // Beside a program that the log names, another needs proof that it ran too.
    const isNamed = this.contenders.some((program) => program.named && (totals.get(program) ?? 0) > 0);
    const likely = this.contenders.filter((program) => !isNamed || program.named || writesItsTarget(program));
    for (const execution of this.withQueries) choose(execution, likely);
    const winners = new Set([...chosen.values()].flat().map(({ program }) => program));
    const programs = this.contenders.filter((program) => winners.has(program) || (program.named && winners.size === 0));
    for (const execution of this.application.executions) if (!chosen.has(execution)) choose(execution, programs);
    return new Placement(this.application, programs, chosen);
  }

  /** The program explains most of the log. Or, as on a cluster that runs many notebooks, the log has most of it. */
  private resembles({ candidates, triggers }: Contender): boolean {
    const runsOf = (execution: Execution): Trigger[] =>
      (candidates.get(execution) ?? []).flatMap(({ trigger }) => (trigger.role === "unseen" ? [] : trigger));
    const actions = (executions: readonly Execution[]): number => new Set(executions.map(({ action }) => action)).size;
    const explained = this.withQueries.filter((execution) => runsOf(execution).length > 0);
    const claimed = Math.min(new Set(explained.flatMap(runsOf)).size, actions(explained));
    const runs = triggers.filter(({ role }) => role === "run").length;
    return (
      claimed > 0 && (actions(explained) >= MOST * actions(this.withQueries) || (claimed > 1 && claimed >= MOST * runs))
    );
  }

  private names({ path, text }: Program, triggers: readonly Trigger[]): boolean {
    const { names } = this.application;
    const isMain = (name: string): boolean => [stemOf(name), stemOf(name).split(".").at(-1)].includes(stemOf(path));
    return (
      names.some(isMain) ||
      [...text.matchAll(APPLICATION_NAME)].some(([, name]) => name === names[0]) ||
      this.alike.some(([execution]) => triggers.some(({ step }) => isInFile(step, execution?.callSite)))
    );
  }

  private candidatesOf(program: Contender, execution: Execution): Candidate[] {
    const query = execution.queries.at(-1);
    const candidates = program.triggers.flatMap((trigger) => {
      if (!canStart(trigger, execution)) return [];
      const fitted = query && fit(query, trigger.lineage);
      if (query && !fitted) return [];
      const candidate = {
        program,
        trigger,
        fit: fitted,
        atLine: trigger.role !== "unseen" && isAtLine(trigger.step, execution.callSite),
      };
      return isCredible(candidate) ? candidate : [];
    });
    return [...new Set([...best(candidates, scoreOf), ...candidates.filter((each) => each.atLine)])];
  }
}
