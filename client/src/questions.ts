/** The texts that VS Code can ask the user for, and the protocol cannot. */
import * as vscode from "vscode";
import type { ExecuteCommandSignature } from "vscode-languageclient";
import { DESCRIBE_COLUMNS, GIVE_SIZE, SIZE_FORM, type Source } from "../../server/src/lsp/protocol";

function askForSize(name: string): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    ignoreFocusOut: true,
    title: `Size of ${name} on disk`,
    placeHolder: "50GB",
    validateInput: (text) => (SIZE_FORM.test(text.trim()) ? undefined : "Write a number and a unit, such as 50GB."),
  });
}

/** An input box has one line, so what has several comes from the clipboard. */
async function askForColumns(name: string): Promise<string | undefined> {
  const title = `Columns of ${name}`;
  const paste = { label: "Paste from the clipboard", description: "what printSchema or DESCRIBE printed, or DDL" };
  const way = await vscode.window.showQuickPick([paste, { label: "Type them", description: "as DDL" }], { title });
  if (way === paste) return vscode.env.clipboard.readText();
  return way && vscode.window.showInputBox({ title, placeHolder: "id bigint, tags array<string>" });
}

/** Stands before the server's commands, and fills in what they lack. */
export async function asking(command: string, given: unknown[], next: ExecuteCommandSignature): Promise<unknown> {
  const source = given[0] as (Source & { size?: string; text?: string }) | undefined;
  if (source && command === DESCRIBE_COLUMNS) {
    const text = source.text ?? (await askForColumns(source.name));
    return text === undefined ? undefined : next(command, [{ ...source, text }]);
  }
  if (!source || command !== GIVE_SIZE) return next(command, given);
  const size = source.size ?? (await askForSize(source.name));
  if (size === undefined) return undefined;
  // A key that is already true when the walkthrough first opens never ticks its step.
  for (const value of [true, false]) await vscode.commands.executeCommand("setContext", "sparkvet.gaveSize", value);
  return next(command, [{ ...source, size }]);
}

/** Runs `work`, and saves the files that it changes and that had no unsaved changes before. */
export async function saving(work: () => Thenable<unknown>): Promise<void> {
  const unsaved = new Set(vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty));
  await work();
  for (const document of vscode.workspace.textDocuments)
    if (document.isDirty && !unsaved.has(document)) await document.save();
}
