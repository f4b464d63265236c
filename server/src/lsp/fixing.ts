/** Fixes of an open file, checked by their result. */
import { type CodeAction, MessageType } from "vscode-languageserver";
import { findRule } from "../engine";
import type { Finding, Fix } from "../engine/finding";
import type { SourceDocument, TextEdit } from "../source/document";
import { applyEdits } from "../source/edits";
import { stringAt } from "../source/json";
import { type CellEdit, hasCells, notebookDocument } from "../source/notebook";
import { editFile } from "../source/read";
import { analysesOf } from "../workspace/checker";
import { selectorNamed, selectorsOf } from "../workspace/config/selectors";
import { fixRepeatedly, type FixTarget, tryEdits } from "../workspace/fixing";
import type { Overlay } from "../workspace/project";
import { digest } from "../workspace/store";
import { cellsOf, type OpenFile, overlayOf } from "./buffers";
import { editsBetween, partEdits, workspaceEditOf } from "./edits";
import type { Checked, Session } from "./session";

function textsOf(content: Overlay): string[] {
  if (!("document" in content)) return [content.text];
  const { document } = content;
  return hasCells(document) ? document.cells.map((cell) => document.text.slice(cell.start, cell.end)) : [document.text];
}

/** An open file's content after some edits. */
export function editedOverlay(
  file: OpenFile,
  current: Overlay,
  document: SourceDocument,
  edits: readonly TextEdit[],
): Overlay {
  if (!("document" in current)) return { ...current, text: editFile(current.text, document, edits) };
  const [cells, byCell] = [cellsOf(file), partEdits(file, document, edits)];
  const edited = textsOf(current).map((text, index) => ({
    language: cells[index]?.language,
    text: applyEdits(
      text,
      byCell.filter(({ cell }) => cell === index),
    ),
  }));
  return { document: notebookDocument(file.path, edited, document.databricks) };
}

function targetOf({ analyses: { checker, outcomes } }: Session, file: OpenFile): FixTarget {
  const { path } = file;
  const edit: FixTarget["edit"] = (...given) => editedOverlay(file, ...given);
  const others = analysesOf(outcomes.values()).filter((other) => other.path !== path && other.touches.includes(path));
  return { path, edit, others, levels: checker.project.configurations.levels() };
}

function warn(session: Session, message: string): void {
  session.tell(MessageType.Warning, `Sparkvet: ${message}.`);
}

/** All safe fixes of a file, but for those that the user keeps out of fix-on-save. */
export async function fixAllEdits(session: Session, { file }: Checked): Promise<CellEdit[]> {
  const { checker, baselines } = session.analyses;
  const { path } = file;
  const excluded = session.preferences.fixOnSaveExclude.map(selectorNamed);
  const isAllowed = (finding: Finding): boolean => {
    const rule = findRule(finding.rule);
    return !rule || !selectorsOf(rule).some((selector) => excluded.includes(selector));
  };
  const original = overlayOf(file);
  try {
    const { content, refused } = await fixRepeatedly(checker, original, {
      ...targetOf(session, file),
      unsafe: false,
      choose: (findings) => baselines.newAmong(path, findings, checker.project).filter(isAllowed),
    });
    if (refused.length > 0) warn(session, refused.join("; "));
    const before = textsOf(original);
    return textsOf(content).flatMap((after, cell) => editsBetween(before[cell] ?? "", after, cell));
  } finally {
    checker.project.setOverlay(path, original);
  }
}

/** Names a fix for as long as the text stays as it is. */
export function fixId({ rule, span }: Finding, { edits }: Fix): string {
  return digest(JSON.stringify([rule, span, edits]));
}

async function faultOf(
  session: Session,
  { file, document }: Checked,
  finding: Finding,
  fix: Fix,
): Promise<string | undefined> {
  const { checker, outcomes } = session.analyses;
  const [target, content, analysis] = [targetOf(session, file), overlayOf(file), outcomes.get(file.path)?.analysis];
  if (!analysis) return "the file could not be read";
  try {
    const before = { content, document, state: { analysis, others: target.others } };
    const result = await tryEdits(checker, target, before, fix.edits, fix.onlyEases ? [] : [finding]);
    return typeof result === "string" ? result : undefined;
  } finally {
    checker.project.setOverlay(file.path, content);
  }
}

/** Gives the chosen fix its edit, once its result has been checked. */
export async function resolveFix(session: Session, action: CodeAction, versioned: boolean): Promise<CodeAction> {
  const [uri, id] = [stringAt(action.data, "uri"), stringAt(action.data, "fix")];
  if (uri === undefined) return action;
  const resolved = await session.withChecked(uri, async (checked) => {
    const { file, document, findings } = checked;
    for (const finding of findings) {
      const fix = finding.fixes.find((each) => fixId(finding, each) === id);
      if (!fix) continue;
      const fault = await faultOf(session, checked, finding, fix);
      return fault ?? workspaceEditOf(file, partEdits(file, document, fix.edits), versioned);
    }
    return undefined;
  });
  if (typeof resolved === "object") return { ...action, edit: resolved };
  warn(session, `the fix was left out: ${resolved ?? "the file has changed since it was offered"}`);
  return action;
}
