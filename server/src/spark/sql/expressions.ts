/** From the expressions of SQL's syntax tree to columns. */
import {
  UNREADABLE,
  type Apply,
  type Column,
  type Named,
  type Reference,
  type Variable,
  type WindowSpec,
} from "../../columns/column";
import { parseType } from "../../columns/ddl";
import { asOnePart } from "../../columns/names";
import { isSqlFunction, sqlFunctionSince } from "../../columns/signatures";
import {
  BIGINT,
  BOOLEAN,
  decimal,
  DOUBLE,
  INT,
  ofKind,
  STRING,
  UNKNOWN,
  VOID,
  type DataType,
} from "../../columns/types";
import { HOLE } from "../../frontends/ir";
import { spanOf } from "../../frontends/sql/tokens";
import type { Case, Expression, FunctionCall, Keyworded, Link, Query, Window, Word } from "../../frontends/sql/tree";
import type { Location, Site } from "../../places/site";
import type { Step } from "../../plan/steps";
import type { Span } from "../../source/document";
import { versionAtLeast } from "../data/environment";
import type { Driver } from "../driver";
import { noteMistake } from "../mistakes/note";
import { notePatternOf } from "../patterns";
import { addStep } from "../steps";
import { applyUdf } from "../udfs";
import { isSqlVariable } from "./variables";

const OPERATORS: Readonly<Record<string, string | undefined>> = {
  "==": "=",
  "<>": "!=",
  "||": "concat",
  "&": "bitwiseAND",
  "|": "bitwiseOR",
  "^": "bitwiseXOR",
  "<<": "shiftleft",
  ">>": "shiftright",
  ">>>": "shiftrightunsigned",
  IN: "isin",
  REGEXP: "rlike",
  "LIKE ANY": "like",
  "IS NULL": "isNull",
  "[]": "getItem",
  ".": "getField",
};
const PREFIXES: Readonly<Record<string, string | undefined>> = { NOT: "not", "-": "-", "+": "positive" };
const NUMBER_SUFFIXES: Readonly<Record<string, string | undefined>> = {
  l: "bigint",
  s: "smallint",
  y: "tinyint",
  d: "double",
  f: "float",
};
const DAY_TIME = ["day", "hour", "minute", "second"];
/** Spark's grammar has these, though its list of functions does not. */
const KEYWORD_FUNCTIONS = /^(timestamp(add|diff)|extract|position)$/;

function numberType(text: string): DataType {
  const [, digits = "", exponent, suffix = ""] = /^-?([\d.]*)(e[-+]?\d+)?(\w*)$/.exec(text.toLowerCase()) ?? [];
  const kind = NUMBER_SUFFIXES[suffix];
  if (kind) return ofKind(kind);
  if (exponent) return suffix ? ofKind("decimal") : DOUBLE;
  const [whole = "", fraction] = digits.split(".");
  const number = fraction === undefined && !suffix ? BigInt(text) : undefined;
  if (number !== undefined && number === BigInt.asIntN(64, number))
    return number === BigInt.asIntN(32, number) ? INT : BIGINT;
  const scale = fraction?.length ?? 0;
  return decimal(Math.max((whole + (fraction ?? "")).replace(/^0+/, "").length, scale, 1), scale);
}

function intervalType(units: readonly string[]): DataType {
  const isYearMonth = units.every((unit) => unit === "year" || unit === "month");
  const order = isYearMonth ? ["year", "month"] : DAY_TIME;
  const places = units.map((unit) => order.indexOf(unit === "week" ? "day" : unit.replace(/.+second/, "second")));
  if (units.length === 0 || places.includes(-1)) return UNKNOWN;
  const fields = [...new Set([Math.min(...places), Math.max(...places)])].map((at) => order[at]).join(" to ");
  return { kind: isYearMonth ? "year-month" : "day-time", fields };
}

function constant(value: Extract<Column, { kind: "constant" }>["value"], type: DataType, at?: Location): Column {
  return { kind: "constant", value, type, at };
}

export abstract class ExpressionBinder {
  /** How many texts that are put in at run time it has met. */
  protected holes = 0;
  protected windows: ReadonlyMap<string, Window> = new Map();
  /** The parameters of the lambdas around, by lower-case name. */
  private parameters: ReadonlyMap<string, Variable> = new Map();

  constructor(protected readonly m: Driver) {}

  protected abstract subquery(query: Query): Step;

  site(whole: Span, keywords: Span = whole, anchor?: number): Site {
    return this.m.site({ kind: "clause", start: whole.start, end: whole.end, keywords, anchor });
  }

  /** A clause, as the call of the DataFrame method that does the same. */
  call(name: string, clause: Keyworded, anchor?: number): { name: string; site: Site; args: [] } {
    return { name, site: this.site(clause, clause.keywords, anchor), args: [] };
  }

