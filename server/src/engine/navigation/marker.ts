import type { CodeUnit, Span, TextEdit } from "../../source/document";

/** Makes a half-typed line into code that can be analysed, with a marker where the cursor is. */

export const MARKER = "sparkvet_cursor";

const CLOSERS: Readonly<Record<string, string | undefined>> = { "(": ")", "[": "]", "{": "}" };
/** A string without its end stops with its line; one in three quotes, with the text. */
const TOKENS = {
  python: /#.*|("{3}|'{3})(?:\\[^]|[^])*?(?:\1|$(?![^]))|(["'])(?:\\[^]|(?!\2).)*\2?|[()[\]{}]/g,
  scala: /\/\/.*|\/\*[^]*?\*\/|'(?:\\.|[^\\])'|(""")[^]*?(?:\1|$(?![^]))|(")(?:\\.|[^"\r\n])*"?|[()[\]{}]/g,
  sql: /--.*|\/\*[^]*?\*\/|()(['"])(?:\\[^]|(?!\2)[^])*\2?|[()]/g,
};

export interface Marked {
  /** What is to be replaced: the word around the cursor. */
  readonly word: Span;
  readonly edits: readonly TextEdit[];
  readonly isInString: boolean;
}

/** Undefined where no column or table can stand. Offsets are those of the document. */
export function markedAt({ text, start, language }: CodeUnit, offset: number): Marked | undefined {
  const cursor = offset - start;
  const from = cursor - (/\w*$/.exec(text.slice(Math.max(cursor - 200, 0), cursor))?.[0].length ?? 0);
  const to = cursor + (/^\w*/.exec(text.slice(cursor, cursor + 200))?.[0].length ?? 0);
  const open: string[] = [];
  let [unclosed, quote, isInString] = [0, "", false];
  let atCursor: string[] | undefined;
  for (const { 0: token, 1: long, 2: short, index } of text.matchAll(TOKENS[language])) {
    const mark = long || short;
    const isOpenEnded = mark
      ? token.length < 2 * mark.length || !token.endsWith(mark)
      : token.length > 1 && !token.endsWith("*/") && !token.endsWith("'");
    if (index >= cursor) atCursor ??= [...open];
    else if (cursor < index + token.length + Number(isOpenEnded)) {
      if (!mark || language === "sql") return undefined;
      [isInString, quote] = [true, isOpenEnded ? mark : ""];
    }
    if (token.length > 1 || mark) continue;
    const closer = CLOSERS[token];
    unclosed += closer ? 1 : -1;
    if (closer) open.push(closer);
    else open.pop();
  }
  if (language !== "sql" && !isInString && !/[.']/.test(text.charAt(from - 1))) return undefined;
  const missing = (atCursor ?? open).toReversed().slice(0, Math.max(unclosed, 0)).join("");
  const lineEnd = to + (/^[^\r\n#]*/.exec(text.slice(to))?.[0].length ?? 0);
  const word = { start: start + from, end: start + to };
  // What follows an open quote on its line was read as part of the string, brackets and all.
  const edits = quote
    ? [{ start: word.start, end: start + lineEnd, text: MARKER + quote + missing }]
    : [
        { ...word, text: MARKER },
        { start: start + lineEnd, end: start + lineEnd, text: missing },
      ];
  return { word, edits, isInString };
}
