import type { Span } from "../../source/document";
import { HOLE } from "../ir";
import { ChangeParser } from "./changes";
import { isName, spanOf } from "./tokens";
import type { Alteration, ColumnDefinition, CreateTable, Expression, Name, Statement, Word } from "./tree";

const MODIFIER =
  /^(OR|REPLACE|REFRESH|GLOBAL|TEMP|TEMPORARY|EXTERNAL|STREAMING|INCREMENTAL|LIVE|PRIVATE|MATERIALIZED)$/;
const CONSTRAINT = /^(CONSTRAINT|(PRIMARY|FOREIGN) KEY|(UNIQUE|CHECK) \()/;
const COLUMN_OPTION = /^(NOT|NULL|COMMENT|DEFAULT|GENERATED|CONSTRAINT|PRIMARY|REFERENCES|MASK|,|\))$/;

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Reads `CREATE` and `ALTER` of tables and views. */
export class DefinitionParser extends ChangeParser {
  protected create(): Statement {
    const start = this.take();
    const modifiers: string[] = [];
    while (MODIFIER.test(this.key())) modifiers.push(this.value().text.toUpperCase());
    const what = this.acceptAny("TABLE", "VIEW", "FUNCTION");
    const keywords = this.since(start);
    if (!what) return this.command(keywords);
    const ifNotExists = this.accept("IF", "NOT", "EXISTS");
    const name = this.tableName();
    if (what === "FUNCTION") return { ...this.command(keywords), kind: "create-function", name };
    const table = this.table(name, ifNotExists);
    const temporary = modifiers.some((word) => word.startsWith("TEMP"));
    if (!temporary && (what === "TABLE" || modifiers.includes("MATERIALIZED")))
      return { ...table, keywords, ...this.since(start) };
    const lifetime = modifiers.includes("GLOBAL") ? "global" : temporary ? "session" : "stored";
    const { columns, query } = table;
    return { kind: "create-view", name, lifetime, ifNotExists, columns, query, keywords, ...this.since(start) };
  }

  /** Passes the rest of a statement that reads no rows. */
  protected command(keywords: Span): Statement {
    this.at = this.tokens.length;
    return { kind: "command", keywords, ...this.since(keywords) };
  }

