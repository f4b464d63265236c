import type { Span } from "../../source/document";
import { HOLE, type Node } from "../ir";
import { need, type Cursor } from "./cursor";
import { builtIn, call, clause, literal, name, numberOf, opaque, text, tokenText } from "./nodes";
import type { Bone } from "./skeleton";
import { joined, spanOf, UnreadableSql, type DottedName } from "./tokens";

const OPERATORS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(["==", "!=", "<=>", "<", "<=", ">", ">=", "+", "-", "*", "/", "%"].map((same) => [same, same])),
  "=": "==",
  "<>": "!=",
  AND: "&",
  OR: "|",
  "IS NOT DISTINCT FROM": "<=>",
};

const AGGREGATE = new RegExp(
  "^(count(_if|_min_sketch)?|(try_)?(sum|avg)|mean|(min|max)(_by)?|median|mode|(first|last|any)(_value)?|some|every" +
    "|bool_(and|or)|bit_(and|or|xor)|collect_(list|set)|\\w+_agg|listagg|approx_\\w+|percentile\\w*|std(dev\\w*)?" +
    "|var(iance|_pop|_samp)|covar_\\w+|corr|kurtosis|skewness|regr_\\w+|histogram_numeric)$",
);

/** What an expression contains. */
export interface Traits {
  aggregate: boolean;
  windows: Node[];
}

/** A column, and the name of its output where it has one. */
export interface Output {
  readonly node: Node;
  readonly name?: string;
  readonly aliased: boolean;
}

/** Lowers expressions to PySpark's column calls. Its methods go from the loosest operator to the tightest. */
export class ExpressionReader {
  traits: Traits = { aggregate: false, windows: [] };
  /** Whether a name is surely a column of the input, and not an alias or a column of an outer query. */
  isColumn: (name: string) => boolean = () => true;

  constructor(
    private readonly cursor: Cursor,
    private readonly query: () => Node,
  ) {}

  /** An item of a select list. */
  output(): Output {
    const { cursor } = this;
    const first = need(cursor.next);
    const value = this.read();
    const alias = cursor.alias();
    if (!alias)
      return { node: value, name: cursor.last === first ? first.name?.parts.at(-1)?.value : undefined, aliased: false };
    const only = alias.name?.parts[0];
    if (!only) return { node: opaque(cursor.since(first), [value]), aliased: true };
    return {
      node: call(value, "alias", [tokenText(only)], alias, cursor.since(first)),
      name: only.value,
      aliased: true,
    };
  }

  /** The keys of a sort, each with its direction. */
  ordering(read = (): Node => this.read()): Node[] {
    return this.cursor.list(() => {
      const first = need(this.cursor.next);
      const node = read();
      const direction = this.cursor.accept("DESC");
      return direction ? call(node, direction.spelling.toLowerCase(), [], direction, this.cursor.since(first)) : node;
    });
  }

  read(): Node {
    return this.joinedBy("OR", () => this.joinedBy("AND", () => this.condition()));
  }

  /** Operands with one kind of operator between them, from left to right. */
  private joinedBy(shape: string, operand: () => Node): Node {
    const first = need(this.cursor.next);
    let left = operand();
    while (this.cursor.sees(shape)) left = this.binary(first, left, this.cursor.expect(shape), operand());
    return left;
  }

  private condition(): Node {
    const { cursor } = this;
    const first = need(cursor.next);
    if (cursor.accept("NOT")) return negation(this.condition(), cursor.since(first));
    let subject = this.sum();
    for (;;) {
      const bone = cursor.accept("=") ?? cursor.accept("IS NULL") ?? cursor.accept("IN") ?? cursor.accept("BETWEEN");
      if (!bone) return subject;
      subject =
        bone.shape === "="
          ? this.binary(first, subject, bone, this.sum())
          : this.test(subject, bone, this.operandsOf(bone), cursor.since(first));
    }
  }

  private operandsOf(predicate: Bone): Node[] {
    if (predicate.shape === "IS NULL") return [];
    if (predicate.shape === "IN")
      return this.cursor.seesSubquery() ? [this.subquery(predicate, predicate)] : this.operands();
    const low = this.sum();
    this.cursor.expect("AND");
    return [low, this.sum()];
  }

  private sum(): Node {
    return this.joinedBy("+", () => this.joinedBy("*", () => this.signed()));
  }

  private signed(): Node {
    const { cursor } = this;
    const first = need(cursor.next);
    if (cursor.accept("-"))
      return builtIn(first.spelling === "-" ? "negative" : "positive", [this.signed()], first, cursor.since(first));
    let node = this.primary();
    while (cursor.sees("[x]") || cursor.sees("[")) node = this.subscript(first, node);
    return node;
  }

