import type { Host } from "../interpreter/machine";
import { locationOf, type Site } from "../places/site";
import type { SourceDocument } from "../source/document";

const LINES_ABOVE = 3;
/** How far from a statement's start its comments are looked for. */
const REACH = 1500;
const MAX_LINES_LENGTH = 20_000;
const COMMENT = /(?:^|\s)(?:#(?! MAGIC)|\/\/|--)\s(.*)$/;

/** The comments in the statement at `site` and right above it; nothing if the file does not match `pattern`. */
export function commentsAt(host: Host, site: Site, pattern: RegExp): string {
  const outer = site.origin.host ?? site;
  const { node } = outer.statement;
  const { document, start, end } = locationOf({ ...outer, node });
  // A comment lies outside the statement, so all of the file counts.
  if (!host.mentions(document, pattern) || !host.document(document.path)) return "";
  const last = node.kind === "branch" || node.kind === "loop" ? locationOf(outer).end : end;
  const linesOf = (from: number, to: number): string[] => document.text.slice(Math.max(from, 0), to).split(/\r\n?|\n/);
  const above = linesOf(start - REACH, start).slice(-LINES_ABOVE - 1, -1);
  const heading = above.slice(above.findLastIndex((line) => !/^\s*(#|\/\/|--)/.test(line)) + 1);
  const own = linesOf(start, Math.min(last, start + REACH));
  const [rest = ""] = linesOf(last, last + REACH);
  return [...heading, ...own, rest].map((line) => COMMENT.exec(line)?.[1] ?? "").join(" ");
}

/**
 * The lines of the statement at `site`, up to `end` if that is given, with a comment that stands alone above them.
 * Undefined if the file does not match `mark`.
 */
export function commentedLines(
  host: Host,
  site: Site,
  mark: RegExp,
  until?: number,
): { document: SourceDocument; start: number; text: string } | undefined {
  const outer = site.origin.host ?? site;
  if (outer.origin.document && !host.mentions(outer.origin.document, mark)) return undefined;
  const { document, start, end } = locationOf({ ...outer, node: outer.statement.node });
  const { text } = document;
  // The comment lies outside the statement, so all of the file counts.
  if (!host.document(document.path)) return undefined;
  const newline = /\r?\n|\r/.exec(text)?.[0] === "\r" ? "\r" : "\n";
  const lineStart = text.lastIndexOf(newline, start) + 1;
  const above = text.lastIndexOf(newline, Math.max(lineStart - 2, 0)) + 1;
  const from = /^\s*(#|\/\/|--)/.test(text.slice(above, lineStart)) ? above : lineStart;
  const lineEnd = text.indexOf(newline, until === undefined ? end : start + text.slice(start, until).trimEnd().length);
  return {
    document,
    start: from,
    text: text.slice(from, Math.min(lineEnd < 0 ? text.length : lineEnd, lineStart + MAX_LINES_LENGTH)),
  };
}
