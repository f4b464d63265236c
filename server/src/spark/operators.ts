import type { Binary, Node, Unary } from "../frontends/ir";
import { callMember } from "../interpreter/members";
import { unknown, type Value } from "../interpreter/values";
import { entry } from "../source/records";
import { noteComparison } from "./collected-rows";
import { COLUMN_OPERATORS } from "./data/methods";
import type { Driver } from "./driver";
import { isSureColumn } from "./mistakes/owners";
import { operand } from "./operands";
import { addStep } from "./steps";
import { column, type ColumnValue } from "./values";

const COMPARISON = /^(==|!=|<=?|>=?)$/;

const NOT_SPARKS = new Set(["is", "is not", "in", "not in", "::", "+:"]);

function isWrittenNull(node: Node, value: Value): boolean {
  if (node.kind === "literal") return node.value === null;
  const [only] = node.kind === "call" ? node.arguments : [];
  return (
    value.kind === "column" &&
    value.column.kind === "constant" &&
    only?.value.kind === "literal" &&
    only.value.value === null
  );
}

function isBareLogic(node: Node): boolean {
  return node.kind === "binary" && (node.operator === "&" || node.operator === "|") && !node.bracketed;
}

function checkComparison(m: Driver, node: Binary, name: string, left: Value, right: Value): void {
  if (name !== "=" && name !== "!=" && !isBareLogic(node.left) && !isBareLogic(node.right)) return;
  const call = { name: node.operator, site: m.site(node) };
  const sides = [
    [node.left, left, node.right, right],
    [node.right, right, node.left, left],
  ] as const;
  for (const [side, value, otherSide, other] of sides) {
    if (value.kind !== "column") continue;
    const isBoolean = otherSide.kind === "literal" && typeof otherSide.value === "boolean";
    if (m.api.python && COMPARISON.test(node.operator) && isBareLogic(side) && !isBoolean) {
      addStep(m, "misuse", call, [], { misuse: "precedence", operator: node.operator });
      return;
    }
    if ((name === "=" || name === "!=") && isWrittenNull(otherSide, other) && value.column.kind !== "constant") {
      addStep(m, "misuse", call, [], { misuse: "null-comparison", operator: name, operand: m.site(side) });
      return;
    }
  }
}

/** An operator of which a side is a column; undefined if it is not one of Spark's. */
function columnOperator(m: Driver, node: Binary | Unary, left: Value, right: Value | undefined): Value | undefined {
  const { operator } = node;
  if (left.kind === "list" || right?.kind === "list" || m.at.closure) return undefined;
  if (left.kind !== "column" && (right?.kind !== "column" || m.api.scala)) return undefined;
  // Scala's `==` compares the objects.
  if (NOT_SPARKS.has(operator) || (m.api.scala && /^[=!]=$/.test(operator))) return undefined;
  const name = entry(COLUMN_OPERATORS, operator) ?? operator;
  if (node.kind === "binary" && right) checkComparison(m, node, name, left, right);
  return column({ kind: "apply", name, operands: (right ? [left, right] : [left]).map(operand), site: m.site(node) });
}

/** Undefined if neither side is Spark's. */
export function sparkOperator(
  m: Driver,
  node: Binary | Unary,
  left: Value,
  right: Value | undefined,
): Value | undefined {
  if (node.kind === "unary") {
    if (left.kind !== "column") return undefined;
    if (node.operator !== "not") return columnOperator(m, node, left, undefined) ?? unknown();
    if (m.api.python) misusedAsBoolean(m, left, node.operand, node);
    return left.assumed ? unknown() : left;
  }
  if (!right) return misusedPrecedence(m, node, left);
  if (left.kind === "frame" && left.step.rdd && /^\+\+?$/.test(node.operator))
    return callMember(m, left, {
      name: "union",
      site: m.site(node),
      args: [{ value: right, site: m.site(node.right) }],
    });
  const isInList = /^(not )?in$/.test(node.operator) && node.right.kind === "sequence" && node.right.items.length > 0;
  if (isInList && m.api.python && left.kind === "column" && node.left.kind !== "name" && isSureColumn(left))
    addStep(m, "misuse", { name: "in", site: m.site(node) }, [], { misuse: "column-as-boolean", operator: "in" });
  const result = columnOperator(m, node, left, right);
  if (!result) noteComparison(m, node, left, right);
  return result;
}

/** Python asks for the truth of a column, which raises. */
export function misusedAsBoolean(m: Driver, value: ColumnValue, node: Node, user: Node): void {
  const isParameter = node.kind === "name" && m.at.scope.find(node.name)?.parameter;
  const isNamed = node.kind === "name" || node.kind === "member";
  const justReported = m.plan.steps("misuse").at(-1)?.site.statement === m.at.statement;
  if (isParameter || (value.assumed && isNamed) || value.column.kind === "unreadable" || justReported) return;
  const isOperator = user.kind === "binary" || user.kind === "unary";
  const operator = isOperator ? user.operator : "if";
  addStep(m, "misuse", { name: operator, site: m.site(isOperator ? user : node) }, [], {
    misuse: "column-as-boolean",
    operator,
  });
}

/** `a > 1 & b < 5` is a chain of comparisons to Python, and so is `1 < a < 5`. */
function misusedPrecedence(m: Driver, node: Binary, left: Value): Value | undefined {
  if (left.kind !== "column") return undefined;
  const last = m.plan.steps("misuse").at(-1);
  if (last?.site.statement === m.at.statement && last.misuse === "precedence")
    Object.assign(last, { site: m.site(node) });
  else addStep(m, "misuse", { name: "and", site: m.site(node) }, [], { misuse: "precedence", operator: "and" });
  if (node.right.kind === "binary") m.evaluate(node.right.right);
  return left;
}