  private primary(): Node {
    const { cursor } = this;
    const first = need(cursor.next);
    if (cursor.sees("f")) return this.call();
    if (cursor.sees("CASE")) return this.conditional();
    if (cursor.accept("EXISTS") || cursor.seesSubquery()) return this.subquery(first);
    if (!cursor.sees("(")) return this.atom(cursor.expect("x"));
    const items = cursor.bracketedList(() => this.output());
    const [only] = items;
    const whole = cursor.since(first);
    if (!only || items.length > 1)
      return builtIn(
        "struct",
        items.map(({ node }) => node),
        first,
        whole,
      );
    if (only.aliased) throw new UnreadableSql();
    return { ...only.node, bracketed: whole };
  }

  private subquery(keyword: Bone, whole?: Span): Node {
    const frame = this.cursor.bracketed(this.query);
    return builtIn("subquery", [frame], keyword, whole ?? this.cursor.since(keyword));
  }

  /** `a[i]`, `f(a).b`, `a:b.c` or `a::int`. */
  private subscript(first: Bone, subject: Node): Node {
    const { cursor } = this;
    const suffix = cursor.accept("[x]");
    if (!suffix) {
      const bracket = cursor.expect("[");
      const index = this.read();
      cursor.expect("]");
      return subject.kind === "opaque"
        ? opaque(cursor.since(first), [subject, index])
        : call(subject, "getItem", [index], bracket, cursor.since(first));
    }
    const whole = cursor.since(first);
    const [mark, ...path] = suffix.tokens;
    // What has no column for a value has none of a column's methods either.
    if (subject.kind === "opaque") return opaque(whole, [subject]);
    if (suffix.castTo !== undefined)
      return call(
        subject,
        suffix.tokens.some(({ key }) => key === "?") ? "try_cast" : "cast",
        [text(suffix.castTo, suffix)],
        suffix,
        whole,
      );
    const written = path.map((token) => token.value).join("");
    return mark?.key === "."
      ? call(subject, "getField", [text(written, suffix)], suffix, whole)
      : builtIn("get_json_object", [subject, text(`$.${written}`, suffix)], suffix, whole);
  }

  private operands(): Node[] {
    return this.cursor.bracketedList(() => this.read());
  }

  private atom(bone: Bone): Node {
    if (bone.role === "name" && bone.name) return this.reference(bone.name);
    if (bone.role !== "value") return opaque(bone);
    if (bone.name) return bone.spelling === "USER" ? opaque(bone) : builtIn(bone.spelling.toLowerCase(), [], bone);
    const [token, second] = bone.tokens;
    if (second?.kind === "string" && /^(DATE|TIMESTAMP)$/.test(token?.key ?? "")) {
      const type = text(need(token).key.toLowerCase(), bone);
      return call(builtIn("lit", [tokenText(second)], bone), "cast", [type], bone);
    }
    return builtIn("lit", [valueOf(bone)], bone);
  }

  private reference(dotted: DottedName): Node {
    const plain = joined(dotted);
    if (dotted.parts[0]?.kind === "parameter") return builtIn("lit", [text(HOLE, dotted)], dotted);
    if (dotted.parts[0]?.names === "variable") return opaque(dotted);
    if (plain.includes(HOLE) || (!plain.endsWith("*") && !this.isColumn(plain.toLowerCase()))) return opaque(dotted);
    const [only] = dotted.parts;
    if (only && dotted.parts.length === 1 && !only.value.includes("."))
      return builtIn("col", [tokenText(only)], dotted);
    const quoted = dotted.parts.map(({ value }) => (value.includes(".") ? `\`${value}\`` : value));
    return builtIn("col", [text(quoted.join("."), dotted)], dotted);
  }

  private binary(first: Bone, left: Node, bone: Bone, operand: Node): Node {
    const { cursor } = this;
    const right =
      cursor.last.spelling === "NULL" && operand.start === cursor.last.start ? literal(null, operand) : operand;
    const whole = cursor.since(first);
    const binary = (operator: string): Node => {
      return { kind: "binary", operator, operatorSpan: spanOf(bone), left, right, ...whole };
    };
    const operator = OPERATORS[bone.spelling];
    if (operator) return binary(operator);
    if (/(LIKE|REGEXP)$/.test(bone.spelling)) return this.test(left, bone, [operand], whole);
    if (bone.spelling === "IS DISTINCT FROM") return negation(binary("<=>"), whole);
    return bone.spelling === "||" ? builtIn("concat", [left, operand], bone, whole) : opaque(whole, [left, operand]);
  }

