import type { Node } from "../ir";
import { need, type Cursor } from "./cursor";
import type { ExpressionReader } from "./expression";
import { hintRelation, type Hint } from "./hints";
import {
  call,
  clause,
  literal,
  member,
  name,
  nameText,
  numberOf,
  opaque,
  session,
  text,
  tokenText,
  unreadable,
} from "./nodes";
import type { Bone } from "./skeleton";
import { joined, type Token } from "./tokens";

const FILE_FORMATS = /^(parquet|orc|json|csv|text|avro|delta|binaryfile|xml)$/;

/** What a FROM clause needs from the query around it. */
export interface Surroundings {
  readonly cursor: Cursor;
  readonly expressions: ExpressionReader;
  readonly hints: readonly Hint[];
  /** The query has a run-time part that can be a clause, such as the condition of a join. */
  readonly incomplete: boolean;
  query(): Node;
  /** The frame of a common table expression. */
  defined(table: string, at: Bone): Node | undefined;
}

export function renamed(frame: Node, alias: Bone): Node {
  return alias.columns ? call(frame, "toDF", alias.columns.map(tokenText), alias) : frame;
}

/** Lowers a FROM clause: its relations, joins and lateral views. */
export class RelationReader {
  private readonly cursor: Cursor;

  constructor(private readonly around: Surroundings) {
    this.cursor = around.cursor;
  }

  read(): Node {
    const { cursor } = this;
    let frame = this.relation();
    for (;;) {
      const keyword = cursor.accept("JOIN") ?? cursor.accept(",") ?? cursor.accept("LATERAL VIEW");
      if (!keyword) return frame;
      if (keyword.shape === "LATERAL VIEW") frame = this.lateralView(frame, keyword);
      else {
        // A lateral subquery or a table function can depend on the left side, which is as good as a condition.
        const dependent =
          cursor.next?.role === "opaque" || (cursor.next?.role === "function" && cursor.next.spelling !== "RANGE");
        frame = this.join(frame, keyword, this.relation(), dependent);
      }
    }
  }

  private join(left: Node, keyword: Bone, right: Node, dependent: boolean): Node {
    const { cursor } = this;
    let condition: Node | undefined;
    if (cursor.accept("ON")) condition = this.around.expressions.read();
    else if (cursor.accept("USING")) {
      const items = cursor.bracketed(() => this.names()).map(tokenText);
      condition = { kind: "sequence", items, ...cursor.since(keyword) };
    } else if (dependent || keyword.spelling.startsWith("NATURAL") || this.around.incomplete)
      condition = opaque(keyword);
    const whole = cursor.since(keyword);
    if (!condition) return clause(left, "crossJoin", [right], keyword, whole);
    const type = (/SEMI|ANTI/.exec(keyword.spelling) ?? /LEFT|RIGHT|FULL/.exec(keyword.spelling))?.[0] ?? "inner";
    return clause(left, "join", [right, condition, text(type.toLowerCase(), keyword)], keyword, whole);
  }

  private names(): Token[] {
    return this.cursor.list(() => need(this.cursor.expect("x").name?.parts[0]));
  }

  private lateralView(frame: Node, keyword: Bone): Node {
    const { cursor } = this;
    const value = this.around.expressions.read();
    cursor.accept("x");
    const columns = cursor.accept("AS") || cursor.sees("x") ? this.names() : [];
    const whole = cursor.since(keyword);
    // Unnamed, the generator's columns are `col`, `key` or a struct's fields.
    if (columns.length === 0) return clause(frame, "select", [opaque(whole, [value])], keyword, whole);
    return columns.reduce<Node>(
      (input, column, index) =>
        clause(input, "withColumn", [tokenText(column), index === 0 ? value : opaque(column)], keyword, whole),
      frame,
    );
  }

  private relation(): Node {
    const { cursor } = this;
    const first = need(cursor.next);
    let frame = this.adjusted(this.source());
    const alias = cursor.alias();
    const label = (alias ?? (first.role === "name" ? first : undefined))?.name?.parts.at(-1);
    if (alias) frame = this.adjusted(renamed(frame, alias));
    if (!label) return frame;
    if (alias ?? this.qualifies(label)) frame = call(frame, "alias", [tokenText(label)], label);
    return hintRelation(frame, label.value, this.around.hints);
  }

  private qualifies(table: Token): boolean {
    const wanted = table.value.toLowerCase();
    return this.cursor.qualifiers.has(wanted);
  }

  private adjusted(frame: Node): Node {
    const { last } = this.cursor;
    if (last.followedBy === "sample") return clause(frame, "sample", [], last);
    return last.followedBy === "pivot" ? clause(frame, "unknown", [], last) : frame;
  }

  private source(): Node {
    const { cursor } = this;
    if (cursor.sees("f")) return this.tableFunction();
    if (cursor.seesSubquery()) return cursor.bracketed(() => this.around.query());
    return cursor.sees("(") ? cursor.bracketed(() => this.read()) : this.table(cursor.expect("x"));
  }

  private table(bone: Bone): Node {
    if (bone.rowCount !== undefined) return session("values", [literal(bone.rowCount, bone)], bone);
    if (!bone.name) return unreadable(bone.tokens.slice(1), bone);
    const [format, path] = bone.name.parts;
    if (format && path?.kind === "quoted" && FILE_FORMATS.test(format.value.toLowerCase())) {
      const reader = member(name("spark", bone), "read", bone);
      const typed = call(reader, "format", [text(format.value.toLowerCase(), format)], format);
      return clause(typed, "load", [tokenText(path)], bone);
    }
    return this.around.defined(joined(bone.name), bone) ?? session("table", [nameText(bone.name)], bone);
  }

  private tableFunction(): Node {
    const { cursor } = this;
    const called = cursor.expect("f");
    const tokens: Token[] = [];
    let depth = 0;
    do {
      const bone = cursor.expect(need(cursor.next).shape);
      if (bone.shape === "(") depth++;
      else if (bone.shape === ")") depth--;
      else if (bone.shape !== ",") tokens.push(...bone.tokens);
    } while (depth > 0);
    const whole = cursor.since(called);
    const [table] = tokens;
    if (called.spelling === "TABLE_CHANGES" && table?.kind === "string") {
      const reader = member(name("spark", called), "read", called);
      const feed = call(reader, "option", [text("readChangeFeed", called), text("true", called)], called);
      return clause(feed, "table", [tokenText(table)], called, whole);
    }
    const counted = called.spelling === "RANGE" && tokens.every((token) => token.kind === "number");
    return counted ? session("range", tokens.map(numberOf), whole) : unreadable(tokens, whole);
  }
}