  /** The clauses of a table come in any order. */
  private table(name: Name, ifNotExists: boolean): CreateTable {
    const columns = this.sees("(") && !this.seesQuery() ? this.bracketedList(() => this.column()).flat() : [];
    const options: [Word, Word | undefined][] = [];
    const table: Mutable<CreateTable> = {
      kind: "create-table",
      name,
      ifNotExists,
      columns,
      options,
      clustered: false,
      anchor: this.last.end,
    };
    const seesRows = (): boolean => this.seesQuery() && (!this.sees("WITH") || /^(AS|\()$/.test(this.key(2)));
    while (!this.done && !this.accept("AS") && !(seesRows() && this.key(1) !== "SERDEPROPERTIES")) {
      const start = this.next;
      if (this.acceptAny("LIKE", "CLONE")) table.like = this.tableName();
      else if (this.accept("USING")) {
        table.format = { text: this.dotted(), ...spanOf(this.last) };
        table.anchor = this.last.end;
      } else if (this.accept("STORED", "AS")) table.format = this.value();
      else if (this.acceptAny("OPTIONS", "TBLPROPERTIES")) options.push(...this.bracketedList(() => this.option()));
      else if (this.accept("LOCATION")) options.push([{ text: "path", ...spanOf(start) }, this.value()]);
      else if (this.accept("PARTITIONED", "BY")) {
        const keywords = this.since(start);
        const keys = this.bracketedList(() => this.partitionKey(columns));
        table.partitionBy = { keys, keywords, ...this.since(start) };
      } else if (this.accept("CLUSTER", "BY")) {
        table.clustered = true;
        this.skip();
      } else if (this.accept("CLUSTERED", "BY")) table.bucketBy = this.buckets(this.since(start));
      else if (this.peek()?.kind === "word" && this.peek()?.value.includes(HOLE)) {
        // It can be any clause, the partitioning included.
        const hole = spanOf(this.take());
        table.partitionBy ??= { keys: [{ kind: "hole", ...hole }], keywords: hole, ...hole };
      } else if (this.accept("WITH", "ROW", "FILTER")) this.skipUntil(() => this.sees("("));
      else this.skip();
    }
    // A metric view's body is a text in another language.
    if (this.peek()?.kind === "string") this.take();
    else if (!this.done) table.query = this.query();
    return table;
  }

  private dotted(): string {
    return this.name()
      .parts.map(({ text }) => text)
      .join(".");
  }

  /** Nothing for a constraint. */
  private column(): ColumnDefinition[] {
    const isConstraint = CONSTRAINT.test(`${this.key()} ${this.key(1)}`);
    const name = this.word();
    const type = isConstraint || COLUMN_OPTION.test(this.key()) ? undefined : this.type();
    let optional = false;
    this.skipUntil(() => {
      optional ||= this.sees("DEFAULT") || this.sees("GENERATED");
      return this.sees(",");
    });
    return isConstraint ? [] : [{ name, type, optional }];
  }

  /** A column, a transform such as `days(ts)`, or in Hive's form a column that is declared here. */
  private partitionKey(declared: ColumnDefinition[]): Expression {
    const [column] = isName(this.peek(1)) ? this.column() : [];
    if (!column) return this.expression();
    declared.push(column);
    return { kind: "name", parts: [column.name], ...spanOf(column.name) };
  }

  private buckets(keywords: Span): CreateTable["bucketBy"] {
    const keys = this.bracketedList(() => this.expression());
    if (this.accept("SORTED", "BY")) this.skip();
    this.expect("INTO");
    const count = this.arithmetic();
    this.expect("BUCKETS");
    return { keys, count, keywords, ...this.since(keywords) };
  }

  /** `key = value` or `key value`, where the key is a string or a dotted name. */
  private option(): [Word, Word | undefined] {
    const start = this.next;
    const key = isName(this.peek()) ? { text: this.dotted(), ...this.since(start) } : this.value();
    this.accept("=");
    const value = /^[,)]$/.test(this.key(1)) && !/^[,)]$/.test(this.key()) ? this.value() : undefined;
    this.skipUntil(() => this.sees(","));
    return [key, value];
  }

  protected alter(): Statement {
    const start = this.take();
    const what = this.acceptAny("TABLE", "VIEW");
    const keywords = this.since(start);
    if (!what) return this.command(keywords);
    const name = this.tableName();
    if (what === "VIEW" && this.accept("AS")) {
      const view = { name, lifetime: "stored", ifNotExists: false, columns: [], query: this.query() } as const;
      return { kind: "create-view", ...view, keywords, ...this.since(start) };
    }
    const changes = this.alterations();
    return changes.length > 0
      ? { ...this.command(keywords), kind: "alter-table", name, changes }
      : this.command(keywords);
  }

  private alterations(): Alteration[] {
    // What is put in at run time can change any column.
    if (this.isHole()) return [{ kind: "add", path: [this.word()], type: HOLE }];
    if (this.accept("RENAME", "TO")) return [{ kind: "rename-table", to: this.tableName() }];
    const verb = this.acceptAny("ADD", "DROP", "RENAME", "ALTER", "CHANGE", "REPLACE");
    const isNamed = this.acceptAny("COLUMN", "COLUMNS") !== undefined;
    if (!verb || (!isNamed && /^(PARTITION|CONSTRAINT|IF|FEATURE|PRIMARY|FOREIGN|ROW)$/.test(this.key()))) return [];
    this.accept("IF", "EXISTS");
    const one = (): Alteration[] => {
      const path = this.name().parts;
      const changes = this.alteration(verb, path);
      this.skipUntil(() => {
        if (this.sees("FIRST") || this.sees("AFTER")) changes.push({ kind: "reorder" });
        return this.sees(",");
      });
      return changes;
    };
    const changes = (this.sees("(") ? this.bracketedList(one) : this.list(one)).flat();
    return verb === "REPLACE" ? [{ kind: "clear" }, ...changes] : changes;
  }

  private alteration(verb: string, path: readonly Word[]): Alteration[] {
    if (verb === "DROP") return [{ kind: "drop", path }];
    if (verb === "ADD" || verb === "REPLACE") return [{ kind: "add", path, type: this.type() }];
    if (verb === "RENAME" && this.accept("TO")) return [{ kind: "rename", path, to: this.word() }];
    if (this.accept("TYPE")) return [{ kind: "retype", path, type: this.type() }];
    if (this.done || /^(COMMENT|SET|DROP|FIRST|AFTER|SYNC)$/.test(this.key())) return [];
    // Hive's `CHANGE old new type`.
    const to = this.word();
    return [
      { kind: "retype", path, type: this.type() },
      { kind: "rename", path, to },
    ];
  }
}
