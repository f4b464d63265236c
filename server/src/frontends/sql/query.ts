import { HOLE, type Node } from "../ir";
import { Cursor, need } from "./cursor";
import { ExpressionReader, type Output } from "./expression";
import { hintResult, hintsIn } from "./hints";
import { builtIn, call, clause, literal, name, numberOf, opaque, session, text } from "./nodes";
import { withoutPipes } from "./pipes";
import { RelationReader, renamed } from "./relation";
import { skeletonOf, type Bone } from "./skeleton";
import { joined, spanOf, UnreadableSql, type Token } from "./tokens";

export function lowerQuery(tokens: readonly Token[]): Node {
  const cursor = new Cursor(skeletonOf(withoutPipes(tokens)));
  const frame = new QueryReader(cursor).query();
  if (cursor.next) throw new UnreadableSql();
  return frame;
}

export function lowerExpression(tokens: readonly Token[]): Node {
  const cursor = new Cursor(skeletonOf(tokens));
  const { node } = new QueryReader(cursor).expressions.output();
  if (cursor.next) throw new UnreadableSql();
  return cursor.bones.some((bone) => bone.followedBy === "hole") ? opaque(node, [node]) : node;
}

/** A query without its closing clauses, which in a union belong to the whole. */
interface Body {
  readonly frame: Node;
  readonly outputs: readonly Output[];
}

class QueryReader {
  readonly expressions: ExpressionReader;
  /** The common table expressions in scope; false for one that is still being defined, and reads itself. */
  private defined = new Map<string, boolean>();
  /** Inside a subquery, a name can be a column of the query around it. */
  private correlated = false;

  constructor(private readonly cursor: Cursor) {
    this.expressions = new ExpressionReader(cursor, () => {
      const { correlated } = this;
      this.correlated = true;
      const frame = this.query();
      this.correlated = correlated;
      return frame;
    });
  }

  query(): Node {
    const { cursor, defined, expressions } = this;
    const { traits, isColumn } = expressions;
    const first = need(cursor.next);
    const definitions = cursor.sees("WITH") ? this.definitions() : [];
    const start = cursor.at;
    let frame = this.closingClauses(this.body());
    if (this.hasHole(start, cursor.at)) frame = clause(frame, "unknown", [], cursor.last);
    this.defined = defined;
    Object.assign(expressions, { traits, isColumn });
    return definitions.length > 0 ? { kind: "block", body: [...definitions, frame], ...cursor.since(first) } : frame;
  }

  /** Whether a run-time part that can be a clause stands at this depth, up to `end` or the closing bracket. */
  private hasHole(start: number, end = this.cursor.bones.length): boolean {
    for (let index = start, depth = 0; index < end && depth >= 0; index++) {
      const bone = need(this.cursor.bones[index]);
      if (bone.shape === "(") depth++;
      else if (bone.shape === ")") depth--;
      if (depth === 0 && bone.followedBy === "hole") return true;
    }
    return false;
  }

  private definitions(): Node[] {
    const { cursor } = this;
    const recursive = cursor.expect("WITH").spelling.endsWith("RECURSIVE");
    this.defined = new Map(this.defined);
    return cursor.list((): Node => {
      const alias = cursor.expect("x");
      const key = joined(need(alias.name)).toLowerCase();
      if (recursive) this.defined.set(key, false);
      cursor.accept("AS");
      const frame = cursor.bracketed(() => this.query());
      this.defined.set(key, true);
      const target = name(`cte:${key}`, alias);
      return { kind: "bind", target, value: renamed(frame, alias), declares: "local", ...cursor.since(alias) };
    });
  }

  private body(): Body {
    const { cursor } = this;
    const { frame: first, outputs } = this.term();
    let frame = first;
    for (let keyword = cursor.accept("UNION"); keyword; keyword = cursor.accept("UNION")) {
      const operation = keyword.tokens[0]?.key;
      const method = operation === "UNION" ? "union" : operation === "INTERSECT" ? "intersect" : "exceptAll";
      frame = clause(frame, method, [this.term().frame], keyword, cursor.since(keyword));
      if (method === "union" && !keyword.spelling.endsWith("ALL")) frame = clause(frame, "distinct", [], keyword);
    }
    return { frame, outputs };
  }

  private term(): Body {
    return this.cursor.sees("(") ? { frame: this.cursor.bracketed(() => this.query()), outputs: [] } : this.select();
  }

