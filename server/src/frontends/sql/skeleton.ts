import type { Span } from "../../source/document";
import { HOLE } from "../ir";
import { isName, spanOf, splitAtCommas, TokenStream, typeText, type DottedName, type Token } from "./tokens";

/**
 * One element of a query's skeleton, which is the query with every name and value reduced to `x` and Spark's
 * spellings reduced to standard ones. Its grammar has few words and no exceptions, so the readers descend through it
 * directly. The bones keep text and positions.
 */
export interface Bone extends Span {
  /** What the grammar sees. */
  readonly shape: string;
  /** What was written, in upper case with single spaces: `LEFT OUTER JOIN`, `NOT IN`, a function's name. */
  readonly spelling: string;
  readonly role: "syntax" | "name" | "value" | "function" | "rows" | "opaque";
  readonly tokens: readonly Token[];
  name?: DottedName;
  /** The column names that follow an alias. */
  columns?: readonly Token[];
  /** For `VALUES`. */
  rowCount?: number;
  /** For a function. */
  distinct?: boolean;
  /** For `CAST` and `::`. */
  castTo?: string;
  /** For `SELECT`. */
  hints?: Token[];
  /** What follows it, and is left out of the skeleton. A `hole` can be any clause. */
  followedBy?: "sample" | "pivot" | "hole";
}

const OPERAND = "x";
const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));

const CONSTANTS = words("NULL TRUE FALSE");
const TYPED_LITERALS = words("DATE TIME TIMESTAMP TIMESTAMP_NTZ TIMESTAMP_LTZ X");
const BARE_FUNCTIONS = words("CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP CURRENT_USER SESSION_USER USER");
const JOIN_WORDS = words("NATURAL INNER CROSS LEFT RIGHT FULL OUTER SEMI ANTI");
const BY_CLAUSES = words("GROUP ORDER SORT CLUSTER DISTRIBUTE PARTITION");
const INFIX_WORDS = words("FROM WHERE HAVING QUALIFY ON AND OR AS WHEN THEN ELSE");
const KEYWORD_CALLS = words("EXTRACT TRIM SUBSTRING SUBSTR POSITION OVERLAY");
const UNIT_CALLS = words("DATEADD DATE_ADD DATEDIFF DATE_DIFF TIMESTAMPADD TIMESTAMPDIFF TIMEDIFF");
const TIME_UNIT = /^(YEAR|QUARTER|MONTH|WEEK|DAY|DAYOFYEAR|HOUR|MINUTE|SECOND|MILLISECOND|MICROSECOND)S?$/;
const PREDICATES: Readonly<Record<string, string>> = {
  IN: "IN",
  BETWEEN: "BETWEEN",
  LIKE: "LIKE",
  ILIKE: "LIKE",
  RLIKE: "LIKE",
  REGEXP: "LIKE",
};
/** Each operator, and a standard one that binds as tightly. */
const OPERATORS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(["=", "==", "<>", "!=", "<", "<=", ">", ">=", "<=>"].map((operator) => [operator, "="])),
  ...Object.fromEntries(["+", "-", "||", "&", "|", "^", "<<", ">>", ">>>"].map((operator) => [operator, "+"])),
  ...Object.fromEntries(["*", "/", "%", "DIV"].map((operator) => [operator, "*"])),
};

/** What is known inside one pair of brackets. */
interface Level {
  readonly opener?: Bone;
  readonly lambdaVariables: Set<string>;
  openCases: number;
}

export function skeletonOf(tokens: readonly Token[]): Bone[] {
  return new SkeletonBuilder(new TokenStream(inlineWindows(tokens))).build();
}

/** Puts each definition of a `WINDOW` clause where `OVER name` uses it. */
function inlineWindows(tokens: readonly Token[]): readonly Token[] {
  const stream = new TokenStream(tokens);
  const result: Token[] = [];
  while (!stream.done) {
    if (!(stream.sees("WINDOW") && stream.key(2) === "AS" && stream.key(3) === "(")) {
      result.push(stream.take());
      continue;
    }
    do {
      const defined = stream.peek(1)?.value.toUpperCase();
      stream.at += 3;
      const start = stream.at;
      stream.group();
      for (let index = result.length - 1; index > 0; index--) {
        if (result[index - 1]?.key === "OVER" && result[index]?.value.toUpperCase() === defined) {
          result.splice(index, 1, ...tokens.slice(start, stream.at));
        }
      }
    } while (stream.sees(",") && stream.key(2) === "AS");
  }
  return result;
}

