import type { Binary, Unary } from "../frontends/ir";
import { entry } from "../source/records";
import { isFromNames, testOf, truthOf } from "./conditions";
import { listOf, positionIn } from "./items";
import type { Machine } from "./machine";
import { merge, sameValue } from "./merge";
import { explore, rejoin, skipped } from "./paths";
import { concatenate, percentFormat } from "./strings";
import { derivedFrom, pickedFrom, isNull, isOwned, list, numberOf, textOf, unknown, type Value } from "./values";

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

function shortCircuit(m: Machine, node: Binary, left: Value): Value {
  const isAnd = node.operator === "and" || node.operator === "&&";
  const truth = truthOf(m, left, node.left, node);
  if (truth === !isAnd) return left;
  if (truth === isAnd) return m.evaluate(node.right);
  const site = m.site(node);
  const arm = { kind: "arm", branch: node, arm: 0, test: testOf([node.left], isFromNames(left)) } as const;
  const path = explore(m, m.timingIn(arm), () => m.evaluate(node.right));
  rejoin(m, site, [skipped(m.at.timing), path]);
  const right = path.value;
  if (right.kind === "scalar" && right.value === !isAnd) return right;
  return right.kind === "scalar" ? unknown() : merge(m, site, [left, right]);
}

function equal(m: Machine, left: Value, right: Value): boolean | undefined {
  const certain = (value: Value): boolean => value.kind === "scalar" || textOf(value) !== undefined;
  if (certain(left) && certain(right)) return sameValue(left, right);
  const other = isNull(left) ? right : isNull(right) ? left : undefined;
  return other?.kind === "string" || other?.kind === "list" ? false : other && m.model.isInstance(other, "None");
}

function contains(whole: Value, part: Value): boolean | undefined {
  const [text, sought] = [textOf(whole), textOf(part)];
  if (text !== undefined) return sought === undefined ? undefined : text.includes(sought);
  const items =
    whole.kind === "mapping"
      ? list(
          whole.entries.map(([key]) => key),
          whole.open,
        )
      : whole;
  // An empty collection is most often filled by code that we do not follow.
  const position = items.kind === "list" && items.items.length > 0 ? positionIn(items, part) : undefined;
  return position === undefined ? undefined : position >= 0;
}

function arithmetic(m: Machine, operator: string, left: Value, right: Value): Value | undefined {
  const [a, b] = [numberOf(left), numberOf(right)];
  let value = a === undefined || b === undefined ? undefined : entry(ARITHMETIC, operator)?.(a, b);
  if (value === undefined || (typeof value === "number" && !Number.isFinite(value))) return undefined;
  let fractional = [left, right].some((each) => each.kind === "scalar" && each.fractional === true);
  if (operator === "/" && !m.dialect.dividesWhole) fractional = true;
  else if (operator === "/" && !fractional) value = Math.trunc(Number(value));
  const [declared] = [left, right].flatMap((each) => (each.kind === "scalar" && each.declared) || []);
  return { kind: "scalar", value, fractional, declared: declared === "Long" && fractional ? undefined : declared };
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
  if (node.chained) return m.model.operator(node, left) ?? derivedFrom(m.evaluate(node.right));
  if (scalaLogic || operator === "and" || operator === "or") return shortCircuit(m, node, left);
  const right = m.evaluate(node.right);
  const owned = m.model.operator(node, left, right);
  if (owned) return owned;
  if (/^(==|!=|is|is not)$/.test(operator)) {
    const same = equal(m, left, right);
    if (same !== undefined) return boolean(same === (operator === "==" || operator === "is"));
    return { ...unknown(), madeOf: [left, right].some(isFromNames) ? "names" : undefined };
  }
  const isIn = operator === "in" || operator === "not in" ? contains(right, left) : undefined;
  if (isIn !== undefined) return boolean(isIn === (operator === "in"));
  if (operator === "+" && (left.kind === "string" || right.kind === "string") && left.kind !== "list")
    return concatenate([left, right]);
  if (operator === "%" && left.kind === "string")
    return percentFormat(left, right.kind === "list" && !right.open ? right.items : [right]);
  const added =
    left.kind === "list"
      ? m.dialect.method(m, left, {
          name: operator,
          site: m.site(node),
          args: [{ value: right, site: m.site(node.right) }],
        })
      : undefined;
  const rest = operator === "-" || operator === "&" ? pickedFrom : derivedFrom;
  return added ?? arithmetic(m, operator, left, right) ?? listOperator(operator, left, right) ?? rest(left, right);
}

export function unary(m: Machine, node: Unary): Value {
  const value = m.evaluate(node.operand);
  const { operator } = node;
  if (operator === "new") return value;
  const owned = isOwned(value) ? m.model.operator(node, value) : undefined;
  if (owned) return owned;
  if (operator === "not" || operator === "!") {
    const truth = truthOf(m, value, node.operand, node);

    return truth === undefined ? { ...unknown(), madeOf: isFromNames(value) ? "names" : undefined } : boolean(!truth);
  }
  if (operator === "-" && value.kind === "scalar" && typeof value.value === "number")
    return { ...value, value: -value.value };
  return derivedFrom(value);
}
