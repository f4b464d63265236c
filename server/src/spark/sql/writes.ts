/** From the statements that write to a table to their steps. */
import { namesRead, partsOf, UNREADABLE, type Column } from "../../columns/column";
import { parseType } from "../../columns/ddl";
import { aliased } from "../../columns/operations/edit";
import { declared, unknownSchema, type Schema } from "../../columns/schema";
import { UNSEEN_CHANGE } from "../../columns/stored";
import { UNKNOWN } from "../../columns/types";
import { HOLE } from "../../frontends/ir";
import { spanOf } from "../../frontends/sql/tokens";
import type {
  Assignment,
  Change,
  CreateTable,
  Expression,
  Insert,
  Keyworded,
  Merge,
  Name,
  Word,
} from "../../frontends/sql/tree";
import { displayText } from "../../interpreter/strings";
import type { Str } from "../../interpreter/values";
import type { Step } from "../../plan/steps";
import { addClause, finishMerge, rowsOfClause, startMerge } from "../merges";
import { addRead, addStep, noteColumns } from "../steps";
import { storedSchema } from "../stored-tables";
import { changeBy, noteChange } from "../table-changes";
import { identityOf } from "../targets";
import type { Writer } from "../values";
import { addWrite, bucketsOf, newWriter, saveTo } from "../writers";
import { QueryBinder } from "./queries";

const TRANSFORMS: Readonly<Record<string, string | undefined>> = {
  year: "years",
  month: "months",
  day: "days",
  date: "days",
  hour: "hours",
};

export class WriteBinder extends QueryBinder {
  /** The row of counts that a statement gives in place of data. */
  counts(statement: Keyworded, details: { target?: string; changesBy?: readonly string[] } = {}): Step {
    return addRead(this.m, this.call("command", { ...spanOf(statement.keywords), keywords: statement.keywords }), {
      from: "catalog",
      ...details,
    });
  }

  /** ``delta.`/path` `` stands for its path, as in a read. */
  protected target(name: Name): Str {
    const [format, path] = name.parts;
    return path && name.end > path.end && format?.text.toLowerCase() === "delta" ? this.text(path) : this.nameOf(name);
  }

  private writer(input: Step, statement: Keyworded): Writer {
    return newWriter(input, this.site(statement.keywords), false);
  }

  /** The columns of the table that a statement changes, under its alias. */
  private rowsOf(target: Name, alias: Word | undefined): Schema {
    const schema = storedSchema(this.m, this.target(target), "table");
    return alias ? aliased(schema, alias.text.includes(HOLE) ? undefined : [alias.text.toLowerCase()]) : schema;
  }

  protected insert(insert: Insert): Step {
    const { m } = this;
    const { overwrite, columns, partition, byName, evolves } = insert;
    const input = this.query(insert.query);
    const writer = {
      ...this.writer(input, insert),
      mode: overwrite ? "overwrite" : "append",
      modeSite: this.site(insert.keywords),
    };
    if (evolves) writer.options.set("mergeschema", "true");
    const table = this.target(insert.target);
    const lower = (words: readonly Word[]): string[] => words.map(({ text }) => text.toLowerCase());
    const fixed = lower(partition.flatMap(({ column, fixed }) => (fixed ? column : [])));
    const byPosition = byName || insert.directory ? undefined : { listed: columns && lower(columns), fixed };
    const destination = {
      to: "insert",
      target: displayText(table),
      targetId: identityOf(m, table),
      byPosition,
    } as const;
    const write = addWrite(
      m,
      writer,
      this.call("insertInto", insert, insert.anchor),
      destination,
      insert.directory ? undefined : table,
    );
    const named = [...(columns ?? []), ...partition.map(({ column }) => column)].map((word) =>
      this.reference([word], word),
    );
    if (named.length > 0 && !evolves)
      noteColumns(m, write, { kind: "use", columns: named }, [storedSchema(m, table, "table", { toWrite: true })]);
    return input;
  }

  private assignments(assignments: readonly Assignment[]): (readonly [Column, Column])[] {
    const isDefault = (value: Expression): boolean =>
      value.kind === "name" && value.parts[0]?.text.toLowerCase() === "default";
    return assignments.map(({ column, value }) => [
      this.reference(column.parts, column),
      isDefault(value) ? UNREADABLE : this.column(value),
    ]);
  }

  protected merge(statement: Keyworded & Merge): Step {
    const { m } = this;
    const source = this.query(statement.source);
    const target = this.rowsOf(statement.target, statement.alias);
    const on = this.on(unknownSchema(), () => this.column(statement.on));
    const call = this.call("insertInto", statement);
    const builder = startMerge(
      m,
      this.writer(source, statement),
      call,
      { name: this.target(statement.target), schema: target },
      on,
    );
    builder.evolves ||= statement.evolves;
    for (const { when, condition, deletes, assignments } of statement.clauses) {
      this.on(rowsOfClause(builder, when), () => {
        const clause = { when, deletes, condition: condition && this.column(condition) };
        addClause(m, builder, clause, assignments ? this.assignments(assignments) : deletes ? [] : "all");
      });
    }
    finishMerge(m, builder);
    return source;
  }

