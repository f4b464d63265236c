import type { Span } from "../source/document";
import { interned } from "../source/strings";
import { type Cut, endOfString, matchAt } from "./sections";
import type { SyntaxTree } from "./tree";

/** A string's opening quotes, a comment, a bracket, a continued line, or the indentation of a line of code. */
const LANDMARK = /"""|'''|["'()[\]{}]|#.*|\\\r?\n|\n[ \t]*(?=[^\s#])/g;
const STRING_ENDS = new Map([
  ['"""', /\\[^]|"""/g],
  ["'''", /\\[^]|'''/g],
  ['"', /\\\r?[^]|["\n]/g],
  ["'", /\\\r?[^]|['\n]/g],
]);
const WORD = /@|async[ \t]+def\b|[A-Za-z_]\w*/y;
const MEMBER_MARGIN = /[ \t]+(?=@|def\b|async[ \t]+def\b)/y;
const CLAUSE = /^(else|elif|except|finally)$/;
const FUNCTION = /^(async\s+)?def$/;
const FUNCTION_HEAD = /((?:[ \t]*@\w+[ \t]*\r?\n)*)[ \t]*(?:async[ \t]+)?def[ \t]+(\w+)[ \t]*\(/y;

function functionAt(text: string, start: number): Cut["defines"] {
  FUNCTION_HEAD.lastIndex = start;
  const [, decorators = "", name] = FUNCTION_HEAD.exec(text) ?? [];
  return name === undefined
    ? undefined
    : { name: interned(name), decorators: decorators.match(/\w+/g)?.map(interned) ?? [] };
}

export function cutPython(text: string, start: number): Cut {
  /** The indentation of the class's members, once it is known. */
  let margin = matchAt(MEMBER_MARGIN, text, start);
  const isMember = margin !== undefined;
  const opening = matchAt(WORD, text, start + (margin?.length ?? 0));
  let isClass = opening === "class";
  let decorated = opening === "@";
  let defines = functionAt(text, start);
  let depth = 0;
  LANDMARK.lastIndex = start;
  for (let match = LANDMARK.exec(text); match; match = LANDMARK.exec(text)) {
    const found = match[0];
    const first = found.charAt(0);
    if (first === "(" || first === "[" || first === "{") depth++;
    else if (first === ")" || first === "]" || first === "}") depth = Math.max(depth - 1, 0);
    else if (first === "\n") {
      const isTop = found.length === 1;
      // The first member stays with the head of its class, which would not parse alone.
      const isFirst = !isTop && isClass && margin === undefined && depth === 0;
      if (isFirst) margin = found.slice(1);
      else if (!isTop && found.slice(1) !== margin) continue;
      const word = matchAt(WORD, text, LANDMARK.lastIndex) ?? "";
      // These words cannot stand inside brackets, so one was left open.
      if (word === "class" || FUNCTION.test(word)) depth = 0;
      if (depth > 0) continue;
      const canStart = isTop ? word !== "" && !CLAUSE.test(word) : word === "@" || FUNCTION.test(word);
      const isDecorated = decorated && isTop === (margin === undefined);
      if (canStart && !isDecorated && !isFirst) return { end: match.index + 1, isMember, defines };
      if (!isDecorated) defines = undefined;
      isClass ||= isTop && word === "class";
      decorated = word === "@";
    } else {
      const end = STRING_ENDS.get(found);
      if (end) LANDMARK.lastIndex = endOfString(text, LANDMARK.lastIndex, end);
    }
  }
  return { end: text.length, isMember, defines };
}

const MANY_COMMENTS = /^[ \t]*#.*(?:\r?\n\s*#.*){20}/m;

/** Where the comments are, without a parse. */
function commentsOf(text: string): Span[] {
  const comments: Span[] = [];
  LANDMARK.lastIndex = 0;
  for (let match = LANDMARK.exec(text); match; match = LANDMARK.exec(text)) {
    const end = STRING_ENDS.get(match[0]);
    if (end) LANDMARK.lastIndex = endOfString(text, LANDMARK.lastIndex, end);
    else if (match[0].startsWith("#")) comments.push({ start: match.index, end: LANDMARK.lastIndex });
  }
  return comments;
}

/**
 * At each line of comment, the grammar's scanner looks ahead to the next line of code, so a run of them takes quadratic
 * time. `parse` gets each run as one long line, and the result has the comments as they were.
 */
export function parseInLinearTime(text: string, offset: number, parse: (text: string) => SyntaxTree): SyntaxTree {
  if (!MANY_COMMENTS.test(text)) return parse(text);
  const comments = commentsOf(text);
  let [joined, from] = ["", 0];
  for (const { start, end } of comments) {
    const between = text.slice(from, start);
    joined += (from > 0 && between.trim() === "" ? " ".repeat(between.length) : between) + text.slice(start, end);
    from = end;
  }
  const tree = parse(joined + text.slice(from));
  return { ...tree, comments: comments.map(({ start, end }) => ({ start: start + offset, end: end + offset })) };
}
