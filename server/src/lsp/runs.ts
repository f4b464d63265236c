/** Imports event logs, and shows what was measured beside each line. */
import {
  type InlayHint,
  type InlayHintParams,
  LSPErrorCodes,
  ResponseError,
  ErrorCodes,
  type WorkDoneProgressReporter,
} from "vscode-languageserver";
import { compare } from "../runs/comparison";
import { comparisonText } from "../runs/comparison-text";
import { diagnose } from "../runs/diagnoses";
import { callersOf, costText, type Report, type ReportLine } from "../runs/report";
import { type KeptRun, most, taskTimeOf } from "../runs/summary";
import { percent, runTitle, stepLabel } from "../runs/wording";
import { listAt, stringAt, valueAt } from "../source/json";
import { linesOf } from "../source/lines";
import { hasCells } from "../source/notebook";
import { Checker } from "../workspace/checker";
import { InputError } from "../workspace/errors";
import { absolute, displayPath, parentOf } from "../workspace/paths";
import { DiskProject } from "../workspace/project";
import { outcomeText, removeRun } from "../workspace/runs/keep";
import { fileOf, KeptRuns, type ListedRun } from "../workspace/runs/kept";
import { currentReport, currentReports, openRun } from "../workspace/runs/reports";
import { hintPosition, pathOf } from "./buffers";
import { COMPARE_RUNS, IMPORT_RUN, type ImportedRun, REMOVE_RUN } from "./protocol";
import type { Checked, Session } from "./session";

/** Of the progress bar. The rest is for matching the code. */
const SHARE_FOR_LOG = 80;
const MOST_CALLERS = 2;

/** What a user should hear first of a run, and the line that it is on. */
function causeOf({ run, failure, lines, taskTime }: Report): { cause?: string; line?: ReportLine } {
  if (failure) return { cause: `Failed with ${failure.kind}`, line: failure.line };
  const worst = most(diagnose(run), ({ stages }) => taskTimeOf(stages));
  if (!worst) return {};
  const step = run.steps[worst.step ?? -1];
  const fault = worst.fault === "failure" ? "failed tasks" : worst.fault.replace("-", " ");
  const where = step ? stepLabel(step) : `stage ${worst.stages[0]?.id ?? ""}`;
  return {
    cause: `${fault.charAt(0).toUpperCase()}${fault.slice(1)} in ${where}, ${percent(taskTimeOf(worst.stages), taskTime)} of the time`,
    line: lines.find(({ diagnoses }) => diagnoses.includes(worst)),
  };
}

export async function importRun(
  session: Session,
  folders: readonly string[],
  request: unknown,
  signal: AbortSignal,
  progress: WorkDoneProgressReporter,
): Promise<ImportedRun[]> {
  const asPath = (given: string): string => (given.startsWith("file:") ? pathOf(given) : given);
  const logs = listAt(request, "logs").flatMap((log) => (typeof log === "string" ? asPath(log) : []));
  const folder = stringAt(request, "folder") ?? folders[0];
  if (logs.length === 0 || folder === undefined)
    throw new ResponseError(ErrorCodes.InvalidParams, `${IMPORT_RUN} takes { logs }, and needs a workspace folder.`);
  const cwd = absolute(asPath(folder));
  const { importRuns } = await import("../workspace/runs/import");
  let reported = -1;
  const onProgress = (phase: "log" | "code", done: number, total: number): void => {
    const [from, to] = phase === "log" ? [0, SHARE_FOR_LOG] : [SHARE_FOR_LOG, 100];
    const percentage = Math.floor(from + ((to - from) * done) / Math.max(1, done, total));
    if (percentage > reported)
      progress.report((reported = percentage), phase === "log" ? "Reading the log" : "Matching it to the code");
  };
  progress.begin("Sparkvet", 0, "Reading the log", true);
  try {
    const [fullData, keep] = [valueAt(request, "fullData") === true, valueAt(request, "keep") === true];
    const onSkipped = (note: string): void => session.connection.console.warn(note);
    const options = { cwd, fullData, keep, signal, onProgress, onSkipped };
    const imported = await importRuns(
      logs.map((log) => absolute(log, cwd)),
      session.installation,
      options,
    );
    session.startOver();
    const { analyzer } = new Checker(session.installation, new DiskProject({ folders: [cwd] }));
    const results: ImportedRun[] = [];
    for (const kept of imported) {
      const report = await currentReport(kept, analyzer);
      const { run, lines, taskTime, unplaced, failure } = report;
      const { cause, line: top = lines[0] } = causeOf(report);
      const lost = unplaced.reduce((total, stage) => total + stage.taskTime, 0);
      results.push({
        name: run.name,
        kept: kept.outcome !== "matches-no-code",
        outcome: outcomeText(kept, run.name),
        trial: run.trial,
        gaps: run.gaps,
        placed: taskTime > 0 ? 1 - lost / taskTime : 0,
        findings: lines.flatMap((line) => line.diagnoses).length,
        failure: failure?.kind,
        cause,
        costliest: top && session.buffers.place(top.path, { ...top, column: 1, endLine: top.line, endColumn: 1 }),
      });
    }
    return results;
  } catch (error) {
    if (signal.aborted) throw new ResponseError(LSPErrorCodes.RequestCancelled, "The import was cancelled.");
    throw error instanceof InputError ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
  } finally {
    progress.done();
  }
}

