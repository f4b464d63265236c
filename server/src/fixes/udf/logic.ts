import { isOneOf } from "../../source/tags";
import { literal, method, sparkFunction, type Code } from "../intent";
import type { Attempt } from "./attempt";
import { BIGINT, BOOLEAN, DOUBLE, INT, isNumeric, type Type } from "./types";
import { builtIn, column, computed, constant, magnitudeOf, need, operand, operator, refuse, type Value } from "./value";

/** A condition that is null only where the function would raise, and the values that each outcome shows to exist. */
export interface Test {
  readonly code: Code;
  readonly known?: boolean;
  readonly ifTrue: readonly Value[];
  readonly ifFalse: readonly Value[];
  /** A simpler form that can be null in place of false, which is all the same to `when`. */
  readonly loose?: Code;
  /** The opposite, where it has a spelling of its own. */
  readonly opposite?: Code;
  /** It tests only whether this value is null (`true`) or not (`false`). */
  readonly nullOf?: readonly [Value, boolean];
}

const EXACT_IN_DOUBLE = 2 ** 53;

export function test(code: Code, ifTrue: readonly Value[] = []): Test {
  return { code, ifTrue, ifFalse: [] };
}

export function decided(known: boolean): Test {
  return { ...test(builtIn("lit", known)), known };
}

export function asValue({ code, known }: Test): Value {
  return known === undefined ? computed(code, BOOLEAN) : constant(known);
}

export function not(inner: Test): Test {
  if (inner.known !== undefined) return decided(!inner.known);
  return {
    code: inner.opposite ?? operator("not", inner.code),
    opposite: inner.code,
    ifTrue: inner.ifFalse,
    ifFalse: inner.ifTrue,
    nullOf: inner.nullOf && [inner.nullOf[0], !inner.nullOf[1]],
  };
}

function connected(name: "and" | "or", left: Test, right: Test): Pick<Test, "code" | "loose"> {
  return {
    code: operator(name, left.code, right.code),
    loose: operator(name, left.loose ?? left.code, right.loose ?? right.code),
  };
}

export function and(left: Test, right: Test): Test {
  if (left.known !== undefined) return left.known ? right : left;
  if (right.known === true) return left;
  return { ...connected("and", left, right), ifTrue: [...left.ifTrue, ...right.ifTrue], ifFalse: [] };
}

export function or(left: Test, right: Test): Test {
  if (left.known !== undefined) return left.known ? left : right;
  if (right.known === false) return left;
  return { ...connected("or", left, right), ifTrue: [], ifFalse: [...left.ifFalse, ...right.ifFalse] };
}

export function exists(attempt: Attempt, value: Value): Test {
  if (value.match) return test(value.match.found);
  if (value.type.kind === "null" || !value.nullable) return decided(value.type.kind !== "null");
  const opposite = attempt.nullTest(value, "isNull");
  return { ...test(attempt.nullTest(value, "isNotNull"), [value]), opposite, nullOf: [value, false] };
}

/** Python's `bool(value)`. */
export function truthy(attempt: Attempt, value: Value): Test {
  if (value.constant !== undefined) return decided(Boolean(value.constant));
  if (value.items) return decided(value.items.length > 0);
  const present = exists(attempt, value);
  const { kind } = value.type;
  if (value.match || kind === "date" || kind === "timestamp" || kind === "struct") return present;
  if (kind === "unknown") return and(present, test(attempt.guess(BOOLEAN).code));
  if (kind === "boolean")
    return value.nullable ? test(method(column(value), "eqNullSafe", literal(true)), [value]) : test(column(value));
  if (kind === "array" || kind === "map") return and(present, test(operator(">", builtIn("size", value), literal(0))));
  return and(present, test(operator("!=", column(value), literal(kind === "string" ? "" : 0))));
}

/** Two values must be of one kind to be compared, since Spark would convert where the function does not. */
function comparable(attempt: Attempt, left: Value, right: Value): void {
  const [known, other] = left.type.kind === "unknown" ? [right, left] : [left, right];
  if (known.type.kind === "unknown") return;
  if (!isOneOf(known.type.kind, "string", "integer", "double", "number", "boolean", "date", "timestamp")) refuse();
  attempt.settle(other.type, isNumeric(known.type) ? "number" : known.type.kind);
  const whole = [left, right].filter((value) => value.type.kind === "integer");
  if (whole.length === 1 && attempt.language === "python" && magnitudeOf(need(whole[0])) > EXACT_IN_DOUBLE)
    attempt.differs("rounding");
}

function mayBeNaN(value: Value): boolean {
  return value.constant === undefined && value.type.kind === "double";
}

export function equal(attempt: Attempt, left: Value, right: Value): Test {
  if (left.type.kind === "null") return not(exists(attempt, right));
  if (right.type.kind === "null") return not(exists(attempt, left));
  comparable(attempt, left, right);
  if (mayBeNaN(left) && mayBeNaN(right)) attempt.differs("nan");
  const [first, second] = left.bare ? [right, left] : [left, right];
  const operands = [column(first), operand(second)] as const;
  if (!left.nullable && !right.nullable)
    return { ...test(operator("=", ...operands)), opposite: operator("!=", ...operands) };
  const code = method(operands[0], "eqNullSafe", operands[1]);
  return left.nullable && right.nullable
    ? test(code)
    : { ...test(code, [left, right]), loose: operator("=", ...operands) };
}

