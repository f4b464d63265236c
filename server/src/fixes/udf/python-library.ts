import type { Attempt } from "./attempt";
import { arrayOf, asArray, extremeItem, filtered, folded, quantified, sorted, transformed } from "./collections";
import { asValue, truthy } from "./logic";
import { absolute, arithmetic, extreme, real, round, toWhole } from "./numbers";
import { javaPattern, javaReplacement, mayMatchNothing } from "./regex";
import { lengthOf, mapped, matches, printed } from "./strings";
import { BIGINT, BOOLEAN, DOUBLE, INT, STRING } from "./types";
import { builtIn, cast, computed, constant, need, refuse, special, stringOf, type Value } from "./value";

const REAL_FUNCTIONS =
  /^(sqrt|exp|log|log2|log10|log1p|a?sin|a?cos|a?tan|sinh|cosh|tanh|degrees|radians)\/1$|^(pow|atan2|hypot)\/2$/;

export const LIBRARY_CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["math.pi", Math.PI],
  ["math.e", Math.E],
]);

/** Calls a function that is a value: the user's own, or the library's. */
export function invoke(attempt: Attempt, callee: Value | undefined, operands: readonly Value[]): Value {
  if (callee?.invoke) return callee.invoke(operands);
  const path = need(callee?.library);
  if (path.startsWith("re.")) return regexCall(attempt, path.slice("re.".length), operands);
  if (path.startsWith("math.")) return mathCall(attempt, path.slice("math.".length), operands);
  return builtInCall(attempt, path.replace(/^builtins\./, ""), operands);
}

function converted(attempt: Attempt, value: Value, whole: boolean): Value {
  const { kind } = attempt.use(value).type;
  if (kind === "boolean") return whole ? { ...cast(value, INT), magnitude: 1, unsigned: true } : cast(value, DOUBLE);
  if (kind === "string" || kind === "unknown") {
    attempt.differs("malformed");
    return cast(value, whole ? BIGINT : DOUBLE);
  }
  return whole ? toWhole(attempt, value) : cast(attempt.use(value, "number"), DOUBLE);
}

function builtInCall(attempt: Attempt, name: string, operands: readonly Value[]): Value {
  const first = need(operands[0]);
  const second = operands[1];
  if ((name === "min" || name === "max") && second)
    return extreme(attempt, name === "min" ? "least" : "greatest", operands);
  switch (`${name}/${String(operands.length)}`) {
    case "len/1":
      return lengthOf(attempt, first);
    case "abs/1":
      return absolute(attempt, first);
    case "round/1":
    case "round/2":
      return round(attempt, first, second);
    case "str/1":
      return printed(attempt, first);
    case "bool/1":
      return asValue(truthy(attempt, first));
    case "int/1":
    case "float/1":
      return converted(attempt, first, name === "int");
    case "min/1":
    case "max/1":
      return extremeItem(attempt, `array_${name === "min" ? "min" : "max"}`, first);
    case "sum/1":
      return folded(attempt, first, constant(0), ["total", "item"], (total, item) =>
        arithmetic(attempt, "+", total, item),
      );
    case "any/1":
    case "all/1":
      return asValue(
        quantified(attempt, name === "any" ? "exists" : "forall", first, "item", (item) => truthy(attempt, item)),
      );
    case "list/1":
    case "tuple/1":
      return { ...asArray(attempt, first), nullable: false };
    case "sorted/1":
      return sorted(attempt, first);
    case "reversed/1":
      return computed(builtIn("reverse", asArray(attempt, first)), asArray(attempt, first).type);
    case "map/2":
      return transformed(attempt, need(second), "item", (item) => invoke(attempt, first, [item]));
    case "filter/2":
      return filtered(attempt, need(second), "item", (item) =>
        truthy(attempt, first.constant === null ? item : invoke(attempt, first, [item])),
      );
    case "enumerate/1":
      return special({ pairs: { of: asArray(attempt, first), counted: true } });
    case "dict/1":
      return mapOf(attempt, first);
    default:
      return refuse();
  }
}

/** A map from an array of pairs. */
export function mapOf(attempt: Attempt, pairs: Value): Value {
  const [key, element, more] = need(asArray(attempt, pairs).type.element?.fields).values();
  if (more) refuse();
  attempt.differences.add("a repeated or null key raises an error");
  return computed(builtIn("map_from_entries", pairs), { kind: "map", key: need(key), element: need(element) });
}

function mathCall(attempt: Attempt, name: string, operands: readonly Value[]): Value {
  if (REAL_FUNCTIONS.test(`${name}/${String(operands.length)}`)) return real(attempt, name, ...operands);
  const value = operands.length === 1 ? need(operands[0]) : refuse();
  if (name === "floor" || name === "ceil") return toWhole(attempt, value, name);
  if (name === "trunc") return toWhole(attempt, value);
  if (name === "fabs") return absolute(attempt, cast(attempt.use(value, "number"), DOUBLE));
  return name === "isnan" ? computed(builtIn("isnan", attempt.use(value, "number")), BOOLEAN) : refuse();
}

export function regexCall(attempt: Attempt, name: string, [expression, ...operands]: readonly Value[]): Value {
  const pattern = expression?.pattern ?? stringOf(expression);
  if (name === "compile" && operands.length === 0) return special({ pattern });
  if (operands.length !== (name === "sub" ? 2 : 1)) refuse();
  const text = attempt.use(need(operands.at(-1)), "string");
  if (name === "sub") {
    if (mayMatchNothing(pattern)) attempt.differences.add("empty matches are replaced differently");
    return mapped(
      "regexp_replace",
      text,
      javaPattern(attempt, pattern, "none"),
      javaReplacement(stringOf(operands[0])),
    );
  }
  if (name === "split") {
    if (mayMatchNothing(pattern) || /\((?!\?:)/.test(pattern)) refuse();
    return arrayOf(builtIn("split", text, javaPattern(attempt, pattern, "none")), STRING, true);
  }
  const anchors = name === "search" ? "none" : name === "match" ? "start" : name === "fullmatch" ? "both" : refuse();
  const java = javaPattern(attempt, pattern, anchors);
  const group = (index: number): Value => {
    attempt.differences.add("a group that does not match gives an empty string");
    return mapped("regexp_extract", text, java, index);
  };
  return special({ match: { found: matches(text, java).code, group } });
}
