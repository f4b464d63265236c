/** Holds texts of SQL, and patterns, against the faults that are sure. */
import { HOLE, type Unparsed } from "../../frontends/ir";
import {
  type Breakage,
  breakageIn,
  oldSyntaxIn,
  placeholdersIn,
  secondStatementIn,
} from "../../frontends/sql/breakages";
import { locateInString } from "../../interpreter/strings";
import type { Invocation, Str } from "../../interpreter/values";
import type { Location, Site } from "../../places/site";
import type { Span } from "../../source/document";
import { isCrossed, targetVersion } from "../data/environment";
import type { Driver } from "../driver";
import { noteMistake } from "./note";

function note(m: Driver, site: Site, text: Str, breakage: Breakage, doubt?: string): void {
  noteMistake(
    m,
    { name: "sql", site },
    { is: "sql", problem: breakage.problem, doubt },
    locateInString(text, breakage),
  );
}

/** `${name}` is filled in by Spark or by a platform, and a hole by the program. */
function isWhole(text: string): boolean {
  return !text.includes(HOLE) && !/\$[{A-Za-z_]|\{[{%]/.test(text);
}

function checkPlaceholders(m: Driver, site: Site, text: Str): boolean {
  const isVariable = (name: string): boolean => m.at.scope.find(name) !== undefined;
  const left = placeholdersIn(text.text).find(({ name, quoted }) => !quoted || isVariable(name));
  if (!left || !m.api.python) return left !== undefined;
  const problem = `\`{${left.name}}\` reaches Spark as it stands. Put an \`f\` before the string.`;
  note(
    m,
    site,
    text,
    { ...left, problem },
    left.quoted ? "it is inside quotes, so the query runs, on that very text" : undefined,
  );
  return true;
}

/** `locate` finds a span of `text` in its file. */
export function checkOldSyntax(
  m: Driver,
  site: Site,
  text: () => string,
  locate: (span: Span) => Location | undefined,
): void {
  const { environment } = m.plan;
  for (const { since, effect, instead, ...span } of targetVersion(environment) === undefined ? [] : oldSyntaxIn(text()))
    if (isCrossed(environment, since))
      noteMistake(m, { name: "sql", site }, { is: "old-sql", since, effect, instead }, locate(span));
}

/** The text of `spark.sql`, or of an expression. `errors` are the places that did not parse. */
export function checkSqlText(m: Driver, site: Site, text: Str, errors: readonly Unparsed[], isScript: boolean): void {
  checkOldSyntax(
    m,
    site,
    () => text.text,
    (span) => locateInString(text, span),
  );
  // A text that was cut, or read from a file, may have been changed in ways that we did not follow.
  if (text.cutUp || m.at.closure || text.pieces.some(({ at }) => at && /\.(sql|hql)$/i.test(at.document.path))) return;
  const { node } = site;
  const isFilledBySpark = node.kind === "call" && isScript && node.arguments.length > 1;
  if ((!isFilledBySpark && checkPlaceholders(m, site, text)) || !isWhole(text.text)) return;
  const broken = errors.flatMap((error) => (error.fault && breakageIn(text.text, error, error.fault)) ?? []);
  const first = broken[0] ?? (isScript ? secondStatementIn(text.text) : undefined);
  if (first) note(m, site, text, first);
}

/** A statement of a file or a cell that did not parse. */
export function checkSqlFile(m: Driver, site: Site, error: Unparsed): void {
  const at = site.origin.locate(error);
  const text = at.document.text.slice(at.start, at.end);
  const fault = error.fault && { start: error.fault.start - error.start, end: error.fault.end - error.start };
  const isPlain = isWhole(text) && !text.includes("{") && !/^\s*(--|#|\/\/) ?MAGIC/m.test(text);
  const breakage = fault && isPlain ? breakageIn(text, { start: 0, end: text.length }, fault) : undefined;
  if (!breakage) return;
  const marked = { ...at, start: at.start + breakage.start, end: at.start + breakage.end };
  noteMistake(m, { name: "sql", site }, { is: "sql", problem: breakage.problem }, marked);
}

/** In an f-string, the count in `[0-9]{4}` is a field, and comes out as the digit 4. */
export function checkPatterns(m: Driver, call: Invocation): void {
  for (const { value } of call.args) {
    for (const { text, at } of value.kind === "string" && value.pieces.length > 1 ? value.pieces : []) {
      if (!at || !/(\]|\\[dwsDWS])$/.test(text)) continue;
      const [count] = /^\{([2-9]|[1-9]\d+|\d+,\s*\d*)\}/.exec(at.document.text.slice(at.end, at.end + 12)) ?? [];
      if (count === undefined) continue;
      const problem = `The string's formatting takes \`${count}\` for a field, so the pattern loses its count. Write \`{${count}}\`.`;
      const doubt = "Spark runs the pattern, which then matches other text";
      noteMistake(m, call, { is: "sql", problem, doubt }, { ...at, start: at.end, end: at.end + count.length });
    }
  }
}
