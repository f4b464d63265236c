import type { Span } from "../../source/document";
import type { Block, BranchArm, Node, Unparsed, SqlStatement } from "../ir";
import { MAX_NESTING, TooDeep } from "./cursor";
import { StatementParser } from "./statements";
import { isName, spanOf, tokenize, type Token } from "./tokens";
import type { Expression, Statement, Word } from "./tree";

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

function nodeOf(statement: Statement): SqlStatement {
  return { kind: "sql", statement, ...spanOf(statement) };
}

/** What a script declares, and looks at, between `keywords` and the parser's place. */
function looks(parser: StatementParser, keywords: Span, values: Expression[], declares: Word[] = []): Node {
  return nodeOf({ kind: "script", declares, values, keywords, ...parser.since(keywords) });
}

/**
 * Reads the statements of a script, with the control flow of SQL scripting around them. Every `;` ends a piece, and
 * the control words are peeled off its front, so what cannot be read never hides the statements around it.
 */
export class ScriptParser {
  readonly errors: Unparsed[] = [];
  private readonly top: Node[] = [];
  private readonly open: Open[] = [];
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

  private piece(all: readonly Token[]): void {
    // A hint counts only right after SELECT, and is a comment anywhere else.
    const isComment = (token: Token, index: number): boolean =>
      token.kind === "hint" && all[index - 1]?.key !== "SELECT" && all[index - 1]?.kind !== "hint";
    const tokens = all.filter((token, index) => !isComment(token, index));
    const parser = new StatementParser(tokens, this.source);
    let [start, limit]: [number, string | undefined] = [0, undefined];
    let statement: Statement | undefined;
    try {
      while (!parser.done && this.control(parser)) start = parser.at;
      if (!parser.done) statement = parser.statement();
    } catch (error) {
      if (!(error instanceof TooDeep)) throw error;
      limit = `it nests more than ${String(MAX_NESTING)} levels deep`;
    }
    const [fault] = parser.faults;
    const whole = spanOf(tokens[start] ?? parser.last, tokens.at(-1));
    if (fault ?? limit) {
      this.errors.push({ ...whole, fault, limit });
      const unread = new StatementParser(tokens.slice(start), this.source).unread(whole);
      this.add({ ...nodeOf(unread), partial: statement, fault });
    } else if (statement) this.add(nodeOf({ ...statement, ...whole }));
  }

  private add(node: Node): void {
    (this.open.at(-1)?.arms.at(-1)?.body ?? this.top).push(node);
  }

  /** Takes the control words at the front, if there are any. */
  private control(parser: StatementParser): boolean {
    const keyword = spanOf(parser.next);
    const begin = (kind: Open["kind"], condition?: Node): void => {
      this.open.push({ kind, keyword, arms: [{ condition, body: [] }] });
    };
    const upTo = (key: string): Node => {
      const condition = looks(parser, keyword, parser.sees(key) ? [] : [parser.expression()]);
      parser.expect(key);
      return condition;
    };
    if (parser.key(1) === ":" && /^(BEGIN|WHILE|FOR|LOOP|REPEAT)$/.test(parser.key(2))) parser.at += 2;
    else if (parser.accept("BEGIN", "TRANSACTION")) parser.skipUntil(() => false);
    else if (parser.accept("BEGIN")) {
      if (!parser.accept("NOT", "ATOMIC")) parser.accept("ATOMIC");
      begin("block");
    } else if (parser.accept("END")) {
      if (CLOSABLE.test(parser.key())) parser.take();
      // Its label, unless a new statement follows without a semicolon.
      if (parser.at === parser.tokens.length - 1) parser.take();
      this.close(parser.last);
    } else if (parser.accept("IF")) begin("branch", upTo("THEN"));
    else if (parser.accept("CASE")) {
      this.add(upTo("WHEN"));
      begin("branch", upTo("THEN"));
    } else if (parser.acceptAny("ELSEIF", "WHEN")) {
      const condition = upTo("THEN");
      this.open.at(-1)?.arms.push({ condition, body: [] });
    } else if (parser.accept("ELSE")) this.open.at(-1)?.arms.push({ body: [] });
    else if (parser.accept("WHILE")) begin("loop", upTo("DO"));
    else if (parser.acceptAny("LOOP", "REPEAT")) begin("loop");
    else if (parser.accept("UNTIL")) this.add(looks(parser, keyword, [parser.expression()]));
    else if (parser.accept("FOR")) {
      this.add(this.cursor(parser, keyword));
      begin("loop");
    } else return this.handler(parser) || this.procedure(parser) || this.assignment(parser) || this.immediate(parser);
    return true;
  }

