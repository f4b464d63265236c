import { literal, sparkFunction } from "../intent";
import type { Attempt } from "./attempt";
import { commonType } from "./logic";
import { BIGINT, capacityOf, DOUBLE, INT, type Type } from "./types";
import {
  builtIn,
  cast,
  column,
  computed,
  constant,
  integerOf,
  magnitudeOf,
  need,
  operand,
  operator,
  refuse,
  type Value,
} from "./value";

const EXACT_IN_DOUBLE = 2 ** 53;

function numbers(attempt: Attempt, ...values: Value[]): "integer" | "double" | "number" {
  const kinds = values.map((value) => attempt.use(value, "number").type.kind);
  return kinds.includes("double") ? "double" : kinds.includes("number") ? "number" : "integer";
}

/** Widens a whole number so that a result of this size fits, as Python's always do. */
function widened(attempt: Attempt, value: Value, others: readonly Value[], magnitude: number): [Value, Type] {
  const given = [value, ...others].some(({ type }) => type.stored === "bigint") ? BIGINT : INT;
  const type = attempt.language === "python" && magnitude >= capacityOf(INT) ? BIGINT : given;
  if (magnitude >= capacityOf(type)) attempt.differs("overflow");
  const wideEnough = [value, ...others].some((each) => each.type.stored === type.stored);
  return [wideEnough ? value : cast(value, type), type];
}

export function arithmetic(attempt: Attempt, sign: "+" | "-" | "*", left: Value, right: Value): Value {
  const kind = numbers(attempt, left, right);
  if (kind !== "integer")
    return computed(operator(sign, column(left), operand(right)), kind === "double" ? DOUBLE : { kind });
  const [a, b] = [magnitudeOf(left), magnitudeOf(right)];
  const magnitude = sign === "*" ? a * b : a + b;
  const [wide, type] = widened(attempt, left, [right], magnitude);
  const unsigned = sign !== "-" && left.unsigned && right.unsigned;
  return { ...computed(operator(sign, column(wide), operand(right)), type), magnitude, unsigned };
}

export function negate(attempt: Attempt, value: Value): Value {
  if (typeof value.constant === "number" && value.constant !== 0 && value.code.kind === "literal") {
    return constant(-value.constant, value.type.kind === "double");
  }
  if (numbers(attempt, value) !== "integer") return computed(operator("-", column(value)), value.type);
  const [wide, type] = widened(attempt, value, [], magnitudeOf(value));
  return { ...computed(operator("-", column(wide)), type), magnitude: magnitudeOf(value) };
}

export function absolute(attempt: Attempt, value: Value): Value {
  if (numbers(attempt, value) !== "integer") return computed(builtIn("abs", value), value.type);
  const [wide, type] = widened(attempt, value, [], magnitudeOf(value));
  return { ...computed(builtIn("abs", wide), type), magnitude: magnitudeOf(value), unsigned: true };
}

function divisor(attempt: Attempt, value: Value): void {
  if (value.constant === 0) refuse();
  if (value.constant === undefined) attempt.differs("zero");
}

export function divide(attempt: Attempt, left: Value, right: Value): Value {
  const whole = numbers(attempt, left, right) === "integer";
  divisor(attempt, right);
  if (whole && Math.max(magnitudeOf(left), magnitudeOf(right)) > EXACT_IN_DOUBLE) attempt.differs("rounding");
  return computed(operator("/", column(left), operand(right)), DOUBLE);
}