  protected locate(span: Span): Location {
    return this.m.at.origin.locate(spanOf(span));
  }

  protected named(word: Word): Named {
    return { name: word.text, at: this.locate(word) };
  }

  /** Undefined if one of them is only known at run time. */
  protected allNamed(words: readonly Word[]): Named[] | undefined {
    return words.some(({ text }) => text.includes(HOLE)) ? undefined : words.map((word) => this.named(word));
  }

  reference(parts: readonly Word[], whole: Span): Column {
    const [first] = parts;
    if (!first || parts.some(({ text }) => text.includes(HOLE))) return { kind: "unreadable", plain: true };
    const name = parts.map(({ text }) => asOnePart(text)).join(".");
    return { kind: "reference", name, at: this.locate(parts.length === 1 ? first : whole) };
  }

  columns(expressions: readonly Expression[]): Column[] {
    return expressions.map((expression) => this.column(expression));
  }

  column(expression: Expression): Column {
    switch (expression.kind) {
      case "name":
        return this.name(expression.parts, expression);
      case "star":
        return this.star(expression);
      case "string": {
        const { value } = expression;
        return value.text.includes(HOLE)
          ? constant(undefined, STRING)
          : constant(value.text, STRING, this.locate(value));
      }
      case "number":
        return constant(parseFloat(expression.text), numberType(expression.text));
      case "constant":
        return constant(expression.value, expression.value === null ? VOID : BOOLEAN);
      case "typed": {
        const type = parseType(expression.type);
        const text = constant(expression.value.includes(HOLE) ? undefined : expression.value, STRING);
        return type.kind === "binary"
          ? constant(undefined, type)
          : this.apply("cast", [text, { kind: "type", type }], expression);
      }
      case "interval":
        return constant(undefined, intervalType(expression.units));
      case "parameter":
        return constant(undefined, UNKNOWN);
      case "hole":
        this.holes++;
        return UNREADABLE;
      case "chain": {
        let left = { column: this.column(expression.first), end: expression.first.end };
        for (const link of expression.links)
          left = { column: this.link(left.column, link, { start: expression.start, end: left.end }), end: link.end };
        return left.column;
      }
      case "prefix":
        return this.apply(
          PREFIXES[expression.operator] ?? "bitwiseXOR",
          [this.column(expression.operand)],
          expression,
          expression.keywords,
        );
      case "call":
        return this.function(expression);
      case "cast": {
        const operands = [this.column(expression.operand), { kind: "type", type: parseType(expression.type) } as const];
        return this.apply(expression.safe ? "try_cast" : "cast", operands, expression, expression.keywords);
      }
      case "case":
        return this.case(expression);
      case "row":
        return this.apply("struct", this.columns(expression.items), expression);
      case "lambda":
        return this.lambda(expression.parameters, expression.body);
      case "subquery":
        return {
          kind: "subquery",
          use: expression.use,
          frame: this.subquery(expression.query),
          site: this.site(expression),
        };
      case "alias": {
        const column = this.column(expression.value);
        const names = this.allNamed(expression.names);
        return names?.length === 1 ? { kind: "alias", ...names[0], column } : { kind: "alias", names, column };
      }
      case "ordered":
        return this.apply(expression.descending ? "desc" : "asc", [this.column(expression.value)], expression);
    }
  }

  private apply(name: string, operands: readonly Column[], whole: Span, keywords?: Span): Apply {
    return { kind: "apply", name, operands, site: this.site(whole, keywords) };
  }

  private name(parts: readonly Word[], whole: Span): Column {
    const [first, ...fields] = parts;
    const parameter = this.parameters.get(first?.text.toLowerCase() ?? "");
    const into = (owner: Column, field: Word): Column =>
      this.apply("getField", [owner, constant(field.text, STRING, this.locate(field))], whole, field);
    if (parameter) return fields.reduce(into, parameter);
    return isSqlVariable(this.m, parts) ? constant(undefined, UNKNOWN) : this.reference(parts, whole);
  }

  private star({ of, except, start, end }: Extract<Expression, { kind: "star" }>): Column {
    const left = except.map((name) => this.reference(name.parts, name));
    const isReference = (column: Column): column is Reference => column.kind === "reference";
    if (of.some(({ text }) => text.includes(HOLE)) || !left.every(isReference)) return UNREADABLE;
    const name = [...of.map(({ text }) => asOnePart(text)), "*"].join(".");
    return { kind: "reference", name, at: this.locate({ start, end }), except: left.length > 0 ? left : undefined };
  }

