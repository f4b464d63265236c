/** Lowers Spark SQL to the DataFrame calls that do the same, so that the interpreter needs to know no SQL. */
import type { DbtModel, Span } from "../../source/document";
import type { Node, Program } from "../ir";
import { lowerModel } from "./model";
import { unreadable } from "./nodes";
import { lowerExpression } from "./query";
import { ScriptReader } from "./script";
import { attempt, spanOf, tokenize } from "./tokens";

export function lowerSqlScript(text: string): Program {
  const { tokens, comments } = tokenize(text);
  const reader = new ScriptReader(text);
  return programOf(text, reader.read(tokens), comments, reader.errors);
}

/** The query of a dbt model, with its template masked. */
export function lowerSqlModel(text: string, model: DbtModel): Program {
  const { tokens, comments } = tokenize(text);
  if (!tokens[0]) return programOf(text, [], comments, []);
  const span = spanOf(tokens[0], tokens.at(-1));
  const node = attempt(() => lowerModel(tokens, model));
  const statement: Node = { kind: "block", body: [node ?? unreadable(tokens, span)], ...span };
  return programOf(text, [statement], comments, node ? [] : [span]);
}

/** The column that `expr` or `selectExpr` makes of this text; undefined if we cannot read it. */
export function lowerSqlExpression(text: string): Node | undefined {
  const { tokens } = tokenize(text);
  return tokens.length > 0 ? attempt(() => lowerExpression(tokens)) : undefined;
}

function programOf(text: string, body: readonly Node[], comments: readonly Span[], errors: readonly Span[]): Program {
  return { language: "sql", body: { kind: "block", body, start: 0, end: text.length }, comments, errors, packages: [] };
}
