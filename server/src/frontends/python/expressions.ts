import { interned } from "../../source/strings";
import { childOfType, field, fields, namedChildren, type SyntaxNode } from "../../syntax/tree";
import type { Argument, Comprehension, Node, Parameter, Slice, Text, TextPiece } from "../ir";
import { Lowering, spanOf } from "../lowering";

const COLLECTIONS = {
  list_comprehension: "list",
  set_comprehension: "set",
  dictionary_comprehension: "mapping",
  generator_expression: "generator",
} as const;

const SPREADS: Readonly<Record<string, "list" | "mapping">> = {
  list_splat: "list",
  list_splat_pattern: "list",
  dictionary_splat: "mapping",
  dictionary_splat_pattern: "mapping",
};

export abstract class PythonExpressions extends Lowering {
  protected leftOf(node: SyntaxNode): SyntaxNode | undefined {
    switch (node.type) {
      case "attribute":
      case "call":
      case "subscript":
      case "binary_operator":
      case "boolean_operator":
        return node.children[0];
      default:
        return undefined;
    }
  }

  protected link(node: SyntaxNode, left: Node): Node {
    const { start, end } = node;
    switch (node.type) {
      case "attribute": {
        const name = field(node, "attribute") ?? { start: end, end };
        return { kind: "member", start, end, object: left, name: this.name(name), nameSpan: spanOf(name) };
      }
      case "call":
        return { kind: "call", start, end, callee: left, arguments: this.arguments(field(node, "arguments")) };
      case "subscript": {
        const items = this.all(fields(node, "subscript"));
        const index: Node = items.length === 1 && items[0] ? items[0] : { kind: "sequence", start, end, items };
        return { kind: "index", start, end, object: left, index };
      }
      default: {
        const operator = node.children.find((child) => child.field === "operator") ?? node;
        const right = this.required(field(node, "right"), node);
        return { kind: "binary", start, end, operator: operator.type, operatorSpan: spanOf(operator), left, right };
      }
    }
  }

  protected expression(node: SyntaxNode): Node {
    const { start, end, type } = node;
    switch (type) {
      case "identifier":
        return { kind: "name", start, end, name: this.name(node) };
      case "string":
        return this.string(node, [node]);
      case "concatenated_string":
        return this.string(node, node.children);
      case "integer":
      case "float": {
        const value = Number(this.text(node).replaceAll("_", ""));
        if (Number.isNaN(value)) return this.opaque(node);
        return { kind: "literal", start, end, value, fractional: type === "float" };
      }
      case "true":
      case "false":
      case "none":
        return { kind: "literal", start, end, value: type === "none" ? null : type === "true" };
      case "parenthesized_expression": {
        if (node.children.length !== 1) return this.opaque(node);
        const inner = this.required(node.children[0], node);
        inner.bracketed = spanOf(node);
        return inner;
      }
      case "await":
      case "as_pattern_target":
        return this.required(namedChildren(node)[0], node);
      case "list":
      case "tuple":
      case "set":
      case "expression_list":
      case "pattern_list":
      case "tuple_pattern":
      case "list_pattern":
        return {
          kind: "sequence",
          start,
          end,
          items: this.all(namedChildren(node)),
          brackets: node.type === "list" || node.type === "set" ? node.type : undefined,
        };
      case "list_splat":
      case "list_splat_pattern":
        return { kind: "unary", start, end, operator: "*", operand: this.required(namedChildren(node)[0], node) };
      case "dictionary": {
        const entries = namedChildren(node).map((entry) => ({
          key: this.optional(field(entry, "key")),
          value: this.required(field(entry, "value") ?? namedChildren(entry)[0], entry),
        }));
        return { kind: "mapping", start, end, entries };
      }
      case "comparison_operator":
        return this.comparison(node);
      case "not_operator":
      case "unary_operator": {
        const operand = this.required(field(node, "argument"), node);
        return { kind: "unary", start, end, operator: node.children[0]?.type ?? "", operand };
      }
      case "conditional_expression": {
        const [body, condition, other] = namedChildren(node);
        const first = { condition: this.required(condition, node), body: this.required(body, node) };
        return { kind: "branch", start, end, arms: [first, { body: this.required(other, node) }] };
      }
      case "lambda":
        return {
          kind: "function",
          start,
          end,
          nameSpan: { start, end: start + "lambda".length },
          parameterLists: [this.parameters(field(node, "parameters"))],
          body: this.required(field(node, "body"), node),
          decorators: [],
        };
      case "named_expression": {
        const target = this.required(field(node, "name"), node);
        return { kind: "bind", start, end, target, value: this.required(field(node, "value"), node) };
      }
      case "yield":
        return { kind: "jump", start, end, jump: "yield", value: this.optional(namedChildren(node)[0]) };
      case "slice":
        return this.slice(node);
      case "list_comprehension":
      case "set_comprehension":
      case "dictionary_comprehension":
      case "generator_expression":
        return this.comprehension(node, COLLECTIONS[type]);
      default:
        return this.opaque(node);
    }
  }

