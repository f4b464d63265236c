import { isOneOf } from "../../source/tags";
import { literal, method } from "../intent";
import type { Attempt } from "./attempt";
import { choose, test, type Test } from "./logic";
import { quoted, verbatim } from "./regex";
import { STRING } from "./types";
import {
  builtIn,
  cast,
  column,
  computed,
  constant,
  count,
  operand,
  operator,
  refuse,
  stringOf,
  type Value,
} from "./value";

/** A built-in that makes a string of a string. */
export function mapped(name: string, text: Value, ...operands: (string | number)[]): Value {
  return computed(builtIn(name, text, ...operands), STRING);
}

export function concat(parts: readonly Value[]): Value {
  const kept = parts.filter((part) => part.constant !== "");
  if (kept.length <= 1) return kept[0] ?? constant("");
  const flat = kept.flatMap((part) =>
    part.code.kind === "function" && part.code.name === "concat" ? part.code.operands : [column(part)],
  );
  return computed({ kind: "function", name: "concat", operands: flat }, STRING);
}

/** A value as the language prints it inside a string. */
export function printed(attempt: Attempt, value: Value): Value {
  const { kind } = value.type;
  const python = attempt.language === "python";
  const nothing = constant(python ? "None" : "null");
  if (kind === "null") return nothing;
  if (value.optional || isOneOf(kind, "array", "map", "struct", "other", "timestamp")) refuse();
  if (kind === "boolean" && python) {
    const word = choose(attempt, test(column(value)), constant("True"), constant("False"));
    return value.nullable ? choose(attempt, test(attempt.nullTest(value, "isNull")), nothing, word) : word;
  }
  if (kind === "unknown") value.type.printed = true;
  if (python && (kind === "double" || kind === "number")) attempt.differs("formatting");
  const text = kind === "string" ? value : cast(value, STRING);
  return value.nullable ? computed(builtIn("coalesce", text, nothing), STRING) : text;
}

export function lengthOf(attempt: Attempt, value: Value): Value {
  const { kind } = attempt.use(value).type;
  if (value.items) refuse();
  if (kind === "unknown" && !value.type.printed) return count(attempt.guess(STRING).code);
  if (kind === "array" || kind === "map") return count(builtIn("size", value));
  // The JVM counts an emoji twice.
  if (attempt.language === "scala") attempt.differs("unicode");
  return count(builtIn("length", attempt.use(value, "string")));
}

export function replaced(text: Value, from: Value | undefined, to: Value | undefined): Value {
  return stringOf(from) === ""
    ? refuse()
    : mapped("regexp_replace", text, quoted(stringOf(from)), verbatim(stringOf(to)));
}

export function stripped(text: Value, characters: string, sides: "left" | "right" | "both"): Value {
  const patterns = [sides === "right" ? [] : `^${characters}+`, sides === "left" ? [] : `${characters}+\\z`].flat();
  return mapped("regexp_replace", text, (characters.includes("\\s") ? "(?U)" : "") + patterns.join("|"), "");
}

export function hasPart(
  attempt: Attempt,
  text: Value,
  where: "startsWith" | "endsWith" | "contains",
  part: Value,
): Test {
  const name = attempt.language === "python" ? where.toLowerCase() : where;
  return test(method(column(attempt.use(text, "string")), name, operand(attempt.use(part, "string"))));
}

export function matches(text: Value, pattern: string): Test {
  return test(method(column(text), "rlike", literal(pattern)));
}

export function padded(attempt: Attempt, name: "lpad" | "rpad", text: Value, width: number, fill: string): Value {
  // Spark's padding also cuts a longer string.
  const short = test(operator("<", builtIn("length", text), literal(width)));
  return choose(attempt, short, mapped(name, text, width, fill), { ...text, nullable: false });
}

export function positionOf(text: Value, part: Value | undefined): Value {
  return { ...count(operator("-", builtIn("instr", text, stringOf(part) || refuse()), literal(1))), unsigned: false };
}
