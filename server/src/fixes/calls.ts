/** Changes to one call in a chain. */
import { literalOf } from "../frontends/constants";
import type { Call, Clause } from "../frontends/ir";
import type { Location, Site } from "../places/site";
import { isOneOf } from "../source/tags";
import { need, type Draft } from "./draft";
import { spellFunction } from "./imports";
import type { Code } from "./intent";
import { lineEndOf, lineStartAt, marginBefore, newlineOf } from "./layout";
import { memberAt, Printer } from "./print";
import { removeStatement } from "./statements";

const SQL_CLAUSES: Readonly<Record<string, string | undefined>> = {
  sortWithinPartitions: "SORT BY",
  partitionBy: "PARTITIONED BY",
  byName: "BY NAME",
  try_cast: "TRY_CAST",
};

function callAt({ node }: Site): Call {
  return need(node.kind === "call" && node);
}

function clauseAt({ node }: Site): Clause {
  return need(node.kind === "clause" && node);
}

function sqlKeywords(draft: Draft, site: Site, name: string): string {
  const { start, end } = draft.locate(site, clauseAt(site).keywords);
  const keywords = need(SQL_CLAUSES[name]);
  // A cast can also be written as `::`.
  need(/^[a-z]/i.test(draft.text.slice(start, end)) && (name !== "try_cast" || end - start === "cast".length));
  return /[A-Z]/.test(draft.text.slice(start, end)) ? keywords : keywords.toLowerCase();
}

/** The dot before a member's name; Scala's infix calls have none. */
function dotOf(draft: Draft, site: Site): number {
  const { nameSpan } = memberAt(site);
  let dot = draft.locate(site, nameSpan).start - 1;
  while (/[\s\\]/.test(draft.text.charAt(dot))) dot--;
  return need(
    draft.text[dot] === "." &&
      draft.commentsIn({ start: lineStartAt(draft.text, dot), end: nameSpan.start }).length === 0 &&
      dot,
  );
}

export function renameCall(draft: Draft, site: Site, name: string, operands: readonly Code[] | undefined): void {
  const span = draft.locate(site, site.node.kind === "clause" ? site.node.keywords : memberAt(site).nameSpan);
  if (site.origin.language === "sql") draft.replace(span, sqlKeywords(draft, site, name));
  else if (!operands) draft.replace(span, name);
  else {
    dotOf(draft, site);
    const bare = site.origin.language === "scala" && name === "isEmpty";
    draft.replace(
      { start: span.start, end: site.node.end },
      bare ? name : `${name}(${new Printer(draft, site).all(operands)})`,
    );
  }
}

export function streamRows(draft: Draft, site: Site, loop: Site, rdd: boolean): void {
  // What Scala yields from an iterator is one too: it is computed late, and can be read once.
  need(loop.node.kind !== "loop" || !loop.node.yields);
  renameCall(draft, site, "toLocalIterator", rdd ? undefined : []);
  if (site.origin.language !== "scala") return;
  if (rdd) {
    // An RDD's is declared with no brackets.
    draft.replace({ start: memberAt(site).nameSpan.end, end: site.node.end }, "");
    return;
  }
  // A Dataset gives a Java iterator. This is the one conversion that Scala 2.11, 2.12 and 2.13 all have.
  draft.insert(draft.locate(site).start, "scala.collection.JavaConverters.asScalaIteratorConverter(");
  draft.insert(site.node.end, ").asScala");
}

export function setNumber(draft: Draft, site: Site, from: number, to: number): void {
  const code = draft.programs.filter(({ language }) => language === site.origin.language).map(({ body }) => body);
  // SQL has no constants, so its number is at the site.
  const written = site.origin.language === "sql" ? site.node : need(literalOf(site.node, code));
  need(written.kind !== "literal" || written.value === from);
  draft.replace(draft.locate(site, written), String(to));
}

export function reduceByKey(draft: Draft, site: Site, reduction: Site): void {
  const { start, end } = need(callAt(reduction).arguments[0]);
  const name = need(
    /^(?:_\.|lambda (\w+): (?=\w+\(\1\)$))?(sum|min|max)(?:\(\w+\))?$/.exec(draft.text.slice(start, end))?.[2],
  );
  need(memberAt(reduction).object === site.node && (site.node.kind !== "call" || site.node.arguments.length === 0));
  const combine =
    site.origin.language === "scala"
      ? `_ ${name === "sum" ? "+" : name} _`
      : name === "sum"
        ? "lambda a, b: a + b"
        : name;
  draft.replace(
    { start: draft.locate(site, memberAt(site).nameSpan).start, end: reduction.node.end },
    `reduceByKey(${combine})`,
  );
}

function removeClause(draft: Draft, site: Site): void {
  const { text } = draft;
  let { start, end } = draft.locate(site);
  // Without a marker or a slot of a format, the arguments after it would shift.
  need(!/--|\/\*(?!\+)|\?|%[sd]|\{\}/.test(text.slice(start, end)));
  const [before, after] = [text.slice(Math.max(start - 200, 0), start), text.slice(end, end + 200)];
  const [opening, closing] = [/\/\*\+\s*$/.exec(before), /^\s*\*\/[ \t]?/.exec(after)];
  if (opening && closing) [start, end] = [start - opening[0].length, end + closing[0].length];
  else if (/^\s*,/.test(after) && /\/\*\+[^*]*$/.test(before)) end += /^\s*,\s*/.exec(after)?.[0].length ?? 0;
  else start -= (closing ? /[\s,]*$/ : /[ \t]*$/).exec(before)?.[0].length ?? 0;
  draft.replace({ start, end }, /^\w\w$|^\w\*$/.test(text.charAt(start - 1) + text.charAt(end)) ? " " : "");
}

