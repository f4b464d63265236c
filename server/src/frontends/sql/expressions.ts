import type { Span } from "../../source/document";
import { Cursor } from "./cursor";
import { isName, spanOf } from "./tokens";
import type { Expression, Link, Query, Word } from "./tree";

/** The binary operators that bind tighter than a predicate, from the loosest to the tightest. */
const LEVELS: readonly ReadonlySet<string>[] = [
  "= == <> != <=> < <= > >=",
  "|",
  "^",
  "&",
  "<< >> >>>",
  "+ - ||",
  "* / % DIV",
].map((operators) => new Set(operators.split(" ")));
const LEVEL_OF = new Map(LEVELS.flatMap((operators, level) => Array.from(operators, (key) => [key, level] as const)));

const PREDICATE = /^(BETWEEN|IN|R?LIKE|ILIKE|REGEXP)$/;
const LITERAL_TYPES: Readonly<Record<string, string | undefined>> = {
  DATE: "date",
  TIME: "time",
  TIMESTAMP: "timestamp",
  TIMESTAMP_LTZ: "timestamp",
  TIMESTAMP_NTZ: "timestamp_ntz",
  X: "binary",
};
const UNITS = /\b(year|month|week|day|hour|minute|second|(?:milli|micro|nano)second)s?\b/gi;

/** Spark lets most keywords be names, so these end an expression only where they can be nothing else. */
const ALWAYS_ENDS =
  /^(FROM|WHERE|HAVING|UNION|INTERSECT|EXCEPT|MINUS|ON|USING|JOIN|INNER|CROSS|NATURAL|WHEN|THEN|ELSE|SELECT|AND|OR|,|\)|]|\|>)$/;

/** Reads expressions, from the loosest operator to the tightest. */
export abstract class ExpressionParser extends Cursor {
  abstract query(): Query;
  protected abstract call(): Expression;

