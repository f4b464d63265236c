import { literal, method, sparkFunction, type Code } from "../intent";
import type { Attempt } from "./attempt";
import { among, commonType, equal, lookUp, test, type Test } from "./logic";
import { hasPart, lengthOf, mapped } from "./strings";
import { BIGINT, DOUBLE, STRING, type Type } from "./types";
import {
  builtIn,
  cast,
  column,
  computed,
  constant,
  count,
  integerOf,
  need,
  operand,
  operator,
  refuse,
  special,
  stringOf,
  type Value,
} from "./value";

/** A `when` chain or a list any longer than this is better kept as data. */
const MOST_ITEMS = 30;

/** An array, and whether its items are known to exist. */
export function arrayOf(code: Code, element: Type, full = false): Value {
  return computed(code, { kind: "array", element, full });
}

/** A list or tuple that is written out. Only as an array must its items be of one type. */
export function listOf(items: readonly Value[]): Value {
  return items.length > MOST_ITEMS ? refuse() : special({ items });
}

export function dictionaryOf(entries: NonNullable<Value["entries"]>): Value {
  return entries.length > MOST_ITEMS ? refuse() : special({ entries });
}

export function asArray(attempt: Attempt, value: Value): Value {
  if (!value.items) return attempt.use(value, "array");
  const items = value.items.map((item) => asColumn(attempt, item));
  const element = items.reduce<Type>((type, item) => commonType(attempt, type, item.type), { kind: "null" });
  return arrayOf(builtIn("array", ...items), element, !items.some((item) => item.nullable));
}

/** Makes a column of a list that is written out; leaves any other value alone. */
export function asColumn(attempt: Attempt, value: Value): Value {
  return value.items ? asArray(attempt, value) : value;
}

/** A tuple as a struct, with the fields `_1`, `_2` and so on. */
export function asStruct(attempt: Attempt, items: readonly Value[]): Value {
  const columns = items.map((item) => asColumn(attempt, item));
  const fields = new Map(columns.map((item, index) => [`_${String(index + 1)}`, item.type]));
  const names = [...fields.keys()];
  const named = columns.map((item, index) => method(column(item), "alias", literal(need(names[index]))));
  return computed(sparkFunction("struct", ...named), { kind: "struct", fields });
}

function itemOf(code: Code, array: Value): Value {
  const type = need(array.type.element);
  const item = computed(code, type, !array.type.full);
  return type.stored === "float" ? cast(item, DOUBLE) : item;
}

/** Calls `name`, such as `transform`, with a function of each item. */
function overItems(attempt: Attempt, name: string, source: Value, variable: string, body: (item: Value) => Code): Code {
  const { pairs } = source;
  if (pairs?.counted) {
    if (name !== "transform") refuse();
    const each = attempt.lambda([variable, "index"], ([item, index]) =>
      body(listOf([count(need(index)), itemOf(need(item), pairs.of)])),
    );
    return sparkFunction(name, column(pairs.of), each);
  }
  const array = asArray(attempt, source);
  return sparkFunction(
    name,
    column(array),
    attempt.lambda([variable], ([item]) => body(itemOf(need(item), array))),
  );
}

export function transformed(attempt: Attempt, source: Value, variable: string, body: (item: Value) => Value): Value {
  let result = constant(null);
  let same = false;
  const code = overItems(attempt, "transform", source, variable, (item) => {
    const value = body(item);
    same = value.code === item.code && item.code.kind === "raw";
    result = value.items ? asStruct(attempt, value.items) : value;
    return column(result);
  });
  return arrayOf(same ? column(asArray(attempt, source)) : code, result.type, !result.nullable);
}

export function filtered(attempt: Attempt, source: Value, variable: string, keep: (item: Value) => Test): Value {
  const array = asArray(attempt, source);
  let full = array.type.full;
  const code = overItems(attempt, "filter", array, variable, (item) => {
    const condition = keep(item);
    full ||= condition.ifTrue.includes(item);
    return condition.code;
  });
  return arrayOf(code, need(array.type.element), full);
}

export function quantified(
  attempt: Attempt,
  name: "exists" | "forall",
  source: Value,
  variable: string,
  holds: (item: Value) => Test,
): Test {
  return test(overItems(attempt, name, source, variable, (item) => holds(item).code));
}

/** Folds an array into a string or a number. */
export function folded(
  attempt: Attempt,
  source: Value,
  start: Value,
  names: readonly [string, string],
  next: (sum: Value, item: Value) => Value,
): Value {
  const array = asArray(attempt, source);
  let type = start.type.kind === "string" ? STRING : start.type.kind === "integer" ? BIGINT : DOUBLE;
  attempt.use(start, type.kind);
  const step = attempt.lambda(names, ([sum, item]) => {
    const result = attempt.use(next(computed(need(sum), type), itemOf(need(item), array)));
    if (type === STRING) return column(attempt.use(result, "string"));
    if (result.type.kind !== "integer" && type === BIGINT) {
      attempt.settle(result.type, "number");
      attempt.differs("wholeNumbers");
      type = DOUBLE;
      return column(computed(result.code, type));
    }
    return column(cast(result, type));
  });
  return computed(sparkFunction("aggregate", column(array), column(cast(start, type)), step), type);
}

export function joinedBy(attempt: Attempt, source: Value, separator: Value | undefined): Value {
  const array = asArray(attempt, source);
  attempt.use(itemOf(array.code, array), "string");
  return mapped("array_join", array, stringOf(separator));
}

