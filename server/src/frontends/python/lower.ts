import type { CodeUnit } from "../../source/document";
import { interned } from "../../source/strings";
import { childOfType, field, fields, namedChildren, type SyntaxNode, type SyntaxTree } from "../../syntax/tree";
import type { Block, BranchArm, ImportedName, Node, Program } from "../ir";
import { spanOf } from "../lowering";
import { PythonExpressions } from "./expressions";

/** A context manager that expects or swallows an exception. */
const CATCHES = /\b(?:raises|assertRaises\w*|suppress)\(/;

const JUMPS = {
  return_statement: "return",
  raise_statement: "throw",
  break_statement: "break",
  continue_statement: "continue",
} as const;

class PythonStatements extends PythonExpressions {
  statements(node: SyntaxNode): Block {
    return this.block(node, this.all(namedChildren(node)));
  }

  protected single(node: SyntaxNode): Node {
    const { start, end, type } = node;
    switch (type) {
      case "block":
        return this.statements(node);
      case "expression_statement":
        return node.children.length === 1 ? this.required(node.children[0], node) : this.opaque(node);
      case "assignment": {
        const target = this.required(field(node, "left"), node);
        const value = this.optional(field(node, "right"));
        return { kind: "bind", start, end, target, value, type: this.typeText(field(node, "type")) };
      }
      case "augmented_assignment": {
        const left = this.required(field(node, "left"), node);
        const right = this.required(field(node, "right"), node);
        const sign = node.children[1] ?? node;
        const operator = sign.type.slice(0, -1);
        const value: Node = { kind: "binary", start, end, operator, operatorSpan: spanOf(sign), left, right };
        return { kind: "bind", start, end, target: left, value };
      }
      case "delete_statement": {
        const target = this.required(namedChildren(node)[0], node);
        const targets = target.kind === "sequence" ? target.items : [target];
        return this.block(
          node,
          targets.map((each) => ({ kind: "bind", start, end, target: each })),
        );
      }
      case "global_statement":
      case "nonlocal_statement": {
        const target: Node = { kind: "sequence", start, end, items: this.all(namedChildren(node)) };
        return { kind: "bind", start, end, target, declares: "outer" };
      }
      case "return_statement":
      case "raise_statement":
      case "break_statement":
      case "continue_statement":
        return { kind: "jump", start, end, jump: JUMPS[type], value: this.optional(namedChildren(node)[0]) };
      case "if_statement": {
        const arms = [node, ...fields(node, "alternative")].map((arm) => ({
          condition: this.optional(field(arm, "condition")),
          body: this.required(field(arm, "consequence") ?? field(arm, "body"), arm),
        }));
        return { kind: "branch", start, end, arms };
      }
      case "match_statement": {
        const arms = namedChildren(field(node, "body")).map((arm) => this.caseArm(arm));
        return { kind: "branch", start, end, subject: this.required(field(node, "subject"), node), arms };
      }
      case "for_statement":
      case "while_statement":
        return this.loop(node);
      case "try_statement":
        return this.tryStatement(node);
      case "with_statement":
        return this.withStatement(node);
      case "decorated_definition": {
        const decorators = node.children
          .filter((child) => child.type === "decorator")
          .map((decorator) => this.required(namedChildren(decorator)[0], decorator));
        const definition = this.required(field(node, "definition"), node);
        return definition.kind === "function" || definition.kind === "class"
          ? { ...definition, start, decorators }
          : definition;
      }
      case "function_definition": {
        const name = field(node, "name") ?? node;
        return {
          kind: "function",
          start,
          end,
          name: this.name(name),
          nameSpan: spanOf(name),
          parameterLists: [this.parameters(field(node, "parameters"))],
          returnType: this.typeText(field(node, "return_type")),
          body: this.optional(field(node, "body")),
          decorators: [],
        };
      }
      case "class_definition":
        return {
          kind: "class",
          start,
          end,
          name: this.name(field(node, "name")),
          flavour: "class",
          bases: this.arguments(field(node, "superclasses")).flatMap((base) => (base.name ? [] : [base.value])),
          parameters: [],
          body: this.all(namedChildren(field(node, "body"))),
        };
      case "import_statement":
      case "import_from_statement":
        return this.importStatement(node);
      case "future_import_statement":
        return { kind: "import", start, end, level: 0, names: [] };
      default:
        return this.expression(node);
    }
  }

  private caseArm(arm: SyntaxNode): BranchArm {
    const pattern = childOfType(arm, "case_pattern") ?? arm;
    const guard = field(arm, "guard");
    const body = this.required(field(arm, "consequence"), arm);
    if (!guard && this.text(pattern) === "_") return { body };
    const captures: Node[] = [];
    const parts = [pattern];
    for (const part of parts) {
      const isCapture = part.type === "case_pattern" && /^[a-z_]\w*$/.test(this.text(part));
      if (isCapture) captures.push({ kind: "name", ...spanOf(part), name: this.name(part) });
      else parts.push(...part.children);
    }
    return {
      pattern: { kind: "opaque", ...spanOf(pattern), children: captures },
      condition: guard && this.optional(namedChildren(guard)[0]),
      body,
    };
  }

  private loop(node: SyntaxNode): Node {
    const loop: Node = {
      kind: "loop",
      ...spanOf(node),
      target: this.optional(field(node, "left")),
      source: this.optional(field(node, "right")),
      condition: this.optional(field(node, "condition")),
      body: this.required(field(node, "body"), node),
    };
    const otherwise = field(node, "alternative");
    if (!otherwise) return loop;
    const condition = this.opaque(otherwise, []);
    const arms = [{ condition, body: this.required(field(otherwise, "body"), otherwise) }];
    return { kind: "opaque", ...spanOf(node), children: [loop, { kind: "branch", ...spanOf(otherwise), arms }] };
  }

  private tryStatement(node: SyntaxNode): Node {
    const bodyOf = (clause: SyntaxNode): Node => this.required(childOfType(clause, "block"), clause);
    const otherwise = childOfType(node, "else_clause");
    const finalizer = childOfType(node, "finally_clause");
    return {
      kind: "try",
      ...spanOf(node),
      body: otherwise ? { kind: "opaque", ...spanOf(node), children: [bodyOf(node), bodyOf(otherwise)] } : bodyOf(node),
      handlers: node.children.filter((child) => child.type.startsWith("except")).map(bodyOf),
      finalizer: finalizer && bodyOf(finalizer),
    };
  }

  private withStatement(node: SyntaxNode): Node {
    const items = namedChildren(childOfType(node, "with_clause")).map((item): Node => {
      const value = field(item, "value");
      if (value?.type !== "as_pattern") return this.required(value, item);
      const target = this.required(field(value, "alias"), value);
      return { kind: "bind", ...spanOf(value), target, value: this.required(value.children[0], value) };
    });
    const body = this.required(field(node, "body"), node);
    const catches = CATCHES.test(this.text(childOfType(node, "with_clause")));
    const guarded: Node = catches ? { kind: "try", start: body.start, end: body.end, body, handlers: [] } : body;
    return { kind: "opaque", ...spanOf(node), children: [...items, guarded] };
  }

  private importStatement(node: SyntaxNode): Node {
    const dotted = (name: SyntaxNode | undefined): string[] =>
      this.text(name)
        .split(/[.\s\\]+/)
        .filter(Boolean)
        .map(interned);
    const module = field(node, "module_name");
    const owner = dotted(module);
    const names = fields(node, "name").map((name): ImportedName => {
      const alias = field(name, "alias");
      const path = [...owner, ...dotted(alias ? field(name, "name") : name)];
      if (alias) return { path, as: this.name(alias) };
      return module ? { path, as: path.at(-1) } : { path, as: path[0], bindsRoot: true };
    });
    if (childOfType(node, "wildcard_import")) names.push({ path: owner });
    return { kind: "import", ...spanOf(node), level: /^\.*/.exec(this.text(module))?.[0].length ?? 0, names };
  }
}

export function lowerPython(unit: CodeUnit, { root, comments, errors }: SyntaxTree): Program {
  return { language: "python", body: new PythonStatements(unit).statements(root), comments, errors, packages: [] };
}
