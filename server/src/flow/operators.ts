import type { Binary, Node, Unary } from "../frontends/ir";
import { explore, rejoin, skipped } from "./branches";
import { append, listOf } from "./collections";
import { evaluate } from "./evaluate";
import type { Machine } from "./machine";
import { callMember } from "./members";
import { merge, sameValue } from "./merge";
import { columnOperator, misusedAsBoolean, misusedPrecedence } from "./spark/operators";
import { noteComparison, noteTruthTest } from "./spark/results";
import { concatenate, percentFormat } from "./strings";
import { derivedFrom, entry, isNull, list, numberOf, textOf, unknown, type Value } from "./values";

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number | boolean>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "//": (a, b) => Math.floor(a / b),
  "**": (a, b) => a ** b,
  "<<": (a, b) => a * 2 ** b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

function boolean(value: boolean | undefined): Value {
  return value === undefined ? unknown() : { kind: "scalar", value };
}

/** Whether a condition holds, if that is certain. `user` is the code that asks. */
export function truthOf(m: Machine, value: Value, node: Node, user: Node): boolean | undefined {
  if (value.kind === "scalar") return Boolean(value.value);
  if (m.language !== "python") return undefined;
  if (value.kind === "column") misusedAsBoolean(m, value, node, user);
  noteTruthTest(m, value, node, user);
  const text = textOf(value);
  return text === undefined ? undefined : text !== "";
}

function shortCircuit(m: Machine, node: Binary, left: Value): Value {
  const isAnd = node.operator === "and" || node.operator === "&&";
  const truth = truthOf(m, left, node.left, node);
  if (truth === !isAnd) return left;
  if (truth === isAnd || left.kind === "column") return evaluate(m, node.right);
  const site = m.site(node);
  const path = explore(m, m.at.timing, () => evaluate(m, node.right));
  rejoin(m, site, [skipped(m.at.timing), path]);
  const right = path.value;
  if (right.kind === "scalar" && right.value === !isAnd) return right;
  return right.kind === "column" || right.kind === "scalar" ? unknown() : merge(m, site, [left, right]);
}

function equal(left: Value, right: Value): boolean | undefined {
  const certain = (value: Value): boolean => value.kind === "scalar" || textOf(value) !== undefined;
  if (certain(left) && certain(right)) return sameValue(left, right);
  const other = isNull(left) ? right : isNull(right) ? left : undefined;
  // A frame that came through a branch or a loop, or that only an annotation shows, may be None.
  const present =
    other?.kind === "frame"
      ? !/^(choice|carry)$/.test(other.step.kind) && other.step.method !== "parameter"
      : other?.kind === "string" || other?.kind === "list";
  return present ? false : undefined;
}

function arithmetic(m: Machine, operator: string, left: Value, right: Value): Value | undefined {
  const [a, b] = [numberOf(left), numberOf(right)];
  let value = a === undefined || b === undefined ? undefined : entry(ARITHMETIC, operator)?.(a, b);
  if (value === undefined || (typeof value === "number" && !Number.isFinite(value))) return undefined;
  let fractional = [left, right].some((each) => each.kind === "scalar" && each.fractional === true);
  if (operator === "/" && m.language === "python") fractional = true;
  else if (operator === "/" && !fractional) value = Math.trunc(Number(value));
  return { kind: "scalar", value, fractional };
}

function listOperator(operator: string, left: Value, right: Value): Value | undefined {
  const prepends = operator === "::" || operator === "+:";
  if (prepends ? right.kind !== "list" : left.kind !== "list" && !(operator !== "*" && right.kind === "list"))
    return undefined;
  if (operator === "*") return list([], true);
  if (!prepends && !/^(\+\+?|:\+|:::)$/.test(operator)) return undefined;
  const parts = [prepends ? list([left]) : left, operator === ":+" ? list([right]) : right];
  const items = parts.flatMap((part) => (part.kind === "list" ? part.items : [derivedFrom(part)]));
  return listOf(
    items,
    parts.some((part) => part.kind !== "list" || part.open),
  );
}

export function binary(m: Machine, node: Binary, left: Value): Value {
  const { operator } = node;
  const scalaLogic = (operator === "&&" || operator === "||") && left.kind === "scalar";
  if (node.chained) return misusedPrecedence(m, node, left) ?? derivedFrom(evaluate(m, node.right));
  if (scalaLogic || operator === "and" || operator === "or") return shortCircuit(m, node, left);
  const right = evaluate(m, node.right);
  const asColumn = columnOperator(m, node, left, right);
  if (asColumn) return asColumn;
  noteComparison(m, node, left, right);
  if (/^(==|!=|is|is not)$/.test(operator)) {
    const same = equal(left, right);
    return boolean(same === undefined ? undefined : same === (operator === "==" || operator === "is"));
  }
  if (operator === "+" && (left.kind === "string" || right.kind === "string") && left.kind !== "list")
    return concatenate([left, right]);
  if (operator === "%" && left.kind === "string")
    return percentFormat(left, right.kind === "list" && !right.open ? right.items : [right]);
  if (m.language === "scala" && left.kind === "list" && operator === "+") {
    append(left, [right]);
    return left;
  }
  if (left.kind === "frame" && left.step.rdd && /^\+\+?$/.test(operator)) {
    return callMember(m, left, {
      name: "union",
      site: m.site(node),
      args: [{ value: right, site: m.site(node.right) }],
    });
  }
  return arithmetic(m, operator, left, right) ?? listOperator(operator, left, right) ?? derivedFrom(left, right);
}

export function unary(m: Machine, node: Unary): Value {
  const value = evaluate(m, node.operand);
  const { operator } = node;
  if (operator === "new") return value;
  if (value.kind === "column" && operator !== "not") return columnOperator(m, node, value, undefined) ?? unknown();
  if (operator === "not" || operator === "!") {
    const truth = truthOf(m, value, node.operand, node);
    if (value.kind === "column") return value.assumed ? unknown() : value;
    return boolean(truth === undefined ? undefined : !truth);
  }
  if (operator === "-" && value.kind === "scalar" && typeof value.value === "number")
    return { ...value, value: -value.value };
  return derivedFrom(value);
}
