import type { Span } from "../../source/document";
import type { Node } from "../ir";
import { clause, mapping, member, nameText, opaque, sequence, session, text, tokenText, withKeywords } from "./nodes";
import { lowerExpression, lowerQuery } from "./query";
import { attempt, implied, isName, spanOf, splitAtCommas, TokenStream, type Token } from "./tokens";

/**
 * Lowers a MERGE to an `insertInto` of its source, with keywords for the rest: `alias` and `sourceAlias`, the condition
 * `on`, and `clauses`. Each clause is a mapping with `when` ("matched", "not matched" or "not matched by source"),
 * `action` ("update", "insert" or "delete"), and, where written, `condition` and `assignments`, which `*` leaves out.
 */
export class MergeReader {
  constructor(private readonly stream: TokenStream) {}

  /** `definitions` is a WITH clause before it. */
  read(definitions: readonly Token[], whole: Span): Node {
    const { stream } = this;
    const first = stream.take();
    stream.accept("WITH", "SCHEMA", "EVOLUTION");
    stream.accept("INTO");
    const keywords = spanOf(first, stream.last);
    const target = nameText(stream.name());
    const alias = this.aliasBefore("USING");
    const source = this.source(definitions);
    const sourceAlias = this.aliasBefore("ON");
    const on = this.expression(stream.until(() => stream.sees("WHEN")));
    const clauses: Node[] = [];
    while (stream.sees("WHEN")) clauses.push(this.clause());
    const written = clause(member(source, "write", keywords), "insertInto", [target], keywords, whole);
    return withKeywords(written, { alias, sourceAlias, on, clauses: sequence(clauses, keywords) });
  }

  private aliasBefore(keyword: string): Node | undefined {
    const { stream } = this;
    const words = stream.until(() => stream.sees(keyword));
    stream.accept(keyword);
    const alias = words[words[0]?.key === "AS" ? 1 : 0];
    return alias && isName(alias) ? tokenText(alias) : undefined;
  }

  private source(definitions: readonly Token[]): Node {
    const { stream } = this;
    if (stream.sees("(")) return lowerQuery([...definitions, ...stream.group()]);
    const { last: using, at: start } = stream;
    const table = stream.name();
    if (definitions.length === 0) return session("table", [nameText(table)], table);
    return lowerQuery([...definitions, ...implied("SELECT * FROM", using), ...stream.tokens.slice(start, stream.at)]);
  }

  /** One that cannot be read leaves the rest of the statement readable. */
  private expression(tokens: readonly Token[]): Node {
    const at = spanOf(tokens[0] ?? this.stream.last, tokens.at(-1));
    return attempt(() => lowerExpression(tokens)) ?? opaque(at);
  }

  private clause(): Node {
    const { stream } = this;
    const keyword = stream.take();
    const words = stream.until(() => stream.sees("AND") || stream.sees("THEN")).map(({ key }) => key.toLowerCase());
    const condition = stream.accept("AND") ? this.expression(stream.until(() => stream.sees("THEN"))) : undefined;
    stream.accept("THEN");
    const action = stream.take();
    const assignments = this.assignments(
      stream.until(() => stream.sees("WHEN")),
      action,
    );
    const fields = {
      when: text(words.join(" ").replace(" by target", ""), keyword),
      condition,
      action: text(action.key.toLowerCase(), action),
      assignments,
    };
    const entries = Object.entries(fields).flatMap(([key, value]) =>
      value ? [[text(key, keyword), value] as const] : [],
    );
    return mapping(entries, spanOf(keyword, stream.last));
  }

  /** From `SET a = x, …` or `(a, …) VALUES (x, …)`. */
  private assignments(tokens: readonly Token[], action: Token): Node | undefined {
    const stream = new TokenStream(tokens);
    const isUpdate = stream.accept("SET");
    if (stream.done || stream.sees("*")) return undefined;
    const columns = splitAtCommas(isUpdate ? stream.rest() : stream.sees("(") ? stream.group() : []);
    const values = !isUpdate && stream.accept("VALUES") && stream.sees("(") ? splitAtCommas(stream.group()) : [];
    const entries = columns.map((item, index): [Node, Node] => {
      const inner = new TokenStream(item);
      const column = nameText(inner.name());
      return [column, this.expression(inner.accept("=") ? inner.rest() : (values[index] ?? []))];
    });
    return entries.length > 0 ? mapping(entries, action) : opaque(action);
  }
}
