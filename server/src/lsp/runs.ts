/** Imports event logs, and shows what was measured beside each line. */
import {
  type InlayHint,
  type InlayHintParams,
  LSPErrorCodes,
  ResponseError,
  ErrorCodes,
  type WorkDoneProgressReporter,
} from "vscode-languageserver";
import { costText, type ReportLine } from "../runs/report";
import type { Run } from "../runs/summary";
import { runTitle } from "../runs/wording";
import { listAt, stringAt, valueAt } from "../source/json";
import { linesOf } from "../source/lines";
import { hasCells } from "../source/notebook";
import { Checker } from "../workspace/checker";
import { InputError } from "../workspace/errors";
import { absolute, parentOf } from "../workspace/paths";
import { DiskProject } from "../workspace/project";
import { outcomeText, removeRun } from "../workspace/runs/keep";
import { fileOf, KeptRuns } from "../workspace/runs/kept";
import { currentReport, currentReports } from "../workspace/runs/reports";
import { hintPosition, pathOf } from "./buffers";
import { IMPORT_RUN, type ImportedRun, REMOVE_RUN } from "./protocol";
import type { Checked, Session } from "./session";

/** Of the progress bar. The rest is for matching the code. */
const SHARE_FOR_LOG = 80;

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
      const { run, lines, taskTime, unplaced } = await currentReport(kept, analyzer);
      const [top] = lines;
      const lost = unplaced.reduce((total, stage) => total + stage.taskTime, 0);
      results.push({
        name: run.name,
        kept: kept.outcome !== "matches-no-code",
        outcome: outcomeText(kept, run.name),
        trial: run.trial,
        gaps: run.gaps,
        placed: taskTime > 0 ? 1 - lost / taskTime : 0,
        findings: lines.flatMap((line) => line.diagnoses).length,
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

export function removeKeptRun(session: Session, request: unknown): void {
  const file = stringAt(request, "file");
  if (file === undefined) throw new ResponseError(ErrorCodes.InvalidParams, `${REMOVE_RUN} takes { file }.`);
  const kept = new KeptRuns().in(parentOf(absolute(file))).runs.find((each) => fileOf(each) === absolute(file));
  try {
    if (!kept) throw new InputError(`${file} is no kept run.`);
    removeRun(kept);
  } catch (error) {
    throw error instanceof InputError ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
  }
  session.startOver();
}

function tooltipOf({ labels, stale }: ReportLine, run: Run): string {
  const what = stale
    ? "The step has changed since, so these numbers may no longer hold."
    : "The time is that of all tasks in the stages that begin here.";
  return `${labels.join("; ")}, in ${runTitle(run)} (${run.name}). ${what}`;
}

/** At the end of each line, its numbers from the newest run that has any. */
export async function measurementHints(
  session: Session,
  { file, document }: Checked,
  params: InlayHintParams,
): Promise<InlayHint[]> {
  const { project, analyzer } = session.analyses.checker;
  if (!session.preferences.measurements || (hasCells(document) && !file.notebook)) return [];
  const reports = await currentReports(project.runs(file.path), file.path, analyzer);
  if (reports.length === 0) return [];
  const ends = new Map(
    linesOf(document.text).map(({ end }) => {
      const range = document.locate({ start: end, end });
      return [`${range.cell} ${range.line}`, range];
    }),
  );
  const hints = new Map<string, InlayHint>();
  for (const [age, { run, lines, taskTime }] of reports.entries()) {
    const shown = lines.filter(({ path, stale }) => path === file.path && (age === 0 || !stale));
    for (const line of shown.sort((a, b) => Number(a.stale) - Number(b.stale))) {
      const key = `${line.cell} ${line.line}`;
      const [end, text] = [ends.get(key), costText(line, taskTime)];
      if (!end || text === "" || hints.has(key)) continue;
      const position = hintPosition(session.buffers.locate(file.path, end), params);
      if (!position) continue;
      hints.set(key, {
        position,
        label: line.stale ? `stale: ${text}` : text,
        paddingLeft: true,
        tooltip: tooltipOf(line, run),
      });
    }
  }
  return [...hints.values()];
}
