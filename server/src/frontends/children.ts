import type { Span } from "../source/document";
import type { Block, Node } from "./ir";

/** Calls `visit` for the nodes directly inside `node`, in source order, and for those that it lacks. */
export function visitChildren(node: Node, visit: (child: Node | undefined) => void): void {
  switch (node.kind) {
    case "name":
    case "literal":
    case "import":
    case "sql":
    case "clause":
      return;
    case "text":
      for (const part of node.parts) if (part.kind !== "piece") visit(part);
      return;
    case "member":
      return visit(node.object);
    case "call":
      visit(node.callee);
      for (const argument of node.arguments) visit(argument.value);
      return;
    case "index":
      return [node.object, node.index].forEach(visit);
    case "slice":
      return [node.from, node.to, node.step].forEach(visit);
    case "binary":
      return [node.left, node.right].forEach(visit);
    case "unary":
      return visit(node.operand);
    case "sequence":
      return node.items.forEach(visit);
    case "mapping":
      for (const { key, value } of node.entries) [key, value].forEach(visit);
      return;
    case "comprehension":
      [node.key, node.element].forEach(visit);
      for (const { target, source, conditions } of node.clauses) [target, source, ...conditions].forEach(visit);
      return;
    case "function":
      return [...node.decorators, node.body].forEach(visit);
    case "class":
      return [...(node.decorators ?? []), ...node.bases, ...node.body].forEach(visit);
    case "block":
      return node.body.forEach(visit);
    case "bind":
      return [node.target, node.value].forEach(visit);
    case "branch":
      visit(node.subject);
      for (const { condition, body } of node.arms) [condition, body].forEach(visit);
      return;
    case "loop":
      return [node.target, node.source, node.condition, node.body].forEach(visit);
    case "try":
      return [node.body, ...node.handlers, node.finalizer].forEach(visit);
    case "jump":
      return visit(node.value);
    case "opaque":
      return node.children.forEach(visit);
    case "unread":
      return node.read().forEach(visit);
  }
}

/** `node` and everything in it; `enter` can keep the walk out of a node. */
export function descendantsOf(node: Node, enter?: (node: Node) => boolean): Node[] {
  const found = [node];
  const add = (child: Node | undefined): void => void (child && found.push(child));
  for (const next of found) if (next === node || !enter || enter(next)) visitChildren(next, add);
  return found;
}

const namesByNode = new WeakMap<Node, ReadonlySet<string>>();

/** The names and members in a statement. An edit leaves most statements as they are, and many files import the same. */
export function namesUsedBy(node: Node): ReadonlySet<string> {
  let names = namesByNode.get(node);
  if (!names) {
    const found = new Set<string>();
    // An edit makes a new class of mostly the same members.
    if (node.kind === "class")
      visitChildren(node, (part) => part && namesUsedBy(part).forEach((name) => found.add(name)));
    else
      for (const each of descendantsOf(node)) if (each.kind === "name" || each.kind === "member") found.add(each.name);
    namesByNode.set(node, (names = found));
  }
  return names;
}

/** The statements that `node` stands for, parsed if need be. */
export function statementsIn(node: Node): readonly Node[] {
  return node.kind === "unread" ? node.read() : [node];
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
