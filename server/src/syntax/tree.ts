import type { Tree } from "web-tree-sitter";
import type { Span } from "../source/document";

/** A plain copy of a tree-sitter node, which outlives the tree that it came from. */
export interface SyntaxNode extends Span {
  readonly type: string;
  readonly named: boolean;
  readonly field: string | undefined;
  /** Without comments, brackets, commas and dots. */
  readonly children: SyntaxNode[];
}

export interface SyntaxTree {
  readonly root: SyntaxNode;
  readonly comments: readonly Span[];
  readonly errors: readonly Span[];
}

export const MAX_NESTING = 1000;

/** The file is refused as a whole; the message is the reason that the user sees. */
export class LimitError extends Error {}

const PUNCTUATION = new Set(["(", ")", "[", "]", "{", "}", ",", ".", ";", "arguments", "line_continuation"]);

/** Copies a tree out of WASM in one pass, with `offset` added to every position. */
export function copyTree(tree: Tree, offset: number): SyntaxTree {
  const { language } = tree;
  const comments: Span[] = [];
  const errors: Span[] = [];
  const checkMissing = tree.rootNode.hasError;
  const top: SyntaxNode = { type: "", named: true, field: undefined, start: -1, end: -1, children: [] };
  const parents = [top];
  const cursor = tree.walk();
  try {
    for (;;) {
      const typeId = cursor.nodeTypeId;
      const type = language.types[typeId] ?? "ERROR";
      const named = type === "ERROR" || language.nodeTypeIsNamed(typeId);
      if (checkMissing && cursor.nodeIsMissing) {
        errors.push({ start: cursor.startIndex + offset, end: cursor.endIndex + offset });
      }
      // The Scala grammar gives an opening bracket the name of the node that it can open.
      const isBracket = type === "arguments" && cursor.endIndex - cursor.startIndex === 1;
      if (named ? type !== "line_continuation" && !isBracket : !PUNCTUATION.has(type)) {
        const start = cursor.startIndex + offset;
        const end = cursor.endIndex + offset;
        if (type === "comment" || type === "block_comment") comments.push({ start, end });
        else {
          const field = language.fields[cursor.currentFieldId] ?? undefined;
          const node: SyntaxNode = { type, named, field, start, end, children: [] };
          if (type === "ERROR") errors.push({ start, end });
          parents.at(-1)?.children.push(node);
          if (named && cursor.gotoFirstChild()) {
            parents.push(node);
            continue;
          }
        }
      }
      while (!cursor.gotoNextSibling()) {
        if (!cursor.gotoParent()) return { root: top.children[0] ?? top, comments, errors };
        parents.pop();
      }
    }
  } finally {
    cursor.delete();
  }
}

export function field(node: SyntaxNode, name: string): SyntaxNode | undefined {
  for (const child of node.children) if (child.field === name && child.named) return child;
  return undefined;
}

export function fields(node: SyntaxNode, name: string): SyntaxNode[] {
  return node.children.filter((child) => child.field === name && child.named);
}

export function namedChildren(node: SyntaxNode | undefined): SyntaxNode[] {
  return node?.children.filter((child) => child.named) ?? [];
}

export function childOfType(node: SyntaxNode, type: string): SyntaxNode | undefined {
  return node.children.find((child) => child.type === type);
}
