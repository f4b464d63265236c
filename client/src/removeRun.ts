import * as vscode from "vscode";
import { type Overview, OVERVIEW_REQUEST, REMOVE_RUN } from "../../server/src/lsp/protocol";
import type { Row } from "./findingRows";
import type { Server } from "./server";

type Run = Overview["runs"][number];

async function chooseRun(server: Server): Promise<Run | undefined> {
  const { runs } = await (await server.ready()).sendRequest<Overview>(OVERVIEW_REQUEST);
  if (runs.length === 0) return void vscode.window.showInformationMessage("No run is kept in this workspace.");
  const choices = runs.map((run) => ({ label: run.name, description: run.description, run }));
  return (await vscode.window.showQuickPick(choices, { title: "Remove a run" }))?.run;
}

/** `row` is the run's row in the side bar. One click there is too little to delete a file, so it asks. */
export async function removeRun(server: Server, row: Row | undefined): Promise<void> {
  const run = row?.run ?? (await chooseRun(server));
  if (!run) return;
  if (row?.run && !(await vscode.window.showWarningMessage(`Remove the run ${run.name}?`, { modal: true }, "Remove")))
    return;
  await vscode.commands.executeCommand(REMOVE_RUN, { file: run.file });
}
