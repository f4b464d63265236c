/** Judges fixes by what comes of them. */
import type { Span, TextEdit } from "../source/document";
import type { FileAnalysis } from "./analysis";
import type { Finding, RuleLevels } from "./finding";
import { mergeAnalyses } from "./merge";

/** A file in one state: its own analysis, and those of the files that use it. */
export interface FileState {
  readonly analysis: FileAnalysis;
  readonly others: readonly FileAnalysis[];
}

export function findingsOf({ analysis, others }: FileState, levels: RuleLevels): Finding[] {
  return mergeAnalyses([analysis, ...others], levels).get(analysis.path) ?? [];
}

/** At each rule's own level: a fix may not break a job because the rule that would say so is not selected. */
function errorsOf({ analysis, others }: FileState): Finding[] {
  const all = mergeAnalyses([analysis, ...others], () => "default");
  return [...all.values()].flat().filter(({ severity }) => severity === "error");
}

function unparsed({ analysis, others }: FileState): number {
  const gaps = [analysis, ...others].flatMap((each) => each.gaps ?? []);
  return analysis.syntaxErrors + gaps.filter(({ kind }) => kind === "sql-statement").length;
}

/** Where an offset can be after the edits: in one place, or anywhere in the text that has replaced it. */
function moved(offset: number, edits: readonly TextEdit[]): Span {
  let shift = 0;
  for (const { start, end, text } of edits) {
    if (start > offset) break;
    if (end > offset) return { start: start + shift, end: start + shift + text.length };
    shift += text.length - (end - start);
  }
  return { start: offset + shift, end: offset + shift + 1 };
}

/** Why `edits`, which are sorted, and were to end the findings `ended`, must be taken back; undefined if they hold. */
export function faultOfFixes(
  before: FileState,
  after: FileState,
  edits: readonly TextEdit[],
  ended: readonly Finding[],
  levels: RuleLevels,
): string | undefined {
  if (after.analysis.skipped !== undefined || unparsed(after) > unparsed(before)) return "the result would not parse";
  const known = new Set(errorsOf(before).map(({ path, message }) => path + message));
  const added = errorsOf(after).find(({ path, message }) => !known.has(path + message));
  if (added) return `the result would have a new error (${added.rule})`;
  const left = findingsOf(after, levels);
  const stays = ended.some(({ rule, span }) => {
    const { start, end } = moved(span.start, edits);
    return left.some((each) => each.rule === rule && start <= each.span.start && each.span.start < end);
  });
  return stays ? "the finding would still be there" : undefined;
}
