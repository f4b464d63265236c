import type { CodeUnit, Span } from "../source/document";
import { interned } from "../source/strings";
import { LimitError, MAX_NESTING, namedChildren, type SyntaxNode } from "../syntax/tree";
import { HOLE, type Block, type Node, type Opaque, type TextPiece } from "./ir";

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", b: "\b", f: "\f", v: "\v", a: "\x07" };

export function spanOf({ start, end }: Span): Span {
  return { start, end };
}

function unescape(escape: string): string {
  const rest = escape.slice(1);
  if (/^[\r\n]/.test(rest)) return "";
  if (/^[xuU]+[0-9a-fA-F]+$/.test(rest)) {
    return String.fromCodePoint(Math.min(parseInt(rest.replace(/^[xuU]+/, ""), 16), 0x10ffff));
  }
  // We have no table of the names of characters.
  if (rest.startsWith("N{")) return HOLE;
  if (/^[0-7]+$/.test(rest)) return String.fromCharCode(parseInt(rest, 8));
  return ESCAPES[rest] ?? (/^['"\\]$/.test(rest) ? rest : escape);
}

/** What the tree-sitter frontends share: walking chains without recursion, the nesting limit, and strings. */
export abstract class Lowering {
  private depth = 0;

  constructor(protected readonly unit: CodeUnit) {}

  /** For a link of a chain (`a.b`, `a(b)`, `a + b`): the child to its left. */
  protected abstract leftOf(node: SyntaxNode): SyntaxNode | undefined;
  protected abstract link(node: SyntaxNode, left: Node): Node;
  protected abstract single(node: SyntaxNode): Node;

  /** Chains can be thousands of calls long, so only real nesting uses the stack. */
  lower(node: SyntaxNode): Node {
    if (++this.depth > MAX_NESTING) throw new LimitError("nested more than 1,000 levels deep");
    let leftmost = node;
    let links: SyntaxNode[] | undefined;
    for (let left = this.leftOf(node); left; left = this.leftOf(left)) {
      (links ??= []).push(leftmost);
      leftmost = left;
    }
    let result = this.single(leftmost);
    for (let link = links?.pop(); link; link = links?.pop()) result = this.link(link, result);
    this.depth--;
    return result;
  }

  protected optional(node: SyntaxNode | undefined): Node | undefined {
    return node && this.lower(node);
  }

  /** A child that broken code may lack. */
  protected required(node: SyntaxNode | undefined, parent: Span): Node {
    return node ? this.lower(node) : { kind: "opaque", start: parent.end, end: parent.end, children: [], broken: true };
  }

  protected all(nodes: readonly SyntaxNode[]): Node[] {
    return nodes.map((node) => this.lower(node));
  }

  protected block(span: Span, body: readonly Node[]): Block {
    return { kind: "block", start: span.start, end: span.end, body };
  }

  protected opaque(node: SyntaxNode, children = namedChildren(node)): Opaque {
    const { start, end } = node;
    return { kind: "opaque", start, end, children: this.all(children), broken: node.type === "ERROR" };
  }

  protected text(span: Span | undefined): string {
    return span ? this.unit.text.slice(span.start - this.unit.start, span.end - this.unit.start) : "";
  }

  protected name(span: Span | undefined): string {
    return interned(this.text(span));
  }

  protected typeText(node: SyntaxNode | undefined): string | undefined {
    return node && this.name(node);
  }

  /** Splits a stretch of a string literal at its escapes. `doubled` lists what is escaped by writing it twice. */
  protected pieces(start: number, end: number, escapes: boolean, doubled: string): TextPiece[] {
    const text = this.text({ start, end });
    const pieces: TextPiece[] = [];
    let from = 0;
    const add = (value: string, to: number): void => {
      if (to > from) pieces.push({ kind: "piece", text: value, start: start + from, end: start + to });
      from = to;
    };
    if (doubled || (escapes && text.includes("\\"))) {
      const pattern =
        /\\(?:\r\n|N\{[\w -]+\}|x[\da-fA-F]{2}|u+[\da-fA-F]{4}|U[\da-fA-F]{8}|[0-7]{1,3}|[^{}$])|\{\{|\}\}|\$\$/g;
      for (const { 0: found, index } of text.matchAll(pattern)) {
        const first = found.charAt(0);
        if (first === "\\" ? !escapes : !doubled.includes(first)) continue;
        add(text.slice(from, index), index);
        add(first === "\\" ? unescape(found) : first, index + found.length);
      }
    }
    add(text.slice(from), text.length);
    return pieces;
  }
}