/** Spark reserves almost no word, so a word is a keyword only where that keyword can stand. */
class SkeletonBuilder {
  private readonly bones: Bone[] = [];
  private readonly outer: Level[] = [];
  private level: Level = { lambdaVariables: new Set(), openCases: 0 };
  private wantsOperand = true;
  private start = 0;

  constructor(private readonly stream: TokenStream) {}

  build(): Bone[] {
    const { stream } = this;
    while (!stream.done) {
      this.start = stream.at;
      if (stream.peek()?.kind === "hint") {
        const hint = stream.take();
        const select = this.bones.at(-1);
        if (select?.shape === "SELECT") (select.hints ??= []).push(hint);
      } else if (this.punctuation()) continue;
      else if (!this.wantsOperand) this.afterOperand();
      else if (!this.prefix()) this.operand();
    }
    return this.bones;
  }

  private get previous(): string {
    return this.bones.at(-1)?.shape ?? "(";
  }

  /** Adds the tokens taken since `start` as one bone. */
  private add(role: Bone["role"], shape: string, wantsOperand: boolean): Bone {
    const tokens = this.stream.tokens.slice(this.start, this.stream.at);
    const first = tokens[0] ?? this.stream.last;
    const spelling = tokens.map((token) => token.key).join(" ");
    const bone: Bone = { role, shape, spelling, tokens, ...spanOf(first, this.stream.last) };
    this.bones.push(bone);
    this.wantsOperand = wantsOperand;
    this.start = this.stream.at;
    return bone;
  }

  private syntax(shape: string, wantsOperand = true): true {
    this.add("syntax", shape, wantsOperand);
    return true;
  }

  private atom(role: Bone["role"]): Bone {
    return this.add(role, OPERAND, false);
  }

  private punctuation(): boolean {
    const { stream } = this;
    if (stream.acceptAny(")", "]")) {
      this.level = this.outer.pop() ?? stream.fail();
      return this.syntax(stream.last.key, false);
    }
    return stream.accept(",") && this.syntax(",");
  }

  private open(): true {
    this.outer.push(this.level);
    this.level = { opener: this.bones.at(-1), lambdaVariables: new Set(this.level.lambdaVariables), openCases: 0 };
    return this.syntax(this.stream.take().key);
  }

  /** What can stand before an operand. */
  private prefix(): boolean {
    const { stream, previous, level } = this;
    if (this.lambdaHead() || this.byClause() || this.windowFrame()) return true;
    if (previous === "(" && level.opener?.shape === "OVER" && stream.peek()?.value === HOLE) return this.aside();
    if (stream.sees("(")) return previous === "AS" && this.seesNames() ? this.aliasList() : this.open();
    if (stream.key(1) === "." || previous === "AS") return false;
    if (stream.key(1) === "=>") {
      stream.at += 2;
      return true;
    }
    if (stream.accept("SELECT")) return this.syntax("SELECT");
    if (previous === "(" && stream.accept("WITH")) {
      stream.accept("RECURSIVE");
      return this.syntax("WITH");
    }
    if (previous === "SELECT" && stream.accept("DISTINCT")) return this.syntax("DISTINCT");
    if (previous === "SELECT" && stream.key(1) !== "FROM" && stream.accept("ALL")) return true;
    if (previous === "(" && level.opener?.role === "function" && stream.accept("DISTINCT")) {
      return (level.opener.distinct = true);
    }
    if (stream.acceptAny("NOT", "!")) return this.syntax("NOT");
    if (stream.acceptAny("-", "+", "~")) return this.syntax("-");
    if (previous === "CASE" && stream.accept("WHEN")) return this.syntax("WHEN");
    if (stream.accept("CASE")) {
      level.openCases++;
      return this.syntax("CASE");
    }
    if (stream.sees("EXISTS", "(") && /^(SELECT|WITH)$/.test(stream.key(2))) return this.syntax(stream.take().key);
    return this.inlineRows();
  }

