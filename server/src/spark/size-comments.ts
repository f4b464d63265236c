/** The sizes that `sparkvet: size 50GB` comments give to reads. */
import { locationOf, type Site } from "../places/site";
import { callsOf } from "../places/timing";
import { nameInComment, writtenSizes } from "../source/size-comment";
import type { TableFacts } from "./data/environment";
import { parseSize } from "./data/sizes";
import type { Driver } from "./driver";

const SIZE_MARK = /sparkvet:\s*size/i;

/** Those on the lines of the statement, or alone on the line above. */
function sizesAt(m: Driver, site: Site): ReturnType<typeof writtenSizes> {
  const host = site.origin.host ?? site;
  const { document, start, end } = locationOf({ ...host, node: host.statement.node });
  const { text } = document;
  // The comment lies outside the statement, so all of the file counts.
  if (!m.host.mentions(document, SIZE_MARK) || !m.host.document(document.path)) return [];
  const newline = /\r?\n|\r/.exec(text)?.[0] === "\r" ? "\r" : "\n";
  const lineStart = text.lastIndexOf(newline, start) + 1;
  const above = text.slice(text.lastIndexOf(newline, Math.max(lineStart - 2, 0)) + 1, lineStart);
  const lineEnd = text.indexOf(newline, end);
  const own = text.slice(lineStart, Math.min(lineEnd < 0 ? text.length : lineEnd, lineStart + 4000));
  return writtenSizes((/^\s*(#|\/\/|--)/.test(above) ? above : "") + own);
}

/**
 * What is known of the table that is read at `site`. A comment that names it can also stand on a call that leads there.
 * One that names no table may be meant for another of the same statement or function, so it lowers no configured size.
 */
export function factsOfRead(m: Driver, site: Site, target: string | undefined): TableFacts | undefined {
  const configured = target === undefined ? undefined : m.plan.environment.table(target);
  const own = sizesAt(m, site);
  const all = [...callsOf(m.at.timing).flatMap((call) => sizesAt(m, call.site)), ...own];
  const named = all.find(({ table }) => table?.toLowerCase() === nameInComment(target ?? "").toLowerCase());
  const written = named ?? own.find(({ table }) => table === undefined);
  const bytes = written && parseSize(written.size);
  if (bytes === undefined || (!named && bytes < (configured?.bytes ?? 0))) return configured;
  return { ...configured, bytes, rows: undefined };
}
