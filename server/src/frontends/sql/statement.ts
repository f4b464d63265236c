import type { Span } from "../../source/document";
import type { SqlParser } from "../../syntax/sql";
import { HOLE, type Node } from "../ir";
import { argument, call, clause, literal, member, name, nameText, session, text, tokenText, unreadable } from "./nodes";
import { lowerQuery } from "./query";
import { lowerTable } from "./table";
import { isName, spanOf, TokenStream, type Token } from "./tokens";

/** Statements that read no data, or tell only of the catalogue. */
const COMMAND = new RegExp(
  "^(SHOW|DESC|DESCRIBE|EXPLAIN|USE|DROP|ALTER|ANALYZE|REFRESH|MSCK|REPAIR|TRUNCATE|RESET|ADD|LIST|LOAD|COMMENT" +
    "|GRANT|REVOKE|OPTIMIZE|VACUUM|RESTORE|CONVERT|GENERATE|FSCK|REORG|CALL|COPY|DECLARE|REMOVE)$",
);
const TABLE_MODIFIER = /^(OR|REPLACE|REFRESH|GLOBAL|TEMP|TEMPORARY|EXTERNAL|STREAMING|INCREMENTAL|LIVE|PRIVATE)$/;

/** Lowers one statement. The queries in it go to the parser; the words around them are read here. */
export class StatementReader {
  private readonly stream: TokenStream;
  private readonly first: Token;

  constructor(
    tokens: readonly Token[],
    private readonly source: string,
    private readonly parser: SqlParser,
  ) {
    this.stream = new TokenStream(tokens);
    this.first = tokens[0] ?? this.stream.fail();
  }

  read(): Node {
    const { stream, first } = this;
    if (COMMAND.test(first.key)) return session("catalogQuery", [], first);
    if (stream.accept("SET")) return this.setting();
    if (stream.accept("CACHE")) return this.cache();
    if (stream.accept("CLEAR", "CACHE")) return this.catalog("clearCache", [], this.taken());
    if (stream.accept("UNCACHE", "TABLE")) {
      const keywords = this.taken();
      stream.accept("IF", "EXISTS");
      return this.catalog("uncacheTable", [nameText(stream.name())], keywords);
    }
    if (stream.acceptAny("CREATE", "REPLACE")) return this.create();
    if (stream.acceptAny("MERGE", "UPDATE", "DELETE", "APPLY")) return this.change(first, []);
    if (!/^(SELECT|WITH|INSERT|VALUES|TABLE|\()$/.test(first.key)) stream.fail();

    // Common table expressions can stand before INSERT and MERGE.
    while (!stream.done && !/^(INSERT (INTO|OVERWRITE)|MERGE (INTO|WITH))$/.test(`${stream.key()} ${stream.key(1)}`)) {
      if (stream.sees("(")) stream.group();
      else stream.take();
    }
    const before = stream.tokens.slice(0, stream.at);
    if (stream.done) return lowerQuery(before, this.parser);
    return stream.sees("MERGE") ? this.change(stream.take(), before) : this.insert(before);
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
      return session("catalogQuery", [], first);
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
    const view = call(lowerQuery(stream.rest(), this.parser), "createOrReplaceTempView", [table], keywords);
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
    return table && !temporary ? lowerTable(stream, keywords, this.parser) : this.view(keywords);
  }

  private view(keywords: Span): Node {
    const { stream } = this;
    const view = nameText(stream.name());
    const columns = stream.sees("(") ? stream.group() : [];
    while (!stream.done && !stream.accept("AS")) {
      if (stream.sees("(")) stream.group();
      else stream.take();
    }
    // With USING in place of a query, it reads a source whose options we do not follow.
    let frame = stream.done ? session("unreadable", [], keywords) : lowerQuery(stream.rest(), this.parser);
    const names = columns.filter((token, index) => isName(token) && (columns[index - 1]?.key ?? ",") === ",");
    const renames = names.filter((token) => token.key !== "CONSTRAINT");
    if (renames.length > 0) frame = call(frame, "toDF", renames.map(tokenText), view);
    return clause(frame, "createOrReplaceTempView", [view], keywords, this.whole);
  }

  private insert(definitions: readonly Token[]): Node {
    const { stream } = this;
    const keywords = spanOf(stream.take(), stream.take());
    const mode = text(stream.last.key === "OVERWRITE" ? "overwrite" : "append", keywords);
    const directory = stream.accept("LOCAL", "DIRECTORY") || stream.accept("DIRECTORY");
    stream.accept("TABLE");
    const target = directory ? tokenText(stream.take()) : nameText(stream.name());
    while (!/^(SELECT|WITH|VALUES|TABLE|FROM)$/.test(stream.key(stream.sees("(") ? 1 : 0))) {
      if (stream.sees("(")) stream.group();
      else stream.take();
    }
    const frame = lowerQuery([...definitions, ...stream.rest()], this.parser);
    const writer = clause(member(frame, "write", keywords), "mode", [mode], keywords);
    return clause(writer, "insertInto", [target], keywords, this.whole);
  }

  /** MERGE, UPDATE and DELETE: a write of whatever they read. */
  private change(first: Token, definitions: readonly Token[]): Node {
    const { stream } = this;
    const reads = first.key === "MERGE" || first.key === "APPLY" || stream.tokens.some(({ key }) => key === "SELECT");
    if (!reads) return session("catalogQuery", [], first);
    stream.accept("CHANGES");
    stream.accept("WITH", "SCHEMA", "EVOLUTION");
    stream.acceptAny("INTO", "FROM");
    const keywords = spanOf(first, stream.last);
    const target = nameText(stream.name());
    const frame = first.key === "MERGE" ? this.mergeSource(definitions) : unreadable(stream.rest(), keywords);
    return clause(member(frame, "write", keywords), "insertInto", [target], keywords, this.whole);
  }

  private mergeSource(definitions: readonly Token[]): Node {
    const { stream } = this;
    while (!stream.accept("USING")) stream.take();
    const { last: using, at: start } = stream;
    if (stream.sees("(")) return lowerQuery([...definitions, ...stream.group()], this.parser);
    const table = stream.name();
    if (definitions.length === 0) return session("table", [nameText(table)], table);
    const word = (key: string, kind: Token["kind"] = "word"): Token => ({ ...using, kind, key, value: key });
    const query = [word("SELECT"), word("*", "symbol"), word("FROM"), ...stream.tokens.slice(start, stream.at)];
    return lowerQuery([...definitions, ...query], this.parser);
  }
}
