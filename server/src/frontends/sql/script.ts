import type { Span } from "../../source/document";
import type { Block, BranchArm, Node } from "../ir";
import { opaque, session, unreadable } from "./nodes";
import { lowerQuery } from "./query";
import { StatementReader } from "./statement";
import { attempt, isName, spanOf, tokenize, TokenStream, type Token } from "./tokens";

const CLOSABLE = /^(IF|CASE|WHILE|FOR|LOOP|REPEAT)$/;

/** A construct whose END has not come yet. A branch has an arm for each condition, and the others have one. */
interface Open {
  readonly kind: "block" | "branch" | "loop";
  readonly keyword: Span;
  readonly arms: { condition?: Node; readonly body: Node[] }[];
}

function blockOf(body: readonly Node[], empty: Span): Block {
  return { kind: "block", body, ...spanOf(body[0] ?? empty, body.at(-1)) };
}

/**
 * Lowers the statements of a script, with the control flow of SQL scripting around them. Every `;` ends a piece, and
 * the control words are peeled off its front, so what cannot be read never hides the statements around it.
 */
export class ScriptReader {
  readonly errors: Span[] = [];
  private readonly top: Node[] = [];
  private readonly open: Open[] = [];
  /** In upper case. They read like columns. */
  private readonly variables = new Set<string>();

  constructor(private readonly source: string) {}

  read(tokens: readonly Token[]): Node[] {
    let start = 0;
    for (let end = 0; end <= tokens.length; end++) {
      if (end < tokens.length && tokens[end]?.key !== ";") continue;
      if (end > start) this.piece(tokens.slice(start, end));
      start = end + 1;
    }
    while (this.open.length > 0) this.close(tokens.at(-1) ?? { start: 0, end: 0 });
    return this.top;
  }

  private piece(tokens: readonly Token[]): void {
    const stream = new TokenStream(this.variables.size > 0 ? tokens.map((token) => this.marked(token)) : tokens);
    let start = 0;
    while (!stream.done && attempt(() => this.control(stream))) start = stream.at;
    const statement = stream.tokens.slice(start).map((token) => this.marked(token));
    const [first] = statement;
    if (!first) return;
    const span = spanOf(first, statement.at(-1));
    const node = attempt(() => new StatementReader(statement, this.source).read());
    if (!node) this.errors.push(span);
    // A clause's span is that clause alone, so a block gives the statement its own.
    this.add({ kind: "block", body: [node ?? unreadable(statement, span)], ...span });
  }

  private marked(token: Token): Token {
    return isName(token) && this.variables.has(token.value.toUpperCase()) ? { ...token, names: "variable" } : token;
  }

  private declare(tokens: readonly Token[]): void {
    for (const token of tokens) if (isName(token)) this.variables.add(token.value.toUpperCase());
  }

  private add(node: Node): void {
    (this.open.at(-1)?.arms.at(-1)?.body ?? this.top).push(node);
  }

  /** Takes the control words at the front, if there are any. */
  private control(stream: TokenStream): boolean {
    const keyword = stream.peek() ?? stream.fail();
    const begin = (kind: Open["kind"], condition?: Node): true => {
      this.open.push({ kind, keyword, arms: [{ condition, body: [] }] });
      return true;
    };
    const upTo = (key: string): Token[] => {
      const tokens = stream.until(() => stream.sees(key));
      return stream.accept(key) ? tokens : stream.fail();
    };
    if (stream.key(1) === ":" && /^(BEGIN|WHILE|FOR|LOOP|REPEAT)$/.test(stream.key(2))) stream.at += 2;
    else if (stream.accept("BEGIN", "TRANSACTION")) stream.rest();
    else if (stream.accept("BEGIN")) {
      if (!stream.accept("NOT", "ATOMIC")) stream.accept("ATOMIC");
      begin("block");
    } else if (stream.accept("END")) {
      if (CLOSABLE.test(stream.key())) stream.take();
      // Its label, unless a new statement follows without a semicolon.
      if (stream.at === stream.tokens.length - 1) stream.take();
      this.close(stream.last);
    } else if (stream.accept("IF")) begin("branch", this.condition(upTo("THEN"), keyword));
    else if (stream.accept("CASE")) {
      this.add(this.condition(upTo("WHEN"), keyword));
      begin("branch", this.condition(upTo("THEN"), keyword));
    } else if (stream.acceptAny("ELSEIF", "WHEN")) {
      const condition = this.condition(upTo("THEN"), keyword);
      this.open.at(-1)?.arms.push({ condition, body: [] });
    } else if (stream.accept("ELSE")) this.open.at(-1)?.arms.push({ body: [] });
    else if (stream.accept("WHILE")) begin("loop", this.condition(upTo("DO"), keyword));
    else if (stream.acceptAny("LOOP", "REPEAT")) begin("loop");
    else if (stream.accept("UNTIL"))
      this.add(
        this.condition(
          stream.until(() => stream.sees("END")),
          keyword,
        ),
      );
    else if (stream.accept("FOR")) {
      const head = upTo("DO");
      const query = head.slice(head[1]?.key === "AS" ? 2 : 0);
      this.add(this.values([query], keyword));
      // The body sees the query's columns, with or without the loop's variable.
      this.declare(head);
      begin("loop");
    } else return this.handler(stream) || this.procedure(stream) || this.assignment(stream) || this.immediate(stream);
    return true;
  }

