import type { Span } from "../../source/document";
import { HOLE } from "../ir";

export interface Token extends Span {
  /** A `parameter` is a value bound at run time (`:name`, `?`); a `broken` token is a quote that never closes. */
  readonly kind: "word" | "quoted" | "string" | "number" | "symbol" | "hint" | "parameter" | "broken";
  /** Without quotes, and with `HOLE` for each placeholder. */
  readonly value: string;
  /** A word in upper case, or a symbol; else empty. */
  readonly key: string;
  /** What a name stands for, where the text around the query tells: a script's variable, or a stored table. */
  readonly names?: "variable" | "table";
  /** For the first word of a pipe operator: where its `|>` starts, which goes when the clause goes. */
  readonly pipe?: number;
}

/** Thrown where a statement stops making sense to us. */
export class UnreadableSql extends Error {}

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
      const value = text.slice(open + 1, close).replace(SUBSTITUTIONS, HOLE);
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

/** Words and symbols that the text implies, placed at `at`. */
export function implied(keys: string, at: Span): Token[] {
  return keys.split(" ").map((key) => ({ kind: /\w/.test(key) ? "word" : "symbol", key, value: key, ...spanOf(at) }));
}

/** A name such as `db.t`, in parts. */
export interface DottedName extends Span {
  readonly parts: readonly Token[];
}

export function joined(name: DottedName): string {
  return name.parts.map((part) => part.value).join(".");
}

/** A position in a list of tokens. */
export class TokenStream {
  at = 0;

  constructor(readonly tokens: readonly Token[]) {}

  get done(): boolean {
    return this.at >= this.tokens.length;
  }

  /** The token taken last. */
  get last(): Token {
    return this.tokens[this.at - 1] ?? this.fail();
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.at + ahead];
  }

  key(ahead = 0): string {
    return this.peek(ahead)?.key ?? "";
  }

  take(): Token {
    return this.tokens[this.at++] ?? this.fail();
  }

  sees(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.key(ahead) === key);
  }

  accept(...keys: string[]): boolean {
    const seen = this.sees(...keys);
    if (seen) this.at += keys.length;
    return seen;
  }

  /** Takes the next token if it is one of `keys`. */
  acceptAny(...keys: string[]): boolean {
    return keys.includes(this.key()) && this.accept(this.key());
  }

  rest(): Token[] {
    const rest = this.tokens.slice(this.at);
    this.at = this.tokens.length;
    return rest;
  }

  /** Takes the tokens up to the first place outside brackets and `CASE` where `stops`, or else all the rest. */
  until(stops: () => boolean): Token[] {
    const start = this.at;
    for (let cases = 0; !this.done && (cases > 0 || !stops());) {
      const isField = this.tokens[this.at - 1]?.key === ".";
      if (!isField && this.sees("CASE")) cases++;
      else if (!isField && this.sees("END") && cases > 0) cases--;
      if (this.sees("(") || this.sees("[")) this.group();
      else this.take();
    }
    return this.tokens.slice(start, this.at);
  }

  /** How far ahead the bracket closes that opens at `ahead`. */
  closing(ahead = 0): number {
    for (let depth = 0, index = ahead; this.peek(index); index++) {
      const key = this.key(index);
      if (key === "(" || key === "[") depth++;
      else if ((key === ")" || key === "]") && --depth === 0) return index;
    }
    return this.fail();
  }

  /** Takes a pair of brackets, and gives what is between them. */
  group(): Token[] {
    if (!this.sees("(") && !this.sees("[")) this.fail();
    const start = this.at;
    this.at += this.closing() + 1;
    return this.tokens.slice(start + 1, this.at - 1);
  }

  /** Takes a data type, such as `decimal(9, 2)` or `map<string, array<int>>`. */
  passType(): void {
    const isNested = /^(ARRAY|MAP|STRUCT)$/.test(this.take().key) && this.sees("<");
    if (this.sees("(")) this.group();
    if (!isNested) return;
    let depth = 0;
    do {
      const { key } = this.take();
      depth += key === "<" ? 1 : /^>+$/.test(key) ? -key.length : 0;
    } while (depth > 0);
  }

  name(): DottedName {
    const first = this.take();
    if (!isName(first) && first.kind !== "parameter") this.fail();
    const parts = [first];
    while (this.sees(".") && (isName(this.peek(1)) || this.key(1) === "*")) {
      this.at++;
      parts.push(this.take());
    }
    return { ...spanOf(first, this.last), parts };
  }

  fail(): never {
    throw new UnreadableSql();
  }
}

/** Splits at the commas outside brackets; with `types`, also outside the angle brackets of `map<a, b>`. */
export function splitAtCommas(tokens: readonly Token[], types = false): Token[][] {
  const items: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (token.key === "(" || token.key === "[" || (types && token.key === "<")) depth++;
    else if (token.key === ")" || token.key === "]") depth--;
    else if (types && /^>+$/.test(token.key)) depth -= token.key.length;
    if (token.key === "," && depth === 0) items.push([]);
    else items.at(-1)?.push(token);
  }
  return items.filter((item) => item.length > 0);
}

/** A data type as Spark's DDL spells it. */
export function typeText(tokens: readonly Token[]): string {
  return tokens
    .map((token, index) => (isName(token) && isName(tokens[index - 1]) ? ` ${token.value}` : token.value))
    .join("")
    .toLowerCase();
}

/** Undefined if the SQL cannot be read. */
export function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    // A RangeError is the stack's end, on nesting that no real query has.
    if (error instanceof UnreadableSql || error instanceof RangeError) return undefined;
    throw error;
  }
}
