/** Faults that Spark's parser is sure to reject. Text that is merely beyond our own parser shows none of them. */
import { distance } from "fastest-levenshtein";
import type { Span } from "../../source/document";
import { tokenize, type Token } from "./tokens";

export interface Breakage extends Span {
  /** What is wrong, and what to do. */
  readonly problem: string;
}

const STATEMENTS = ["SELECT", "INSERT", "CREATE", "DELETE", "UPDATE", "MERGE"];
const CLAUSES = /^(FROM|WHERE|GROUP BY|ORDER BY|HAVING)$/;
const NEEDS_MORE = /^(AND|OR|WHERE|ON|HAVING|BY|=|<|<=|>=|!=|\+|,)$/;

function unbalanced(tokens: readonly Token[]): Breakage | undefined {
  const open: Token[] = [];
  for (const token of tokens) {
    if (token.kind === "broken")
      return { start: token.start, end: token.start + 1, problem: "This quote is never closed." };
    if (token.key === "(") open.push(token);
    if (token.key === ")" && !open.pop()) return { ...token, problem: "This bracket closes nothing." };
  }
  return open[0] && { ...open[0], problem: "This bracket is never closed." };
}

/** Whether the same query has such a word before a place, outside brackets. */
function isInQuery(tokens: readonly Token[], at: number, word: RegExp): boolean {
  let depth = 0;
  for (const { key } of tokens.slice(0, at).reverse()) {
    depth += Number(key === ")") - Number(key === "(");
    if (depth < 0 || (depth === 0 && /^(SELECT|\|>)$/.test(key))) return false;
    if (depth === 0 && word.test(key)) return tokens.some((each) => each.key === "SELECT");
  }
  return false;
}

function problemAt(tokens: readonly Token[], at: number): string | undefined {
  const key = (ahead: number): string => tokens[at + ahead]?.key ?? "";
  const isClause = (ahead: number): boolean =>
    CLAUSES.test(key(ahead)) || CLAUSES.test(`${key(ahead)} ${key(ahead + 1)}`);
  const isEnd = at + 1 === tokens.length || key(1) === ")";
  const isNumber = (ahead: number): boolean => tokens[at + ahead]?.kind === "number";
  // Most keywords can be a column's name too, so a clause is one only if more than a separator follows it.
  const startsClause = isClause(1) && tokens[at + 2] !== undefined && !/^(,|\)|AS|FROM|=|\.)$/.test(key(2));
  if (key(0) === "," && (isEnd || key(1) === "," || startsClause)) return "Nothing follows this comma. Remove it.";
  if (
    NEEDS_MORE.test(key(0)) &&
    key(-1) !== "AS" &&
    key(-1) !== "." &&
    (isEnd || (/^(AND|OR|WHERE)$/.test(key(0)) && (startsClause || /^(AND|OR)$/.test(key(1)))))
  )
    return `Nothing follows \`${key(0)}\`.`;
  const meant =
    at === 0 &&
    !STATEMENTS.includes(key(0)) &&
    STATEMENTS.find((word) => key(0).length > 4 && distance(key(0), word) <= 2 && key(0).charAt(0) === word.charAt(0));
  if (meant && tokens.some((each) => /^(FROM|INTO|TABLE)$/.test(each.key)))
    return `Spark knows no such statement. Did you mean \`${meant}\`?`;
  if (
    /^(GROUP|ORDER)$/.test(key(0)) &&
    !/^(BY|\(|,|\.|FROM|AS|)$/.test(key(1)) &&
    isInQuery(tokens, at, /^FROM$/) &&
    !/^(FROM|JOIN|AS|\.)$/.test(key(-1))
  )
    return `\`${key(0)}\` needs \`BY\` after it.`;
  if (key(0) === "WHERE" && key(-1) !== "|>" && isInQuery(tokens, at, /^(WHERE|BY|LIMIT)$/))
    return "A query has one `WHERE`, before `GROUP BY` and `ORDER BY`. Join the conditions with `AND`.";
  if (key(0) === "TOP" && /^(SELECT|DISTINCT)$/.test(key(-1)) && isNumber(1)) return "Spark has no `TOP`. Use `LIMIT`.";
  if (key(0) === "LIMIT" && isNumber(1) && key(2) === ",")
    return "Spark's `LIMIT` takes one number. Use `LIMIT n OFFSET m`.";
  if (key(0) === "&" && key(1) === "&") return "SQL has no `&&`. Use `AND`.";
  if (key(0) === "==" && key(1) === "=") return "SQL has no `===`. Use `=`.";
  if (key(0) === "NONE" && (key(-1) === "IS" || (key(-1) === "NOT" && key(-2) === "IS")))
    return "SQL has no `None`. Use `NULL`.";
  if (key(0) === "[" && /^(SELECT|FROM|JOIN|IN)$/.test(key(-1)))
    return key(-1) === "IN"
      ? "The list of `IN` takes round brackets."
      : "Spark quotes names with backticks, and not with square brackets.";
  const isOpenCase = (): boolean => !tokens.slice(at).some((each) => each.key === "END");
  if (key(0) === "CASE" && key(1) === "WHEN" && isOpenCase()) return "This `CASE` has no `END`.";
  return undefined;
}

