import type { Span } from "../../source/document";
import { CallParser } from "./calls";
import { isName, spanOf } from "./tokens";
import type { Expression, Join, Operation, Query, Source, Window, Word } from "./tree";

const NO_WINDOWS = new Map<string, Window>();

/** A query that is still being read. */
export interface Rows {
  readonly source: Source;
  readonly operations: Operation[];
}

export function queryOf({ source, operations }: Rows, { start, end }: Span): Query {
  return { definitions: [], recursive: false, source, operations, hints: [], windows: NO_WINDOWS, start, end };
}

export function rowsOf(query: Query): Rows {
  return { source: { kind: "query", query, ...spanOf(query) }, operations: [] };
}

const JOIN_TYPES = { LEFT: "left", RIGHT: "right", FULL: "full", CROSS: "cross", SEMI: "semi", ANTI: "anti" } as const;

/** Reads a `FROM` clause: its relations, joins, pivots and lateral views. */
export abstract class RelationParser extends CallParser {
  protected from(): Rows {
    if (isName(this.peek(1)) || this.key(1) === "(") this.accept("LATERAL");
    const rows = this.relation();
    const parts: Operation[] = [];
    for (;;) {
      const keywords = spanOf(this.next);
      if (this.accept(",")) {
        // A join binds tighter than a comma, but its condition can see all that is to its left.
        const lateral = this.accept("LATERAL");
        const right = this.relationQuery();
        parts.push({ kind: "join", type: "cross", natural: false, lateral, right, keywords, ...this.since(keywords) });
      } else if (!this.extension(parts)) return { source: rows.source, operations: [...rows.operations, ...parts] };
    }
  }

  /** Reads what can follow a relation, if any of it does. */
  protected extension(operations: Operation[]): boolean {
    const start = spanOf(this.next);
    if (this.isHole()) {
      this.holes++;
      do this.skip();
      while (!this.atBoundary());
      if (this.acceptAny("ON", "USING")) this.expression();
      operations.push({ kind: "hole", keywords: start, ...this.since(start) });
    } else if (this.accept("LATERAL", "VIEW")) operations.push(this.lateralView(this.since(start)));
    else if (this.sees("PIVOT", "(")) operations.push(this.pivot(), ...this.alias());
    else if (this.sees("UNPIVOT")) operations.push(this.unpivot(), ...this.alias());
    else {
      const join = this.join();
      if (!join) return false;
      operations.push(join);
    }
    return true;
  }

  private join(): Operation | undefined {
    let length = 0;
    while (/^(NATURAL|INNER|CROSS|LEFT|RIGHT|FULL|OUTER|SEMI|ANTI)$/.test(this.key(length))) length++;
    if (this.key(length) !== "JOIN") return undefined;
    const start = this.next;
    const natural = this.accept("NATURAL");
    let type: Join["type"] = "inner";
    while (!this.accept("JOIN")) {
      const word = this.acceptAny("LEFT", "RIGHT", "FULL", "CROSS", "SEMI", "ANTI");
      if (word) type = JOIN_TYPES[word];
      else this.take();
    }
    const keywords = this.since(start);
    const lateral = this.accept("LATERAL");
    const right = this.relationQuery();
    const on = this.accept("ON") ? this.expression() : undefined;
    const using = !on && this.sees("USING", "(") && this.accept("USING") ? this.words() : undefined;
    return { kind: "join", type, natural, lateral, right, on, using, keywords, ...this.since(start) };
  }

  protected relationQuery(): Query {
    const start = this.next;
    return queryOf(this.relation(), this.since(start));
  }

  protected relation(): Rows {
    const source = this.source();
    const operations = this.adjustments();
    const alias = this.alias();
    return { source, operations: [...operations, ...alias, ...(alias.length > 0 ? this.adjustments() : [])] };
  }

  private source(): Source {
    const start = this.next;
    if (this.sees("(")) {
      const isQuery = this.seesQuery();
      const query = this.bracketed(() => (isQuery ? this.query() : queryOf(this.from(), this.since(start))));
      return { kind: "query", query, bracketsOnly: !isQuery, ...this.since(start) };
    }
    if (this.sees("VALUES") && this.seesQuery()) return this.values();
    const stream = this.sees("STREAM") && (this.key(1) === "(" || (isName(this.peek(1)) && this.seesSourceAfter()));
    if (stream) this.take();
    const read = (): Source => {
      const from = this.at;
      const name = this.tableName();
      if (!this.sees("(")) return { kind: "table", name, stream, ...spanOf(name) };
      this.at = from;
      const call = this.functionCall();
      return { kind: "function", call, stream, ...spanOf(call) };
    };
    return stream && this.sees("(") ? this.bracketed(read) : read();
  }

