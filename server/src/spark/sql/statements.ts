/** Runs the statements of SQL. */
import { parseType } from "../../columns/ddl";
import { type ColumnChange, UNSEEN_CHANGE } from "../../columns/stored";
import { checkDistinctNames } from "../../columns/writes";
import { HOLE } from "../../frontends/ir";
import { spanOf } from "../../frontends/sql/tokens";
import type { Cache, CreateView, Keyworded, Statement, Word } from "../../frontends/sql/tree";
import { displayText, plainString } from "../../interpreter/strings";
import { unknown } from "../../interpreter/values";
import type { Step } from "../../plan/steps";
import { GLOBAL_VIEWS } from "../catalog";
import { addView } from "../rows";
import { addSetting, cacheTable, dropView, releaseAll, uncacheTable } from "../session";
import { contextOf } from "../steps";
import { noteChange, noteDefinition } from "../table-changes";
import { dotted } from "./sources";
import { WriteBinder } from "./writes";

/** What a statement gives. */
export interface Outcome {
  /** Its rows, if it is a query. */
  readonly result?: Step;
  /** The rows that it stores, and the table or view that they go to. */
  readonly stored?: readonly (readonly [rows: Step, target: string | undefined])[];
}

export class StatementBinder extends WriteBinder {
  statement(statement: Statement): Outcome {
    const { m } = this;
    const into = (rows: Step | undefined, target: Parameters<WriteBinder["nameOf"]>[0]): Outcome["stored"] =>
      rows && [[rows, displayText(this.nameOf(target))]];
    switch (statement.kind) {
      case "query":
        return { result: this.query(statement.query) };
      case "inserts":
        return { stored: statement.inserts.flatMap((insert) => into(this.insert(insert), insert.target) ?? []) };
      case "merge":
        return { stored: into(this.merge(statement), statement.target) };
      case "change":
        return { result: this.change(statement) };
      case "create-table":
        return { stored: into(this.createTable(statement), statement.name) };
      case "create-view":
        return { stored: into(this.createView(statement), statement.name) };
      case "cache":
        return { stored: into(this.cache(statement), statement.name) };
      case "unread":
        return { result: this.unread(statement) };
      case "uncache":
        if (statement.name) uncacheTable(m, this.call("uncacheTable", statement), this.nameOf(statement.name));
        else releaseAll(m, this.call("clearCache", statement));
        break;
      case "alter-table":
      case "drop": {
        const renamed =
          statement.kind === "drop"
            ? []
            : statement.changes.flatMap((change) => (change.kind === "rename-table" ? change.to : []));
        if (statement.kind === "alter-table") this.alter(statement);
        for (const name of [statement.name, ...renamed].map(dotted)) {
          if (statement.kind === "drop") dropView(m, this.call("dropTempView", statement), name);
          else m.catalog.dropView(name, m.at.timing);
          m.catalog.alterTable(name);
        }
        break;
      }
      case "use":
        m.catalog.use(statement.what === "catalog" ? HOLE : dotted(statement.name));
        break;
      case "create-function":
        m.sqlUdfs.set(dotted(statement.name).toLowerCase(), unknown());
        break;
      case "set": {
        const { key, value } = statement;
        addSetting(
          m,
          this.call("set", statement),
          this.text(key),
          value && this.text(value),
          [this.quoted(key), this.quoted(value ?? key)],
          "runtime",
        );
        break;
      }
      case "script":
        for (const { text } of statement.declares) m.sqlVariables.add(text.toLowerCase());
        this.columns(statement.values);
        break;
      case "command":
    }
    return {};
  }

  private alter({ name, changes, keywords }: Extract<Statement, { kind: "alter-table" }>): void {
    const site = this.site(keywords);
    const alterations = changes.flatMap((change): ColumnChange | [] => {
      if (change.kind === "rename-table") noteChange(this.m, this.nameOf(change.to), site, UNSEEN_CHANGE);
      if (!("path" in change)) return change.kind === "clear" ? { kind: "clear" } : [];
      const path = change.path.map(({ text }) => text);
      if (change.kind === "drop") return { kind: "drop", path };
      return change.kind === "rename"
        ? { kind: "rename", path, to: change.to.text }
        : { kind: change.kind, path, type: parseType(change.type) };
    });
    const open = JSON.stringify(alterations).includes(HOLE);
    if (open || alterations.length > 0)
      noteChange(this.m, this.target(name), site, { effect: "alter", columns: [], open, alterations });
  }

  private quoted(word: Word): ReturnType<WriteBinder["site"]> {
    return this.site(spanOf(word));
  }

  private unread(statement: Extract<Statement, { kind: "unread" }>): Step | undefined {
    const names = statement.names.map((name) => dotted(name).toLowerCase());
    // It may have replaced a view, whose columns and size are then no longer known.
    const replaced = names.includes("view") ? names[names.indexOf("view") + 1] : undefined;
    if (replaced !== undefined) this.m.catalog.mayReplaceViews(replaced);
    if (!statement.target) return this.unknown(names.length > 0 ? names : [HOLE], statement);
    this.unreadWrite(statement, statement.target, names);
    return undefined;
  }

  private createView(statement: Keyworded & CreateView): Step {
    const { m } = this;
    const { query, columns, lifetime, ifNotExists } = statement;
    const name = dotted(statement.name);
    const own = query ? this.query(query) : this.unknown([], statement.keywords);
    const rows = query
      ? this.renamed(
          own,
          columns.map((column) => column.name),
          statement,
        )
      : own;
    const call = this.call(
      lifetime === "global" ? "createOrReplaceGlobalTempView" : "createOrReplaceTempView",
      statement,
    );
    const view = addView(m, rows, call, name, lifetime === "global");
    checkDistinctNames(contextOf(m, view), rows.schema, "A view");
    if (lifetime === "stored") noteDefinition(m, this.nameOf(statement.name), call.site, "replace", rows.schema);
    // A stored view is one of the database that was in use, and one that is there already stays as it is.
    if (ifNotExists || (lifetime === "stored" && m.catalog.databaseOf(name) !== undefined))
      m.catalog.mayChangeView((lifetime === "global" ? GLOBAL_VIEWS : "") + name);
    return rows;
  }

  private cache(statement: Keyworded & Cache): Step | undefined {
    const { name, query, level, lazy } = statement;
    const rows = query && this.query(query);
    if (rows) addView(this.m, rows, this.call("createOrReplaceTempView", statement), dotted(name), false);
    cacheTable(
      this.m,
      this.call("cacheTable", statement),
      this.nameOf(name),
      level === undefined ? undefined : plainString(level),
      !lazy,
    );
    return rows;
  }
}