/** Python's `//`, which rounds down, or Scala's `/` of whole numbers, which rounds to zero. */
export function quotient(attempt: Attempt, left: Value, right: Value): Value {
  const kind = numbers(attempt, left, right);
  const exact = divide(attempt, left, right);
  const magnitude = magnitudeOf(left) / Math.abs(typeof right.constant === "number" ? right.constant : 1) + 1;
  if (attempt.language === "scala") {
    const type = commonType(attempt, left.type, right.type);
    if (magnitude >= capacityOf(type) && right.constant !== 1) attempt.differs("overflow");
    return { ...cast(exact, type), magnitude };
  }
  const floor = computed(builtIn("floor", exact), BIGINT);
  if (kind === "integer") return { ...floor, magnitude, unsigned: left.unsigned && right.unsigned };
  attempt.differs("rounding");
  attempt.differs("nan");
  return kind === "double" ? cast(floor, DOUBLE) : { ...floor, type: { kind } };
}

/** Spark's `%` keeps the sign of the dividend, like Scala's; Python's takes that of the divisor. */
export function remainder(attempt: Attempt, left: Value, right: Value): Value {
  const kind = numbers(attempt, left, right);
  divisor(attempt, right);
  const plain = operator("%", column(left), operand(right));
  const same = attempt.language === "scala" || (left.unsigned && right.unsigned);
  const code = same ? plain : operator("%", operator("+", plain, operand(right)), operand(right));
  if (kind !== "integer") {
    if (!same) attempt.differs("rounding");
    return computed(code, kind === "double" ? DOUBLE : { kind });
  }
  const type = commonType(attempt, left.type, right.type);
  if (!same && 2 * magnitudeOf(right) >= capacityOf(type)) attempt.differs("overflow");
  const unsigned = attempt.language === "python" ? right.unsigned : left.unsigned;
  return { ...computed(code, type), magnitude: magnitudeOf(right), unsigned };
}

export function power(attempt: Attempt, base: Value, exponent: Value): Value {
  const kind = numbers(attempt, base, exponent);
  if (kind !== "double" && exponent.type.kind === "integer" && exponent.constant === 2) {
    const square = arithmetic(attempt, "*", base, base);
    return kind === "integer" || base.code.kind === "raw" ? square : { ...square, code: builtIn("pow", base, 2) };
  }
  if (kind === "integer") refuse();
  return real(attempt, "pow", base, exponent);
}

/** A function of the `math` library that gives a fraction. */
export function real(attempt: Attempt, name: string, ...operands: Value[]): Value {
  numbers(attempt, ...operands);
  if (name !== "sqrt") attempt.differs("rounding");
  // Outside its domain, Python raises; Spark gives NaN or null.
  if (name !== "sqrt" || (attempt.language === "python" && !operands[0]?.unsigned)) attempt.differs("nan");
  return computed(builtIn(name, ...operands), DOUBLE);
}

/** `floor`, `ceil`, `bround` or, with no name, the rounding to zero of `int()`. */
export function toWhole(attempt: Attempt, value: Value, name?: string, type = BIGINT): Value {
  if (numbers(attempt, value) === "integer") return value;
  attempt.differs("nan");
  attempt.differs("overflow");
  const rounded = name ? computed(builtIn(name, value), name === "bround" ? DOUBLE : BIGINT) : value;
  return cast(rounded, type);
}

/** Python rounds a tie to the even digit, as `bround` does. */
export function round(attempt: Attempt, value: Value, digits: Value | undefined): Value {
  if (!digits) return toWhole(attempt, value, "bround");
  if (numbers(attempt, value) === "integer") return integerOf(digits) >= 0 ? value : refuse();
  attempt.differs("rounding");
  return computed(sparkFunction("bround", column(value), literal(integerOf(digits))), value.type);
}

export function extreme(attempt: Attempt, name: "least" | "greatest", values: readonly Value[]): Value {
  const kind = numbers(attempt, ...values);
  if (kind !== "integer") attempt.differs("nan");
  const type = values.map((value) => value.type).reduce((a, b) => commonType(attempt, a, b));
  const magnitude = kind === "integer" ? Math.max(...values.map(magnitudeOf)) : undefined;
  return { ...computed(builtIn(name, need(values[0]), need(values[1]), ...values.slice(2)), type), magnitude };
}