  /** Tells `STREAM orders` from a table that is named `stream`. */
  private seesSourceAfter(): boolean {
    this.at++;
    const isSource = !this.atBoundary() && !this.sees("AS");
    this.at--;
    return isSource;
  }

  protected values(): Source {
    const start = this.take();
    const rows = [this.expression()];
    // In `FROM VALUES (1), t` the comma is a join.
    while (this.sees(",") && !(isName(this.peek(1)) && rows[0]?.kind === "row" && this.key(2) !== "(")) {
      this.take();
      rows.push(this.expression());
    }
    return { kind: "values", rows, ...this.since(start) };
  }

  /** Time travel, options, samples and watermarks. */
  protected adjustments(): Operation[] {
    const operations: Operation[] = [];
    for (;;) {
      const keywords = spanOf(this.next);
      const travels = /^(VERSION|TIMESTAMP|SYSTEM_(TIME|VERSION))$/.test(this.key(Number(this.sees("FOR"))));
      if (
        travels &&
        this.key(1 + Number(this.sees("FOR"))) === "AS" &&
        this.key(2 + Number(this.sees("FOR"))) === "OF"
      ) {
        this.at += 3 + Number(this.sees("FOR"));
        this.arithmetic();
      } else if (this.accept("@")) this.take();
      else if (this.sees("WITH", "(") && this.accept("WITH")) this.skip();
      else if (this.sees("TABLESAMPLE", "(") && this.accept("TABLESAMPLE")) {
        this.skip();
        if (this.accept("REPEATABLE")) this.skip();
        operations.push({ kind: "sample", keywords, ...this.since(keywords) });
      } else if (this.sees("WATERMARK") && isName(this.peek(1)) && this.accept("WATERMARK")) {
        this.skipUntil(() => this.accept("DELAY", "OF"));
        this.arithmetic();
      } else return operations;
    }
  }

  /** The next word is a bare alias. */
  protected seesAlias(): boolean {
    return isName(this.peek()) && !this.isHole() && !this.atBoundary() && !/^(LATERAL|SET)$/.test(this.key());
  }

  protected alias(): Operation[] {
    const start = this.next;
    if (!this.accept("AS") && !this.seesAlias()) return [];
    const name = this.word();
    const columns = this.sees("(") && !this.seesQuery() ? this.words() : [];
    return [{ kind: "alias", name, columns, keywords: spanOf(name), ...this.since(start) }];
  }

  private lateralView(keywords: Span): Operation {
    this.accept("OUTER");
    const call = this.functionCall();
    const alias = this.seesAlias() && !this.sees("AS") ? this.word() : undefined;
    const columns = this.accept("AS") || this.seesAlias() ? this.list(() => this.word()) : [];
    return { kind: "generate", call, alias, columns, keywords, ...this.since(keywords) };
  }

  private columns(): Expression[] {
    const column = (): Expression => ({ kind: "name", ...this.name() });
    return this.sees("(") ? this.bracketedList(column) : [column()];
  }

  private pivot(): Operation {
    const keywords = spanOf(this.take());
    const parts = this.bracketed(() => {
      const aggregates = this.list(() => this.item());
      this.expect("FOR");
      const columns = this.columns();
      this.expect("IN");
      return { aggregates, columns, values: this.bracketedList(() => this.item()) };
    });
    return { kind: "pivot", ...parts, keywords, ...this.since(keywords) };
  }

  private unpivot(): Operation {
    const keywords = spanOf(this.take());
    if (this.acceptAny("INCLUDE", "EXCLUDE")) this.expect("NULLS");
    const parts = this.bracketed(() => {
      const values: Word[] = this.sees("(") ? this.words() : [this.word()];
      this.expect("FOR");
      const label = this.word();
      this.expect("IN");
      const groups = this.bracketedList(() => {
        const columns = this.columns();
        if (this.accept("AS") || isName(this.peek())) this.take();
        return columns;
      });
      return { values, label, groups };
    });
    return { kind: "unpivot", ...parts, keywords, ...this.since(keywords) };
  }
}
