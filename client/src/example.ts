/** The walkthrough's project. It is a copy, since the user is going to change it. */
import { copyFile, mkdir, rm, writeFile } from "node:fs/promises";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import * as vscode from "vscode";
import { importLogs } from "./importRun";
import type { Server } from "./server";

const JOB = "jobs/first_job.py";
const READER = "jobs/fares_by_day.py";
const MEASURED = "jobs/customer_orders.py";
const LOG = "examples/logs/customer_orders.gz";
const COPIES = {
  [JOB]: "client/media/walkthrough/first_job.py",
  [MEASURED]: "examples/jobs/customer_orders.py",
  [READER]: "examples/pipeline/fares_by_day.py",
  "jobs/clean_trips.py": "examples/pipeline/clean_trips.py",
};

function folderOf(context: vscode.ExtensionContext): string {
  return join(context.globalStorageUri.fsPath, "example");
}

/** As it was shipped: without the fixes, sizes and runs of an earlier walk. */
async function copyExample(context: vscode.ExtensionContext): Promise<void> {
  const folder = folderOf(context);
  await rm(join(folder, ".sparkvet"), { recursive: true, force: true });
  for (const [name, source] of Object.entries(COPIES)) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await copyFile(context.asAbsolutePath(source), join(folder, name));
  }
  await writeFile(join(folder, "sparkvet.json"), "{}\n");
}

/** Beside the walkthrough, which is in the first column. */
function show(context: vscode.ExtensionContext, name: string): Thenable<vscode.TextEditor> {
  return vscode.window.showTextDocument(vscode.Uri.file(join(folderOf(context), name)), {
    viewColumn: vscode.ViewColumn.Two,
    preview: false,
  });
}

async function openAfresh(context: vscode.ExtensionContext, server: Server, names: readonly string[]): Promise<void> {
  const isRepeat = existsSync(folderOf(context));
  await copyExample(context);
  // Nothing watches this folder, so the server would keep the sizes of the earlier walk, and the editor its text.
  if (isRepeat) await server.restart();
  for (const name of names) {
    await show(context, name);
    if (isRepeat) await vscode.commands.executeCommand("workbench.action.files.revert");
  }
}

export function openExample(context: vscode.ExtensionContext, server: Server): Promise<void> {
  return openAfresh(context, server, [JOB]);
}

/** The writer is opened too, since the example is in no folder of the workspace. */
export function openColumnsExample(context: vscode.ExtensionContext, server: Server): Promise<void> {
  return openAfresh(context, server, ["jobs/clean_trips.py", READER]);
}

export async function showMeasuredJob(context: vscode.ExtensionContext): Promise<void> {
  if (!existsSync(folderOf(context))) await copyExample(context);
  await show(context, MEASURED);
}

export async function importExampleRun(context: vscode.ExtensionContext, server: Server): Promise<void> {
  await showMeasuredJob(context);
  await importLogs(server, { logs: [context.asAbsolutePath(LOG)], folder: folderOf(context) }, vscode.ViewColumn.Two);
}

/** Ticks the step about fixes once the example's first finding is gone from its text. */
export function tickingSteps(context: vscode.ExtensionContext): vscode.Disposable {
  return vscode.workspace.onDidChangeTextDocument(({ document }) => {
    const isFixed =
      document.uri.fsPath === vscode.Uri.file(join(folderOf(context), JOB)).fsPath &&
      document.getText().includes("orders.count()");
    if (isFixed) void vscode.commands.executeCommand("setContext", "sparkvet.fixedExample", true);
  });
}
