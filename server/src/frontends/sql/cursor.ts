import type { Span } from "../../source/document";
import { HOLE } from "../ir";
import { isName, spanOf, type Token } from "./tokens";
import type { Name, SyntaxFault, Word } from "./tree";

export const MAX_NESTING = 150;

/** Thrown at code that nests deeper than `MAX_NESTING`. */
export class TooDeep extends Error {}

/** For each opening bracket, where it closes; at the end of the tokens if it never does. */
function bracketsIn(tokens: readonly Token[]): Map<number, number> {
  const closings = new Map<number, number>();
  const open: number[] = [];
  for (const [index, { key }] of tokens.entries()) {
    if (key === "(" || key === "[") open.push(index);
    else if (key === ")" || key === "]") closings.set(open.pop() ?? -1, index);
  }
  return closings;
}

/** A position in the tokens of one statement. It notes what does not fit the grammar, and goes on. */
export class Cursor {
  at = 0;
  readonly faults: SyntaxFault[] = [];
  /** How many texts that are put in at run time were passed, each of which can be any clause. */
  protected holes = 0;
  private depth = 0;
  private closings?: Map<number, number>;

  constructor(
    readonly tokens: readonly Token[],
    protected readonly text: string,
  ) {}

  get done(): boolean {
    return this.at >= this.tokens.length;
  }

  /** The token taken last. */
  get last(): Span {
    return this.tokens[this.at - 1] ?? this.next;
  }

  /** The next token, or the empty place at the end. */
  get next(): Span {
    const end = this.tokens.at(-1)?.end ?? 0;
    return this.peek() ?? { start: end, end };
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.at + ahead];
  }

  key(ahead = 0): string {
    return this.peek(ahead)?.key ?? "";
  }

  take(): Span {
    const { next } = this;
    if (!this.done) this.at++;
    return next;
  }

  sees(...keys: string[]): boolean {
    for (let ahead = 0; ahead < keys.length; ahead++) if (this.key(ahead) !== keys[ahead]) return false;
    return true;
  }

  accept(...keys: string[]): boolean {
    const seen = this.sees(...keys);
    if (seen) this.at += keys.length;
    return seen;
  }

  /** Takes the next token if it is one of `keys`, and gives it. */
  acceptAny<Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.accept(key));
  }

  expect(...keys: string[]): void {
    if (!this.accept(...keys)) this.fault(keys.join(" "));
  }

  /** From `first` to the token taken last. */
  since(first: Span): Span {
    return { start: first.start, end: Math.max(this.last.end, first.start) };
  }

  isHole(ahead = 0): boolean {
    return this.peek(ahead)?.kind === "word" && this.peek(ahead)?.value === HOLE;
  }

  /** Beside a text that is put in at run time, anything can be right. */
  fault(expected: string): void {
    if (this.isHole() || this.isHole(-1)) this.holes++;
    else if (this.faults.at(-1)?.start !== this.next.start) this.faults.push({ ...spanOf(this.next), expected });
  }

  /** How far ahead the bracket closes that opens at `ahead`. */
  closing(ahead = 0): number {
    return ((this.closings ??= bracketsIn(this.tokens)).get(this.at + ahead) ?? this.tokens.length) - this.at;
  }

  /** Passes a token, or a pair of brackets with all that is in them. */
  skip(): void {
    const length = this.sees("(") || this.sees("[") ? this.closing() + 1 : 1;
    this.at = Math.min(this.at + length, this.tokens.length);
  }

  /** Passes all up to where `stops`, or to the bracket that closes around this place. */
  skipUntil(stops: () => boolean): void {
    while (!this.done && !this.sees(")") && !stops()) this.skip();
  }

  nested<T>(read: () => T): T {
    if (++this.depth > MAX_NESTING) throw new TooDeep();
    const result = read();
    this.depth--;
    return result;
  }

  /** What `read` leaves of the brackets' content is a fault, and is passed. */
  bracketed<T>(read: () => T): T {
    if (!this.sees("(") && !this.sees("[")) {
      this.fault("(");
      return this.nested(read);
    }
    const end = this.at + this.closing();
    this.at++;
    const result = this.nested(read);
    if (this.at !== end || this.done) this.fault(")");
    this.at = Math.min(end + 1, this.tokens.length);
    return result;
  }

  list<T>(read: () => T): T[] {
    const items = [read()];
    while (this.accept(",")) items.push(read());
    return items;
  }

  bracketedList<T>(read: () => T): T[] {
    return this.bracketed(() => (this.sees(")") ? [] : this.list(read)));
  }

  /** The next token's value, whatever its kind. */
  value(): Word {
    const token = this.peek();
    const { start, end } = this.take();
    const quote = token?.kind === "string" || token?.kind === "quoted" ? 1 : 0;
    const raw = Number(token?.kind === "string" && /r/i.test(this.text.charAt(start)));
    return { text: token?.value ?? "", start: start + quote + raw, end: end - quote };
  }

  word(): Word {
    if (this.sees("IDENTIFIER", "(")) return this.computedName().at(-1) ?? this.word();
    if (isName(this.peek())) return this.value();
    this.fault("a name");
    return { text: HOLE, start: this.next.start, end: this.next.start };
  }

  words(): Word[] {
    return this.bracketedList(() => this.word());
  }

  name(): Name {
    const first = this.next;
    const parts = this.sees("IDENTIFIER", "(") ? this.computedName() : [this.word()];
    while (this.sees(".") && isName(this.peek(1))) {
      this.at++;
      parts.push(this.value());
    }
    return { parts, ...this.since(first) };
  }

  /** A table's name, which can also be a parameter, or a path in quotes. */
  tableName(): Name {
    if (this.peek()?.kind !== "parameter" && this.peek()?.kind !== "string") return this.name();
    return { parts: [this.value()], ...spanOf(this.last) };
  }

  private computedName(): Word[] {
    const first = this.take();
    const only = this.closing() === 2 && this.peek(1)?.kind === "string" ? this.peek(1) : undefined;
    this.skip();
    if (!only || !/^[\w.]+$/.test(only.value)) return [{ text: HOLE, ...this.since(first) }];
    return Array.from(only.value.matchAll(/\w+/g), ({ 0: text, index }) => {
      const start = only.start + 1 + index;
      return { text, start, end: Math.min(start + text.length, only.end) };
    });
  }

  /** Passes a data type, such as `decimal(9, 2)` or `map<string, array<int>>`, and gives its text. */
  type(): string {
    const first = this.next;
    const head = this.key();
    this.word();
    if (this.sees("(")) this.skip();
    else if (head === "INTERVAL") while (/^(YEAR|MONTH|DAY|HOUR|MINUTE|SECOND|TO)$/.test(this.key())) this.take();
    else if (/^(ARRAY|MAP|STRUCT)$/.test(head) && !this.accept("<>") && this.sees("<")) {
      let depth = 0;
      do {
        const key = this.key();
        depth += key === "<" ? 1 : /^>+$/.test(key) ? -key.length : 0;
        this.take();
      } while (depth > 0 && !this.done);
    } else if (!this.accept("WITHOUT", "TIME", "ZONE")) this.accept("WITH", "LOCAL", "TIME", "ZONE");
    const written = this.text.slice(first.start, this.last.end);
    if (this.accept("COLLATE")) this.name();
    return written;
  }
}
