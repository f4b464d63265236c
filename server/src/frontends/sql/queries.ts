import type { Span } from "../../source/document";
import { hintsIn } from "./hints";
import { queryOf, RelationParser, rowsOf, type Rows } from "./relations";
import { isName, spanOf } from "./tokens";
import type { Definition, Expression, Hint, Operation, Query, Select, Window } from "./tree";

const SET_OPERATIONS = { UNION: "union", INTERSECT: "intersect", EXCEPT: "except", MINUS: "except" } as const;
const ARRANGEMENTS = { ORDER: "order", SORT: "sort", DISTRIBUTE: "distribute", CLUSTER: "cluster" } as const;

/** One `SELECT`, or a chain of them, while it is being read. */
interface Draft extends Rows {
  readonly hints: Hint[];
  readonly windows: Map<string, Window>;
}

function draftOf({ source, operations }: Rows): Draft {
  return { source, operations: [...operations], hints: [], windows: new Map() };
}

function unaliased(item: Expression): Expression {
  const value = item.kind === "ordered" ? item.value : item;
  return value.kind === "alias" ? value.value : value;
}

/** Reads queries: `WITH`, `SELECT`, set operations and pipes. */
export class QueryParser extends RelationParser {
  /** `from` is the `FROM` clause that Hive's multiple inserts share. */
  query(from?: Rows): Query {
    const start = this.next;
    const { holes } = this;
    const { definitions, recursive } = this.definitions();
    let draft = this.setOperations(this.term(from), start, false);
    this.arrangements(draft);
    while (this.accept("|>")) draft = this.pipe(draft, start);
    if (this.holes > holes) draft.operations.push({ kind: "hole", keywords: spanOf(this.last), ...spanOf(this.last) });
    this.holes = holes;
    return { ...this.finished(draft, start), definitions, recursive };
  }

  private finished(draft: Draft, start: Span): Query {
    return { ...queryOf(draft, this.since(start)), hints: draft.hints, windows: draft.windows };
  }

  protected definitions(): { definitions: Definition[]; recursive: boolean } {
    if (!this.accept("WITH")) return { definitions: [], recursive: false };
    const recursive = isName(this.peek(1)) && this.key(1) !== "AS" && this.accept("RECURSIVE");
    const definitions = this.list((): Definition => {
      const name = this.word();
      const columns = this.sees("(") && !this.seesQuery() ? this.words() : [];
      if (this.accept("MAX", "RECURSION", "LEVEL")) this.take();
      this.accept("AS");
      return { name, columns, query: this.bracketed(() => this.query()) };
    });
    return { definitions, recursive };
  }

  /** `INTERSECT` binds tighter than the others. */
  private setOperations(first: Draft, start: Span, onlyTight: boolean): Draft {
    let draft = first;
    for (;;) {
      const keyword = this.next;
      const word = onlyTight ? this.acceptAny("INTERSECT") : this.acceptAny("UNION", "INTERSECT", "EXCEPT", "MINUS");
      if (!word) return draft;
      if (draft === first) draft = draftOf(rowsOf(this.finished(first, start)));
      const all = this.acceptAny("ALL", "DISTINCT") === "ALL";
      const [keywords, from] = [this.since(keyword), this.next];
      const term = this.term();
      const right = this.finished(word === "INTERSECT" ? term : this.setOperations(term, from, true), from);
      const operation = SET_OPERATIONS[word];
      draft.operations.push({ kind: "set", operation, all, right, keywords, ...this.since(keyword) });
    }
  }

  private term(from?: Rows): Draft {
    const start = this.next;
    if (this.sees("(")) return draftOf(rowsOf(this.bracketed(() => this.query())));
    if (this.accept("TABLE")) return draftOf(this.relation());
    if (this.sees("VALUES")) return draftOf(this.from());
    const rows = this.accept("FROM") ? this.from() : from;
    if (this.sees("SELECT")) return this.select(rows);
    if (rows) {
      const draft = draftOf(rows);
      this.filter(draft, "WHERE");
      return draft;
    }
    this.fault("SELECT");
    if (this.isHole() && this.key(1) === "SELECT") return (this.take(), this.select(undefined));
    this.skipUntil(() => this.atBoundary() && !this.sees("FROM"));
    const source = { kind: "nothing", ...this.since(start) } as const;
    return draftOf({ source, operations: [{ kind: "hole", keywords: spanOf(start), ...spanOf(start) }] });
  }

