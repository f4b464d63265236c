import * as vscode from "vscode";
import { FIX_ALL, GIVE_SIZE, type Place, SIZE_ANSWERS } from "../../server/src/lsp/protocol";
import { checkWorkspace } from "./checkWorkspace";
import { ClosedNotebooks } from "./closedNotebooks";
import { importExampleRun, openColumnsExample, openExample, showMeasuredJob, tickingSteps } from "./example";
import type { Row } from "./findingRows";
import { importRun } from "./importRun";
import { compareRuns, provideComparisons, removeRun, showRun } from "./keptRuns";
import { reveal } from "./places";
import { PlanView } from "./planView";
import { saving } from "./questions";
import { Server } from "./server";
import { showOnlyNew, SideBar } from "./sideBar";
import { StatusItem } from "./status";

let server: Server | undefined;

async function explain(extension: vscode.Uri, rule: string | undefined): Promise<void> {
  const name = rule !== undefined && /^[a-z-]+$/.test(rule) ? rule : "README";
  await vscode.commands.executeCommand(
    "markdown.showPreview",
    vscode.Uri.joinPath(extension, "docs/rules", `${name}.md`),
  );
}

async function askForSize({ source }: Row): Promise<void> {
  const choices = SIZE_ANSWERS.map(({ title, size }) => ({ label: title, description: size }));
  const answer = await vscode.window.showQuickPick(choices, { title: source?.name });
  if (answer) await saving(() => vscode.commands.executeCommand(GIVE_SIZE, { ...source, size: answer.description }));
}

async function fixAll(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  const actions =
    document &&
    (await vscode.commands.executeCommand<vscode.CodeAction[]>(
      "vscode.executeCodeActionProvider",
      document.uri,
      new vscode.Range(0, 0, 0, 0),
      FIX_ALL,
    ));
  const edit = actions?.[0]?.edit;
  if (edit) await vscode.workspace.applyEdit(edit);
  else
    void vscode.window.showInformationMessage(
      "Sparkvet has no safe fix for this file. The lightbulb of a finding offers the others.",
    );
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("Sparkvet", { log: true });
  const status = new StatusItem();
  const closedNotebooks = new ClosedNotebooks();
  const running = (server = new Server(context, output, status, closedNotebooks));
  const sideBar = new SideBar(running, context.workspaceState);
  const planView = new PlanView(context.extensionUri, running);
  const commands: Record<string, (given: never) => unknown> = {
    checkWorkspace: () => checkWorkspace(running),
    importRun: (log) => importRun(running, log),
    removeRun: (row?: Row) => removeRun(running, row),
    compareRuns: (row?: Row) => compareRuns(running, row),
    showRun: (row?: Row) => showRun(running, row),
    showPlan: () => planView.show(),
    fixAll,
    explain: (given?: string | Row) => explain(context.extensionUri, typeof given === "object" ? given.rule : given),
    giveSize: askForSize,
    reveal: (place: Place) => reveal(place),
    groupByRule: () => sideBar.groupBy("rule"),
    groupByFile: () => sideBar.groupBy("file"),
    showOnlyNew: () => showOnlyNew(true),
    showAll: () => showOnlyNew(false),
    openExample: () => openExample(context, running),
    openColumnsExample: () => openColumnsExample(context, running),
    showExamplePlan: async () => {
      await showMeasuredJob(context);
      return planView.show();
    },
    importExampleRun: () => importExampleRun(context, running),
    showOutput: () => output.show(true),
    restart: () => running.restart(),
  };
  context.subscriptions.push(
    output,
    status,
    planView,
    sideBar,
    closedNotebooks,
    tickingSteps(context),
    provideComparisons(running),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(`sparkvet.${name}`, run)),
  );
  await running.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
