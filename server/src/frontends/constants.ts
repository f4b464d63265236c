import { descendantsOf } from "./children";
import type { Literal, Node } from "./ir";

function nameOf(node: Node): string | undefined {
  return node.kind === "name" || node.kind === "member" ? node.name : undefined;
}

/** The literal that a variable or field is given, if that is all that `code` ever gives to anything of that name. */
export function literalOf(use: Node, code: readonly Node[]): Literal | undefined {
  if (use.kind === "literal") return use;
  const name = nameOf(use);
  const names = (target: Node | undefined): boolean =>
    target !== undefined && descendantsOf(target).some((part) => nameOf(part) === name);
  const binders = (name === undefined ? [] : code)
    .flatMap((node) => descendantsOf(node))
    .filter((node) =>
      node.kind === "function"
        ? node.parameterLists.flat().some((parameter) => parameter.name === name)
        : node.kind === "comprehension"
          ? node.clauses.some(({ target }) => names(target))
          : (node.kind === "bind" || node.kind === "loop") && names(node.target),
    );
  const [only, other] = binders;
  return only?.kind === "bind" && !other && only.value?.kind === "literal" ? only.value : undefined;
}
