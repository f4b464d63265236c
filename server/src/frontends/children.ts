import type { Span } from "../source/document";
import type { Block, Node } from "./ir";

/** The nodes directly inside `node`, in source order. */
export function childrenOf(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case "name":
    case "literal":
    case "import":
      return [];
    case "text":
      return node.parts.filter((part) => part.kind !== "piece");
    case "member":
      return [node.object];
    case "call":
      return [node.callee, ...node.arguments.map((argument) => argument.value)];
    case "index":
      return [node.object, node.index];
    case "slice":
      return [node.from, node.to, node.step];
    case "binary":
      return [node.left, node.right];
    case "unary":
      return [node.operand];
    case "sequence":
      return node.items;
    case "mapping":
      return node.entries.flatMap((entry) => [entry.key, entry.value]);
    case "comprehension":
      return [
        node.key,
        node.element,
        ...node.clauses.flatMap((each) => [each.target, each.source, ...each.conditions]),
      ];
    case "function":
      return [...node.decorators, node.body];
    case "class":
      return [...node.bases, ...node.body];
    case "block":
      return node.body;
    case "bind":
      return [node.target, node.value];
    case "branch":
      return [node.subject, ...node.arms.flatMap((arm) => [arm.condition, arm.body])];
    case "loop":
      return [node.target, node.source, node.condition, node.body];
    case "try":
      return [node.body, ...node.handlers, node.finalizer];
    case "jump":
      return [node.value];
    case "opaque":
      return node.children;
  }
}

/** `node` and everything in it; `enter` can keep the walk out of a node. */
export function descendantsOf(node: Node, enter?: (node: Node) => boolean): Node[] {
  const found = [node];
  for (const next of found) {
    if (next !== node && enter && !enter(next)) continue;
    for (const child of childrenOf(next)) if (child) found.push(child);
  }
  return found;
}

/** `block` with only the statements that reach into `span`, found without a look at each. */
export function narrowedTo(block: Block, { start, end }: Span): Block {
  const { body } = block;
  let [low, high] = [0, body.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((body[middle]?.end ?? 0) <= start) low = middle + 1;
    else high = middle;
  }
  while ((body[high]?.start ?? end) < end) high++;
  return { kind: "block", start: block.start, end: block.end, body: body.slice(low, high) };
}
