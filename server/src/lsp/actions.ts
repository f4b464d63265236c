import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
  type Position,
} from "vscode-languageserver";
import { suppressionEdit } from "../engine";
import type { Finding } from "../engine/finding";
import type { TextEdit } from "../source/document";
import { sizeActions, tableActions, turnOffActions } from "./answers";
import { cellsOf, offsetIn } from "./buffers";
import { diagnosticOf } from "./diagnostics";
import { partEdits, workspaceEditOf } from "./edits";
import { fixAllEdits, fixId } from "./fixing";
import { FIX_ALL, FIX_NOTEBOOK } from "./protocol";
import type { Checked, Session } from "./session";

function quickFixes(
  session: Session,
  { file, document }: Checked,
  findings: readonly Finding[],
  versioned: boolean,
): CodeAction[] {
  const action = (finding: Finding, title: string, edits: readonly TextEdit[], isPreferred = false): CodeAction[] => {
    try {
      const edit = workspaceEditOf(file, partEdits(file, document, edits), versioned);
      const diagnostics = [diagnosticOf(finding, session.buffers, session.pageOf)];
      return edits.length > 0 ? [{ title, kind: CodeActionKind.QuickFix, diagnostics, isPreferred, edit }] : [];
    } catch {
      // An edit that reaches outside its cell is not offered.
      return [];
    }
  };
  // VS Code lists the actions that name a diagnostic first, so the order holds only if all do.
  const forAll = (actions: CodeAction[]): CodeAction[] =>
    actions.map((each) => ({
      ...each,
      diagnostics: findings.map((finding) => diagnosticOf(finding, session.buffers, session.pageOf)),
    }));
  // An editor that can ask for the edit later gets it once the fix is chosen, and has been checked.
  const resolves = session.client.textDocument?.codeAction?.resolveSupport?.properties.includes("edit") === true;
  const fixes = (dropRows: boolean): CodeAction[] =>
    findings.flatMap((finding) =>
      finding.fixes
        .filter((fix) => Boolean(fix.dropsRows) === dropRows)
        .flatMap((fix, index) => {
          const isSafe = fix.safety === "safe";
          const offered = action(
            finding,
            isSafe ? fix.title : `${fix.title} (unsafe)`,
            fix.edits,
            isSafe && index === 0,
          );
          const data = { uri: file.parts[0]?.uri ?? file.uri, fix: fixId(finding, fix) };
          return resolves ? offered.map((each) => ({ ...each, edit: undefined, data })) : offered;
        }),
    );
  const suppressions = findings.flatMap((finding) =>
    (["line", "file"] as const).flatMap((scope) => {
      const edit = suppressionEdit(document, finding, scope);
      return action(
        finding,
        `Ignore ${finding.rule} ${scope === "line" ? "here" : "in this file"}`,
        edit ? [edit] : [],
      );
    }),
  );
  return [
    ...fixes(false),
    ...forAll(sizeActions(session, findings)),
    ...suppressions.filter((one, index) => suppressions.findIndex((other) => other.title === one.title) === index),
    ...forAll(turnOffActions(findings)),
    ...fixes(true),
  ];
}

export async function codeActions(
  session: Session,
  checked: Checked,
  params: CodeActionParams,
  versioned: boolean,
): Promise<CodeAction[]> {
  const { file, findings } = checked;
  const { only, triggerKind } = params.context;
  const asksFor = (kind: string): boolean => only?.some((wanted) => `${kind}.`.startsWith(`${wanted}.`)) === true;
  const actions: CodeAction[] = [];
  if (!only?.length || asksFor(CodeActionKind.QuickFix)) {
    const isAfter = (a: Position, b: Position): boolean => (a.line - b.line || a.character - b.character) > 0;
    const touched = findings.filter((finding) => {
      const { uri, range } = session.buffers.locate(file.path, finding.range);
      return (
        uri === params.textDocument.uri &&
        !isAfter(range.start, params.range.end) &&
        !isAfter(params.range.start, range.end)
      );
    });
    actions.push(...quickFixes(session, checked, touched, versioned));
    actions.push(
      ...(await tableActions(
        session,
        file.path,
        offsetIn(file, checked.document, params.textDocument.uri, params.range.start),
      )),
    );
  }
  // On save, an editor asks every cell at once. Each would get the edits of the whole notebook, so only one does.
  const speaker = file.parts[cellsOf(file).findIndex(({ language }) => language !== undefined)];
  const isRepeat =
    speaker && triggerKind === CodeActionTriggerKind.Automatic && speaker.uri !== params.textDocument.uri;
  const kind = file.notebook && asksFor(FIX_NOTEBOOK) ? FIX_NOTEBOOK : asksFor(FIX_ALL) && !isRepeat && FIX_ALL;
  // A broken configuration counts as empty, so it no longer says which files and rules to leave alone.
  const mayFixAll = kind && !session.analyses.checker.project.configurations.isBroken(file.path);
  if (mayFixAll && findings.some((finding) => finding.fixes.some((fix) => fix.safety === "safe"))) {
    const edits = await fixAllEdits(session, checked);
    if (edits.length > 0)
      actions.push({
        title: "Apply all safe Sparkvet fixes",
        kind,
        edit: workspaceEditOf(file, edits, versioned),
      });
  }
  return actions;
}