export function order(attempt: Attempt, sign: string, left: Value, right: Value): Test {
  comparable(attempt, attempt.use(left), attempt.use(right));
  // Spark puts NaN above every number, so it agrees with the function only when asked whether NaN is the lower.
  const [lower, higher] = sign.startsWith("<") ? [left, right] : [right, left];
  if (mayBeNaN(higher) || (mayBeNaN(lower) && higher.constant === undefined && higher.type.kind !== "integer"))
    attempt.differs("nan");
  if (attempt.language === "scala" && left.type.kind === "string") attempt.differs("unicode");
  return test(operator(sign, column(left), operand(right)));
}

export function among(attempt: Attempt, value: Value, items: readonly Value[]): Test {
  const present = items.filter((item) => item.type.kind !== "null");
  if (present.some((item) => item.nullable || mayBeNaN(item))) refuse();
  for (const item of present) comparable(attempt, value, item);
  // `isin` tells 0.0 from -0.0 once Spark turns a long list into a set.
  if (value.type.kind === "double" && present.some((item) => item.constant === 0)) attempt.differs("rounding");
  const listed = present.length > 0 ? test(method(column(value), "isin", ...present.map(operand))) : decided(false);
  if (present.length < items.length) return or(not(exists(attempt, value)), listed);
  return { ...and(exists(attempt, value), listed), loose: listed.code };
}

/** The type of a value that is one of two. */
export function commonType(attempt: Attempt, a: Type, b: Type): Type {
  if (a === b || b.kind === "null") return a;
  if (a.kind === "null") return b;
  if (a.kind === "unknown" && b.kind === "unknown") return a;
  if (a.kind === "unknown") return commonType(attempt, b, a);
  if (b.kind === "unknown") attempt.settle(b, isNumeric(a) ? "number" : a.kind);
  if (isNumeric(a) && isNumeric(b)) {
    if (a.kind === "integer" && b.kind === "integer") {
      const both = [a.stored, b.stored];
      return both.includes("bigint")
        ? BIGINT
        : both.includes("int") && !both.includes(undefined)
          ? INT
          : { kind: "integer" };
    }
    if (a.kind === "number" || b.kind === "number") return { kind: "number" };
    if (a.kind !== b.kind && attempt.language === "python") attempt.differs("wholeNumbers");
    return DOUBLE;
  }
  if (a.kind !== b.kind || a.kind === "other" || a.kind === "struct") refuse();
  if (!a.element || !b.element) return a.stored === undefined ? b : a;
  const key = a.key && b.key && commonType(attempt, a.key, b.key);
  return { kind: a.kind, key, element: commonType(attempt, a.element, b.element) };
}

/** `first` if the condition holds, else `second`. */
export function choose(attempt: Attempt, condition: Test, first: Value, second: Value): Value {
  if (condition.known !== undefined) return condition.known ? first : second;
  const type = commonType(attempt, first.type, second.type);
  const present = [first, second].filter((value) => value.type.kind !== "null");
  const facts = {
    type,
    nullable: first.nullable || second.nullable,
    magnitude: type.kind === "integer" ? Math.max(...present.map(magnitudeOf)) : undefined,
    unsigned: present.every((value) => value.unsigned),
    optional: first.optional,
  };
  if (present.length === 0) return first;
  if (first.constant === true && second.constant === false) return asValue(condition);

  const [tested, isNull] = condition.nullOf ?? [];
  const [kept, fallback] = isNull ? [second, first] : [first, second];
  if (tested && kept.code === tested.code) {
    return { ...facts, code: fallback.type.kind === "null" ? column(tested) : builtIn("coalesce", tested, fallback) };
  }
  if (first.type.kind === "null" && condition.opposite && !second.cases)
    return choose(attempt, not(condition), second, first);

  const arms = [[condition.loose ?? condition.code, operand(first)] as const, ...(second.cases?.arms ?? [])];
  const otherwise = second.cases ? second.cases.otherwise : second.type.kind === "null" ? undefined : operand(second);
  const [head, ...rest] = arms;
  const chain = rest.reduce((code, arm) => method(code, "when", ...arm), sparkFunction("when", ...need(head)));
  return { ...facts, code: otherwise ? method(chain, "otherwise", otherwise) : chain, cases: { arms, otherwise } };
}

/** Looks a key up in a dictionary that is written out. */
export function lookUp(attempt: Attempt, entries: NonNullable<Value["entries"]>, key: Value, fallback: Value): Value {
  // Of equal keys the last one counts, so it is asked first.
  const distinct = [...new Map(entries.map((entry) => [need(entry[0].constant), entry])).values()];

  return distinct.reduceRight(
    (rest, [candidate, value]) => choose(attempt, equal(attempt, key, candidate), value, rest),
    fallback,
  );
}
