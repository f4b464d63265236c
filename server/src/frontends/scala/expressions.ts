import type { Span } from "../../source/document";
import { childOfType, field, fields, namedChildren, type SyntaxNode } from "../../syntax/tree";
import type { Argument, BranchArm, Call, FunctionNode, Node, Parameter, Text, TextPiece } from "../ir";
import { Lowering, spanOf } from "../lowering";

const ASSIGNING = /^(\+\+?|--?|[*/%|&^]|:\+|\+:|::)=$/;

export abstract class ScalaExpressions extends Lowering {
  /** The `_` placeholders of the expression being lowered, which make it a function. */
  private placeholders: Parameter[] = [];

  protected abstract statements(span: Span, nodes: readonly SyntaxNode[]): Node;

  protected leftOf(node: SyntaxNode): SyntaxNode | undefined {
    switch (node.type) {
      case "field_expression":
      case "call_expression":
      case "generic_function":
      case "infix_expression":
      case "postfix_expression":
      case "stable_identifier":
        return node.children[0];
      // The grammar reads the first statement of `{ x: T => … }` as a type.
      case "stable_type_identifier":
      case "applied_constructor_type":
      case "infix_type":
        return node.children[0];
      default:
        return undefined;
    }
  }

  protected link(node: SyntaxNode, left: Node): Node {
    const { start, end } = node;
    const last = node.children.at(-1) ?? node;
    switch (node.type) {
      case "generic_function":
        if (left.kind !== "member") return left;
        return { ...left, end, typeArguments: namedChildren(last).map((type) => this.text(type)) };
      case "call_expression":
      case "applied_constructor_type":
        if (last.type === "arguments")
          return { kind: "call", start, end, callee: left, arguments: this.arguments(last) };
        return { kind: "call", start, end, callee: left, arguments: [this.argument(last)], form: "block" };
      case "infix_expression":
      case "infix_type":
        return this.infix(node, left);
      default:
        return { kind: "member", start, end, object: left, name: this.identifier(last), nameSpan: spanOf(last) };
    }
  }

  protected identifier(node: SyntaxNode | undefined): string {
    const name = this.name(node);
    return name.startsWith("`") ? name.slice(1, -1) : name;
  }