  private test(subject: Node, bone: Bone, operands: readonly Node[], whole: Span): Node {
    const words = bone.spelling.split(" ");
    const negated = words.includes("NOT");
    const keyword = need(words.at(-1)).toLowerCase();
    if (keyword === "null") return call(subject, negated ? "isNotNull" : "isNull", [], bone, whole);
    const method = { in: "isin", between: "between", like: "like", ilike: "ilike", rlike: "rlike", regexp: "rlike" }[
      keyword
    ];
    if (!method) return opaque(whole, [subject, ...operands]);
    const test = call(subject, method, operands, bone, whole);
    return negated ? negation(test, whole) : test;
  }

  private call(): Node {
    const { aggregate } = this.traits;
    const bone = this.cursor.expect("f");
    const value = this.applied(bone, this.operands());
    if (!this.cursor.sees("OVER")) return value;
    // In `sum(x) OVER ()` nothing is aggregated; in `sum(sum(x)) OVER ()` there is a GROUP BY to say so.
    this.traits.aggregate = aggregate;
    return this.windowed(bone, value);
  }

  private applied(bone: Bone, operands: readonly Node[]): Node {
    const whole = this.cursor.since(bone);
    const called = joined(need(bone.name)).toLowerCase();
    const [value] = operands;
    if (bone.castTo !== undefined && value)
      return call(value, called === "cast" ? called : "try_cast", [text(bone.castTo, bone)], bone, whole);
    if (AGGREGATE.test(called)) this.traits.aggregate = true;
    // These are names of PySpark's own, or functions of the user's.
    if (/^(col|lit|expr|udf|broadcast|subquery|when)$|\./.test(called) || called.includes(HOLE))
      return opaque(whole, operands);
    if (!bone.distinct) return builtIn(called, operands, bone, whole);
    return builtIn({ count: "countDistinct", sum: "sum_distinct" }[called] ?? called, operands, bone, whole);
  }

  private windowed(first: Bone, value: Node): Node {
    const { cursor } = this;
    const keyword = cursor.expect("OVER");
    const window = cursor.bracketed(() => {
      let spec: Node | undefined;
      const beginsWithHole = cursor.last.followedBy === "hole";
      const root = name("Window", keyword);
      if (cursor.accept("PARTITION BY")) {
        const keys = cursor.list(() => this.read());
        spec = clause(root, "partitionBy", keys, keyword, cursor.since(keyword));
      }
      if (cursor.accept("ORDER BY")) {
        spec = clause(spec ?? root, "orderBy", this.ordering(), keyword, cursor.since(keyword));
      }
      const hole = beginsWithHole || cursor.last.followedBy === "hole";
      return hole ? opaque(keyword) : (spec ?? clause(root, "partitionBy", [], keyword));
    });
    const windowed = clause(value, "over", [window], keyword, cursor.since(first));
    this.traits.windows.push(windowed);
    return windowed;
  }

  private conditional(): Node {
    const { cursor } = this;
    const keyword = cursor.expect("CASE");
    const subject = cursor.sees("WHEN") ? undefined : this.read();
    let chain: Node = name("F", keyword);
    do {
      const when = cursor.expect("WHEN");
      const value = this.read();
      const condition = subject ? builtIn("equal", [subject, value], when, value) : value;
      cursor.expect("THEN");
      chain = call(chain, "when", [condition, this.read()], when, cursor.since(keyword));
    } while (cursor.sees("WHEN"));
    const otherwise = cursor.accept("ELSE");
    if (otherwise) chain = call(chain, "otherwise", [this.read()], otherwise);
    cursor.expect("END");
    return { ...chain, ...cursor.since(keyword) };
  }
}

function negation(operand: Node, whole: Span): Node {
  return { kind: "unary", operator: "~", operand, ...whole };
}

/** The constant that a bone spells; one that the IR has no value for reads as a run-time value. */
function valueOf(bone: Bone): Node {
  const [token] = bone.tokens;
  if (token?.kind === "string") return bone.tokens.length === 1 ? tokenText(token) : text(HOLE, bone);
  if (token?.kind === "number") return numberOf(token);
  if (bone.spelling === "NULL") return literal(null, bone);
  return /^(TRUE|FALSE)$/.test(bone.spelling) ? literal(bone.spelling === "TRUE", bone) : text(HOLE, bone);
}
