import type { Node } from "../../server/src/frontends/ir";

/** The IR as PySpark, with columns and constants bare, and `?` for what is opaque. */
export function print(node: Node | undefined): string {
  switch (node?.kind) {
    case "block":
      return node.body.map(print).join("; ");
    case "bind":
      return `${print(node.target)} = ${print(node.value)}`;
    case "name":
      return node.name;
    case "literal":
      return String(node.value);
    case "text":
      return `'${node.parts.map((part) => (part.kind === "piece" ? part.text : "")).join("")}'`;
    case "member":
      return `${print(node.object)}.${node.name}`.replace(/^(F|spark)\./, "");
    case "sequence":
      return `[${node.items.map(print).join(", ")}]`;
    case "mapping":
      return `{${node.entries.map(({ key, value }) => `${print(key)}: ${print(value)}`).join(", ")}}`;
    case "branch":
      return node.arms.map(({ condition, body }) => `${condition ? "if" : "else"} {${print(body)}}`).join(" ");
    case "loop":
      return `loop {${print(node.body)}}`;
    case "binary":
      return `(${print(node.left)} ${node.operator} ${print(node.right)})`;
    case "unary":
      return `${node.operator}${print(node.operand)}`;
    case "call": {
      const callee = print(node.callee);
      const operands = node.arguments.map(({ name, value }) => (name ? `${name}=` : "") + print(value)).join(", ");
      return callee === "col" ? operands.slice(1, -1) : callee === "lit" ? operands : `${callee}(${operands})`;
    }
    case undefined:
      return "nothing";
    default:
      return "?";
  }
}
