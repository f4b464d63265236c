import type { CodeUnit, Span } from "../../source/document";
import { childOfType, field, fields, namedChildren, type SyntaxNode, type SyntaxTree } from "../../syntax/tree";
import type { BranchArm, ClassNode, ImportedName, Node, Program } from "../ir";
import { spanOf } from "../lowering";
import { ScalaExpressions } from "./expressions";

const ENDS_IN_BODY = new Set(["val_definition", "var_definition", "function_definition", "lambda_expression"]);

let madeUp = 0;

/** A name that no other class has. It holds no position, since lowered code is moved when the text before it changes. */
function madeUpName(kind: string): string {
  return `${kind}$${String(madeUp++)}`;
}

class ScalaStatements extends ScalaExpressions {
  readonly packages: string[] = [];
  /** Where each comment starts, by its end. */
  private readonly commentStarts: ReadonlyMap<number, number>;

  constructor(unit: CodeUnit, comments: readonly Span[]) {
    super(unit);
    this.commentStarts = new Map(comments.map(({ start, end }) => [end, start]));
  }

  /** The grammar ends an indented block at the next line of code, past the blank lines and comments before that. */
  override lower(node: SyntaxNode): Node {
    const { text, start: offset } = this.unit;
    let { end } = node;
    while (end > node.start) {
      const before = this.commentStarts.get(end) ?? (text.charCodeAt(end - offset - 1) <= 32 ? end - 1 : end);
      if (before === end) break;
      end = before;
    }
    return super.lower(end === node.end ? node : { ...node, end });
  }

