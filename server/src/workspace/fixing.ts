import { applyFixes, faultOfFixes, type FileAnalysis, type FileState, findingsOf, firstFix } from "../engine";
import type { Finding, RuleLevels } from "../engine/finding";
import type { SourceDocument, TextEdit } from "../source/document";
import { fingerprintOf } from "./accepted";
import { analysesOf, type Checker, type Outcome } from "./checker";
import { reasonOf } from "./errors";
import type { Overlay } from "./project";

export interface FixTarget {
  readonly path: string;
  readonly levels: RuleLevels;
  /** The analyses of other files that touch this one. */
  readonly others: readonly FileAnalysis[];
  /** The file's content after some edits. */
  readonly edit: (current: Overlay, document: SourceDocument, edits: readonly TextEdit[]) => Overlay;
}

export interface FixRequest extends FixTarget {
  readonly unsafe: boolean;
  /** Narrows down which findings are fixed. */
  readonly choose: (findings: Finding[], document: SourceDocument) => Finding[];
}

export interface FixResult {
  readonly content: Overlay;
  readonly fixed: readonly Finding[];
  /** Fixes that were tried and taken back, with the reason. */
  readonly refused: readonly string[];
}

/** A fix can uncover another finding; real files settle in two or three rounds that leave no fewer than they found. */
const MOST_IDLE_ROUNDS = 25;

/** Makes `content` the file's overlay, and analyses it. What other files say about it is tied to its offsets. */
async function stateOf(
  checker: Checker,
  content: Overlay,
  { path, others }: FixTarget,
): Promise<FileState | undefined> {
  checker.project.setOverlay(path, content);
  const { analysis } = await checker.check(path);
  const again: Outcome[] = [];
  for (const other of others) again.push(await checker.check(other.path));
  return analysis && { analysis, others: analysesOf(again) };
}

interface Standing {
  readonly content: Overlay;
  readonly document: SourceDocument;
  readonly state: FileState;
}

/** What the edits make of the file, or why they must not be made. The overlay is left at the result that counts. */
export async function tryEdits(
  checker: Checker,
  target: FixTarget,
  before: Standing,
  edits: readonly TextEdit[],
  ended: readonly Finding[],
): Promise<Standing | string> {
  let fault: string | undefined;
  try {
    const content = target.edit(before.content, before.document, edits);
    const state = await stateOf(checker, content, target);
    const document = checker.project.document(target.path);
    fault = state && faultOfFixes(before.state, state, edits, ended, target.levels);
    if (state && document && fault === undefined) return { content, document, state };
  } catch (error) {
    fault = reasonOf(error);
  }
  checker.project.setOverlay(target.path, before.content);
  return fault ?? "the result could not be read";
}

/** Fixes until nothing is left to fix, and leaves the result as the project's overlay. Writes nothing. */
export async function fixRepeatedly(checker: Checker, content: Overlay, request: FixRequest): Promise<FixResult> {
  const { path, levels, unsafe, others } = request;
  checker.project.setOverlay(path, content);
  const [{ analysis }, document] = [await checker.check(path), checker.project.document(path)];
  if (!analysis || !document) return { content, fixed: [], refused: [] };
  let now: Standing = { content, document, state: { analysis, others } };
  const fixed: Finding[] = [];
  const refused = new Map<string, string>();
  // A batch that fails is halved until the one fix to blame is found, and grows again from there.
  let batch = Infinity;
  let fewest = Infinity;
  for (let idle = 0; idle < MOST_IDLE_ROUNDS;) {
    const { document, state } = now;
    const keyOf = (finding: Finding): string => finding.rule + fingerprintOf(finding, document);
    const open = request
      .choose(findingsOf(state, levels), document)
      .filter((finding) => firstFix(finding, unsafe) && (refused.size === 0 || !refused.has(keyOf(finding))));
    const applied = applyFixes(document.text, open.slice(0, batch), { unsafe });
    const [first, second] = applied.fixed;
    if (!first) break;
    const ended = applied.fixed.filter((finding) => !firstFix(finding, unsafe)?.onlyEases);
    const result = await tryEdits(checker, request, now, applied.edits, ended);
    if (typeof result !== "string") {
      now = result;
      fixed.push(...applied.fixed);
      if (batch >= open.length && open.length >= fewest) idle++;
      fewest = Math.min(fewest, open.length);
      batch *= 2;
    } else if (second) batch = Math.ceil(applied.fixed.length / 2);
    else refused.set(keyOf(first), `the fix for ${first.rule} in line ${first.range.line} was left out: ${result}`);
  }
  return { content: now.content, fixed, refused: [...refused.values()] };
}
