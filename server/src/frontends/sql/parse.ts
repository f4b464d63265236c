/** Parses Spark SQL. A statement keeps its own syntax tree, and only a script's control flow becomes the IR's. */
import type { Program } from "../ir";
import { TooDeep } from "./cursor";
import { QueryParser } from "./queries";
import { ScriptParser } from "./script";
import { tokenize } from "./tokens";
import type { Expression, SyntaxFault } from "./tree";

export function parseSqlScript(text: string): Program {
  const { tokens, comments } = tokenize(text);
  const parser = new ScriptParser(text);
  const body = { kind: "block", body: parser.read(tokens), start: 0, end: text.length } as const;
  return { language: "sql", body, comments, errors: parser.errors, packages: [] };
}

/** With a fault, the tree has as much as could be read. */
export interface ParsedExpression {
  readonly expression: Expression;
  readonly fault?: SyntaxFault;
}

/** The text of `expr`, `selectExpr` or `filter`. */
export function parseSqlExpression(text: string): ParsedExpression {
  const parser = new QueryParser(tokenize(text).tokens, text);
  const whole = { start: 0, end: text.length };
  try {
    const expression = parser.item();
    const isCut = !parser.done;
    if (isCut) parser.fault("the end of the expression");
    const [fault] = parser.faults;
    // What is left over stands beside a text that is put in at run time.
    return { expression: isCut && !fault ? { kind: "hole", ...whole } : expression, fault };
  } catch (error) {
    if (error instanceof TooDeep) return { expression: { kind: "hole", ...whole } };
    throw error;
  }
}
