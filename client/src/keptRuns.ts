/** Removes, compares and chooses the runs that are kept. `row` is a run's row in the side bar. */
import * as vscode from "vscode";
import { COMPARE_RUNS, type Overview, OVERVIEW_REQUEST, REMOVE_RUN, SHOW_RUN } from "../../server/src/lsp/protocol";
import type { Row } from "./findingRows";
import type { Server } from "./server";

type Run = Overview["runs"][number];

const SCHEME = "sparkvet-comparison";

async function keptRuns(server: Server, least: number): Promise<readonly Run[] | undefined> {
  const { runs } = await (await server.ready()).sendRequest<Overview>(OVERVIEW_REQUEST);
  if (runs.length >= least) return runs;
  const note = runs.length === 0 ? "No run is kept in this workspace." : "Only one run is kept. Import another first.";
  return void vscode.window.showInformationMessage(note);
}

async function choose(runs: readonly Run[] | undefined, title: string): Promise<Run | undefined> {
  const choices = runs?.map((run) => ({ label: run.name, description: run.description, run }));
  return choices && (await vscode.window.showQuickPick(choices, { title }))?.run;
}

/** One click in the side bar is too little to delete a file, so it asks. */
export async function removeRun(server: Server, row: Row | undefined): Promise<void> {
  const run = row?.run ?? (await choose(await keptRuns(server, 1), "Remove a run"));
  if (!run) return;
  if (row?.run && !(await vscode.window.showWarningMessage(`Remove the run ${run.name}?`, { modal: true }, "Remove")))
    return;
  await vscode.commands.executeCommand(REMOVE_RUN, { file: run.file });
}

export async function showRun(server: Server, row: Row | undefined): Promise<void> {
  const newest = { name: "The newest", description: "of each job", file: "" };
  const runs = row?.run ? undefined : await keptRuns(server, 1);
  const run = row?.run ?? (await choose(runs && [newest, ...runs], "Show the numbers of a run on the lines"));
  if (run) await vscode.commands.executeCommand(SHOW_RUN, run === newest || row?.run?.shown ? {} : { file: run.file });
}

export async function compareRuns(server: Server, row: Row | undefined): Promise<void> {
  const runs = await keptRuns(server, 2);
  const [newer, older, third] = runs ?? [];
  const first = row?.run ?? (third ? await choose(runs, "Compare runs: choose one") : newer);
  const others = first && runs?.filter(({ file }) => file !== first.file);
  const second = third ? await choose(others, `Compare ${first?.name ?? ""} with`) : older && others?.[0];
  const [after, before] = (runs ?? []).filter(({ file }) => file === first?.file || file === second?.file);
  if (!after || !before) return;
  const query = JSON.stringify({ before: before.file, after: after.file });
  const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${before.name} → ${after.name}.txt`, query });
  await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside });
}

/** Gives the text of a comparison's document. */
export function provideComparisons(server: Server): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    async provideTextDocumentContent({ query }) {
      await server.ready();
      return vscode.commands.executeCommand<string>(COMPARE_RUNS, JSON.parse(query));
    },
  });
}