  private select(): Body {
    const { cursor, expressions } = this;
    const incomplete = this.hasHole(cursor.at);
    const keyword = cursor.expect("SELECT");
    const hints = (keyword.hints ?? []).flatMap(hintsIn);
    const distinct = cursor.accept("DISTINCT");

    const aliases = new Set<string>();
    const aggregates = new Set<Output>();
    let computedAtRunTime = false;
    expressions.isColumn = (column) => !this.correlated && !aliases.has(column);
    const outputs = cursor.list(() => {
      expressions.traits = { aggregate: false, windows: [] };
      const first = need(cursor.next);
      const output = expressions.output();
      if (output.aliased && output.name !== undefined) aliases.add(output.name.toLowerCase());
      if (expressions.traits.aggregate) aggregates.add(output);
      computedAtRunTime ||= first.name?.parts[0]?.kind === "word" && joined(first.name) === HOLE;
      return output;
    });
    const list = cursor.since(keyword);
    const selectsAll = outputs.length === 1 && outputs[0]?.name === "*" && cursor.last.name?.parts.length === 1;

    expressions.isColumn = () => !this.correlated;
    let frame: Node = session("values", [literal(1, keyword)], keyword);
    if (cursor.accept("FROM")) {
      const query = (): Node => this.query();
      const defined = (table: string, at: Bone): Node | undefined => this.definition(table, at);
      frame = new RelationReader({ cursor, expressions, hints, incomplete, query, defined }).read();
    }
    frame = this.filter(frame, "WHERE");

    const columns = outputs.map((output) => output.node);
    const grouping = cursor.accept("GROUP BY");
    const aggregated = grouping !== undefined || aggregates.size > 0;
    if (aggregated) {
      const plain = outputs.filter((output) => !aggregates.has(output));
      const keys = grouping ? this.groupingKeys(outputs, plain) : [];
      const whole = grouping ? cursor.since(grouping) : list;
      const grouped = clause(frame, "groupBy", keys, grouping ?? keyword, whole);
      frame = clause(grouped, "agg", columns, grouping ?? keyword, whole);
    } else if (!selectsAll) {
      frame = clause(frame, "select", columns, keyword, list);
    }
    // The list may be `count(*)`, which would leave one row.
    if (computedAtRunTime && !aggregated) frame = clause(frame, "unknown", [], keyword);

    const names = new Set(outputs.map((output) => output.name?.toLowerCase()));
    expressions.isColumn = (column) => !this.correlated && (!aggregated || names.has(column));
    frame = this.filter(frame, "HAVING");
    // QUALIFY also sees the columns that the select list has dropped by now.
    const { isColumn } = expressions;
    expressions.isColumn = (column) => isColumn(column) && (names.has(column) || names.has("*"));
    frame = this.filter(frame, "QUALIFY");
    expressions.isColumn = isColumn;
    if (distinct) frame = clause(frame, "distinct", [], distinct);
    return { frame: hintResult(frame, hints), outputs };
  }

  private definition(table: string, at: Bone): Node | undefined {
    const key = table.toLowerCase();
    const ready = this.defined.get(key);
    if (ready === undefined || at.tokens[0]?.names === "table") return undefined;
    return ready ? name(`cte:${key}`, at) : session("unreadable", [], at);
  }

  private filter(frame: Node, shape: string): Node {
    const keyword = this.cursor.accept(shape);
    if (!keyword) return frame;
    this.expressions.traits = { aggregate: false, windows: [] };
    const condition = this.expressions.read();
    const whole = this.cursor.since(keyword);
    const [window] = this.expressions.traits.windows;
    if (!window) return clause(frame, "filter", [condition], keyword, whole);

    const column = text("qualify:window", window);
    const ranked = clause(frame, "withColumn", [column, window], keyword, whole);
    const simple = condition.kind === "binary" && condition.left === window;
    const test = simple ? { ...condition, left: builtIn("col", [column], window) } : condition;
    return call(clause(ranked, "filter", [test], keyword, whole), "drop", [column], keyword);
  }

  private groupingKeys(outputs: readonly Output[], plain: readonly Output[]): Node[] {
    const { cursor } = this;
    return cursor
      .list(() => {
        const first = need(cursor.next);
        const key = this.expressions.read();
        if (cursor.last !== first) return [key];
        if (first.spelling === "ALL") return plain.map((output) => output.node);
        const written = first.name && joined(first.name).toLowerCase();
        const aliased = plain.find((output) => output.aliased && output.name?.toLowerCase() === written);
        return [(ordinal(first, outputs) ?? aliased)?.node ?? (first.role === "value" ? opaque(first) : key)];
      })
      .flat();
  }

  private closingClauses({ frame, outputs }: Body): Node {
    const { cursor, expressions } = this;
    const key = (): Node => {
      const first = need(cursor.next);
      const node = expressions.read();
      if (cursor.last !== first || (first.role === "name" && first.spelling !== "ALL")) return node;
      const column = ordinal(first, outputs)?.name;
      return column === undefined ? opaque(first) : builtIn("col", [text(column, spanOf(first))], first);
    };

    let result = frame;
    for (;;) {
      const keyword = cursor.next;
      const add = (method: string, operands: readonly Node[]): void => {
        result = clause(result, method, operands, need(keyword), cursor.since(need(keyword)));
      };
      if (cursor.accept("ORDER BY")) add("orderBy", expressions.ordering(key));
      else if (cursor.accept("SORT BY")) add("sortWithinPartitions", expressions.ordering(key));
      else if (cursor.accept("DISTRIBUTE BY")) {
        add("repartition", cursor.list(key));
      } else if (cursor.accept("CLUSTER BY")) {
        const keys = expressions.ordering(key);
        add("repartition", keys);
        add("sortWithinPartitions", keys);
      } else if (cursor.accept("LIMIT")) {
        const count = this.amount();
        if (cursor.last.spelling !== "ALL") add("limit", [count]);
      } else if (cursor.accept("OFFSET")) this.amount();
      else return result;
    }
  }

  /** The constant expression after LIMIT or OFFSET. */
  private amount(): Node {
    const { cursor } = this;
    const first = need(cursor.next);
    this.expressions.read();
    return cursor.last === first ? numberOf(need(first.tokens[0])) : opaque(cursor.since(first));
  }
}

/** The output that `GROUP BY 2` or `ORDER BY 2` means. */
function ordinal(bone: Bone, outputs: readonly Output[]): Output | undefined {
  const [token] = bone.tokens;
  if (token?.kind !== "number" || outputs.some((output) => output.name === "*")) return undefined;
  return outputs[Number(token.value) - 1];
}