  private lambdaHead(): boolean {
    const { stream } = this;
    const length = stream.sees("(") && this.seesNames() ? stream.closing() + 1 : 1;
    if (stream.key(length) !== "->") return false;
    for (let index = 0; index < length; index++) this.level.lambdaVariables.add(stream.take().value.toUpperCase());
    return stream.accept("->");
  }

  /** Whether the bracket ahead holds just names and commas. */
  private seesNames(): boolean {
    let ahead = 1;
    while (isName(this.stream.peek(ahead)) && this.stream.key(ahead + 1) === ",") ahead += 2;
    return isName(this.stream.peek(ahead)) && this.stream.key(ahead + 1) === ")";
  }

  private aliasList(): true {
    const columns = this.stream.group().filter(isName);
    this.atom("name").columns = columns;
    return true;
  }

  private inlineRows(): boolean {
    const { stream, previous } = this;
    const startsQuery =
      previous === "UNION" || previous === ")" || (previous === "(" && this.level.opener?.role !== "function");
    const next = stream.peek(1);
    const rows = stream.sees("VALUES") && (next?.key === "(" || next?.kind === "number" || next?.kind === "string");
    if (!rows && !(startsQuery && stream.sees("TABLE") && isName(next))) return false;
    const keyword = stream.take();
    if (startsQuery) {
      const implied = { ...spanOf(keyword), spelling: "", tokens: [] };
      const star = { ...spanOf(keyword), parts: [{ ...keyword, key: "*", value: "*" }] };
      this.bones.push(
        { ...implied, role: "syntax", shape: "SELECT" },
        { ...implied, role: "name", shape: OPERAND, name: star },
        { ...implied, role: "syntax", shape: "FROM" },
      );
    }
    if (!rows) return true;
    let rowCount = 0;
    do {
      if (stream.sees("(")) stream.group();
      else stream.take();
      rowCount++;
    } while (stream.sees(",") && (stream.key(1) === "(" || stream.key(1) === "") && stream.accept(","));
    this.atom("rows").rowCount = rowCount;
    return true;
  }

  private operand(): void {
    const { stream, previous } = this;
    const token = stream.peek() ?? stream.fail();
    if (previous === "AS") this.alias();
    else if (token.kind === "string" || token.kind === "number" || CONSTANTS.has(token.key)) {
      stream.take();
      while (token.kind === "string" && stream.peek()?.kind === "string") stream.take();
      this.atom("value");
    } else if (TYPED_LITERALS.has(token.key) && stream.peek(1)?.kind === "string") {
      stream.at += 2;
      this.atom("value");
    } else if (this.interval()) this.atom("value");
    else if (stream.accept("GROUPING", "SETS")) {
      stream.group();
      this.atom("opaque");
    } else if (token.key === "*") this.reference({ ...spanOf(token), parts: [stream.take()] });
    else if (this.seesRelationPrefix()) {
      stream.take();
      if (!stream.sees("(")) stream.name();
      if (stream.sees("(")) stream.group();
      this.atom("opaque");
    } else {
      const name = stream.name();
      if (!stream.sees("(")) this.reference(name);
      else if (previous === "WITH" || (this.seesNames() && this.seesDefinition())) this.named(name);
      else this.call(name);
    }
  }

  /** `STREAM t` or `LATERAL (…)`, whose rows we do not follow. */
  private seesRelationPrefix(): boolean {
    const { stream, previous } = this;
    if (stream.sees("STREAM")) return /FROM|JOIN/.test(previous) && isName(stream.peek(1));
    return stream.sees("LATERAL") && /JOIN|,/.test(previous) && (stream.key(1) === "(" || stream.key(2) === "(");
  }

