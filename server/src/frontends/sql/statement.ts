import type { Span } from "../../source/document";
import { HOLE, type Node } from "../ir";
import { lowerInsert, seesInsert } from "./insert";
import { MergeReader } from "./merge";
import { argument, call, clause, literal, member, name, nameText, session, text, tokenText, unreadable } from "./nodes";
import { lowerQuery } from "./query";
import { lowerTable } from "./table";
import { isName, spanOf, TokenStream, type Token } from "./tokens";

/** Statements that read no data, or tell only of the catalogue. */
const COMMAND = new RegExp(
  "^(SHOW|DESC|DESCRIBE|EXPLAIN|USE|DROP|ALTER|ANALYZE|REFRESH|MSCK|REPAIR|TRUNCATE|RESET|ADD|LIST|LOAD|COMMENT" +
    "|GRANT|REVOKE|OPTIMIZE|VACUUM|RESTORE|CONVERT|GENERATE|FSCK|REORG|CALL|COPY|DECLARE|REMOVE" +
    "|DENY|SYNC|UNDROP|DFS|SOURCE|IMPORT|EXPORT|LOCK|UNLOCK|COMMIT|ROLLBACK|SIGNAL|RESIGNAL|GET|OPEN|FETCH|CLOSE|LEAVE|ITERATE)$",
);
const TABLE_MODIFIER = /^(OR|REPLACE|REFRESH|GLOBAL|TEMP|TEMPORARY|EXTERNAL|STREAMING|INCREMENTAL|LIVE|PRIVATE)$/;

/** Lowers one statement. `query.ts` reads the queries in it; the words around them are read here. */
export class StatementReader {
  private readonly stream: TokenStream;
  private readonly first: Token;

  constructor(
    tokens: readonly Token[],
    private readonly source: string,
  ) {
    this.stream = new TokenStream(tokens);
    this.first = tokens[0] ?? this.stream.fail();
  }

