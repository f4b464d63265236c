import type { Span } from "../../source/document";
import { HOLE } from "../ir";
import { DefinitionParser } from "./definitions";
import { isName, spanOf } from "./tokens";
import type { Name, Statement, Word } from "./tree";

/** Statements that read no rows, or tell only of the catalogue. */
const COMMAND = new RegExp(
  "^(SHOW|DESC|DESCRIBE|EXPLAIN|ANALYZE|REFRESH|MSCK|REPAIR|TRUNCATE|RESET|ADD|LIST|LOAD|COMMENT" +
    "|GRANT|REVOKE|OPTIMIZE|VACUUM|RESTORE|CONVERT|GENERATE|FSCK|REORG|CALL|REMOVE" +
    "|DENY|SYNC|UNDROP|DFS|SOURCE|IMPORT|EXPORT|LOCK|UNLOCK|COMMIT|ROLLBACK|SIGNAL|RESIGNAL|GET|OPEN|FETCH|CLOSE|LEAVE|ITERATE)$",
);

/** Reads one statement. */
export class StatementParser extends DefinitionParser {
  statement(): Statement {
    const statement = this.byFirstWord();
    if (!this.done) this.fault("the end of the statement");
    return statement;
  }

  /** The rest of the tokens, of which only the names are kept. */
  unread(keywords: Span, target?: Name): Statement {
    const names: Name[] = [];
    while (!this.done) {
      if (isName(this.peek())) names.push(this.name());
      else this.take();
    }
    return { kind: "unread", target, names, keywords, ...this.since(keywords) };
  }

  private byFirstWord(): Statement {
    const first = spanOf(this.next);
    switch (this.key()) {
      case "CREATE":
      case "REPLACE":
        return this.create();
      case "ALTER":
        return this.alter();
      case "DROP":
        return this.drop();
      case "USE":
        return this.use();
      case "SET":
        return this.setting();
      case "CACHE":
        return this.cache();
      case "CLEAR":
        this.expect("CLEAR", "CACHE");
        return { kind: "uncache", keywords: this.since(first), ...this.since(first) };
      case "UNCACHE": {
        this.expect("UNCACHE", "TABLE");
        const keywords = this.since(first);
        this.accept("IF", "EXISTS");
        return { kind: "uncache", name: this.tableName(), keywords, ...this.since(first) };
      }
      case "APPLY":
      case "COPY":
        this.skipUntil(() => this.accept("INTO"));
        return this.unread(this.since(first), this.tableName());
      default:
        return COMMAND.test(this.key()) ? this.command(first) : this.queryOrChange();
    }
  }

  private drop(): Statement {
    const start = this.take();
    this.acceptAny("MATERIALIZED", "TEMPORARY");
    const word = this.acceptAny("TABLE", "VIEW");
    const keywords = this.since(start);
    if (!word) return this.command(keywords);
    this.accept("IF", "EXISTS");
    const name = this.tableName();
    return { ...this.command(keywords), kind: "drop", what: word === "TABLE" ? "table" : "view", name };
  }

  private use(): Statement {
    const keywords = spanOf(this.take());
    const word = this.peek(1) && this.acceptAny("CATALOG", "DATABASE", "SCHEMA", "NAMESPACE");
    const name = this.tableName();
    return { ...this.command(keywords), kind: "use", what: word === "CATALOG" ? "catalog" : "database", name };
  }

  private setting(): Statement {
    if (this.key(1) === "CATALOG") return this.use();
    const keywords = spanOf(this.take());
    const computed = this.peek()?.value.includes(HOLE) === true ? { text: HOLE, ...spanOf(this.next) } : undefined;
    const equals = this.tokens.findIndex((token) => token.key === "=");
    const key = this.verbatim(equals);
    this.take();
    const value = this.verbatim(this.tokens.length);
    if (!key || !value || /\s/.test(key.text))
      return computed ? { ...this.command(keywords), kind: "set", key: computed } : this.command(keywords);
    return { kind: "set", key, value, keywords, ...this.since(keywords) };
  }

  /** `SET` takes its key and value as they are written. */
  private verbatim(end: number): Word | undefined {
    const tokens = this.tokens.slice(this.at, Math.max(end, 0));
    const [first] = tokens;
    if (!first) return undefined;
    if (tokens.length === 1 && (first.kind === "quoted" || first.kind === "string")) return this.value();
    this.at = end;
    const span = this.since(first);
    const isComputed = tokens.some((token) => token.value.includes(HOLE));
    return { text: isComputed ? HOLE : this.text.slice(span.start, span.end), ...span };
  }

  private cache(): Statement {
    const start = spanOf(this.take());
    if (this.sees("SELECT")) return this.command(start);
    const lazy = this.accept("LAZY");
    this.expect("TABLE");
    const keywords = this.since(start);
    const name = this.tableName();
    const level = this.accept("OPTIONS") ? this.peek(this.closing() - 1)?.value : undefined;
    if (level !== undefined) this.skip();
    this.accept("AS");
    const query = this.done ? undefined : this.query();
    return { kind: "cache", name, lazy, level, query, keywords, ...this.since(start) };
  }
}
