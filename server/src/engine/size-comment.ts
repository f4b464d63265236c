import { lineEndOf, lineStartAt } from "../fixes/layout";
import type { SourceDocument, TextEdit } from "../source/document";
import { nameInComment } from "../source/size-comment";
import { commentAbove, lineAbove, markerAt, MARKERS } from "./comments";

/** The edit that gives a size to a table of the statement at `offset`: a comment above it. */
export function sizeCommentEdit(
  document: SourceDocument,
  offset: number,
  size: string,
  table: string | undefined,
): TextEdit | undefined {
  const { text } = document;
  const unit = document.units.find(({ start, end }) => start <= offset && offset <= end);
  if (!unit || unit.language === "settings") return undefined;
  const words = `sparkvet: size ${size}${table === undefined ? "" : ` for \`${nameInComment(table)}\``}`;
  const at = lineStartAt(text, offset);
  // Each of our comments holds only for the line right below it, so they share a line.
  const above = lineAbove(text, at);
  if ((markerAt(text, above, "ignore") ?? markerAt(text, above, "size")) === undefined)
    return commentAbove(text, unit, at, words);
  const end = lineEndOf(text, above);
  return { start: end, end, text: `  ${MARKERS[unit.language]} ${words}` };
}