  /** The statements of a file or a class, with those of any `package x { … }` in line. */
  members(node: SyntaxNode | undefined): Node[] {
    return this.apart(namedChildren(node)).flatMap((child) => {
      if (child.type !== "package_clause") return this.whole(child, child);
      const name = this.text(field(child, "name")).replace(/[\s`]/g, "");
      this.packages.push([...this.packages.slice(-1), name].join("."));
      return this.members(field(child, "body"));
    });
  }

  protected statements(span: Span, nodes: readonly SyntaxNode[]): Node {
    return this.block(
      span,
      this.apart(nodes).map((node) => this.whole(node, node)),
    );
  }

  /**
   * A body that begins on the next line and is not indented, as Scala 2 allows, is one expression. The grammar gives it
   * the statements after it too, and they are handed back here.
   */
  private apart(statements: readonly SyntaxNode[]): SyntaxNode[] {
    const { text, start: offset } = this.unit;
    const columnOf = ({ start }: Span): number => start - offset - text.lastIndexOf("\n", start - offset) - 1;
    return statements.flatMap((statement) => {
      const around: SyntaxNode[] = [];
      let body: SyntaxNode | undefined = statement;
      for (; body && body.type !== "indented_block"; body = body.children.at(-1)) {
        if (body.end !== statement.end || !ENDS_IN_BODY.has(body.type)) return statement;
        around.unshift(body);
      }
      const [first, ...others] = namedChildren(body);
      if (!first || around.length === 0 || others.length === 0 || columnOf(first) > columnOf(statement))
        return statement;
      const own = around.reduce(
        (inner, outer) => ({ ...outer, end: first.end, children: [...outer.children.slice(0, -1), inner] }),
        { ...first, field: body?.field },
      );
      return [own, ...this.apart(others)];
    });
  }

  protected single(node: SyntaxNode): Node {
    const { start, end, type } = node;
    switch (type) {
      case "block":
      case "indented_block":
        return this.braces(node);
      case "val_definition":
      case "var_definition":
      case "val_declaration":
      case "var_declaration":
      case "given_definition": {
        const value = field(node, "value") ?? field(node, "body");
        return {
          kind: "bind",
          start,
          end,
          declares: "local",
          modifiers: this.wordsBefore(node, field(node, "pattern"), /\b(lazy|final|transient)\b/g),
          target: this.pattern(field(node, "pattern") ?? field(node, "name") ?? { ...node, children: [] }),
          value: value && value.type !== "wildcard" ? this.whole(value, node) : undefined,
          type: this.typeText(field(node, "type") ?? field(node, "return_type")),
        };
      }
      case "function_definition":
      case "function_declaration": {
        const name = field(node, "name") ?? node;
        const body = field(node, "body");
        return {
          kind: "function",
          start,
          end,
          name: this.identifier(name),
          nameSpan: spanOf(name),
          parameterLists: node.children
            .filter((list) => list.type === "parameters")
            .map((list) => this.parameters(list)),
          returnType: this.typeText(field(node, "return_type")),
          body: body && this.whole(body, node),
          decorators: [],
        };
      }
      case "class_definition":
      case "trait_definition":
      case "enum_definition": {
        const implicit = /\bimplicit\b/.test(this.text(childOfType(node, "modifiers")));
        return this.template(node, this.identifier(field(node, "name")), implicit ? "implicit" : "class");
      }
      case "object_definition":
      case "package_object":
        return this.template(
          node,
          type === "package_object" ? "package" : this.identifier(field(node, "name")),
          "object",
        );
      case "extension_definition": {
        const body = fields(node, "body").flatMap((child) =>
          /block$/.test(child.type) ? namedChildren(child) : child,
        );
        const parameters = fields(node, "parameters").flatMap((list) => this.parameters(list));
        const name = madeUpName("extension");
        return { kind: "class", start, end, name, flavour: "implicit", bases: [], parameters, body: this.all(body) };
      }
      case "instance_expression": {
        const body = childOfType(node, "template_body");
        const bases = this.bases(node);
        const name = madeUpName("anonymous");
        const callee: Node | undefined = body
          ? { kind: "class", start, end, name, flavour: "class", bases, parameters: [], body: this.members(body) }
          : bases[0];
        if (!callee) return this.opaque(node, []);
        const created = callee.kind === "call" ? callee : { callee, arguments: [] };
        const constructor: Node = {
          kind: "unary",
          ...spanOf(created.callee),
          operator: "new",
          operand: created.callee,
        };
        return { kind: "call", start, end, callee: constructor, arguments: created.arguments };
      }
      case "import_declaration":
        return { kind: "import", start, end, level: 0, names: this.imported(node) };
      case "if_expression":
        return this.conditional(node);
      case "match_expression": {
        const subject = this.required(field(node, "value"), node);
        return { kind: "branch", start, end, subject, arms: this.cases(field(node, "body")) };
      }
      case "for_expression":
        return this.forExpression(node);
      case "while_expression":
      case "do_while_expression": {
        const condition = this.required(field(node, "condition"), node);
        return { kind: "loop", start, end, condition, body: this.required(field(node, "body"), node) };
      }
      case "try_expression": {
        const caught = childOfType(node, "catch_clause");
        const finalizer = childOfType(node, "finally_clause");
        const cases = namedChildren(caught).find((child) => /^(case_block|indented_cases)$/.test(child.type));
        return {
          kind: "try",
          start,
          end,
          body: this.required(field(node, "body"), node),
          handlers: cases ? this.cases(cases).map((arm) => arm.body) : this.all(namedChildren(caught).slice(-1)),
          finalizer: finalizer && this.optional(namedChildren(finalizer)[0]),
        };
      }
      case "return_expression":
      case "throw_expression": {
        const jump = type === "return_expression" ? "return" : "throw";
        return { kind: "jump", start, end, jump, value: this.optional(namedChildren(node)[0]) };
      }
      default:
        return this.expression(node);
    }
  }

  private braces(node: SyntaxNode): Node {
    const [first, ...rest] = namedChildren(node);
    if (!first) return this.block(node, []);
    const result = first.type === "ascription_expression" ? field(first, "return_type") : undefined;
    if (result) {
      const name = first.children[0] ?? first;
      const parameter = { ...spanOf(name), name: this.identifier(name), type: this.typeText(field(first, "type")) };
      return this.function(node, [parameter], this.statements(node, [result, ...rest]));
    }
    if (first.type !== "lambda_expression" && first.type !== "indented_cases")
      return this.statements(node, [first, ...rest]);
    // A lambda's body runs to the end of its braces, wherever the grammar ends it.
    return this.lower({ ...first, end: rest.at(-1)?.end ?? first.end, children: [...first.children, ...rest] });
  }

  private wordsBefore(node: SyntaxNode, name: SyntaxNode | undefined, words: RegExp): string[] | undefined {
    return this.text({ start: node.start, end: (name ?? node).start }).match(words) ?? undefined;
  }

  private template(node: SyntaxNode, name: string, flavour: ClassNode["flavour"]): ClassNode {
    return {
      kind: "class",
      ...spanOf(node),
      name,
      flavour,
      modifiers: this.wordsBefore(node, field(node, "name"), /\b(case|abstract|trait|enum)\b/g),
      bases: this.bases(field(node, "extend")),
      parameters: fields(node, "class_parameters").flatMap((list) => this.parameters(list)),
      body: this.members(field(node, "body")),
    };
  }

  private bases(clause: SyntaxNode | undefined): Node[] {
    const bases: Node[] = [];
    for (const child of namedChildren(clause).flatMap((type) =>
      type.type === "compound_type" ? namedChildren(type) : type,
    )) {
      const callee = child.type === "arguments" ? bases.pop() : undefined;
      if (callee) {
        const earlier = callee.kind === "call" ? callee : { callee, arguments: [] };
        const values = [...earlier.arguments, ...this.arguments(child)];
        bases.push({ kind: "call", start: callee.start, end: child.end, callee: earlier.callee, arguments: values });
      } else if (child.type !== "template_body") bases.push(this.lower(child));
    }
    return bases;
  }

  private imported(node: SyntaxNode): ImportedName[] {
    const names: ImportedName[] = [];
    let path: string[] = [];
    const select = (selector: SyntaxNode): void => {
      if (selector.type === "namespace_wildcard" || selector.type === "wildcard") names.push({ path });
      else {
        const name = this.identifier(field(selector, "name") ?? selector);
        const alias = this.identifier(field(selector, "alias")) || name;
        if (alias !== "_") names.push({ path: [...path, name], as: alias });
      }
    };
    const children = namedChildren(node);
    for (const [index, child] of children.entries()) {
      const next = children[index + 1];
      if (next && !this.text({ start: child.end, end: next.start }).includes(",")) {
        if (this.identifier(child) !== "_root_") path.push(this.identifier(child));
        continue;
      }
      (child.type === "namespace_selectors" ? namedChildren(child) : [child]).forEach(select);
      path = [];
    }
    return names;
  }

  private conditional(node: SyntaxNode): Node {
    const arms: BranchArm[] = [];
    let rest: SyntaxNode | undefined = node;
    for (; rest?.type === "if_expression"; rest = field(rest, "alternative")) {
      const condition = this.required(field(rest, "condition"), rest);
      arms.push({ condition, body: this.required(field(rest, "consequence"), rest) });
    }
    if (rest) arms.push({ body: this.lower(rest) });
    return { kind: "branch", ...spanOf(node), arms };
  }

  private forExpression(node: SyntaxNode): Node {
    let body = this.required(field(node, "body"), node);
    const yields = childOfType(node, "yield") !== undefined;
    for (const enumerator of namedChildren(field(node, "enumerators")).reverse()) {
      const span = { start: enumerator.start, end: node.end };
      for (const guard of enumerator.children.filter((child) => child.type === "guard")) {
        body = {
          kind: "branch",
          ...span,
          arms: [{ condition: this.required(field(guard, "condition"), guard), body }],
        };
      }
      const [pattern, value] = namedChildren(enumerator).filter((child) => child.type !== "guard");
      if (!pattern || !value) continue;
      const target = this.pattern(pattern);
      if (childOfType(enumerator, "=")) {
        const bind: Node = { kind: "bind", ...spanOf(enumerator), declares: "local", target, value: this.lower(value) };
        body = this.block(span, [bind, body]);
      } else body = { kind: "loop", ...span, target, source: this.lower(value), body, yields };
    }
    return { ...body, start: node.start };
  }
}

export function lowerScala(unit: CodeUnit, { root, comments, errors }: SyntaxTree): Program {
  const lowering = new ScalaStatements(unit, comments);
  const body = lowering.members(root);
  return {
    language: "scala",
    body: { kind: "block", ...spanOf(root), body },
    comments,
    errors,
    packages: lowering.packages,
  };
}
