import type { Span } from "../../source/document";
import type { GrammarSource } from "../../syntax/grammars";
import { SqlParser } from "../../syntax/sql";
import type { Node, Program } from "../ir";
import { unreadable } from "./nodes";
import { lowerExpression } from "./query";
import { StatementReader } from "./statement";
import { spanOf, tokenize, UnreadableSql, type Token } from "./tokens";

/** Lowers Spark SQL to the DataFrame calls that do the same, so that flow needs to know no SQL. */
export class SqlFrontend {
  private readonly parser: SqlParser;

  constructor(grammars: GrammarSource) {
    this.parser = new SqlParser(grammars);
  }

  script(text: string): Program {
    const { tokens, comments } = tokenize(text);
    const errors: Span[] = [];
    const body = statementsOf(tokens).flatMap((statement): Node[] => {
      const [first] = statement;
      if (!first) return [];
      const span = spanOf(first, statement.at(-1));
      const node = attempt(() => new StatementReader(statement, text, this.parser).read());
      if (!node) errors.push(span);
      // A clause's span is that clause alone, so a block gives the statement its own.
      return [{ kind: "block", body: [node ?? unreadable(statement, span)], ...span }];
    });
    return {
      language: "sql",
      body: { kind: "block", body, start: 0, end: text.length },
      comments,
      errors,
      packages: [],
    };
  }

  /** The column that `expr` or `selectExpr` makes of this text; undefined if we cannot read it. */
  expression(text: string): Node | undefined {
    const { tokens } = tokenize(text);
    return tokens.length > 0 ? attempt(() => lowerExpression(tokens, this.parser)) : undefined;
  }
}

function statementsOf(tokens: readonly Token[]): Token[][] {
  const statements: Token[][] = [[]];
  for (const token of tokens) {
    if (token.key === ";") statements.push([]);
    else statements.at(-1)?.push(token);
  }
  return statements;
}

function attempt(lower: () => Node): Node | undefined {
  try {
    return lower();
  } catch (error) {
    // A RangeError is the stack's end, on nesting that no real query has.
    if (error instanceof UnreadableSql || error instanceof RangeError) return undefined;
    throw error;
  }
}
