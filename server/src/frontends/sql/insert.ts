import type { Span } from "../../source/document";
import type { Node } from "../ir";
import { clause, literal, mapping, member, nameText, opaque, sequence, text, tokenText, withKeywords } from "./nodes";
import { selectFirst } from "./pipes";
import { lowerQuery } from "./query";
import { isName, spanOf, splitAtCommas, TokenStream, type Token } from "./tokens";

export function seesInsert(stream: TokenStream): boolean {
  return stream.sees("INSERT") && /^(INTO|OVERWRITE|WITH)$/.test(stream.key(1));
}

/** `(day = '…', hour)`: a value for each static partition, and null for each that the query fills. */
function partitionOf(tokens: readonly Token[], at: Span): Node {
  const entries = splitAtCommas(tokens).flatMap(([column, equals, value, more]): [Node, Node][] =>
    column
      ? [[tokenText(column), !equals ? literal(null, column) : value && !more ? tokenText(value) : opaque(equals)]]
      : [],
  );
  return mapping(entries, at);
}

/**
 * Lowers an INSERT to `insertInto`, with what it says of the columns as keywords: `columns` (a list of names),
 * `byName`, and `partition`. `definitions` is a WITH clause before it, and `from` the FROM clause that Hive puts there.
 */
export function lowerInsert(
  tokens: readonly Token[],
  before: { readonly definitions: readonly Token[]; readonly from: readonly Token[] },
  whole: Span,
): Node {
  const stream = new TokenStream(tokens);
  const first = stream.take();
  stream.accept("WITH", "SCHEMA", "EVOLUTION");
  const keywords = spanOf(first, stream.take());
  const mode = text(stream.last.key === "OVERWRITE" ? "overwrite" : "append", keywords);
  const directory = stream.accept("LOCAL", "DIRECTORY") || stream.accept("DIRECTORY");
  stream.accept("TABLE");
  const target = directory ? tokenText(stream.take()) : nameText(stream.name());
  const details: { columns?: Node; byName?: Node; partition?: Node } = {};
  while (!/^(SELECT|WITH|VALUES|TABLE|FROM)$/.test(stream.key(stream.sees("(") ? 1 : 0)) || stream.sees("WITH", "(")) {
    const next = stream.peek() ?? stream.fail();
    if (stream.accept("BY", "NAME")) details.byName = literal(true, next);
    else if (stream.key(1) === "(" && stream.accept("PARTITION")) details.partition = partitionOf(stream.group(), next);
    else if (stream.key(1) === "(" && stream.acceptAny("WITH", "OPTIONS", "USING")) stream.group();
    else if (stream.accept("REPLACE", "WHERE"))
      stream.until(() => /^(SELECT|WITH|VALUES|TABLE|FROM)$/.test(stream.key(stream.sees("(") ? 1 : 0)));
    else if (stream.sees("(")) details.columns = sequence(stream.group().filter(isName).map(tokenText), next);
    else stream.take();
  }
  const clauseAnchor = stream.last.end;
  const query = before.from.length > 0 ? selectFirst([...before.from, ...stream.rest()]) : stream.rest();
  const frame = lowerQuery([...before.definitions, ...query]);
  const writer = clause(member(frame, "write", keywords), "mode", [mode], keywords);
  return withKeywords({ ...clause(writer, "insertInto", [target], keywords, whole), clauseAnchor }, details);
}