  protected expression(node: SyntaxNode): Node {
    const { start, end, type } = node;
    switch (type) {
      case "identifier":
      case "type_identifier":
      case "operator_identifier":
        return { kind: "name", start, end, name: this.identifier(node) };
      case "generic_type":
        return this.required(node.children[0], node);
      case "wildcard": {
        const name = `_$${String(start)}`;
        this.placeholders.push({ start, end, name });
        return { kind: "name", start, end, name };
      }
      case "integer_literal":
      case "floating_point_literal": {
        const fractional = type !== "integer_literal";
        const value = Number(this.text(node).replace(fractional ? /_|[fd]$/gi : /_|l$/gi, ""));
        const declared = fractional
          ? /f$/i.test(this.text(node))
            ? "Float"
            : undefined
          : /l$/i.test(this.text(node))
            ? "Long"
            : undefined;
        return Number.isNaN(value) ? this.opaque(node) : { kind: "literal", start, end, value, fractional, declared };
      }
      case "boolean_literal":
        return { kind: "literal", start, end, value: this.text(node) === "true" };
      case "null_literal":
        return { kind: "literal", start, end, value: null };
      case "string":
      case "character_literal":
        return this.string(node, node, "");
      case "interpolated_string_expression": {
        const interpolator = node.children[0] ?? node;
        const text = this.string(node, node.children[1] ?? node, this.text(interpolator));
        return this.text(interpolator) === "$" ? this.columnName(node, text) : text;
      }
      case "quote_expression":
      case "symbol_literal":
        if (!/^'\w+$/.test(this.text(node))) return this.opaque(node, []);
        return this.columnName(node, { kind: "text", start, end, parts: this.pieces(start + 1, end, false, "") });
      case "method_value":
        return this.whole(namedChildren(node)[0], node);
      case "parenthesized_expression": {
        const inner = this.whole(namedChildren(node)[0], node);
        inner.bracketed = spanOf(node);
        return inner;
      }
      case "tuple_expression":
      case "unit":
        return { kind: "sequence", start, end, items: this.all(namedChildren(node)) };
      case "prefix_expression": {
        const operand = this.required(namedChildren(node)[0], node);
        return { kind: "unary", start, end, operator: this.text(node).charAt(0), operand };
      }
      case "ascription_expression":
      case "literal_type":
        return this.required(node.children[0], node);
      case "assignment_expression": {
        const target = this.required(field(node, "left"), node);
        return { kind: "bind", start, end, target, value: this.whole(field(node, "right"), node) };
      }
      case "lambda_expression":
      case "colon_argument":
        return this.lambda(node);
      case "case_block":
      case "indented_cases": {
        const subject: Node = { kind: "name", start, end: start, name: "case$" };
        const body: Node = { kind: "branch", start, end, subject, arms: this.cases(node) };
        return { ...this.function(node, [{ start, end: start, name: subject.name }], body), partial: true };
      }
      default:
        return this.opaque(node, type === "ERROR" ? undefined : []);
    }
  }

  /** Lowers an expression at whose edge any `_` inside it becomes a parameter. */
  protected whole(node: SyntaxNode | undefined, parent: Span): Node {
    if (
      node?.type === "wildcard" ||
      (node?.children[0]?.type === "wildcard" && node.type === "ascription_expression")
    ) {
      return this.lower(node);
    }
    const outer = this.placeholders;
    this.placeholders = [];
    const result = this.required(node, parent);
    const parameters = this.placeholders;
    this.placeholders = outer;
    return parameters.length > 0 ? this.function(result, parameters, result) : result;
  }

  protected function(span: Span, parameters: readonly Parameter[], body: Node): FunctionNode {
    const { start, end } = span;
    return {
      kind: "function",
      start,
      end,
      nameSpan: { start, end },
      parameterLists: [parameters],
      body,
      decorators: [],
    };
  }

  protected parameters(list: SyntaxNode): Parameter[] {
    const implicit = list.children.some((child) => child.type === "implicit" || child.type === "using");
    return namedChildren(list).map((item) => ({
      start: item.start,
      end: item.end,
      name: this.identifier(field(item, "name")),
      type: this.typeText(field(item, "type")),
      default: this.optional(field(item, "default_value")),
      spread: field(item, "type")?.type === "repeated_parameter_type" ? "list" : undefined,
      implicit,
    }));
  }

  protected arguments(list: SyntaxNode | undefined): Argument[] {
    return namedChildren(list).map((item) => this.argument(item));
  }

  protected cases(block: SyntaxNode | undefined): BranchArm[] {
    return namedChildren(block).map((clause) => {
      const pattern = field(clause, "pattern");
      const guard = childOfType(clause, "guard");
      const body = this.statements(clause, fields(clause, "body"));
      if (!guard && pattern?.type === "wildcard") return { body };
      return {
        pattern: this.pattern(pattern ?? clause),
        condition: guard && this.optional(field(guard, "condition")),
        body,
      };
    });
  }

  /** A name, a literal, a tuple, a typed name (as a bare `Bind`), `Some(x)` as `x`, or the names that it binds. */
  protected pattern(node: SyntaxNode): Node {
    const { start, end, type } = node;
    const inner = (): Node[] =>
      namedChildren(node).flatMap((child) => (child.field === "type" ? [] : this.pattern(child)));
    if (type === "identifier" || type === "string" || type.endsWith("_literal")) return this.lower(node);
    if (type === "tuple_pattern" || type === "tuple_expression")
      return { kind: "sequence", start, end, items: inner() };
    if (type === "wildcard" || type === "stable_identifier") return this.opaque(node, []);
    const children = inner();
    const [only] = children;
    const declared = this.text(field(node, "type"));
    if (only && type === "typed_pattern") return { kind: "bind", start, end, target: only, type: declared };
    if (only && children.length === 1 && /^(Some|Success|Right)$/.test(declared)) return only;
    return { kind: "opaque", start, end, children };
  }

  private argument(item: SyntaxNode): Argument {
    const { start, end } = item;
    const name = item.type === "assignment_expression" ? field(item, "left") : undefined;
    if (name) return { start, end, name: this.identifier(name), value: this.whole(field(item, "right"), item) };
    if (item.type === "vararg") return { start, end, spread: "list", value: this.required(item.children[0], item) };
    return { start, end, value: this.whole(item, item) };
  }

  private infix(node: SyntaxNode, left: Node): Node {
    const { start, end } = node;
    const sign = field(node, "operator") ?? node;
    const operator = this.name(sign);
    const operatorSpan = spanOf(sign);
    const operand = field(node, "right");
    if (/^[a-zA-Z]/.test(operator)) {
      const callee: Node = {
        kind: "member",
        start,
        end: sign.end,
        object: left,
        name: operator,
        nameSpan: operatorSpan,
      };
      const listed = operand?.type === "tuple_expression" || operand?.type === "unit";
      const values = listed ? this.arguments(operand) : operand ? [this.infixArgument(operand)] : [];
      return { kind: "call", start, end, callee, arguments: values, form: "infix" };
    }
    const right = this.required(operand, node);
    if (operator === "->") return { kind: "sequence", start, end, items: [left, right] };
    if (!ASSIGNING.test(operator)) return { kind: "binary", start, end, operator, operatorSpan, left, right };
    const value: Node = { kind: "binary", start, end, operator: operator.slice(0, -1), operatorSpan, left, right };
    return { kind: "bind", start, end, target: left, value };
  }

  private infixArgument(operand: SyntaxNode): Argument {
    return { start: operand.start, end: operand.end, value: this.lower(operand) };
  }

  private lambda(node: SyntaxNode): Node {
    const head = node.children.find((child) => child.named && /^(parameters|lambda_start)$/.test(child.field ?? ""));
    const arrow = node.children.findIndex((child) => child.type === "=>");
    const rest = node.children.slice(arrow + 1).filter((child) => child.named);
    const body = rest.length === 1 ? this.whole(rest[0], node) : this.statements(node, rest);
    if (!head) return arrow < 0 ? body : this.function(node, [], body);
    if (head.type === "bindings") return this.function(node, this.parameters(head), body);
    const type = node.children.slice(0, arrow).find((child) => child.named && child !== head);
    return this.function(
      node,
      [{ start: head.start, end: head.end, name: this.identifier(head), type: this.typeText(type) }],
      body,
    );
  }

  /** `$"a"` and `'a` are calls of the name `$`, which the model knows as Spark's column syntax. */
  private columnName(node: SyntaxNode, value: Text): Call {
    const { start, end } = node;
    const callee: Node = { kind: "name", start, end, name: "$" };
    return { kind: "call", start, end, callee, arguments: [{ start, end, value }] };
  }

  private string(node: SyntaxNode, quoted: SyntaxNode, interpolator: string): Text {
    const quotes = this.text(quoted).startsWith('"""') ? 3 : 1;
    const escapes = interpolator ? interpolator !== "raw" : quotes === 1;
    const parts: (TextPiece | Node)[] = [];
    let from = quoted.start + quotes;
    const addPieces = (to: number): void => {
      for (const piece of this.pieces(from, Math.max(from, to), escapes, interpolator ? "$" : "")) parts.push(piece);
    };
    for (const part of quoted.children) {
      if (part.type !== "interpolation") continue;
      addPieces(part.start);
      const value = namedChildren(part)[0];
      parts.push(
        this.required(value?.type === "block" && value.children.length === 1 ? value.children[0] : value, part),
      );
      from = part.end;
    }
    addPieces(quoted.end - quotes);
    return { kind: "text", start: node.start, end: node.end, parts, formatted: interpolator === "f" };
  }
}
