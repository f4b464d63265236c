import { faultOfColumns } from "../columns/ddl";
import type { Program } from "../frontends/ir";
import { focusOf, type Location } from "../places/site";
import { COLUMNS_COMMENTS } from "../source/columns-comment";
import type { Range, SourceDocument, Span } from "../source/document";
import { SIZE_COMMENTS, writtenSizes } from "../source/size-comment";
import type { BuiltPlan } from "../spark/build-plan";
import type { FileAnalysis, Gap } from "./analysis";

const UNMARKED_SQL = 'not marked as Spark SQL: add it to "sql" in the configuration';

function unread(limit: string | undefined): string {
  return `this SQL statement could not be read${limit === undefined ? "" : `, since ${limit}`}`;
}

/** A parser reports one mistake in several pieces. Those that share a line become one. */
function joinedByLine(document: SourceDocument, spans: readonly Span[]): Range[] {
  const ranges: Range[] = [];
  for (const span of spans.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const range = document.locate(span);
    const last = ranges.at(-1);
    if (!last || last.cell !== range.cell || last.endLine < range.line) ranges.push(range);
    else if (range.endLine > last.endLine)
      ranges[ranges.length - 1] = { ...last, endLine: range.endLine, endColumn: range.endColumn };
  }
  return ranges;
}

function unparsed(document: SourceDocument, programs: readonly Program[]): Gap[] {
  const { path } = document;
  return document.units
    .filter((unit) => unit.language !== "settings")
    .flatMap((unit, index): Gap[] => {
      const errors = programs[index]?.errors ?? [];
      if (unit.language === "sql")
        return errors.map(({ start, end, limit }) => {
          const range = document.locate({ start: unit.start + start, end: unit.start + end });
          return { kind: "sql-statement", path, range, reason: unread(limit) };
        });
      return joinedByLine(document, errors).map((range) => {
        const extent = range.endLine > range.line ? `lines ${range.line} to ${range.endLine} do` : "this line does";
        return { kind: "syntax-error", path, range, reason: `${extent} not parse` };
      });
    });
}

function malformedSizeComments(document: SourceDocument): Gap[] {
  if (!/sparkvet:/i.test(document.text)) return [];
  return [...document.text.matchAll(SIZE_COMMENTS)]
    .filter(([comment]) => writtenSizes(comment).length === 0)
    .map(({ 0: comment, index }) => ({
      kind: "size-comment",
      path: document.path,
      range: document.locate({ start: index, end: index + comment.length }),
      reason: "this size comment is ignored: write a number and a unit, as in `sparkvet: size 40KB`",
    }));
}

function malformedColumnsComments(document: SourceDocument): Gap[] {
  if (!/sparkvet:/i.test(document.text)) return [];
  return [...document.text.matchAll(COLUMNS_COMMENTS)].flatMap(({ 0: comment, 1: ddl = "", index }) => {
    const fault = faultOfColumns(ddl);
    return fault === undefined
      ? []
      : gapAt(
          { document, start: index, end: index + comment.length },
          "columns-comment",
          `this comment is ignored: ${fault}`,
        );
  });
}

function gapAt(at: Location, kind: Gap["kind"], reason: string): Gap {
  return { kind, path: at.document.path, range: at.document.locate(at), reason };
}

/** What a file's text, its programs and its plan show to be unchecked, in the file or in those that it uses. */
export function gapsIn(
  document: SourceDocument,
  programs: readonly Program[],
  { unreadSql, unfollowed, unfollowedRuns }: BuiltPlan,
): Gap[] {
  const { broken } = document;
  return [
    ...unparsed(document, programs),
    ...(broken ? [gapAt({ document, start: broken.offset, end: broken.offset }, "syntax-error", broken.reason)] : []),
    ...malformedSizeComments(document),
    ...malformedColumnsComments(document),
    ...unfollowedRuns.map((at) =>
      gapAt(at, "run", "the notebook that this runs is not in the project, so its names are not known"),
    ),
    ...unreadSql.map((at) => gapAt(at, "sql-statement", unread(at.limit))),
    ...unfollowed.map((site) =>
      gapAt(
        focusOf(site),
        "budget",
        "this call runs too much code to follow it all, so its functions were checked only by themselves",
      ),
    ),
  ];
}

/** The gaps in the analysed files, each once and in order. An SQL file that some code runs needs no mark. */
export function gapsOf(analyses: readonly FileAnalysis[]): Gap[] {
  const analysed = new Set(analyses.map(({ path }) => path));
  const run = new Set(analyses.flatMap(({ sqlFiles = [] }) => sqlFiles));
  const all = analyses.flatMap(({ path, ignored, gaps = [] }): readonly Gap[] =>
    ignored === "unmarked-sql" && !run.has(path) ? [{ kind: ignored, path, reason: UNMARKED_SQL }] : gaps,
  );
  const placeOf = ({ range }: Gap): number => (range?.cell ?? 0) * 1e8 + (range?.line ?? 0);
  const distinct = new Map(all.map((gap) => [`${gap.kind} ${placeOf(gap)} ${gap.path}`, gap]));
  return [...distinct.values()]
    .filter(({ path }) => analysed.has(path))
    .sort((a, b) => (a.path === b.path ? placeOf(a) - placeOf(b) : a.path < b.path ? -1 : 1));
}

/** How many of the files were checked: neither refused, nor left alone as not Spark's. */
export function countChecked(analyses: readonly FileAnalysis[]): number {
  const run = new Set(analyses.flatMap(({ sqlFiles = [] }) => sqlFiles));
  return analyses.filter(({ path, skipped, ignored }) => skipped === undefined && (!ignored || run.has(path))).length;
}