  protected arguments(list: SyntaxNode | undefined): Argument[] {
    const items = list?.type === "generator_expression" ? [list] : namedChildren(list);
    return items.map((item): Argument => {
      const { start, end } = item;
      const spread = SPREADS[item.type];
      if (spread) return { start, end, spread, value: this.required(namedChildren(item)[0], item) };
      if (item.type !== "keyword_argument") return { start, end, value: this.lower(item) };
      return { start, end, name: this.name(field(item, "name")), value: this.required(field(item, "value"), item) };
    });
  }

  protected parameters(list: SyntaxNode | undefined): Parameter[] {
    return namedChildren(list)
      .filter((item) => !item.type.endsWith("_separator"))
      .map((item) => {
        const head = field(item, "name") ?? (item.type === "typed_parameter" ? item.children[0] : item) ?? item;
        return {
          start: item.start,
          end: item.end,
          name: interned(this.text(head).replace(/^\*+\s*/, "")),
          type: this.typeText(field(item, "type")),
          default: this.optional(field(item, "value")),
          spread: SPREADS[head.type],
        };
      });
  }

  private string(node: SyntaxNode, strings: readonly SyntaxNode[]): Text {
    const parts: (TextPiece | Node)[] = [];
    let formatted = false;
    for (const string of strings) {
      const prefix = this.text(childOfType(string, "string_start")).toLowerCase();
      for (const part of string.children) {
        if (part.type === "string_content") {
          for (const piece of this.pieces(
            part.start,
            part.end,
            !prefix.includes("r"),
            prefix.includes("f") ? "{}" : "",
          )) {
            parts.push(piece);
          }
        } else if (part.type === "interpolation") {
          formatted ||= part.children.length > 1;
          parts.push(this.required(field(part, "expression"), part));
        }
      }
    }
    return { kind: "text", start: node.start, end: node.end, parts, formatted };
  }

  private comparison(node: SyntaxNode): Node {
    const operators = node.children.filter((child) => child.field === "operators");
    const operands = node.children.filter((child) => child.field !== "operators");
    let left = this.required(operands[0], node);
    let result: Node | undefined;
    for (const [index, operator] of operators.entries()) {
      const right = this.required(operands[index + 1], node);
      const end = (right.bracketed ?? right).end;
      const operatorSpan = spanOf(operator);
      const start = (left.bracketed ?? left).start;
      const pair: Node = { kind: "binary", start, end, operator: operator.type, operatorSpan, left, right };
      result = result
        ? {
            kind: "binary",
            start: node.start,
            end,
            operator: "and",
            operatorSpan,
            left: result,
            right: pair,
            chained: true,
          }
        : pair;
      left = right;
    }
    return result ?? left;
  }

  private slice(node: SyntaxNode): Slice {
    const parts: (Node | undefined)[] = [undefined];
    for (const child of node.children) {
      if (child.named) parts[parts.length - 1] = this.lower(child);
      else parts.push(undefined);
    }
    return { kind: "slice", start: node.start, end: node.end, from: parts[0], to: parts[1], step: parts[2] };
  }

  private comprehension(node: SyntaxNode, collection: Comprehension["collection"]): Comprehension {
    const clauses: { target: Node; source: Node; conditions: Node[] }[] = [];
    for (const clause of node.children) {
      if (clause.type === "for_in_clause") {
        const target = this.required(field(clause, "left"), clause);
        clauses.push({ target, source: this.required(field(clause, "right"), clause), conditions: [] });
      } else if (clause.type === "if_clause") {
        clauses.at(-1)?.conditions.push(this.required(namedChildren(clause)[0], clause));
      }
    }
    const body = field(node, "body");
    const pair = body?.type === "pair" ? body : undefined;
    return {
      kind: "comprehension",
      start: node.start,
      end: node.end,
      collection,
      clauses,
      key: pair && this.optional(field(pair, "key")),
      element: this.required(pair ? field(pair, "value") : body, node),
    };
  }
}