  /** After a list of columns: `AS (SELECT`, which makes the name before it that of a common table expression. */
  private seesDefinition(): boolean {
    const after = this.stream.closing() + 1;
    const keys = [0, 1, 2].map((ahead) => this.stream.key(after + ahead)).join(" ");
    return /^AS \( (SELECT|WITH|VALUES|\()$/.test(keys);
  }

  private reference(name: DottedName): void {
    const { stream } = this;
    const first = name.parts[0]?.value.toUpperCase() ?? "";
    const excepts = name.parts.at(-1)?.key === "*" && stream.sees("EXCEPT", "(") && stream.key(2) !== "SELECT";
    if (excepts) {
      stream.take();
      stream.group();
    }
    if (excepts || this.level.lambdaVariables.has(first)) this.atom("opaque");
    else if (name.parts.length === 1 && BARE_FUNCTIONS.has(stream.last.key)) this.atom("value").name = name;
    else this.atom("name").name = name;
  }

  private interval(): boolean {
    const { stream } = this;
    const start = stream.at;
    if (!stream.accept("INTERVAL")) return false;
    for (;;) {
      const sign = stream.sees("-") || stream.sees("+") ? 1 : 0;
      const amount = stream.peek(sign);
      const counted = amount?.kind === "number" || amount?.kind === "string" || amount?.value === HOLE;
      if (counted && TIME_UNIT.test(stream.key(sign + 1))) stream.at += sign + 2;
      else if (stream.at === start + 1 && (amount?.kind === "string" || amount?.value === HOLE)) stream.at += sign + 1;
      else if (stream.sees("TO") && TIME_UNIT.test(stream.key(1))) stream.at += 2;
      else break;
    }
    if (stream.at === start + 1) stream.at = start;
    return stream.at > start;
  }

  private call(name: DottedName): void {
    const { stream } = this;
    const key = stream.last.key;
    const inner = KEYWORD_CALLS.has(key) ? stream.tokens.slice(stream.at, stream.at + stream.closing()) : [];
    if (key === "IDENTIFIER" || inner.some((token) => /^(FROM|IN|PLACING)$/.test(token.key))) {
      stream.group();
      this.atom("opaque");
      return;
    }
    this.add("function", "f", true).name = name;
    const unitFirst =
      UNIT_CALLS.has(key) &&
      TIME_UNIT.test(stream.key(1)) &&
      splitAtCommas(stream.tokens.slice(stream.at + 1, stream.at + stream.closing())).length === 3;
    this.open();
    if (unitFirst) {
      stream.take();
      this.atom("value");
    }
  }

  private alias(): void {
    const token = this.stream.take();
    if (!isName(token)) this.stream.fail();
    this.named({ ...spanOf(token), parts: [token] });
  }

  private named(name: DottedName): void {
    const columns = this.stream.sees("(") && this.seesNames() ? this.stream.group().filter(isName) : undefined;
    Object.assign(this.atom("name"), { name, columns });
  }

  private byClause(): boolean {
    const { stream } = this;
    if (!BY_CLAUSES.has(stream.key()) || stream.key(1) !== "BY") return false;
    const keyword = stream.take().key;
    stream.take();
    const inWindow = this.level.opener?.shape === "OVER";
    if (inWindow) return this.syntax(keyword === "ORDER" || keyword === "SORT" ? "ORDER BY" : "PARTITION BY");
    return this.syntax(`${keyword} BY`);
  }

  private windowFrame(): boolean {
    const { stream } = this;
    if (this.level.opener?.shape !== "OVER" || !/^(ROWS|RANGE)$/.test(stream.key())) return false;
    if (this.wantsOperand && this.previous !== "(") return false;
    this.toClosingBracket();
    return true;
  }

  private toClosingBracket(): Token[] {
    const { stream } = this;
    const start = stream.at;
    while (!stream.sees(")")) {
      if (stream.sees("(")) stream.group();
      else stream.take();
    }
    return stream.tokens.slice(start, stream.at);
  }

  private afterOperand(): void {
    const { stream } = this;
    if (this.byClause() || this.windowFrame() || this.aside() || this.suffix() || this.operator()) return;
    if (this.clauseKeyword()) return;
    if (stream.sees("(") || stream.sees("[")) this.open();
    else if (this.previous === ")" && (stream.sees("VALUES") || stream.sees("TABLE")) && this.inlineRows()) return;
    else this.alias();
  }

  /** Passes over what has no bearing on the shape of the query. */
  private aside(): boolean {
    const { stream, level } = this;
    const last = this.bones.at(-1) ?? stream.fail();
    if (/CAST$/.test(level.opener?.spelling ?? "") && level.opener?.role === "function" && stream.accept("AS")) {
      level.opener.castTo = typeText(this.toClosingBracket());
    } else if (level.opener?.role === "function" && stream.accept("AS")) {
      // The name of a struct's field.
      stream.take();
    } else if (stream.peek()?.value === HOLE && stream.peek()?.kind === "word") {
      stream.take();
      last.followedBy = "hole";
    } else if (stream.key(1) === "(" && stream.acceptAny("TABLESAMPLE", "PIVOT", "UNPIVOT")) {
      last.followedBy = stream.last.key === "TABLESAMPLE" ? "sample" : "pivot";
      stream.group();
      if (stream.accept("REPEATABLE")) stream.group();
    } else if (
      (stream.sees("FILTER", "(") && stream.accept("FILTER")) ||
      stream.accept("WITHIN", "GROUP") ||
      stream.accept("GROUPING", "SETS")
    ) {
      stream.group();
    } else if (stream.accept("VERSION", "AS", "OF") || stream.accept("TIMESTAMP", "AS", "OF")) {
      stream.take();
      if (stream.sees("(")) stream.group();
    } else if ((stream.peek(1)?.kind === "string" && stream.accept("ESCAPE")) || stream.accept("COLLATE")) {
      stream.take();
    } else if (
      /^(NULLS (FIRST|LAST)|(IGNORE|RESPECT) NULLS|WITH (ROLLUP|CUBE))$/.test(`${stream.key()} ${stream.key(1)}`)
    ) {
      stream.at += 2;
    } else return false;
    return true;
  }

  /** A field, a JSON path or a `::` cast, which all bind like a subscript. */
  private suffix(): boolean {
    const { stream } = this;
    if (stream.accept("::") || stream.accept("?", "::")) {
      const start = stream.at;
      stream.passType();
      const castTo = typeText(stream.tokens.slice(start, stream.at));
      this.add("syntax", "[x]", false).castTo = castTo;
      return true;
    }
    if (!stream.acceptAny(".", ":")) return false;
    const isPath = stream.last.key === ":";
    do {
      if (stream.sees("[")) stream.group();
      else stream.take();
    } while (isPath && (stream.sees("[") || stream.accept(".")));
    return this.syntax("[x]", false);
  }

  private operator(): boolean {
    const { stream } = this;
    const operator = OPERATORS[stream.key()];
    if (operator && stream.accept(stream.key())) return this.syntax(operator);
    if (stream.accept("IS")) {
      stream.accept("NOT");
      if (stream.accept("DISTINCT", "FROM")) return this.syntax("=");
      return stream.acceptAny("NULL", "TRUE", "FALSE", "UNKNOWN") ? this.syntax("IS NULL", false) : stream.fail();
    }
    const negated = stream.sees("NOT") ? 1 : 0;
    const predicate = PREDICATES[stream.key(negated)];
    if (!predicate) return false;
    stream.at += negated + 1;
    const quantified = predicate === "LIKE" && stream.key(1) === "(" && stream.acceptAny("ANY", "SOME", "ALL");
    // `LIKE` binds as `=` does.
    this.syntax(quantified ? "IN" : predicate === "LIKE" ? "=" : predicate);
    if (predicate === "IN" && stream.peek()?.value === HOLE) {
      // A Python tuple prints with its own brackets.
      this.syntax("(");
      stream.take();
      this.atom("opaque");
      this.syntax(")", false);
    }
    return true;
  }

  private clauseKeyword(): boolean {
    const { stream, level } = this;
    const key = stream.key();
    const ends = stream.peek(1) === undefined || /^[,)]$|^FROM$/.test(stream.key(1));
    if (INFIX_WORDS.has(key) || key === "SELECT" || (/^(LIMIT|OFFSET|OVER|USING)$/.test(key) && !ends)) {
      return this.syntax(stream.take().key);
    }
    if (stream.acceptAny("ASC", "DESC")) return this.syntax("DESC", false);
    if (level.openCases > 0 && stream.accept("END")) {
      level.openCases--;
      return this.syntax("END", false);
    }
    if (stream.acceptAny("UNION", "INTERSECT", "EXCEPT", "MINUS")) {
      stream.acceptAny("ALL", "DISTINCT");
      return this.syntax("UNION");
    }
    if (stream.accept("LATERAL", "VIEW")) {
      stream.accept("OUTER");
      return this.syntax("LATERAL VIEW");
    }
    let ahead = 0;
    while (JOIN_WORDS.has(stream.key(ahead))) ahead++;
    if (stream.key(ahead) !== "JOIN") return false;
    stream.at += ahead + 1;
    return this.syntax("JOIN");
  }
}
