import type { SqlTree } from "../../syntax/sql";

/** From the loosest to the tightest: each operator's shape and the kind of its node. */
const LEVELS = [
  ["OR", "or"],
  ["AND", "and"],
  ["=", "eq"],
  ["+", "add"],
  ["*", "mul"],
] as const;
const LONGEST = 60;

/**
 * The parser's tree for a skeleton of only operands, calls, brackets and binary operators, with or without an alias;
 * undefined for any other. Most strings in `where` and `selectExpr` are such, and need not wait for the parser to load.
 */
export function plainTree(shapes: readonly string[]): SqlTree | undefined {
  let at = 0;
  const accept = (shape: string): boolean => shapes[at] === shape && ++at > 0;

  function operand(): SqlTree | undefined {
    if (accept("x")) return { column: {} };
    const isCall = accept("f");
    if (!accept("(")) return undefined;
    const args: SqlTree[] = [];
    do {
      const argument = operation(0);
      if (!argument) return undefined;
      args.push(argument);
    } while (isCall && accept(","));
    if (!accept(")")) return undefined;
    return isCall ? { function: { args } } : { paren: { this: args[0] } };
  }

  function operation(level: number): SqlTree | undefined {
    const [shape, kind] = LEVELS[level] ?? [];
    if (shape === undefined) return operand();
    let left = operation(level + 1);
    if (left && kind === "eq" && accept("IS NULL")) return { is_null: { this: left } };
    while (left && accept(shape)) {
      const right = operation(level + 1);
      left = right && { [kind]: { left, right } };
    }
    return left;
  }

  let tree = shapes.length <= LONGEST ? operation(0) : undefined;
  if (tree && accept("AS")) tree = accept("x") ? { alias: { this: tree } } : undefined;
  return at === shapes.length ? tree : undefined;
}