  /** `UPDATE` and `DELETE`. One with a subquery is a write of what that reads. */
  protected change(statement: Keyworded & Change): Step {
    const { m } = this;
    const { definitions } = this;
    this.define(statement.definitions, false);
    const rows = this.rowsOf(statement.target, statement.alias);
    const { where } = statement;
    const [condition, assignments] = this.on(
      rows,
      () => [where && this.column(where), this.assignments(statement.assignments)] as const,
    );
    this.definitions = definitions;
    const columns = [...assignments.flat(), ...(condition ? [condition] : [])];
    const target = displayText(this.target(statement.target));
    const step = this.counts(statement, { target, changesBy: namesRead(columns) });
    if (condition) noteColumns(m, step, { kind: "filter", condition }, [rows]);
    noteColumns(m, step, { kind: "use", columns: assignments.flat() }, [rows]);
    if (partsOf(...columns).some(({ kind }) => kind === "subquery")) this.unreadWrite(statement, statement.target, []);
    return step;
  }

  protected unreadWrite(statement: Keyworded, target: Name, names: readonly string[]): void {
    const table = this.target(target);
    const writer = this.writer(this.unknown(names, statement.keywords), statement);
    if (names.length > 0) noteChange(this.m, table, this.site(statement.keywords), UNSEEN_CHANGE);
    addWrite(
      this.m,
      writer,
      this.call("insertInto", statement),
      { to: "insert", target: displayText(table), targetId: identityOf(this.m, table) },
      table,
    );
  }

  /** A column, or a transform such as `days(ts)` or `bucket(16, id)`. */
  private partitionKey(key: Expression): Column {
    const column = this.column(key);
    if (column.kind !== "apply" || key.kind !== "call") return column;
    const name = key.name.parts[0]?.text.toLowerCase() ?? "";
    const [count] = key.operands;
    if (name === "bucket" && count?.kind === "number")
      addStep(this.m, "buckets", { name, site: column.site }, [], {
        count: Number(count.text),
        countSite: this.site(count),
      });
    return { ...column, name: TRANSFORMS[name] ?? name, custom: true };
  }

  /** Gives the rows that it stores, if it says anything of them. */
  protected createTable(statement: Keyworded & CreateTable): Step | undefined {
    const { m } = this;
    const { name, columns, query, format, partitionBy, bucketBy } = statement;
    const table = this.nameOf(name);
    if (!query && columns.length === 0) {
      noteChange(m, table, this.site(statement.keywords), UNSEEN_CHANGE);
      return undefined;
    }
    const fields = columns.map((column) => ({
      ...this.named(column.name),
      type: column.type === undefined ? UNKNOWN : parseType(column.type),
    }));
    const schema = columns.some((column) => column.name.text.includes(HOLE)) ? unknownSchema() : declared(fields);
    // A list of columns beside a query can rename them, or add generated ones.
    if (query && columns.length > 0) noteChange(m, table, this.site(statement.keywords), changeBy("merge", schema));
    const input = query
      ? this.query(query)
      : addRead(m, this.call("declared", statement), { from: "parameter" }, { schema });
    const writer = this.writer(input, statement);
    const { timing } = m.at;
    writer.format =
      name.parts.length === 2 && name.parts[0]?.text.toLowerCase() === "delta" ? "delta" : format?.text.toLowerCase();
    if (writer.format?.includes(HOLE)) writer.format = "unknown";
    writer.clustered = statement.clustered;
    writer.keepsExisting = statement.ifNotExists;
    for (const [key, value] of statement.options) {
      if (value && /^(path|location)$/i.test(key.text)) writer.location = this.text(value);
      if (key.text.includes(HOLE)) writer.hiddenOptions = true;
      else writer.options.set(key.text.toLowerCase(), value?.text.includes(HOLE) ? undefined : value?.text);
    }
    if (partitionBy) {
      const site = this.site(partitionBy, partitionBy.keywords);
      writer.partitionBy = { site, timing, columns: partitionBy.keys.map((key) => this.partitionKey(key)) };
      writer.bucketBy = bucketsOf(writer.partitionBy);
    }
    if (bucketBy) {
      const call = this.call("bucketBy", bucketBy);
      const count = bucketBy.count.kind === "number" ? Number(bucketBy.count.text) : undefined;
      if (count !== undefined) addStep(m, "buckets", call, [], { count, countSite: this.site(bucketBy.count) });
      writer.bucketBy = { site: call.site, timing, count, columns: this.columns(bucketBy.keys) };
    }
    saveTo(m, writer, this.call("saveAsTable", statement, statement.anchor), table, true);
    return input;
  }
}