  /** `DECLARE EXIT HANDLER FOR conditions`, before the statement that it runs. */
  private handler(stream: TokenStream): boolean {
    if (!stream.sees("DECLARE") || stream.key(2) !== "HANDLER") return false;
    stream.at += 3;
    do {
      stream.take();
      if (stream.accept("SQLSTATE")) stream.accept("VALUE");
      if (stream.peek()?.kind === "string") stream.take();
      else if (!stream.accept("NOT", "FOUND")) stream.name();
    } while (stream.sees(","));
    return true;
  }

  /** `CREATE PROCEDURE name(parameters) …`, before the BEGIN of its body. */
  private procedure(stream: TokenStream): boolean {
    if (!stream.accept("CREATE", "PROCEDURE") && !stream.accept("CREATE", "OR", "REPLACE", "PROCEDURE")) return false;
    this.declare(stream.until(() => stream.sees("BEGIN")));
    return true;
  }

  /** `DECLARE` and `SET` of variables, whose values can come from queries. */
  private assignment(stream: TokenStream): boolean {
    const keyword = stream.peek() ?? stream.fail();
    if (stream.accept("DECLARE")) {
      stream.accept("OR", "REPLACE");
      stream.acceptAny("VAR", "VARIABLE");
      do this.declare(stream.name().parts.slice(-1));
      while (stream.accept(","));
    } else if (
      !stream.sees("SET") ||
      (stream.key(1) !== "(" && !stream.peek(1)?.names && !/^VAR(IABLE)?$/.test(stream.key(1)))
    )
      return false;
    const subqueries = subqueriesIn(stream.rest());
    const at = spanOf(keyword, stream.last);
    this.add(subqueries.length > 0 ? this.values(subqueries, at) : session("catalogQuery", [], keyword));
    return true;
  }

  /** `EXECUTE IMMEDIATE` of a text that is written out. */
  private immediate(stream: TokenStream): boolean {
    const [query, next] = [stream.peek(2), stream.peek(3)];
    if (!stream.sees("EXECUTE", "IMMEDIATE") || query?.kind !== "string" || !/^(INTO|USING)$/.test(next?.key ?? "INTO"))
      return false;
    const start = query.start + this.source.slice(query.start).search(/['"]/) + 1;
    const text = this.source.slice(start, query.end - 1);
    if (text.includes("\\")) return false;
    stream.rest();
    this.piece(tokenize(text, start).tokens.filter(({ key }) => key !== ";"));
    return true;
  }

  private condition(tokens: readonly Token[], keyword: Span): Node {
    return this.values(subqueriesIn(tokens), keyword);
  }

  /** Queries whose rows the script itself looks at. */
  private values(queries: readonly (readonly Token[])[], at: Span): Node {
    const frames = queries.map((query) => {
      const frame = attempt(() => lowerQuery(query));
      if (!frame) this.errors.push(spanOf(query[0] ?? at, query.at(-1)));
      return frame ?? unreadable(query, at);
    });
    return opaque(at, frames);
  }

  private close(end: Span): void {
    const closed = this.open.pop();
    if (!closed) return;
    const { kind, keyword } = closed;
    const span = spanOf(keyword, end);
    const arms = closed.arms.map(({ condition, body }): BranchArm => ({ condition, body: blockOf(body, keyword) }));
    if (kind === "branch") this.add({ kind, arms, ...span });
    else if (kind === "loop") {
      const body = blockOf(
        closed.arms.flatMap((arm) => arm.body),
        keyword,
      );
      this.add({ kind, condition: arms[0]?.condition ?? opaque(keyword), body, ...span });
    } else for (const node of closed.arms.flatMap((arm) => arm.body)) this.add(node);
  }
}

/** The outermost queries in brackets. */
function subqueriesIn(tokens: readonly Token[]): Token[][] {
  const stream = new TokenStream(tokens);
  const queries: Token[][] = [];
  while (!stream.done) {
    if (stream.sees("(") && /^(SELECT|WITH|FROM)$/.test(stream.key(1))) queries.push(stream.group());
    else stream.take();
  }
  return queries;
}
