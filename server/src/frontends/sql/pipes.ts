import { implied, isName, splitAtCommas, TokenStream, type Token } from "./tokens";

/** Deep nesting is unreadable, so after this many operators a pipe goes on from a common table expression. */
const DEEPEST = 8;
/** The operators that are a clause of an ordinary query as they stand. */
const CLAUSE =
  /^(AS|WHERE|LIMIT|OFFSET|ORDER|SORT|DISTRIBUTE|CLUSTER|TABLESAMPLE|PIVOT|UNPIVOT|JOIN|NATURAL|INNER|CROSS|LEFT|RIGHT|FULL|SEMI|ANTI)$/;

/** Rewrites Spark 4's pipes, and queries that begin with FROM, as the nested queries that mean the same. */
export function withoutPipes(tokens: readonly Token[]): readonly Token[] {
  const beginsWithFrom = (token: Token, index: number): boolean =>
    token.key === "FROM" && /^[()]$/.test(tokens[index - 1]?.key ?? "(");
  return tokens.some((token, index) => token.key === "|>" || beginsWithFrom(token, index)) ? query(tokens) : tokens;
}

function query(tokens: readonly Token[]): Token[] {
  const stream = new TokenStream(subqueriesRewritten(tokens));
  const toNextPipe = (): Token[] => stream.until(() => stream.sees("|>"));
  const definitions = stream.sees("WITH")
    ? stream.until(() => /^(SELECT|FROM|TABLE|VALUES|\|>)$/.test(stream.key()))
    : [];
  let result = stream.sees("FROM") ? selectFirst(toNextPipe()) : toNextPipe();
  for (let depth = 1; stream.accept("|>"); depth++) {
    const { last: mark } = stream;
    const pipe = mark.start;
    if (depth % DEEPEST === 0) {
      const name = `PIPE_${pipe}`;
      definitions.push(
        ...implied(`${definitions.length > 0 ? "," : "WITH"} ${name} AS (`, mark),
        ...result,
        ...implied(")", mark),
      );
      result = implied(`SELECT * FROM ${name}`, mark);
    }
    const [keyword = stream.fail(), ...operands] = toNextPipe();
    result = applied(result, { ...keyword, pipe }, operands);
  }
  return [...definitions, ...result];
}

function subqueriesRewritten(tokens: readonly Token[]): Token[] {
  const stream = new TokenStream(tokens);
  const result: Token[] = [];
  while (!stream.done) {
    const [opener, before] = [stream.peek(), result.at(-1)];
    if (opener?.key !== "(") result.push(stream.take());
    else {
      const inner = stream.group();
      // `trim(FROM s)` holds no query.
      result.push(opener, ...(before?.key === "TRIM" ? inner : query(inner)), stream.last);
    }
  }
  return result;
}

/** `FROM t`, or Hive's `FROM t SELECT a WHERE b`. */
export function selectFirst(tokens: readonly Token[]): Token[] {
  const stream = new TokenStream(tokens);
  const from = stream.until(
    () => stream.sees("SELECT") && !/^(UNION|INTERSECT|EXCEPT|ALL|DISTINCT)$/.test(stream.last.key),
  );
  const list = stream.until(
    () =>
      /^(WHERE|HAVING|QUALIFY|LIMIT)$/.test(stream.key()) || stream.key(1) === "BY" || stream.sees("LATERAL", "VIEW"),
  );
  return [...(list.length > 0 ? list : implied("SELECT *", tokens[0] ?? stream.fail())), ...from, ...stream.rest()];
}

/** A grouping key without its alias, which can do without AS. */
function unnamed(key: Token[]): Token[] {
  const [before, last] = [key.at(-2), key.at(-1)];
  if (before?.key === "AS") return key.slice(0, -2);
  const followsOperand =
    before?.key === ")" || before?.key === "END" || (isName(before) && (key.at(-3)?.key ?? ".") === ".");
  return isName(last) && last?.key !== "END" && followsOperand ? key.slice(0, -1) : key;
}

function applied(input: readonly Token[], keyword: Token, operands: readonly Token[]): Token[] {
  const words = (keys: string): Token[] => implied(keys, keyword);
  const listed = (items: readonly (readonly Token[])[]): Token[] =>
    items.flatMap((item, index) => (index > 0 ? [...words(","), ...item] : item));
  const from = [...words("FROM ("), ...input, ...words(")")];
  const stream = new TokenStream(operands);
  switch (keyword.key) {
    case "SELECT":
      return [
        keyword,
        ...stream.until(() => stream.sees("WINDOW") && stream.key(2) === "AS"),
        ...from,
        ...stream.rest(),
      ];
    case "EXTEND":
      return [...words("SELECT * ,"), ...operands, ...from];
    case "DROP":
      return [...words("SELECT * EXCEPT ("), ...operands, ...words(")"), ...from];
    case "SET": {
      const items = splitAtCommas(operands);
      const values = items.map((item) => [...item.slice(2), ...words("AS"), ...item.slice(0, 1)]);
      const names = listed(items.map((item) => item.slice(0, 1)));
      return [...words("SELECT * EXCEPT ("), ...names, ...words(") ,"), ...listed(values), ...from];
    }
    case "AGGREGATE": {
      const aggregates = splitAtCommas(stream.until(() => stream.sees("GROUP", "BY")));
      const grouping = stream.rest();
      const keys = splitAtCommas(grouping.slice(2));
      return [
        ...words("SELECT"),
        ...listed([...keys, ...aggregates]),
        ...from,
        ...grouping.slice(0, 2),
        ...listed(keys.map(unnamed)),
      ];
    }
    case "UNION":
    case "INTERSECT":
    case "EXCEPT":
    case "MINUS":
      return [...from.slice(1), keyword, ...operands];
    default:
      return CLAUSE.test(keyword.key) ? [...words("SELECT *"), ...from, keyword, ...operands] : stream.fail();
  }
}