/** In one statement or expression that our parser could not read. `fault` is where that gave up. */
export function breakageIn(text: string, whole: Span, fault: Span): Breakage | undefined {
  const { tokens } = tokenize(text.slice(whole.start, whole.end), whole.start);
  const near = tokens.findIndex(({ end }) => end > fault.start);
  const end = near < 0 ? tokens.length : near;
  // The parser notices a fault up to a few tokens after its cause, and an open `CASE` any time after.
  const found = tokens.flatMap((token, at) => {
    const problem = Math.abs(at - end) <= 3 || token.key === "CASE" ? problemAt(tokens, at) : undefined;
    return problem === undefined ? [] : { start: token.start, end: token.end, problem };
  });
  return unbalanced(tokens) ?? found[0];
}

/** The first `;` that another statement follows, in a text that may hold only one. */
export function secondStatementIn(text: string): Breakage | undefined {
  if (!/;\s*\S/.test(text)) return undefined;
  const { tokens } = tokenize(text);
  // A script, a routine's body and the value of a setting can hold more.
  if (tokens[0]?.key === "SET" || tokens.some(({ key }) => key === "BEGIN")) return undefined;
  const end = tokens.find((token, at) => token.key === ";" && tokens[at + 1]?.kind === "word");
  return end && { ...end, problem: "`sql` runs one statement. Give each a call of its own." };
}

/** Each `{name}` that is still in the text, outside comments. One that is `quoted` is part of a string. */
export function placeholdersIn(text: string): (Span & { readonly name: string; readonly quoted: boolean })[] {
  if (!text.includes("{")) return [];
  return tokenize(text).tokens.flatMap(({ kind, start, end }) =>
    kind !== "word" && kind !== "string"
      ? []
      : Array.from(text.slice(start, end).matchAll(/(?<![${\\]|\\p)\{([A-Za-z_]\w*)[\w.]*\}(?!\})/g), (found) => ({
          name: found[1] ?? "",
          quoted: kind === "string",
          start: start + found.index,
          end: start + found.index + found[0].length,
        })),
  );
}

export interface OldSyntax extends Span {
  /** The version of Spark that refuses it. */
  readonly since: string;
  readonly effect: string;
  readonly instead?: string;
}

export function oldSyntaxIn(text: string): OldSyntax[] {
  const { tokens } = tokenize(text);
  return tokens.flatMap(({ key, start, end }, at): OldSyntax | [] => {
    const next = tokens
      .slice(at + 1, at + 6)
      .map((token) => (token.kind === "number" ? "0" : token.key || "x"))
      .join(" ");
    const isInfix =
      /^(IN \(|(BETWEEN|LIKE|ILIKE|RLIKE|REGEXP) [\w(])/.test(next) || /^(IS|IF)$/.test(tokens[at - 1]?.key ?? "");
    if (key === "!" && isInfix) {
      const instead = `${/\s/.test(text.charAt(start - 1)) ? "" : " "}NOT${/\s/.test(text.charAt(end)) ? "" : " "}`;
      return { start, end, since: "4.0", effect: "`!` stands only before a condition. Write `NOT`.", instead };
    }
    if (key === "COUNT" && /^\( \w+ \. \* \)/.test(next))
      return { start, end, since: "3.2", effect: "`count(t.*)` is refused. Count `*`, or name the columns." };
    if (key === "INTERVAL" && /^\w+ (YEAR|MONTH)S? [0x] (WEEK|DAY|HOUR|MINUTE|SECOND)/.test(next))
      return { start, end, since: "3.2", effect: "an interval cannot mix months with days. Add two intervals." };
    return [];
  });
}