function listedAt(runs: KeptRuns, file: string): ListedRun {
  const listed = runs.in(parentOf(absolute(file))).listed.find((each) => fileOf(each) === absolute(file));
  if (!listed) throw new InputError(`${file} is no kept run.`);
  return listed;
}

async function answering<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
  }
}

export async function removeKeptRun(session: Session, request: unknown): Promise<void> {
  const file = stringAt(request, "file");
  if (file === undefined) throw new ResponseError(ErrorCodes.InvalidParams, `${REMOVE_RUN} takes { file }.`);
  await answering(() => removeRun(listedAt(new KeptRuns(), file)));
  session.startOver();
}

export async function showRun(session: Session, request: unknown): Promise<void> {
  const [file, runs] = [stringAt(request, "file"), new KeptRuns()];
  session.shownRun =
    file === undefined ? undefined : await answering(() => fileOf(openRun(runs, listedAt(runs, file))));
  session.runShown();
}

export function compareRuns({ analyses }: Session, request: unknown): Promise<string> {
  const [before, after] = [stringAt(request, "before"), stringAt(request, "after")];
  if (before === undefined || after === undefined)
    throw new ResponseError(ErrorCodes.InvalidParams, `${COMPARE_RUNS} takes { before, after }.`);
  const runs = new KeptRuns();
  const work = async (): Promise<string> => {
    const [older, newer] = [openRun(runs, listedAt(runs, before)), openRun(runs, listedAt(runs, after))];
    const { analyzer } = analyses.checker;
    const comparison = compare(await currentReport(older, analyzer), await currentReport(newer, analyzer));
    const text = comparisonText(
      comparison,
      ({ path, cell, line }) =>
        `${displayPath(path, newer.folder)}:${cell === undefined ? "" : `cell ${cell}:`}${line}`,
    );
    return `${text.join("\n")}\n`;
  };
  return answering(() => analyses.exclusively(work));
}

/** The reports whose numbers stand on the lines of a file: that of the run which the user chose, or else the newest. */
export async function shownReports({ analyses, shownRun }: Session, path: string): Promise<Report[]> {
  const { project, analyzer } = analyses.checker;
  const listed = shownRun && project.keptRuns.in(parentOf(path)).listed.find((each) => fileOf(each) === shownRun);
  const chosen: KeptRun[] = listed ? [project.keptRuns.open(listed) ?? []].flat() : [];
  const reports = await currentReports(chosen, path, analyzer);
  return reports.length > 0 ? reports : currentReports(project.runs(path), path, analyzer);
}

function tooltipOf(line: ReportLine, report: Report): string {
  const { run, taskTime } = report;
  const what = line.stale
    ? "The step has changed since, so these numbers may no longer hold."
    : "The time is that of all tasks in the stages that begin here.";
  const callers = callersOf(line, report).map((caller) => `\nFor ${caller.output}: ${costText(caller, taskTime)}`);
  return `${line.labels.join("; ")}, in ${runTitle(run)} (${run.name}). ${what}${callers.join("")}`;
}

/** A line that several outputs share shows the costliest of them, and its tooltip all. */
function labelOf(line: ReportLine, report: Report): string {
  const callers = callersOf(line, report).filter(({ taskTime }) => taskTime > 0);
  if (callers.length < 2) return costText(line, report.taskTime);
  const shares = callers.map(
    ({ output, taskTime }) => `${output.split("/").slice(-2).join("/")} ${percent(taskTime, report.taskTime)}`,
  );
  return `${costText(line, report.taskTime)}: ${shares.slice(0, MOST_CALLERS).join(", ")}${shares.length > MOST_CALLERS ? ", …" : ""}`;
}

/** At the end of each line, its numbers from the first of the shown runs that has any. */
export async function measurementHints(
  session: Session,
  { file, document }: Checked,
  params: InlayHintParams,
): Promise<InlayHint[]> {
  if (!session.preferences.measurements || (hasCells(document) && !file.notebook)) return [];
  const reports = await shownReports(session, file.path);
  if (reports.length === 0) return [];
  const ends = new Map(
    linesOf(document.text).map(({ end }) => {
      const range = document.locate({ start: end, end });
      return [`${range.cell} ${range.line}`, range];
    }),
  );
  const hints = new Map<string, InlayHint>();
  for (const [age, report] of reports.entries()) {
    const shown = report.lines.filter(({ path, stale }) => path === file.path && (age === 0 || !stale));
    for (const line of shown.sort((a, b) => Number(a.stale) - Number(b.stale))) {
      const key = `${line.cell} ${line.line}`;
      const [end, text] = [ends.get(key), labelOf(line, report)];
      if (!end || text === "" || hints.has(key)) continue;
      const position = hintPosition(session.buffers.locate(file.path, end), params);
      if (!position) continue;
      hints.set(key, {
        position,
        label: line.stale ? `stale: ${text}` : text,
        paddingLeft: true,
        tooltip: tooltipOf(line, report),
      });
    }
  }
  return [...hints.values()];
}
