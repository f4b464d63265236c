import type { Span } from "../../source/document";
import { ExpressionParser } from "./expressions";
import { isName, spanOf } from "./tokens";
import type { Bound, Expression, FunctionCall, Name, Window } from "./tree";

const UNIT_FIRST = /^(TIMESTAMP_?(ADD|DIFF)|DATE_?(ADD|DIFF)|TIMEDIFF)$/;
const UNIT = /^(YEAR|QUARTER|MONTH|WEEK|DAY(OFYEAR)?|HOUR|MINUTE|(MILLI|MICRO)?SECOND)$/;

/** Reads calls of functions, those with keywords between their arguments too, and windows. */
export abstract class CallParser extends ExpressionParser {
  protected call(): Expression {
    const key = this.key(1) === "(" ? this.key() : "";
    if (key !== "CAST" && key !== "TRY_CAST") return this.functionCall();
    const keywords = spanOf(this.take());
    const [operand, type] = this.bracketed(() => {
      const value = this.expression();
      this.expect("AS");
      return [value, this.type()] as const;
    });
    return { kind: "cast", keywords, safe: key === "TRY_CAST", operand, type, ...this.since(keywords) };
  }

  protected functionCall(): Span & FunctionCall {
    const key = this.key(1) === "(" ? this.key() : "";
    let name = this.name();
    const labels: (string | undefined)[] = [];
    let [distinct, ignoresNulls] = [false, false];
    const nulls = (): void => {
      if (this.accept("IGNORE", "NULLS")) ignoresNulls = true;
      else this.accept("RESPECT", "NULLS");
    };
    const operands = this.bracketed(() => {
      const special = this.specialOperands(key);
      if (special && UNIT_FIRST.test(key)) name = renamed(name, key.endsWith("ADD") ? "timestampadd" : "timestampdiff");
      if (special || this.sees(")")) return special ?? [];
      if (!/^[,).]$/.test(this.key(1))) distinct = this.acceptAny("DISTINCT", "ALL") === "DISTINCT";
      const given = this.list(() => {
        labels.push(this.key(1) === "=>" ? this.word().text : undefined);
        this.accept("=>");
        return this.operand(key);
      });
      // `substring(s FROM 1 FOR 2)`, `overlay(s PLACING t FROM 1)` and `trim(t FROM s)`.
      while (/^(SUBSTR(ING)?|OVERLAY|TRIM)$/.test(key) && this.acceptAny("FROM", "FOR", "PLACING"))
        given.push(this.expression());
      nulls();
      return given;
    });
    const withinGroup = this.accept("WITHIN", "GROUP") ? this.bracketed(() => this.orderBy()) : [];
    const filters = this.sees("FILTER", "(", "WHERE") && this.accept("FILTER");
    const where = filters ? this.bracketed(() => (this.take(), this.expression())) : undefined;
    nulls();
    const over = this.sees("OVER") && (this.key(1) === "(" || isName(this.peek(1))) ? this.window() : undefined;
    const whole = this.since(name);
    return { kind: "call", name, operands, labels, distinct, ignoresNulls, where, withinGroup, over, ...whole };
  }

  private operand(callee: string): Expression {
    const start = this.next;
    if (this.sees("TABLE") && (isName(this.peek(1)) || this.key(1) === "(")) {
      // A table as an argument, with how it is partitioned.
      this.skipUntil(() => this.sees(","));
      return { kind: "hole", ...this.since(start) };
    }
    if (this.sees("SELECT")) return { kind: "subquery", use: "scalar", query: this.query(), ...this.since(start) };
    return callee === "STRUCT" ? this.item() : this.expression();
  }

  /** The arguments of a function that begins with a keyword, which is given as a string. */
  private specialOperands(callee: string): Expression[] | undefined {
    const keyword = (): Expression => ({ kind: "string", value: this.value(), ...spanOf(this.last) });
    if (callee === "EXTRACT" && this.key(1) === "FROM") return [keyword(), (this.take(), this.expression())];
    if (UNIT_FIRST.test(callee) && UNIT.test(this.key()) && this.key(1) === ",") {
      const start = this.at;
      const operands = [keyword(), ...(this.take(), this.list(() => this.expression()))];
      if (operands.length === 3) return operands;
      this.at = start;
    } else if (callee === "TRIM" && !/^[,)]$/.test(this.key(1))) {
      this.acceptAny("BOTH", "LEADING", "TRAILING");
      this.accept("FROM");
    } else if (callee === "POSITION") {
      const sought = this.arithmetic();
      return this.acceptAny("IN", ",") ? [sought, ...this.list(() => this.expression())] : [sought];
    }
    return undefined;
  }

  private orderBy(): Expression[] {
    return this.accept("ORDER", "BY") || this.accept("SORT", "BY") ? this.list(() => this.sortKey()) : [];
  }

  /** After `OVER`, or the `AS` of a `WINDOW` clause. */
  protected window(): Window {
    const keywords = spanOf(this.take());
    const { holes } = this;
    const byName = (): Omit<Window, "keywords" | keyof Span> => ({
      named: this.word().text.toLowerCase(),
      orderBy: [],
    });
    const read = (): ReturnType<typeof byName> => {
      if (isName(this.peek()) && this.key(1) === ")") return byName();
      const isHidden = this.isHole();
      if (isHidden) this.take();
      const partitions = this.key(1) === "BY" && this.acceptAny("PARTITION", "DISTRIBUTE", "CLUSTER");
      const partitionBy = partitions ? (this.take(), this.list(() => this.expression())) : [];
      return { partitionBy: isHidden ? undefined : partitionBy, orderBy: this.orderBy(), frame: this.frame() };
    };
    const window = { keywords, ...(this.sees("(") ? this.bracketed(read) : byName()), ...this.since(keywords) };
    if (this.holes === holes) return window;
    this.holes = holes;
    return { ...window, partitionBy: undefined };
  }

  private frame(): Window["frame"] {
    const unit = this.acceptAny("ROWS", "RANGE");
    if (!unit) return undefined;
    const between = this.accept("BETWEEN");
    const from = this.bound();
    if (between) this.expect("AND");
    return { unit: unit === "ROWS" ? "rows" : "range", from, to: between ? this.bound() : "current" };
  }

  private bound(): Bound {
    if (this.accept("CURRENT", "ROW")) return "current";
    const unbounded = this.accept("UNBOUNDED");
    const amount = unbounded ? undefined : this.arithmetic();
    if (!this.acceptAny("PRECEDING", "FOLLOWING")) this.fault("PRECEDING or FOLLOWING");
    return unbounded ? "unbounded" : amount?.kind === "number" && amount.text === "0" ? "current" : "offset";
  }
}

function renamed(name: Name, text: string): Name {
  return { ...name, parts: [{ text, ...spanOf(name) }] };
}
