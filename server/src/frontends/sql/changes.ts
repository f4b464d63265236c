import type { Span } from "../../source/document";
import { QueryParser } from "./queries";
import type { Rows } from "./relations";
import { spanOf } from "./tokens";
import type { Assignment, Definition, Expression, Insert, Merge, Statement, Word } from "./tree";

/** Reads the statements that change a table's rows: `INSERT`, `MERGE`, `UPDATE` and `DELETE`. */
export class ChangeParser extends QueryParser {
  /** A query, or a change with any common table expressions before it. */
  protected queryOrChange(): Statement {
    const start = this.next;
    const { definitions, recursive } = this.definitions();
    if (this.sees("MERGE")) return this.merge(definitions, start);
    if (this.sees("UPDATE") || this.sees("DELETE")) return this.change(definitions, start);
    const rows = this.seesSharedFrom() && this.accept("FROM") ? this.from() : undefined;
    const inserts: Insert[] = [];
    while (this.sees("INSERT")) {
      const insert = this.insert(rows);
      const all = [...definitions, ...insert.query.definitions];
      const query = { ...insert.query, definitions: all, recursive: recursive || insert.query.recursive };
      inserts.push({ ...insert, query, start: start.start });
    }
    if (inserts[0]) return { kind: "inserts", inserts, keywords: inserts[0].keywords, ...this.since(start) };
    const query = { ...this.query(), definitions, recursive };
    return { kind: "query", query, keywords: spanOf(start), ...this.since(start) };
  }

  /** Hive's `FROM t INSERT … INSERT …`. */
  private seesSharedFrom(): boolean {
    const inserts = (key: string, index: number): boolean =>
      key === "INSERT" && /^(INTO|OVERWRITE)$/.test(this.tokens[index + 1]?.key ?? "");
    return this.sees("FROM") && this.tokens.some(({ key }, index) => inserts(key, index));
  }

  private insert(from: Rows | undefined): Insert {
    const start = this.take();
    const evolves = this.accept("WITH", "SCHEMA", "EVOLUTION");
    const overwrite = this.accept("OVERWRITE");
    if (!overwrite) this.expect("INTO");
    const keywords = this.since(start);
    const directory = this.accept("LOCAL", "DIRECTORY") || this.accept("DIRECTORY");
    this.accept("TABLE");
    const target = this.tableName();
    let [columns, partition, byName]: [Word[] | undefined, Insert["partition"], boolean] = [undefined, [], false];
    const seesRows = (): boolean => this.seesQuery() && !this.sees("WITH", "(");
    while (!this.done && !seesRows()) {
      if (this.accept("BY", "NAME")) byName = true;
      else if (this.sees("PARTITION", "(") && this.accept("PARTITION")) partition = this.partition();
      else if (this.accept("REPLACE", "WHERE") || this.accept("REPLACE", "ON")) this.expression();
      else if (this.sees("(")) columns = this.words();
      else if (this.isHole() && !this.peek(1)) break;
      else if (this.sees("WITH", "(") || this.sees("OPTIONS", "(") || this.sees("USING", "(")) {
        this.take();
        this.skip();
      } else {
        if (this.isHole()) byName = true;
        this.take();
      }
    }
    const anchor = this.last.end;
    const query = this.query(from);
    const details = { target, directory, overwrite, columns, byName, evolves, partition, query, anchor };
    return { ...details, keywords, ...this.since(start) };
  }

  private partition(): Insert["partition"] {
    return this.bracketedList(() => {
      const column = this.word();
      const fixed = this.accept("=");
      if (fixed) this.expression();
      return { column, fixed };
    });
  }

  private targetAlias(): Word | undefined {
    this.adjustments();
    return this.accept("AS") || this.seesAlias() || this.isHole() ? this.word() : undefined;
  }

  private assignmentsAfterSet(): Assignment[] {
    return this.list(() => {
      const column = this.name();
      this.expect("=");
      return {
        column,
        value: this.sees("WHEN") || this.done ? { kind: "hole", ...spanOf(column) } : this.expression(),
      };
    });
  }

  private change(definitions: readonly Definition[], start: Span): Statement {
    const first = this.next;
    const updates = this.accept("UPDATE");
    if (!updates) this.expect("DELETE", "FROM");
    const keywords = this.since(first);
    const target = this.tableName();
    const alias = this.targetAlias();
    if (updates) this.expect("SET");
    const assignments = updates ? this.assignmentsAfterSet() : [];
    const where = this.accept("WHERE") ? this.expression() : undefined;
    return { kind: "change", definitions, target, alias, assignments, where, keywords, ...this.since(start) };
  }

  private merge(definitions: readonly Definition[], start: Span): Statement {
    const first = this.take();
    const evolves = this.accept("WITH", "SCHEMA", "EVOLUTION");
    this.expect("INTO");
    const keywords = this.since(first);
    const target = this.tableName();
    const alias = this.targetAlias();
    this.expect("USING");
    const source = { ...this.relationQuery(), definitions };
    this.expect("ON");
    const written = this.expression();
    // What is put in after the condition can go on with it.
    const on: Expression = this.isHole() ? { kind: "hole", ...spanOf(written) } : written;
    const clauses: Merge["clauses"][number][] = [];
    for (;;) {
      if (this.isHole()) this.skipUntil(() => this.sees("WHEN"));
      if (!this.accept("WHEN")) break;
      clauses.push(this.mergeClause());
    }
    return { kind: "merge", target, alias, evolves, source, on, clauses, keywords, ...this.since(start) };
  }

  private mergeClause(): Merge["clauses"][number] {
    const matched = !this.accept("NOT");
    this.expect("MATCHED");
    const bySource = this.accept("BY") && this.acceptAny("SOURCE", "TARGET") === "SOURCE";
    const when = bySource ? "not matched by source" : matched ? "matched" : "not matched";
    const condition = this.accept("AND") ? this.expression() : undefined;
    this.expect("THEN");
    const action = this.acceptAny("DELETE", "UPDATE", "INSERT");
    if (!action) this.fault("UPDATE, INSERT or DELETE");
    if (action === "UPDATE") this.expect("SET");
    if (!action || action === "DELETE") return { when, condition, deletes: action === "DELETE" };
    if (this.accept("*")) {
      if (!this.accept("EXCEPT")) return { when, condition, deletes: false };
      this.skip();
      return { when, condition, deletes: false, assignments: [] };
    }
    if (action === "UPDATE") return { when, condition, deletes: false, assignments: this.assignmentsAfterSet() };
    const columns = this.isHole() ? [this.name()] : this.bracketedList(() => this.name());
    const values = this.accept("VALUES") ? this.bracketedList(() => this.expression()) : [];
    const assignments = columns.map((column, index): Assignment => {
      return {
        column,
        value: (values.length === columns.length && values[index]) || { kind: "hole", ...spanOf(column) },
      };
    });
    return { when, condition, deletes: false, assignments };
  }
}
