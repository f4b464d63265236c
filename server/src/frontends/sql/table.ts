import type { Span } from "../../source/document";
import { HOLE, type Node } from "../ir";
import { builtIn, call, clause, member, nameText, numberOf, opaque, session, text, tokenText } from "./nodes";
import { lowerQuery } from "./query";
import { isName, spanOf, splitAtCommas, TokenStream, typeText, type Token } from "./tokens";

const CONSTRAINT = /^(CONSTRAINT|PRIMARY|FOREIGN|UNIQUE|CHECK)$/;
const COLUMN_OPTION = /^(NOT|NULL|COMMENT|DEFAULT|GENERATED|CONSTRAINT|PRIMARY|REFERENCES|MASK|COLLATE)$/;

/** A call on the writer. */
interface Setting {
  readonly method: string;
  readonly operands: readonly Node[];
  readonly keywords: Span;
  readonly whole: Span;
}

/** Lowers `CREATE TABLE`, from the table's name on. Its clauses come in any order. */
export function lowerTable(stream: TokenStream, keywords: Span): Node {
  const table = stream.name();
  const startsQuery = (): boolean =>
    /^(SELECT|WITH|VALUES|FROM)$/.test(stream.key(stream.sees("(") ? 1 : 0)) && !stream.sees("WITH", "SERDEPROPERTIES");
  const columns = stream.sees("(") && !startsQuery() ? splitAtCommas(stream.group(), true) : undefined;
  const settings: Setting[] = [];
  let anchor = stream.last.end;
  let located = false;

  while (!stream.done && !stream.accept("AS") && !startsQuery()) {
    const first = stream.take();
    const by = stream.accept("BY");
    const head = spanOf(first, stream.last);
    const add = (method: string, ...operands: Node[]): void => {
      settings.push({ method, operands, keywords: head, whole: spanOf(first, stream.last) });
    };
    if (/^(LIKE|CLONE|SHALLOW|DEEP)$/.test(first.key)) return session("catalogQuery", [], keywords);
    if (first.key === "USING") {
      add("format", nameText(stream.name()));
      anchor = stream.last.end;
    } else if (first.key === "STORED" && stream.accept("AS")) add("format", tokenText(stream.take()));
    else if (first.key === "OPTIONS" || first.key === "TBLPROPERTIES") {
      for (const option of splitAtCommas(stream.group()).map(optionOf)) add("option", ...option);
    } else if (first.key === "PARTITIONED" && by) {
      const items = splitAtCommas(stream.group(), true);
      // Hive's form declares the columns here.
      columns?.push(...items.filter((item) => isName(item[1])));
      add("partitionBy", ...items.map(partitionOf));
    } else if (first.key === "CLUSTER" && by) {
      add("clusterBy", ...(stream.sees("(") ? stream.group() : [stream.take()]).filter(isName).map(tokenText));
    } else if (first.key === "CLUSTERED" && by) {
      const keys = stream.group().filter(isName).map(tokenText);
      if (stream.accept("SORTED", "BY")) stream.group();
      const count = stream.accept("INTO") ? numberOf(stream.take()) : stream.fail();
      stream.accept("BUCKETS");
      add("bucketBy", count, ...keys);
    } else if (first.key === "LOCATION") {
      located = true;
      add("option", text("path", first), tokenText(stream.take()));
    } else if (first.value.includes(HOLE) && first.kind !== "string") {
      // It can be any clause, the partitioning included.
      add("partitionBy", opaque(first));
    } else if (stream.sees("(") && first.kind === "word") stream.group();
  }

  const query = stream.done ? undefined : lowerQuery(stream.rest());
  const external = located || settings.some(({ method }) => method === "option");
  if (!query && (!columns || (external && columns.length === 0))) return session("catalogQuery", [], keywords);
  const frame = query ?? session("declared", [text(schemaOf(columns ?? []), table)], keywords);
  const writer = settings.reduce<Node>(
    (object, setting) => clause(object, setting.method, setting.operands, setting.keywords, setting.whole),
    member(frame, "write", keywords),
  );
  const named = table.parts.length === 2 && table.parts[0]?.key === "DELTA" ? table.parts[1] : undefined;
  const formatted = named ? call(writer, "format", [text("delta", table)], table) : writer;
  const saved = clause(formatted, "saveAsTable", [nameText(table)], keywords, spanOf(keywords, stream.last));
  return { ...saved, clauseAnchor: anchor };
}

function schemaOf(columns: readonly (readonly Token[])[]): string {
  const fields = columns.flatMap(([column, ...rest]) => {
    if (!column || (CONSTRAINT.test(column.key) && rest.some((token) => token.key === "("))) return [];
    let depth = 0;
    const end = rest.findIndex(({ key }) => {
      depth += key === "<" ? 1 : /^>+$/.test(key) ? -key.length : 0;
      return depth === 0 && COLUMN_OPTION.test(key);
    });
    const quoted = /^\w+$/.test(column.value) ? column.value : `\`${column.value}\``;
    return [`${quoted} ${typeText(end < 0 ? rest : rest.slice(0, end))}`];
  });
  return fields.join(", ");
}

/** `key = value` or `key value`, where the key is a string or a dotted name. */
function optionOf(tokens: readonly Token[]): [Node, Node] {
  const stream = new TokenStream(tokens);
  const key = isName(stream.peek()) ? nameText(stream.name()) : tokenText(stream.take());
  stream.accept("=");
  const [value, more] = stream.rest();
  return [key, value && !more ? tokenText(value) : opaque(key)];
}

/** A column, or a transform such as `days(ts)` or `bucket(16, id)`. */
function partitionOf(tokens: readonly Token[]): Node {
  const stream = new TokenStream(tokens);
  const name = stream.name();
  if (!stream.sees("(")) return nameText(name);
  const transform = stream.last.value.toLowerCase();
  const operands = splitAtCommas(stream.group()).map((operand) => {
    const inner = new TokenStream(operand);
    if (!isName(inner.peek()) || inner.peek()?.value.includes(HOLE)) return numberOf(inner.take());
    const column = inner.name();
    return builtIn("col", [nameText(column)], column);
  });
  const plural = { year: "years", month: "months", day: "days", date: "days", hour: "hours" }[transform];
  return builtIn(plural ?? transform, operands, name, spanOf(name, stream.last));
}
