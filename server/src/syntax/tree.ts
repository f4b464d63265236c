import type { Span } from "../source/document";

/** A plain copy of a tree-sitter node, which outlives the tree that it came from. */
export interface SyntaxNode extends Span {
  readonly type: string;
  readonly named: boolean;
  readonly field: string | undefined;
  /** Without comments, brackets, commas and dots. */
  readonly children: readonly SyntaxNode[];
}

export interface SyntaxTree {
  readonly root: SyntaxNode;
  readonly comments: readonly Span[];
  readonly errors: readonly Span[];
}

export const MAX_NESTING = 1000;

/** The file is refused as a whole; the message is the reason that the user sees. */
export class LimitError extends Error {}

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
