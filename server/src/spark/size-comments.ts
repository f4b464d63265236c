/** The sizes that `sparkvet: size 50GB` comments give to reads. */
import { type Site } from "../places/site";
import { callsOf } from "../places/timing";
import { nameInComment, writtenSizes } from "../source/size-comment";
import { commentedLines } from "./comments";
import type { TableFacts } from "./data/environment";
import { parseSize } from "./data/sizes";
import type { Driver } from "./driver";

const SIZE_MARK = /sparkvet:\s*size/i;

/** Those on the lines of the statement, or alone on the line above. */
function sizesAt(m: Driver, site: Site): ReturnType<typeof writtenSizes> {
  return writtenSizes(commentedLines(m.host, site, SIZE_MARK)?.text ?? "");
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
