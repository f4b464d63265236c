const all = (expressions) => expressions.map(print).join(", ");
const words = (list, between) => list.map(({ text }) => text).join(between);

/** An expression of SQL with brackets around each operator. A negated one starts with `!`. */
export function print(node) {
  switch (node.kind) {
    case "name":
      return words(node.parts, "/");
    case "string":
      return `'${node.value.text}'`;
    case "number":
      return node.text;
    case "constant":
      return String(node.value);
    case "chain":
      return node.links.reduce(
        (left, { operator, negated, operands, type }) =>
          `(${[left, (negated ? "!" : "") + operator, type ?? all(operands)].filter(Boolean).join(" ")})`,
        print(node.first),
      );
    case "prefix":
      return `(${node.operator} ${print(node.operand)})`;
    case "call":
      return `${words(node.name.parts, ".")}(${all(node.operands)})`;
    case "cast":
      return `${node.safe ? "try_" : ""}cast(${print(node.operand)}, ${node.type})`;
    case "case":
      return `case(${all([...node.arms.flatMap(({ condition, value }) => [condition, value]), node.otherwise])})`;
    case "row":
      return `row(${all(node.items)})`;
    case "lambda":
      return `${words(node.parameters, ", ")} -> ${print(node.body)}`;
    case "alias":
      return `${print(node.value)} as ${words(node.names, ", ")}`;
    default:
      return node.kind;
  }
}