export function extremeItem(attempt: Attempt, name: "array_min" | "array_max", source: Value): Value {
  const array = asArray(attempt, source);
  const { type } = attempt.use(itemOf(array.code, array));
  attempt.differs("index");
  if (type.kind === "double") attempt.differs("nan");
  return computed(builtIn(name, array), type);
}

/** A stable sort, as Python's is. */
export function sorted(attempt: Attempt, source: Value, key?: (item: Value) => Value): Value {
  const array = asArray(attempt, source);
  const keyOf = (code: Code): Code => {
    const value = attempt.use((key ?? ((item: Value): Value => item))(itemOf(code, array)));
    if (value.type.kind === "double") attempt.differs("nan");
    return column(value);
  };
  if (!key) {
    keyOf(array.code);
    return computed(builtIn("array_sort", array), array.type);
  }
  const comparator = attempt.lambda(["left", "right"], ([left, right]) => {
    const keys = [keyOf(need(left)), keyOf(need(right))];
    const lower = sparkFunction("when", operator("<", ...keys), literal(-1));
    return method(method(lower, "when", operator(">", ...keys), literal(1)), "otherwise", literal(0));
  });
  return computed(sparkFunction("array_sort", column(array), comparator), array.type);
}

export function contains(attempt: Attempt, container: Value, wanted: Value): Test {
  const listed = container.items ?? container.entries?.map(([key]) => key);
  if (listed) return among(attempt, wanted, listed);
  const { kind, key } = attempt.use(container).type;
  if (kind === "unknown") return test(attempt.guess(STRING).code);
  if (kind === "string") return hasPart(attempt, container, "contains", wanted);
  const array = kind === "map" ? arrayOf(builtIn("map_keys", container), need(key), true) : container;
  return quantified(attempt, "exists", array, "item", (item) => equal(attempt, item, wanted));
}

export function fieldOf(attempt: Attempt, value: Value, name: string): Value {
  const { type } = attempt.use(value, "struct");
  const fields = (type.fields ??= new Map<string, Type>());
  // Only a struct whose type we inferred can have fields that we have not seen.
  if (!fields.has(name) && [...fields.values()].some((field) => field.stored !== undefined)) refuse();
  if (!fields.has(name)) fields.set(name, { kind: "unknown" });
  const field = computed(method(column(value), "getField", literal(name)), need(fields.get(name)), true);
  return field.type.stored === "float" ? cast(field, DOUBLE) : field;
}

/** The parts of a tuple, for `for a, b in …`. */
export function unpacked(attempt: Attempt, value: Value): readonly Value[] {
  if (value.items) return value.items;
  const names = [...(value.type.fields?.keys() ?? [])];
  const positional = names.length > 0 && names.every((name) => /^(_\d+|key|value)$/.test(name));
  return positional ? names.map((name) => fieldOf(attempt, value, name)) : refuse();
}

export function indexed(attempt: Attempt, container: Value, index: Value): Value {
  if (container.entries) {
    attempt.differs("index");
    return lookUp(attempt, container.entries, index, constant(null));
  }
  const { kind } = container.type;
  if (index.type.kind === "string" && kind !== "map") return fieldOf(attempt, container, stringOf(index));
  if (container.items || kind === "struct") return need(unpacked(attempt, container).at(integerOf(index)));
  attempt.use(container);
  if (kind === "unknown") return attempt.guess({ kind });
  attempt.differs("index");
  if (kind === "map") return valueAt(attempt, container, index);
  const position = integerOf(index) < 0 ? integerOf(index) : integerOf(index) + 1;
  if (kind === "string") return mapped("substring", container, position, 1);
  return itemOf(builtIn("element_at", attempt.use(container, "array"), position), container);
}

export function valueAt(attempt: Attempt, map: Value, key: Value): Value {
  commonType(attempt, need(attempt.use(map, "map").type.key), key.type);
  return itemOf({ kind: "template", parts: [column(map), "[", operand(key), "]"] }, map);
}

/** Python's `value[from:to]`. */
export function sliced(attempt: Attempt, value: Value, from: Value | undefined, to: Value | undefined): Value {
  const { type } = attempt.use(value);
  if (type.kind === "unknown") return attempt.guess(type);
  const text = type.kind === "string";
  if (!text) attempt.use(value, "array");
  const start = from ? integerOf(from) : 0;
  const result = (code: Code): Value => computed(code, text ? STRING : type);
  const length = lengthOf(attempt, value).code;
  if (start < 0) return text && !to ? mapped("substring", value, start, -start) : refuse();

  const end = typeof to?.constant === "number" ? integerOf(to) : undefined;
  if (end !== undefined && end >= 0)
    return result(builtIn(text ? "substring" : "slice", value, start + 1, Math.max(0, end - start)));
  if (to && end === undefined && !(to.unsigned && to.type.stored === "int")) refuse();
  const limit = to && end === undefined ? column(to) : length;
  const less =
    to && JSON.stringify(limit) === JSON.stringify(length) && end === undefined ? 0 : to ? start - (end ?? 0) : 0;
  const amount = less === 0 ? limit : operator("-", limit, literal(less));
  if (text) return result(method(column(value), "substr", builtIn("lit", start + 1), amount));
  const bounded = less === 0 ? amount : sparkFunction("greatest", amount, builtIn("lit", 0));
  return result(sparkFunction("slice", column(value), builtIn("lit", start + 1), bounded));
}