  private link(left: Column, { operator, negated, keywords, operands, type, end }: Link, before: Span): Column {
    const whole = { start: before.start, end };
    const apply = (name: string, ...others: Column[]): Apply => this.apply(name, [left, ...others], whole, keywords);
    if (type !== undefined)
      return apply(operator === "::" ? "cast" : "try_cast", { kind: "type", type: parseType(type) });
    // Databricks' path into JSON gives a string, or a variant.
    if (operator === ":" || operator === "COLLATE")
      return { ...apply(operator === ":" ? "get_json_object" : "collate"), unordered: true, custom: operator === ":" };
    if (operator === "IS NULL" && negated) return apply("isNotNull");
    const isTruth = operator === "IS TRUE" || operator === "IS FALSE";
    const right = isTruth ? [constant(operator === "IS TRUE", BOOLEAN)] : this.columns(operands);
    const result = apply(isTruth ? "<=>" : (OPERATORS[operator] ?? operator.toLowerCase()), ...right);
    if (result.name === "=" || result.name === "!=") this.checkForNull(result, [before, operands[0] ?? before]);
    return negated ? this.apply("not", [result], whole, keywords) : result;
  }

  private checkForNull({ name, operands, site }: Apply, sides: readonly Span[]): void {
    const at = operands.findIndex((operand) => operand.kind === "constant" && operand.value === null);
    const [other, side] = [operands[1 - at], sides[1 - at]];
    if (at < 0 || !side || other?.kind === "constant") return;
    addStep(this.m, "misuse", { name, site }, [], {
      misuse: "null-comparison",
      operator: name,
      operand: this.site(side),
    });
  }

  private function(call: Span & FunctionCall): Column {
    const { m } = this;
    const written = call.name.parts.map(({ text }) => text.toLowerCase()).join(".");
    const site = this.site(call, spanOf(call.name));
    const operands = this.columns(call.operands);
    const registered = m.sqlUdfs.get(written);
    const by = this.columns([...(call.where ? [call.where] : []), ...call.withinGroup]);
    const { distinct, ignoresNulls, over } = call;
    const custom = registered !== undefined || !(isSqlFunction(written) || KEYWORD_FUNCTIONS.test(written));
    const isLater = versionAtLeast(m.plan.environment.sparkVersion, sqlFunctionSince(written) ?? "0") === false;
    if (!registered && /^\w+$/.test(written) && !written.includes(HOLE) && (custom || isLater))
      noteMistake(m, { name: written, site }, { is: "missing-in-sql" });
    const value: Column =
      registered?.kind === "udf"
        ? applyUdf(registered, site, operands)
        : {
            kind: "apply",
            // A user's function can have the name of one of the API's methods.
            name: custom
              ? `${written}()`
              : distinct && written === "count"
                ? "countDistinct"
                : distinct && written === "sum"
                  ? "sum_distinct"
                  : written,
            operands,
            site,
            modifiers: distinct || ignoresNulls || by.length > 0 ? { distinct, ignoresNulls, by } : undefined,
            unordered: call.labels.some(Boolean) || call.operands.some(({ kind }) => kind === "hole"),
            custom,
          };
    if (value.kind === "apply") notePatternOf(m, value);
    return over
      ? { kind: "windowed", column: value, window: this.window(over), site: this.site(call, over.keywords) }
      : value;
  }

  private window(written: Window): WindowSpec {
    let window: Window | undefined = written;
    // Windows can name each other in a circle.
    for (let steps = this.windows.size; window?.named !== undefined && steps-- > 0;)
      window = this.windows.get(window.named);
    const { partitionBy, orderBy = [], frame } = window ?? {};
    return {
      partitionBy: partitionBy && this.columns(partitionBy),
      orderBy: this.columns(orderBy),
      frame,
      site: this.site(written, written.keywords),
    };
  }

  private case({ subject, arms, otherwise, start, end }: Span & Case): Column {
    const value = subject && this.column(subject);
    let chain: Column[] = [];
    for (const arm of arms) {
      const test = this.column(arm.condition);
      const condition = value ? this.apply("=", [value, test], arm.condition) : test;
      chain = [
        this.apply("when", [...chain, condition, this.column(arm.value)], { start, end: arm.end }, arm.keywords),
      ];
    }
    if (!otherwise) return chain[0] ?? UNREADABLE;
    return this.apply(
      "otherwise",
      [...chain, this.column(otherwise)],
      { start, end },
      { start, end: start + "case".length },
    );
  }

  private lambda(names: readonly Word[], body: Expression): Column {
    const outer = this.parameters;
    const own = names.map(({ text }): [string, Variable] => [text.toLowerCase(), { kind: "variable", name: text }]);
    this.parameters = new Map([...outer, ...own]);
    const column = this.column(body);
    this.parameters = outer;
    return { kind: "lambda", parameters: own.map(([, variable]) => variable), column };
  }
}