  /** `rows` is there if its `FROM` came first. */
  private select(rows: Rows | undefined): Draft {
    const keywords = spanOf(this.take());
    const hints: Hint[] = [];
    for (let token = this.peek(); token?.kind === "hint"; token = this.peek()) {
      hints.push(...hintsIn(token, this.text));
      this.take();
    }
    const quantifier = /^(,|FROM|\.)$/.test(this.key(1)) ? undefined : this.acceptAny("DISTINCT", "ALL");
    const distinct = spanOf(this.last);
    const transform = this.transform();
    const items = transform ? [] : this.items();
    const list = this.since(keywords);
    const nothing = { source: { kind: "nothing", ...keywords }, operations: [] } satisfies Rows;
    const draft = draftOf(rows ?? (this.accept("FROM") ? this.from() : nothing));
    while (this.sees("LATERAL", "VIEW")) this.extension(draft.operations);
    draft.hints.push(...hints);
    this.filter(draft, "WHERE");
    const groupBy = this.groupBy();
    draft.operations.push(transform ?? { kind: "select", items, groupBy, keywords, ...list });
    this.filter(draft, "HAVING");
    this.windows(draft);
    this.filter(draft, "QUALIFY");
    this.windows(draft);
    if (quantifier === "DISTINCT") draft.operations.push({ kind: "distinct", keywords: distinct, ...distinct });
    return draft;
  }

  /** `TRANSFORM (…) USING 'script' AS …`. */
  private transform(): Operation | undefined {
    const keywords = spanOf(this.next);
    if (!this.sees("TRANSFORM", "(") || !/^(USING|ROW|RECORDWRITER)$/.test(this.key(this.closing(1) + 1)))
      return undefined;
    this.skipUntil(() => (this.sees("AS") && this.key(-1) !== "DEFINED") || this.sees("FROM"));
    const column = (): ReturnType<typeof this.word> => {
      const name = this.word();
      if (isName(this.peek()) && !this.atBoundary() && !/^(ROW|RECORDREADER)$/.test(this.key())) this.type();
      return name;
    };
    const columns = !this.accept("AS") ? [] : this.sees("(") ? this.bracketedList(column) : this.list(column);
    this.skipUntil(() => this.atBoundary());
    return { kind: "transform", columns, keywords, ...this.since(keywords) };
  }

  /** What is left of an item that cannot be read to its end stands for any number of others. */
  private items(read = (): Expression => this.item()): Expression[] {
    return this.list(() => {
      const item = read();
      const rest = this.next;
      return this.recovered() ? [item, { kind: "hole", ...this.since(rest) } as const] : [item];
    }).flat();
  }

  /** Passes what stands before the next clause, and tells whether there was anything. */
  private recovered(): boolean {
    if (this.atBoundary()) return false;
    this.fault("a comma or a clause");
    this.skipUntil(() => this.atBoundary() && !/^(AND|OR|WHEN|THEN|ELSE)$/.test(this.key()));
    return true;
  }

  private filter({ operations }: Draft, keyword: "WHERE" | "HAVING" | "QUALIFY"): void {
    if (!this.accept(keyword)) return;
    const keywords = spanOf(this.last);
    const clause = keyword === "WHERE" ? "where" : keyword === "HAVING" ? "having" : "qualify";
    operations.push({ kind: "filter", clause, condition: this.expression(), keywords, ...this.since(keywords) });
    const rest = spanOf(this.next);
    if (this.recovered()) operations.push({ kind: "hole", keywords: rest, ...this.since(rest) });
  }

  private groupBy(read = (): Expression => this.expression()): Select["groupBy"] {
    const start = this.next;
    if (!this.accept("GROUP", "BY") && !this.accept("GROUP", "AND", "ORDER", "BY")) return undefined;
    const keywords = this.since(start);
    const keys: Expression[] = [];
    let sets = false;
    const element = (): Expression => {
      const first = this.next;
      const isSet = this.accept("GROUPING", "SETS") || (this.key(1) === "(" && this.acceptAny("ROLLUP", "CUBE"));
      if (!isSet && !this.sees("(", ")")) return read();
      sets = true;
      return { kind: "row", items: this.bracketedList(element), ...this.since(first) };
    };
    const add = (key: Expression): void => {
      if (key.kind === "row" && sets) key.items.forEach(add);
      else keys.push(key);
    };
    const all = this.sees("ALL") && !/^[,.]$/.test(this.key(1)) && this.accept("ALL");
    const elements = all
      ? []
      : this.items(() => {
          const key = element();
          if (this.accept("WITH", "ROLLUP") || this.accept("WITH", "CUBE")) sets = true;
          return this.sees("GROUPING", "SETS") ? { kind: "row", items: [key, element()], ...spanOf(key) } : key;
        });
    elements.forEach(add);
    return { keys, all, sets, keywords, ...this.since(start) };
  }

