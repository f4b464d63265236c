import type { Span } from "../../source/document";
import { HOLE } from "../ir";

export interface Token extends Span {
  /** A `parameter` is a value bound at run time (`:name`, `?`); a `broken` token is a quote that never closes. */
  readonly kind: "word" | "quoted" | "string" | "number" | "symbol" | "hint" | "parameter" | "broken";
  /** Without quotes and escapes, and with `HOLE` for each placeholder. */
  readonly value: string;
  /** A word in upper case, or a symbol; else empty. */
  readonly key: string;
}

const PLACEHOLDER = String.raw`\{\{[^{}]*\}\}|\$?\{[^{}\n]*\}|\$[A-Za-z_]\w*`;
const PLACEHOLDERS = new RegExp(PLACEHOLDER, "g");
const SUBSTITUTIONS = /\{\{[^{}]*\}\}|\$?\{[A-Za-z_][\w.:]*\}|\$[A-Za-z_]\w*/g;
const SYMBOL = /<=>|>>>?|<>|<=|>=|!=|==|=>|->|\|\||\|>|::|<<|[^]/y;
const PARAMETER = /\?|:[A-Za-z_]\w*|%(?:\(\w+\))?[sd]\b/y;
const SPACE = /\s+/y;
const LINE_COMMENT = /--[^\r\n]*/y;

function patternsFor(letters: string, flags: string): { number: RegExp; word: RegExp } {
  const letter = `[${letters}]|${PLACEHOLDER}`;
  return {
    number: new RegExp(String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?:bd|[lsydf])?(?!${letter}|\.)`, `iy${flags}`),
    word: new RegExp(`(?:${letter})+`, `y${flags}`),
  };
}

const ASCII = patternsFor(String.raw`\w`, "");
/** Made on need: Unicode's classes take milliseconds to compile. */
let unicode: typeof ASCII | undefined;

export function tokenize(text: string, offset = 0): { tokens: Token[]; comments: Span[] } {
  const { number, word } = /[\u0080-\uffff]/.test(text)
    ? (unicode ??= patternsFor(String.raw`\p{L}\p{N}_`, "u"))
    : ASCII;
  const tokens: Token[] = [];
  const comments: Span[] = [];
  let at = 0;
  const match = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    return pattern.exec(text)?.[0];
  };
  const add = (kind: Token["kind"], length: number, value: string, key = ""): void => {
    tokens.push({ kind, value, key, start: offset + at, end: offset + at + length });
    at += length;
  };
  const comment = (length: number): void => {
    comments.push({ start: offset + at, end: offset + at + length });
    at += length;
  };

  while (at < text.length) {
    const char = text.charAt(at);
    const last = tokens.at(-1);
    const attached = last?.end === offset + at && (last.kind !== "symbol" || last.key === ")" || last.key === "]");
    const raw = /[rR]/.test(char) && /['"]/.test(text.charAt(at + 1));
    let found: string | undefined;
    if ((found = match(SPACE))) at += found.length;
    else if ((found = match(LINE_COMMENT))) comment(found.length);
    else if (text.startsWith("/*", at)) {
      const end = commentEnd(text, at);
      if (text.charAt(at + 2) === "+") add("hint", end - at, text.slice(at + 3, end - 2));
      else comment(end - at);
    } else if (text.startsWith("$$", at) && text.includes("$$", at + 2)) {
      // The body of a function or a metric view, in another language.
      add("string", text.indexOf("$$", at + 2) + 2 - at, HOLE);
    } else if (raw || char === "'" || char === '"' || char === "`") {
      const open = raw ? at + 1 : at;
      const close = closingQuote(text, open, !raw && char !== "`");
      const written = text.slice(open + 1, close).replace(SUBSTITUTIONS, HOLE);
      const value = raw ? written : char === "`" ? written.replaceAll("``", "`") : unescaped(written);
      if (close === undefined) add("broken", text.length - at, value);
      else add(char === "`" ? "quoted" : "string", close + 1 - at, value);
    } else if (!attached && (found = match(PARAMETER))) add("parameter", found.length, HOLE);
    else if (!(attached && char === ".") && last?.key !== "." && (found = match(number))) {
      add("number", found.length, found);
    } else if ((found = match(word))) {
      const value = found.replace(PLACEHOLDERS, HOLE);
      add("word", found.length, value, value.toUpperCase());
    } else if ((found = match(SYMBOL))) add("symbol", found.length, found, found);
  }
  return { tokens, comments };
}

const ESCAPES: Readonly<Record<string, string>> = {
  "0": "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  // A pattern of LIKE keeps its own escapes.
  "%": "\\%",
  _: "\\_",
};

function unescaped(written: string): string {
  if (!written.includes("\\")) return written;
  return written.replace(/\\(u[\da-fA-F]{4}|U000[\da-fA-F]{5}|[01][0-7]{2}|[^])/g, (_, code: string) => {
    if (code.length === 1) return ESCAPES[code] ?? code;
    return String.fromCodePoint(code.length === 3 ? parseInt(code, 8) : parseInt(code.slice(1), 16));
  });
}

/** Spark's bracketed comments nest. */
function commentEnd(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return text.length;
}

function closingQuote(text: string, open: number, escapes: boolean): number | undefined {
  const quote = text.charAt(open);
  for (let at = open + 1; at < text.length; at++) {
    const char = text.charAt(at);
    if ((escapes && char === "\\") || (char === "`" && quote === "`" && text.charAt(at + 1) === "`")) at++;
    else if (char === quote) return at;
  }
  return undefined;
}

export function isName(token: Token | undefined): boolean {
  return token?.kind === "word" || token?.kind === "quoted";
}

export function spanOf(first: Span, last: Span = first): Span {
  return { start: first.start, end: last.end };
}