export function removeCall(draft: Draft, site: Site): void {
  const { node, statement } = site;
  const { text } = draft;
  if (site.origin.language === "sql") {
    need(
      statement.node.kind !== "sql" ||
        !isOneOf(statement.node.statement.kind, "cache", "uncache") ||
        node.start !== statement.node.start,
    );
    removeClause(draft, site);
    return;
  }
  const callee = node.kind === "call" ? node.callee : node;
  const isFunction = callee.kind === "name" || (callee.kind === "member" && callee.name === "broadcast");
  if (isFunction) {
    const [only] = callAt(site).arguments;
    draft.replace(
      draft.locate(site),
      new Printer(draft, site).print({ kind: "source", site: { ...site, node: need(only).value } }, true),
    );
    return;
  }
  const { object } = memberAt(site);
  const whole = statement.node;
  const isSelfAssignment =
    whole.kind === "bind" &&
    !whole.declares &&
    whole.value === node &&
    whole.target.kind === "name" &&
    object.kind === "name" &&
    object.name === whole.target.name;
  if (isSelfAssignment || (whole === node && object.kind === "name" && !statement.yieldsValue)) {
    removeStatement(draft, statement);
    return;
  }
  const from = (object.bracketed ?? object).end;
  const { end } = draft.locate(site);
  if (draft.commentsIn({ start: from, end }).length === 0) draft.replace({ start: from, end }, "");
  else {
    // The comment belongs to the line before, so only this call's own line goes.
    const dot = dotOf(draft, site);
    const alone = marginBefore(text, dot) !== undefined && text.slice(end, lineEndOf(text, end)).trim() === "";
    draft.replace(
      alone
        ? { start: lineStartAt(text, dot) - newlineOf(text).length, end: lineEndOf(text, end) }
        : { start: dot, end },
      "",
    );
  }
}

export function addCallBefore(draft: Draft, site: Site, name: string, operands: readonly Code[]): void {
  const { text } = draft;
  const given = new Printer(draft, site).all(operands);
  if (site.origin.language === "sql") {
    const anchor = need(clauseAt(site).anchor);
    draft.insert(
      draft.locate(site, { start: anchor, end: anchor }).start,
      ` ${sqlKeywords(draft, site, name)}${given && ` (${given})`}`,
    );
    return;
  }
  const dot = dotOf(draft, site);
  const margin = marginBefore(text, dot);
  const continuation =
    /( ?\\)(?:\r\n?|\n)$/.exec(text.slice(Math.max(lineStartAt(text, dot) - 4, 0), lineStartAt(text, dot)))?.[1] ?? "";
  draft.insert(dot, `.${name}(${given})${margin === undefined ? "" : continuation + newlineOf(text) + margin}`);
}

export function addArgument(draft: Draft, site: Site, name: string | undefined, code: Code): void {
  const { node } = site;
  if (node.kind === "clause") {
    need(
      name === undefined &&
        !/\b(rollup|cube|sets)\b/i.test(draft.text.slice(draft.locate(site).start, draft.locate(site).end)),
    );
    draft.insert(draft.locate(site).end, `, ${new Printer(draft, site).print(code)}`);
    return;
  }
  const text = (name === undefined ? "" : `${name}=`) + new Printer(draft, site).print(code);
  const { end } = draft.locate(site);
  if (node.kind !== "call") {
    draft.insert(end, `(${text})`);
    return;
  }
  const last = node.arguments.at(-1);
  need(
    !node.form && draft.text[end - 1] === ")" && last?.end !== end && !(name === undefined && last?.name !== undefined),
  );
  if (last) draft.insert(last.end, `, ${text}`);
  else draft.insert(end - 1, text);
}

/** `position` -1 stands for what the call is made on. */
export function wrapArgument(draft: Draft, site: Site, position: number, name: string): void {
  need(site.origin.language !== "sql");
  const node = position < 0 ? memberAt(site).object : need(callAt(site).arguments[position]).value;
  const { start, end } = draft.locate(site, node);
  draft.insert(start, `${spellFunction(draft, site, name)}(`);
  draft.insert(end, ")");
}

export function unwrap(draft: Draft, site: Site, outer: Site): void {
  const inner = draft.locate(site, site.node.bracketed ?? site.node);
  const whole = draft.locate(outer);
  const before = draft.text.slice(whole.start, inner.start);
  // A chain over several lines needs the brackets that it stood in.
  const needsBrackets =
    site.origin.language === "python" &&
    before.includes("(") &&
    !site.node.bracketed &&
    /[\r\n]/.test(draft.text.slice(whole.start, whole.end));
  if (needsBrackets) draft.replace({ start: whole.start, end: whole.start + before.indexOf("(") }, "");
  else {
    draft.replace({ start: whole.start, end: inner.start }, "");
    draft.replace({ start: inner.end, end: whole.end }, "");
  }
}

/** Turns the string at `at`, which is an argument of the call at `site`, into that column of a frame. */
export function takeFrom(draft: Draft, site: Site, at: Location, frame: string): void {
  const { value } = need(callAt(site).arguments.find(({ start, end }) => start < at.start && at.end < end));
  need(value.kind === "text" && value.parts.length === 1 && at.document === draft.document);
  const { start, end } = draft.locate(site, value);
  // Scala's methods take only strings, or only columns.
  need(site.origin.language === "python" || callAt(site).arguments.length === 1);
  draft.insert(start, frame + (site.origin.language === "scala" ? "(" : "["));
  draft.insert(end, site.origin.language === "scala" ? ")" : "]");
}