  private windows({ windows }: Draft): void {
    if (this.key(2) !== "AS" || !this.accept("WINDOW")) return;
    this.list(() => windows.set(this.word().text.toLowerCase(), this.window()));
  }

  /** The clauses that order, spread and cut the rows. Tells whether there were any. */
  private arrangements(draft: Draft): boolean {
    for (const { at } = this; ;) {
      const start = this.next;
      const word = this.key(1) === "BY" ? this.acceptAny("ORDER", "SORT", "DISTRIBUTE", "CLUSTER") : undefined;
      if (word) {
        const keywords = spanOf(start, this.take());
        const keys = this.items(() => this.sortKey());
        draft.operations.push({ kind: ARRANGEMENTS[word], keys, keywords, ...this.since(start) });
      } else if (this.accept("LIMIT")) {
        const count = this.accept("ALL") ? undefined : this.expression();
        if (count) draft.operations.push({ kind: "limit", count, keywords: spanOf(start), ...this.since(start) });
      } else if (this.accept("OFFSET")) {
        this.expression();
        draft.operations.push({ kind: "offset", keywords: spanOf(start), ...this.since(start) });
      } else if (this.sees("WINDOW") && this.key(2) === "AS") this.windows(draft);
      else if (this.isHole()) this.recovered();
      else return this.at > at;
    }
  }

  /** One operator of a pipe. Its span begins at the `|>`, which goes when the operator goes. */
  private pipe(before: Draft, start: Span): Draft {
    const mark = this.last;
    const isOwnQuery = before.hints.length > 0 || before.windows.size > 0;
    let draft = isOwnQuery ? draftOf(rowsOf(this.finished(before, start))) : before;
    const keywords = spanOf(this.next);
    const { length } = draft.operations;
    const select = (items: Expression[], groupBy?: Select["groupBy"]): void => {
      draft.operations.push({ kind: "select", items, groupBy, keywords, ...this.since(keywords) });
    };
    const star = (except: Extract<Expression, { kind: "star" }>["except"]): Expression => {
      return { kind: "star", of: [], except, ...keywords };
    };
    if (this.sees("SELECT")) draft = this.select(draft);
    else if (this.accept("EXTEND")) select([star([]), ...this.items()]);
    else if (this.accept("DROP")) select([star(this.list(() => this.name()))]);
    else if (this.accept("SET"))
      draft.operations.push({ kind: "assign", items: this.assignments(), keywords, ...this.since(keywords) });
    else if (this.accept("AGGREGATE")) {
      const item = (): Expression => {
        const value = this.item();
        this.acceptAny("ASC", "DESC");
        return value;
      };
      const aggregates = this.sees("GROUP") ? [] : this.items(item);
      const groupBy = this.groupBy(item);
      select([...(groupBy?.keys ?? []), ...aggregates], groupBy && { ...groupBy, keys: groupBy.keys.map(unaliased) });
    } else if (this.sees("WHERE")) this.filter(draft, "WHERE");
    else if (this.sees("AS")) draft.operations.push(...this.alias());
    else if (this.sees("TABLESAMPLE")) draft.operations.push(...this.adjustments());
    else if (this.key() in SET_OPERATIONS) return this.setOperations(draft, start, false);
    else if (!this.arrangements(draft) && !this.extension(draft.operations)) this.fault("a pipe operator");
    const added = draft.operations[length];
    if (added) draft.operations[length] = { ...added, start: mark.start };
    this.windows(draft);
    return draft;
  }

  private assignments(): Expression[] {
    return this.list(() => {
      const name = this.word();
      this.expect("=");
      return { kind: "alias", value: this.expression(), names: [name], ...this.since(name) };
    });
  }
}
