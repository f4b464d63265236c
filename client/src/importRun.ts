import * as vscode from "vscode";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import { IMPORT_RUN, type ImportedRun, type ImportRequest } from "../../server/src/lsp/protocol";
import { reveal } from "./places";
import { runWithProgress } from "./progress";
import type { Server } from "./server";

const ALL_DATA = "It had all the data";
const KEEP = "Keep it anyway";

/** Only macOS has a dialog that takes both a file and a folder. */
async function chooseLogs(): Promise<vscode.Uri[] | undefined> {
  const choice = await vscode.window.showQuickPick(
    [
      { label: "A file", description: "one event log, or an archive of logs", folder: false },
      { label: "A folder", description: "a rolling log, Databricks' log, or many logs", folder: true },
    ],
    { title: "Import a Spark event log" },
  );
  return (
    choice &&
    vscode.window.showOpenDialog({
      canSelectFiles: !choice.folder,
      canSelectFolders: choice.folder,
      openLabel: "Import",
    })
  );
}

/** A notification makes a link of `[text](address)`, and a file's name can have that form. */
function asText(text: string): string {
  return text.replaceAll("](", "] (");
}

/** VS Code shows one short line of it, so what matters most comes first. */
function describe(run: ImportedRun, all: readonly ImportedRun[]): string {
  const { name, kept, outcome, placed, findings, gaps, trial, cause, failure } = run;
  const matched = all.filter((each) => each.kept).length;
  const failed = all.filter((each) => each.failure !== undefined).length;
  const share = `${Math.round(100 * placed)}% of its task time is on lines`;
  return [
    all.length > 1 &&
      `${matched} of ${all.length} runs matched this code, and ${all.length - matched} did not${failed > 0 ? `; ${failed} failed` : ""}.${kept ? " The last:" : ""}`,
    !kept && all.length === 1 && outcome,
    kept && [
      gaps.length > 0 && failure === undefined && "The log is cut off or damaged.",
      cause !== undefined && `${cause}.`,
      `Imported ${name}: ${share}, with ${findings} ${findings === 1 ? "finding" : "findings"}.`,
      outcome,
      ...gaps,
      trial &&
        "A local run may be a trial on a sample, so what it measured is only an info, and its sizes quiet no finding.",
    ],
  ]
    .flat()
    .filter(Boolean)
    .join(" ");
}

/** The costliest line opens in `viewColumn`, or else in the active one. */
export async function importLogs(
  server: Server,
  request: ImportRequest,
  viewColumn?: vscode.ViewColumn,
): Promise<void> {
  let runs: ImportedRun[];
  try {
    runs = await runWithProgress<ImportedRun[]>(await server.ready(), IMPORT_RUN, request);
  } catch (error) {
    if (error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled) return;
    return void vscode.window.showErrorMessage(
      asText(`Sparkvet: ${error instanceof Error ? error.message : String(error)}`),
    );
  }
  const last = runs.findLast(({ kept }) => kept) ?? runs.at(-1);
  if (!last) return;
  if (last.costliest) await reveal(last.costliest, { viewColumn });
  void vscode.window
    .showInformationMessage(asText(describe(last, runs)), ...(!last.kept ? [KEEP] : last.trial ? [ALL_DATA] : []))
    .then((answer) => {
      const again = answer === KEEP ? { keep: true } : { fullData: true };
      return answer === undefined ? undefined : importLogs(server, { ...request, ...again }, viewColumn);
    });
}

/** `given` is the log, where a key binding or another extension names it. */
export async function importRun(server: Server, given: unknown): Promise<void> {
  const active = vscode.window.activeTextEditor?.document.uri;
  const folder = (active && vscode.workspace.getWorkspaceFolder(active)) ?? vscode.workspace.workspaceFolders?.[0];
  if (!folder)
    return void vscode.window.showInformationMessage(
      "Open the job's folder first: Sparkvet matches the log to its code.",
    );
  const logs = given instanceof vscode.Uri ? [given] : await chooseLogs();
  if (logs) await importLogs(server, { logs: logs.map((log) => log.fsPath), folder: folder.uri.fsPath });
}