  /** The next tokens begin another clause or item, and so are no alias. */
  protected atBoundary(): boolean {
    const [key, second] = [this.key(), this.key(1)];
    if (this.done || ALWAYS_ENDS.test(key)) return true;
    switch (key) {
      case "GROUP":
      case "ORDER":
      case "SORT":
      case "CLUSTER":
      case "DISTRIBUTE":
        return second === "BY" || this.isHole(1);
      case "LEFT":
      case "RIGHT":
      case "FULL":
      case "SEMI":
      case "ANTI":
        return /^(JOIN|OUTER|SEMI|ANTI)$/.test(second);
      case "LIMIT":
      case "OFFSET":
      case "QUALIFY":
      case "LATERAL":
        return this.peek(1) !== undefined && !ALWAYS_ENDS.test(second);
      case "WINDOW":
        return this.key(2) === "AS";
      case "INSERT":
        return /^(INTO|OVERWRITE)$/.test(second);
      case "PIVOT":
      case "UNPIVOT":
      case "TABLESAMPLE":
        return /^(\(|INCLUDE|EXCLUDE)$/.test(second);
      default:
        return false;
    }
  }

  /** Whether a query begins at `ahead`, in any number of brackets. */
  protected seesQuery(ahead = 0): boolean {
    let at = ahead;
    for (; this.key(at) === "("; at++) {
      const after = this.key(this.closing(at) + 1);
      if (at > ahead && !/^(\)|UNION|INTERSECT|EXCEPT|MINUS|ORDER|SORT|LIMIT|OFFSET|\|>)$/.test(after)) return false;
    }
    const key = this.key(at);
    const next = this.peek(at + 1);
    if (key === "SELECT" || key === "WITH") return true;
    return /^(FROM|VALUES|TABLE)$/.test(key) && next !== undefined && (next.kind !== "symbol" || /[(-]/.test(next.key));
  }

  /** An expression with its alias, if it has one. */
  item(): Expression {
    const value = this.expression();
    const isHole = value.kind === "hole";
    // After a text that is put in at run time, a bare name can as well be the rest of that text.
    const bare = !isHole && isName(this.peek()) && !this.isHole() && !this.atBoundary() && !this.sees("FOR");
    if (!this.accept("AS") && !bare) return value;
    const names = this.sees("(") ? this.words() : [this.peek()?.kind === "string" ? this.value() : this.word()];
    return { kind: "alias", value, names, ...this.since(value) };
  }

  /** A key of a sort, with its direction. */
  protected sortKey(): Expression {
    const value = this.expression();
    const direction = this.acceptAny("ASC", "DESC");
    if (!this.accept("NULLS", "FIRST")) this.accept("NULLS", "LAST");
    return direction ? { kind: "ordered", value, descending: direction === "DESC", ...this.since(value) } : value;
  }

  expression(): Expression {
    return this.joinedBy("OR", () => this.joinedBy("AND", () => this.condition()));
  }

  private chain(first: Expression, links: readonly Link[], start: Span): Expression {
    return links.length > 0 ? { kind: "chain", first, links, ...this.since(start) } : first;
  }

  private link(operator: string, keywords: Span, operands: readonly Expression[], negated = false): Link {
    return { operator, negated, keywords, operands, type: undefined, end: this.last.end };
  }

  private joinedBy(operator: string, operand: () => Expression): Expression {
    const start = this.next;
    const first = operand();
    const links: Link[] = [];
    while (this.sees(operator)) links.push(this.link(operator, this.take(), [operand()]));
    return this.chain(first, links, start);
  }

  private condition(): Expression {
    const start = this.next;
    if (this.acceptAny("NOT", "!")) {
      const operand = this.nested(() => this.condition());
      return { kind: "prefix", operator: "NOT", keywords: spanOf(start), operand, ...this.since(start) };
    }
    const subject = this.arithmetic();
    const links: Link[] = [];
    for (let link = this.predicate(); link; link = this.predicate()) links.push(link);
    return this.chain(subject, links, start);
  }

  private predicate(): Link | undefined {
    const start = this.next;
    if (this.accept("IS")) {
      const negated = this.acceptAny("NOT", "!") !== undefined;
      if (this.accept("DISTINCT", "FROM")) return this.link("<=>", this.since(start), [this.arithmetic()], !negated);
      const what = this.acceptAny("NULL", "UNKNOWN", "TRUE", "FALSE");
      if (!what) this.fault("NULL");
      return this.link(what === "TRUE" || what === "FALSE" ? `IS ${what}` : "IS NULL", this.since(start), [], negated);
    }
    const negated = this.sees("NOT") || this.sees("!");
    const operator = this.key(Number(negated));
    if (!PREDICATE.test(operator)) return undefined;
    this.at += 1 + Number(negated);
    const keywords = this.since(start);
    if (operator === "IN") return this.link(operator, keywords, this.candidates(), negated);
    if (/^(ANY|SOME|ALL)$/.test(this.key()) && this.key(1) === "(")
      return this.link("LIKE ANY", this.take(), this.candidates(), negated);
    const operands = [this.arithmetic()];
    if (operator === "BETWEEN") {
      this.expect("AND");
      operands.push(this.arithmetic());
    } else if (this.accept("ESCAPE")) this.take();
    return this.link(operator, keywords, operands, negated);
  }

  private candidates(): Expression[] {
    if (this.isHole() || this.peek()?.kind === "parameter") return [{ kind: "hole", ...spanOf(this.take()) }];
    return this.seesQuery() ? [this.subquery("in")] : this.bracketedList(() => this.expression());
  }

  /** An expression with no predicate and no logic at its top, whose operators are of `level` or tighter. */
  protected arithmetic(level = 0): Expression {
    const start = this.next;
    let left = this.signed();
    for (let found = LEVEL_OF.get(this.key()); found !== undefined && found >= level;) {
      const links: Link[] = [];
      while (LEVEL_OF.get(this.key()) === found)
        links.push(this.link(this.key(), this.take(), [this.arithmetic(found + 1)]));
      left = this.chain(left, links, start);
      found = LEVEL_OF.get(this.key());
    }
    return left;
  }

  private signed(): Expression {
    const start = this.next;
    const operator = this.acceptAny("-", "+", "~");
    if (operator === "-" && this.peek()?.kind === "number" && this.key(1) !== "::")
      return { kind: "number", text: `-${this.value().text}`, ...this.since(start) };
    if (operator) {
      const operand = this.nested(() => this.signed());
      return { kind: "prefix", operator, keywords: spanOf(start), operand, ...this.since(start) };
    }
    const first = this.primary();
    const links: Link[] = [];
    for (let link = this.suffix(); link; link = this.suffix()) links.push(link);
    return this.chain(first, links, start);
  }

  /** `[i]`, `.field`, `::type`, `COLLATE name`, or Databricks' `:path.in[0].json`. */
  private suffix(): Link | undefined {
    const start = spanOf(this.next);
    if (this.sees("[")) return this.link("[]", start, [this.bracketed(() => this.expression())]);
    if (this.sees(".") && isName(this.peek(1))) {
      this.take();
      const value = this.value();
      return this.link(".", value, [{ kind: "string", value, ...spanOf(value) }]);
    }
    const safe = this.key(1) === "::" && this.text.slice(start.start, start.end) === "?";
    if (safe || this.sees("::")) {
      this.at += 1 + Number(safe);
      const type = this.type();
      return { ...this.link(safe ? "?::" : "::", start, []), keywords: this.since(start), type };
    }
    if (this.sees("COLLATE") && isName(this.peek(1))) {
      this.take();
      this.name();
      return this.link("COLLATE", start, []);
    }
    if (!this.accept(":")) return undefined;
    do this.skip();
    while (this.sees("[") || this.accept("."));
    return this.link(":", start, []);
  }

  private primary(): Expression {
    const token = this.peek();
    const start = this.next;
    switch (token?.kind) {
      case "number":
        return { kind: "number", text: this.value().text, ...spanOf(start) };
      case "string":
        return { kind: "string", value: this.string(), ...this.since(start) };
      case "parameter":
        return { kind: "parameter", ...spanOf(this.take()) };
      case "word":
      case "quoted":
        return this.keyworded() ?? this.reference();
      default:
        if (this.accept("*")) return this.star([], start);
        return this.sees("(") ? this.parenthesized() : this.missing();
    }
  }

  private missing(): Expression {
    this.fault("an expression");
    return { kind: "hole", start: this.next.start, end: this.next.start };
  }

  /** Strings side by side are one. */
  private string(): Word {
    let value = this.value();
    while (this.peek()?.kind === "string") {
      const { text, end } = this.value();
      value = { text: value.text + text, start: value.start, end };
    }
    return value;
  }

  private keyworded(): Expression | undefined {
    const start = this.next;
    const key = this.key();
    const type = this.peek(1)?.kind === "string" ? LITERAL_TYPES[key] : undefined;
    if (type) {
      this.take();
      return { kind: "typed", type, value: this.string().text, ...this.since(start) };
    }
    switch (key) {
      case "NULL":
      case "TRUE":
      case "FALSE":
        return { kind: "constant", value: key === "NULL" ? null : key === "TRUE", ...spanOf(this.take()) };
      case "CASE":
        return this.key(1) === "WHEN" || !ALWAYS_ENDS.test(this.key(1)) ? this.nested(() => this.case()) : undefined;
      case "INTERVAL":
        return this.interval();
      case "EXISTS":
      case "TABLE":
        if (this.key(1) !== "(" || !this.seesQuery(1)) return undefined;
        this.take();
        return { ...this.subquery(key === "EXISTS" ? "exists" : "table"), start: start.start };
      case "FROM":
      case "WHERE":
      case "SELECT":
        // Spark would take it for a column's name, but no query that means it so goes on with a name.
        return isName(this.peek(1)) && !ALWAYS_ENDS.test(this.key(1)) && this.key(1) !== "AS"
          ? this.missing()
          : undefined;
      default:
        return this.key(1) === "BY" && this.atBoundary() ? this.missing() : undefined;
    }
  }

  private reference(): Expression {
    const start = this.at;
    if (this.key(1) === "->") return this.lambda(this.next, [this.word()]);
    const isHole = this.isHole();
    const name = this.name();
    if (this.sees("(")) {
      this.at = start;
      return this.call();
    }
    if (this.accept(".", "*")) return this.star(name.parts, name);
    if (this.accept(".")) this.fault("a name");
    return isHole && name.parts.length === 1 ? { kind: "hole", ...spanOf(name) } : { kind: "name", ...name };
  }

  private star(of: readonly Word[], start: Span): Expression {
    const excepts = this.sees("EXCEPT", "(") && !this.seesQuery(1) && this.accept("EXCEPT");
    return { kind: "star", of, except: excepts ? this.bracketedList(() => this.name()) : [], ...this.since(start) };
  }

  private lambda(start: Span, parameters: readonly Word[]): Expression {
    this.take();
    return { kind: "lambda", parameters, body: this.nested(() => this.expression()), ...this.since(start) };
  }

  private parenthesized(): Expression {
    const start = this.next;
    if (this.key(this.closing() + 1) === "->") return this.lambda(start, this.words());
    if (this.seesQuery()) return this.subquery("scalar");
    const items = this.bracketedList(() => this.item());
    const [only] = items;
    if (!only || (items.length === 1 && only.kind === "alias")) this.fault("an expression");
    return only && items.length === 1
      ? { ...only, ...this.since(start) }
      : { kind: "row", items, ...this.since(start) };
  }

  protected subquery(use: "scalar" | "exists" | "in" | "table"): Expression {
    const start = this.next;
    return { kind: "subquery", use, query: this.bracketed(() => this.query()), ...this.since(start) };
  }

  private interval(): Expression | undefined {
    const start = this.next;
    const seesAmount = (ahead: number): boolean => {
      const at = ahead + Number(/^[-+]$/.test(this.key(ahead)));
      const kind = this.peek(at)?.kind;
      return kind === "string" || ((kind === "number" || kind === "parameter" || this.isHole(at)) && seesUnit(at + 1));
    };
    const seesUnit = (ahead: number): boolean => this.key(ahead).match(UNITS) !== null;
    if (!seesAmount(1) && !this.isHole(1)) return undefined;
    this.take();
    let written = "";
    do {
      this.acceptAny("-", "+");
      const amount = this.value().text;
      written += ` ${seesUnit(0) ? this.value().text : amount}`;
      if (this.sees("TO") && seesUnit(1) && this.accept("TO")) written += ` ${this.value().text}`;
    } while (seesAmount(0) && seesUnit(1 + Number(/^[-+]$/.test(this.key()))));
    const units = Array.from(written.matchAll(UNITS), ([, unit = ""]) => unit.toLowerCase());
    return { kind: "interval", units, ...this.since(start) };
  }

  private case(): Expression {
    const start = this.take();
    const subject = this.sees("WHEN") ? undefined : this.expression();
    const arms = [];
    while (this.sees("WHEN")) {
      const keywords = spanOf(this.take());
      const condition = this.expression();
      this.expect("THEN");
      arms.push({ keywords, condition, value: this.expression(), ...this.since(keywords) });
    }
    const isOpen = this.isHole() || subject?.kind === "hole";
    if (arms.length === 0) this.fault("WHEN");
    if (isOpen) this.skipUntil(() => this.sees("END"));
    const otherwise = this.accept("ELSE") ? this.expression() : undefined;
    this.expect("END");
    if (isOpen || arms.length === 0) return { kind: "hole", ...this.since(start) };
    return { kind: "case", subject, arms, otherwise, ...this.since(start) };
  }
}