  /** Declares every name from the parser's place up to `key`, and passes them. */
  private namesUpTo(parser: StatementParser, key: string): Word[] {
    const names: Word[] = [];
    while (!parser.done && !parser.sees(key)) {
      if (isName(parser.peek())) names.push(parser.value());
      else parser.take();
    }
    for (const { text } of names) this.variables.add(text.toUpperCase());
    return names;
  }

  /** The body of a `FOR` sees its query's columns, with or without the loop's variable. */
  private cursor(parser: StatementParser, keyword: Span): Node {
    const from = parser.at;
    const declares = this.namesUpTo(parser, "DO");
    const head = new StatementParser(parser.tokens.slice(from, parser.at), this.source);
    parser.expect("DO");
    if (head.key(1) === "AS") head.at += 2;
    const query = head.query();
    parser.faults.push(...head.faults);
    return looks(parser, keyword, [{ kind: "subquery", use: "table", query, ...spanOf(query) }], declares);
  }

  /** `DECLARE EXIT HANDLER FOR conditions`, before the statement that it runs. */
  private handler(parser: StatementParser): boolean {
    if (!parser.sees("DECLARE") || parser.key(2) !== "HANDLER") return false;
    parser.at += 3;
    do {
      parser.take();
      if (parser.accept("SQLSTATE")) parser.accept("VALUE");
      if (!parser.accept("NOT", "FOUND")) parser.tableName();
    } while (parser.sees(","));
    return true;
  }

  /** `CREATE PROCEDURE name(parameters) …`, before the BEGIN of its body. */
  private procedure(parser: StatementParser): boolean {
    const keyword = spanOf(parser.next);
    if (!parser.accept("CREATE", "PROCEDURE") && !parser.accept("CREATE", "OR", "REPLACE", "PROCEDURE")) return false;
    this.add(looks(parser, keyword, [], this.namesUpTo(parser, "BEGIN")));
    return true;
  }

  /** `DECLARE` and `SET` of variables, whose values can come from queries. */
  private assignment(parser: StatementParser): boolean {
    const keyword = spanOf(parser.next);
    let declares: Word[] = [];
    if (parser.accept("DECLARE")) {
      parser.accept("OR", "REPLACE");
      parser.acceptAny("VAR", "VARIABLE");
      declares = parser.list(() => parser.name().parts.slice(-1)).flat();
      for (const { text } of declares) this.variables.add(text.toUpperCase());
    } else if (!parser.sees("SET") || !(/^(\(|VAR(IABLE)?)$/.test(parser.key(1)) || this.variables.has(parser.key(1))))
      return false;
    const values: Expression[] = [];
    while (!parser.done) {
      if (parser.sees("(") && /^(SELECT|WITH|FROM)$/.test(parser.key(1))) values.push(parser.expression());
      else parser.take();
    }
    this.add(looks(parser, keyword, values, declares));
    return true;
  }

  /** `EXECUTE IMMEDIATE`, whose statement is read if it is written out. */
  private immediate(parser: StatementParser): boolean {
    const keyword = spanOf(parser.next);
    if (!parser.accept("EXECUTE", "IMMEDIATE")) return false;
    const isWritten = parser.peek()?.kind === "string" && /^(INTO|USING|)$/.test(parser.key(1));
    const { start, end } = parser.value();
    const text = this.source.slice(start, end);
    parser.at = parser.tokens.length;
    if (isWritten && !text.includes("\\")) this.piece(tokenize(text, start).tokens.filter(({ key }) => key !== ";"));
    else this.add(nodeOf({ kind: "unread", names: [], keywords: keyword, ...parser.since(keyword) }));
    return true;
  }

  private close(end: Span): void {
    const closed = this.open.pop();
    if (!closed) return;
    const { kind, keyword } = closed;
    const span = spanOf(keyword, end);
    const all = closed.arms.flatMap((arm) => arm.body);
    const arms = closed.arms.map(({ condition, body }): BranchArm => ({ condition, body: blockOf(body, keyword) }));
    const always = { kind: "opaque", children: [], ...keyword } as const;
    if (kind === "branch") this.add({ kind, arms, ...span });
    else if (kind === "loop")
      this.add({ kind, condition: arms[0]?.condition ?? always, body: blockOf(all, keyword), ...span });
    else for (const node of all) this.add(node);
  }
}
