/** Whether the Python function of a UDF fails on `None`. */
import { descendantsOf } from "../frontends/children";
import type { FunctionNode, Node } from "../frontends/ir";
import type { Meaning } from "../plan/steps";

const ARITHMETIC = /^([-+*/]|\/\/|\*\*|<=?|>=?)$/;
const NEEDS_A_VALUE =
  /^(len|int|float|abs|round|sum|min|max|sorted|list|set|(re|math|base64|hashlib|ipaddress)\.\w+|json\.loads|datetime\..*\.(strptime|from\w+)|dateutil\.parser\.parse)$/;
const MAX_DEPTH = 3;

type Meanings = (name: string) => Meaning;

export function meaningOfCallee(callee: Node, meaningOf: Meanings): Meaning {
  if (callee.kind === "name") return meaningOf(callee.name);
  const owner = callee.kind === "member" ? meaningOfCallee(callee.object, meaningOf) : undefined;
  return owner?.kind === "library" && callee.kind === "member"
    ? { kind: "library", path: `${owner.path}.${callee.name}` }
    : { kind: "unknown" };
}

/** The nodes whose truth, identity or type `node` asks for. */
function testedBy(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case "branch":
      return [node.subject, ...node.arms.map(({ condition }) => condition)];
    case "binary":
      if (/^(not )?in$/.test(node.operator)) return [node.left];
      return /^(and|or|is|is not|[=!]=)$/.test(node.operator) ? [node.left, node.right] : [];
    case "unary":
      return node.operator === "not" ? [node.operand] : [];
    case "call": {
      const { callee } = node;
      const name = callee.kind === "name" || callee.kind === "member" ? callee.name : "";
      return /^(is|not|has|type$|bool$|all$|any$)/.test(name) ? node.arguments.map(({ value }) => value) : [];
    }
    default:
      return [];
  }
}

/** True only if the function uses the parameter in a way that `None` does not allow, and never tests or replaces it. */
export function failsOnNone(func: FunctionNode, position: number, meaningOf: Meanings, depth = 0): boolean {
  const parameter = func.parameterLists[0]?.[position];
  if (!parameter || parameter.spread || !func.body || depth > MAX_DEPTH) return false;
  const isIt = (node: Node | undefined): boolean => node?.kind === "name" && node.name === parameter.name;
  const holdsIt = (node: Node | undefined): boolean =>
    isIt(node) || (node?.kind === "sequence" && node.items.some(isIt));
  const fails = (node: Node): boolean => {
    if (node.kind === "member" || node.kind === "index") return isIt(node.object);
    if (node.kind === "loop") return isIt(node.source);
    if (node.kind === "comprehension") return node.clauses.some(({ source }) => isIt(source));
    if (node.kind === "binary")
      return ARITHMETIC.test(node.operator)
        ? isIt(node.left) || isIt(node.right)
        : /^(%$|(not )?in$)/.test(node.operator) && isIt(node.operator === "%" ? node.left : node.right);
    const at = node.kind === "call" ? node.arguments.findIndex(({ value, name }) => !name && isIt(value)) : -1;
    if (node.kind !== "call" || at < 0) return false;
    const callee = meaningOfCallee(node.callee, meaningOf);
    if (callee.kind === "library") return NEEDS_A_VALUE.test(callee.path);
    return callee.kind === "function" && callee.node.decorators.length === 0
      ? failsOnNone(callee.node, at, callee.meaningOf, depth + 1)
      : false;
  };
  const nodes = descendantsOf(func.body);
  const failures = nodes.filter(fails);
  const first = Math.min(...failures.map(({ start }) => start));
  const leavesEarly = (node: Node): boolean =>
    node.kind === "branch" &&
    node.start <= first &&
    !node.arms.some(({ condition }) => condition && descendantsOf(condition).some(fails));
  const protects = (node: Node): boolean =>
    node.kind === "try" ||
    leavesEarly(node) ||
    testedBy(node).some(holdsIt) ||
    (node.kind === "bind" && holdsIt(node.target) && node.end <= first);
  return failures.length > 0 && !nodes.some(protects);
}