  read(): Node {
    const { stream, first } = this;
    if (COMMAND.test(first.key) || stream.sees("SET", "CATALOG")) return session("catalogQuery", this.changed(), first);
    if (stream.accept("SET")) return this.setting();
    if (stream.accept("CACHE")) return this.cache();
    if (stream.accept("CLEAR", "CACHE")) return this.catalog("clearCache", [], this.taken());
    if (stream.accept("UNCACHE", "TABLE")) {
      const keywords = this.taken();
      stream.accept("IF", "EXISTS");
      return this.catalog("uncacheTable", [nameText(stream.name())], keywords);
    }
    if (stream.acceptAny("CREATE", "REPLACE")) return this.create();
    if (stream.acceptAny("UPDATE", "DELETE", "APPLY")) return this.change();
    if (!/^(SELECT|WITH|FROM|INSERT|MERGE|VALUES|TABLE|\()$/.test(first.key)) stream.fail();

    // Common table expressions can stand before INSERT and MERGE.
    const seesMerge = (): boolean => stream.sees("MERGE") && (stream.at === 0 || /^(INTO|WITH)$/.test(stream.key(1)));
    const before = stream.until(() => seesInsert(stream) || seesMerge());
    if (stream.done) return lowerQuery(before);
    return seesMerge() ? new MergeReader(stream).read(before, this.whole) : this.inserts(before);
  }

  /** The verb of a command that changes what names stand for, and those names. */
  private changed(): Node[] {
    const { stream, first } = this;
    const verb = stream.take().key === "SET" ? "USE" : first.key;
    const isCatalog = stream.accept("CATALOG");
    const kind = verb === "USE" ? /^(DATABASE|SCHEMA|NAMESPACE)$/ : /^(TABLE|VIEW)$/;
    if (kind.test(stream.key()) && stream.peek(1)) stream.take();
    else if (verb !== "USE") return [];
    if (!/^(USE|DROP|ALTER)$/.test(verb)) return [];
    stream.accept("IF", "EXISTS");
    const isPlain = isName(stream.peek()) && !stream.sees("IDENTIFIER") && !isCatalog;
    const names = [isPlain ? nameText(stream.name()) : text(HOLE, first)];
    if (stream.accept("RENAME", "TO") && isName(stream.peek())) names.push(nameText(stream.name()));
    // New properties and partitions leave the columns as they are.
    else if (stream.sees("SET") || stream.tokens.some(({ key }) => key === "PARTITION")) return [];
    return [text(verb, first), ...names];
  }

  private taken(): Span {
    return spanOf(this.first, this.stream.last);
  }

  private get whole(): Span {
    return spanOf(this.first, this.stream.tokens.at(-1));
  }

  private catalog(method: string, operands: readonly Node[], keywords: Span): Node & { kind: "call" } {
    return clause(member(name("spark", keywords), "catalog", keywords), method, operands, keywords, this.whole);
  }

  private setting(): Node {
    const { stream, first, source } = this;
    const tokens = stream.rest();
    const equals = tokens.findIndex((token) => token.key === "=");
    const [keyTokens, valueTokens] = [tokens.slice(0, equals), tokens.slice(equals + 1)];
    const key = this.verbatim(keyTokens);
    const value = this.verbatim(valueTokens);
    if (equals < 1 || !key || !value || /\s/.test(source.slice(key.start, key.end))) {
      const isComputed = tokens[0]?.value.includes(HOLE) === true;
      return session("catalogQuery", isComputed ? [text("SET", first), text(HOLE, first)] : [], first);
    }
    return clause(member(name("spark", first), "conf", first), "set", [key, value], first, this.whole);
  }

  /** SET takes its key and value as they are written. */
  private verbatim(tokens: readonly Token[]): Node | undefined {
    const [first] = tokens;
    if (!first) return undefined;
    if (tokens.length === 1 && (first.kind === "quoted" || first.kind === "string")) return tokenText(first);
    const span = spanOf(first, tokens.at(-1));
    const dynamic = tokens.some((token) => token.value.includes(HOLE));
    return text(dynamic ? HOLE : this.source.slice(span.start, span.end), span);
  }

  private cache(): Node {
    const { stream } = this;
    if (stream.sees("SELECT")) return session("catalogQuery", [], this.first);
    const lazy = stream.accept("LAZY");
    if (!stream.accept("TABLE")) stream.fail();
    const keywords = this.taken();
    const table = nameText(stream.name());
    const level = stream.accept("OPTIONS") ? stream.group().at(-1) : undefined;
    const cached = this.catalog("cacheTable", level ? [table, tokenText(level)] : [table], keywords);
    const marked = { ...cached, arguments: [...cached.arguments, argument(literal(!lazy, keywords), "eager")] };
    if (stream.done) return marked;
    stream.accept("AS");
    const view = call(lowerQuery(stream.rest()), "createOrReplaceTempView", [table], keywords);
    return { kind: "block", body: [view, marked], ...this.whole };
  }

  private create(): Node {
    const { stream } = this;
    while (TABLE_MODIFIER.test(stream.key())) stream.take();
    const temporary = stream.tokens.slice(0, stream.at).some((token) => token.key.startsWith("TEMP"));
    const table = stream.accept("TABLE") || stream.accept("MATERIALIZED", "VIEW");
    if (!table && !stream.accept("VIEW")) return session("catalogQuery", [], this.first);
    const keywords = this.taken();
    stream.accept("IF", "NOT", "EXISTS");
    const isGlobal = stream.tokens.slice(0, stream.at).some((token) => token.key === "GLOBAL");
    return table && !temporary ? lowerTable(stream, keywords) : this.view(keywords, isGlobal);
  }

  private view(keywords: Span, isGlobal: boolean): Node {
    const { stream } = this;
    const view = nameText(stream.name());
    const columns = stream.sees("(") ? stream.group() : [];
    while (!stream.done && !stream.accept("AS")) {
      if (stream.sees("(")) stream.group();
      else stream.take();
    }
    // With USING in place of a query, it reads a source whose options we do not follow.
    const isForeign = stream.done || stream.peek()?.kind === "string";
    let frame = isForeign ? session("unreadable", [], keywords) : lowerQuery(stream.rest());
    const names = columns.filter((token, index) => isName(token) && (columns[index - 1]?.key ?? ",") === ",");
    const renames = names.filter((token) => token.key !== "CONSTRAINT");
    if (renames.length > 0) frame = call(frame, "toDF", renames.map(tokenText), view);
    return clause(
      frame,
      isGlobal ? "createOrReplaceGlobalTempView" : "createOrReplaceTempView",
      [view],
      keywords,
      this.whole,
    );
  }

  /** Hive's `FROM t INSERT … INSERT …` has several, which share the clauses before them. */
  private inserts(before: readonly Token[]): Node {
    const { stream } = this;
    const head = new TokenStream(before);
    const definitions = head.until(() => head.sees("FROM"));
    const from = head.rest();
    const body: Node[] = [];
    while (!stream.done) {
      const tokens = [stream.take(), ...stream.until(() => seesInsert(stream))];
      body.push(lowerInsert(tokens, { definitions, from }, this.whole));
    }
    return body.length === 1 && body[0] ? body[0] : { kind: "block", body, ...this.whole };
  }

  /** UPDATE, DELETE and APPLY CHANGES: a write of whatever they read. */
  private change(): Node {
    const { stream, first } = this;
    const reads = first.key === "APPLY" || stream.tokens.some(({ key }) => key === "SELECT");
    stream.accept("CHANGES");
    stream.acceptAny("INTO", "FROM");
    const keywords = this.taken();
    const target = nameText(stream.name());
    if (!reads) return session("changeRows", [target, ...stream.rest().filter(isName).map(tokenText)], first);
    const frame = unreadable(stream.rest(), keywords);
    return clause(member(frame, "write", keywords), "insertInto", [target], keywords, this.whole);
  }
}
