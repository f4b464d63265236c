import type { Node } from "../frontends/ir";
import type { Site } from "../places/site";
import { isOneOf } from "../source/tags";
import { need, type Draft } from "./draft";
import { spellFunction } from "./imports";
import { literal, sparkFunction, type Code } from "./intent";

const OPERATORS = {
  python: { "=": "==", and: "&", or: "|", not: "~" },
  scala: { "=": "===", "!=": "=!=", and: "&&", or: "||", not: "!" },
  sql: { and: "AND", or: "OR", not: "NOT " },
} as const satisfies Record<string, Record<string, string>>;

/** It can stand before `.name` as it is. */
export function bindsTightly(node: Node): boolean {
  if (node.kind === "call") return node.form !== "infix" && node.callee.kind !== "unary";
  return (
    node.bracketed !== undefined ||
    isOneOf(node.kind, "name", "literal", "text", "member", "index", "sequence", "mapping", "comprehension")
  );
}

/** The member that a call names, or that Scala calls without brackets. */
export function memberAt({ node }: Site): Extract<Node, { kind: "member" }> {
  const member = node.kind === "call" ? node.callee : node;
  return need(member.kind === "member" && member);
}

/** Writes code in the language of `site`, and in the style of its file. */
export class Printer {
  constructor(
    private readonly draft: Draft,
    private readonly site: Site,
  ) {}

  /** With `tight`, in brackets unless it binds as tightly as a name. */
  print(code: Code, tight = false): string {
    const { language } = this.site.origin;
    const loose = (text: string): string => (tight ? `(${text})` : text);
    switch (code.kind) {
      case "source":
        return this.source(code.site, code.site.node, tight);
      case "receiver":
        return this.source(code.site, memberAt(code.site).object, tight);
      case "raw":
        return code.text;
      case "literal":
        return typeof code.value === "number" && code.value < 0 ? loose(this.literal(code)) : this.literal(code);
      case "list":
        return language === "python" ? `[${this.all(code.items)}]` : `Seq(${this.all(code.items)})`;
      case "column": {
        const name = literal(code.name);
        return this.print(language === "scala" ? sparkFunction("col", name) : name);
      }
      case "function":
        return `${spellFunction(this.draft, this.site, code.name)}(${this.all(code.operands)})`;
      case "method": {
        const bare =
          !code.operands ||
          (language === "scala" &&
            code.operands.length === 0 &&
            /^(isNull|isNotNull|isEmpty|isNaN|write)$/.test(code.name));
        return `${this.print(code.on, true)}.${code.name}${bare ? "" : `(${this.all(code.operands)})`}`;
      }
      case "operator": {
        const spelled: Readonly<Record<string, string | undefined>> = OPERATORS[language];
        const operands = code.operands.map((operand) => this.print(operand, true));
        const sign = spelled[code.name] ?? code.name;
        return loose(operands.length === 1 ? `${sign}${operands.join("")}` : operands.join(` ${sign} `));
      }
      case "negation":
        return loose((language === "scala" ? "!" : "not ") + this.print(code.operand, true));
      case "template":
        return code.parts.map((part) => (typeof part === "string" ? part : this.print(part))).join("");
    }
  }

  all(codes: readonly Code[]): string {
    return codes.map((code) => this.print(code)).join(", ");
  }

  private source(site: Site, node: Node, tight: boolean): string {
    const text = this.draft.quote(this.draft.locate(site, node.bracketed ?? node));
    return tight && !bindsTightly(node) ? `(${text})` : text;
  }

  private literal({ value, fractional }: Extract<Code, { kind: "literal" }>): string {
    const { language } = this.site.origin;
    if (typeof value === "number") {
      if (fractional && Number.isInteger(value) && Math.abs(value) < 1e21) return `${String(value)}.0`;
      return String(value) + (language === "scala" && Number.isInteger(value) && Math.abs(value) >= 2 ** 31 ? "L" : "");
    }
    if (typeof value !== "string")
      return language === "python" ? (value === null ? "None" : value ? "True" : "False") : String(value);
    // In SQL, our strings are all names.
    if (language === "sql") return need(/^\w+$/.test(value) && value);
    const quoted = JSON.stringify(value);
    return language === "python" && this.prefersSingleQuotes() && !/['"]/.test(value)
      ? `'${quoted.slice(1, -1)}'`
      : quoted;
  }

  private prefersSingleQuotes(): boolean {
    const { start } = this.site.node;
    const near = this.draft.text.slice(Math.max(start - 2000, 0), start + 2000);
    const line = near.slice(
      near.replaceAll("\r", "\n").lastIndexOf("\n", Math.min(start, 2000)) + 1,
      Math.min(start, 2000),
    );
    // Inside an f-string, the other quote is the only one that can be used.
    const open = /\bf(["'])[^"']*\{[^}]*$/i.exec(line)?.[1];
    return open ? open === '"' : near.split("('").length > near.split('("').length;
  }
}
