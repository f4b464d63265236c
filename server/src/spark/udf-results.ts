/** What the Python function of a UDF gives, as far as its own text is sure of it. */
import { descendantsOf } from "../frontends/children";
import type { FunctionNode, Node } from "../frontends/ir";
import type { Meaning, PythonResult } from "../plan/steps";
import { meaningOfCallee } from "./udf-nulls";

const BY_FUNCTION: readonly (readonly [RegExp, PythonResult])[] = [
  [/^(int|len|ord|math\.(floor|ceil|trunc))$/, "int"],
  [/^(float|math\.(sqrt|log\w*|exp|pow|a?(sin|cos|tan)2?|radians|degrees)|random\.(random|uniform))$/, "float"],
  [/^(str|json\.dumps|re\.sub)$/, "str"],
  [/^(bool|isinstance|any|all)$/, "bool"],
  [/^(list|sorted|re\.(findall|split))$/, "list"],
  [
    /^numpy\.(log\w*|exp\w*|sqrt|mean|median|std|var|sum|dot|round|abs|argm(ax|in)|percentile|linalg\.norm|float\d+|int\d+|array)$/,
    "numpy",
  ],
];
const OF_STRINGS: Readonly<Record<string, PythonResult | undefined>> = {
  lower: "str",
  upper: "str",
  strip: "str",
  strftime: "str",
  hexdigest: "str",
  split: "list",
};
const MAX_DEPTH = 20;

function ofArithmetic(operator: string, left: PythonResult, right: PythonResult): PythonResult {
  const sides = [left, right];
  if (/^(==|!=|<=?|>=?|is|is not|in|not in)$/.test(operator)) return sides.includes("numpy") ? "unknown" : "bool";
  if (!/^([-+*/]|\/\/)$/.test(operator) || sides.includes("str") || sides.includes("list")) return "unknown";
  if (sides.includes("numpy")) return "numpy";
  if (sides.includes("float")) return "float";
  return operator === "/" ? "fraction" : left === "int" && right === "int" ? "int" : "unknown";
}

export function resultsOf(func: FunctionNode, meaningOf: (name: string) => Meaning): PythonResult[] {
  const { body } = func;
  const nodes = body ? descendantsOf(body, ({ kind }) => kind !== "function" && kind !== "class") : [];
  const isLocal = (name: string): boolean => func.parameterLists[0]?.some((each) => each.name === name) === true;
  const kinds = (node: Node, depth: number): PythonResult[] => {
    const one = (part: Node): PythonResult => {
      const [only = "unknown", second] = new Set(kinds(part, depth + 1));
      return second ? "unknown" : only;
    };
    if (depth > MAX_DEPTH) return ["unknown"];
    switch (node.kind) {
      case "literal":
        return node.value === null
          ? []
          : [typeof node.value === "boolean" ? "bool" : node.fractional ? "float" : "int"];
      case "text":
        return ["str"];
      case "sequence":
      case "comprehension":
        return [(node.kind === "sequence" ? node.brackets : node.collection) === "list" ? "list" : "unknown"];
      case "branch":
        return node.arms.flatMap((arm) => kinds(arm.body, depth + 1));
      case "unary":
        return [node.operator === "not" ? "bool" : one(node.operand)];
      case "binary":
        return [ofArithmetic(node.operator, one(node.left), one(node.right))];
      case "name": {
        // Only a variable that is bound once is followed.
        const named = (each: Node): boolean => each.kind === "name" && each.name === node.name;
        const [bind, second] = nodes.filter(
          (each) =>
            (each.kind === "bind" || each.kind === "loop") && each.target && descendantsOf(each.target).some(named),
        );
        return bind?.kind === "bind" && bind.value && named(bind.target) && !second && !isLocal(node.name)
          ? kinds(bind.value, depth + 1)
          : ["unknown"];
      }
      case "call": {
        const callee = meaningOfCallee(node.callee, meaningOf);
        const [first, places] = node.arguments;
        if (callee.kind === "library" && callee.path === "round" && first)
          return [one(first.value) === "numpy" ? "unknown" : places ? one(first.value) : "unknown"];
        const known =
          callee.kind === "library" ? BY_FUNCTION.find(([paths]) => paths.test(callee.path))?.[1] : undefined;
        const method =
          node.callee.kind === "member" && Object.hasOwn(OF_STRINGS, node.callee.name)
            ? OF_STRINGS[node.callee.name]
            : undefined;
        return [known ?? method ?? "unknown"];
      }
      default:
        return ["unknown"];
    }
  };
  const returned =
    body?.kind === "block"
      ? nodes.flatMap((node) => (node.kind === "jump" && node.jump === "return" && node.value) || [])
      : body
        ? [body]
        : [];
  return [...new Set(returned.flatMap((node) => kinds(node, 0)))];
}
