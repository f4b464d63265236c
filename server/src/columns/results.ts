/** The functions and operators whose type is made of their arguments' types, which no generated table can hold. */
import { isOneOf } from "../source/tags";
import { arithmeticType, canCast, canCompare, widerType } from "./coercion";
import { constantText, type Apply, type Column } from "./column";
import { parseType } from "./ddl";
import { bounded, rounded } from "./decimals";
import { partsOfName } from "./names";
import type { Session } from "./session";
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  decimal,
  DOUBLE,
  elementOf,
  INT,
  isIntegral,
  isNested,
  isNumeric,
  mapOf,
  ofKind,
  STRING,
  structOf,
  TIMESTAMP,
  typeText,
  UNKNOWN,
  type DataType,
  type StructField,
} from "./types";

/** One application, with the types of its operands. */
export interface Call {
  readonly apply: Apply;
  readonly operands: readonly Column[];
  readonly types: readonly DataType[];
  readonly session: Session;
  /** What the generated signature gives. */
  readonly usual: DataType;
  /** The name that an operand gives to a field of a struct. */
  fieldName(position: number): string | undefined;
  /** How to speak of an operand, as in "`paid`, a boolean". */
  describe(position: number): string;
  refuse(message: string): DataType;
}

type Result = (call: Call) => DataType;

const first = ({ types }: Call): DataType => types[0] ?? UNKNOWN;
const always =
  (type: DataType): Result =>
  () =>
    type;

/** The common type of some of the operands. */
function wider(call: Call, positions: readonly number[], table?: "greatest"): DataType {
  const types = positions.map((at) => call.types[at] ?? UNKNOWN);
  const type = call.apply.unordered ? UNKNOWN : widerType(call.session, types, table);
  if (type) return type;
  const clash = positions.findIndex((_, index) => !widerType(call.session, types.slice(0, index + 1), table));
  const other = positions.findIndex(
    (_, index) => !widerType(call.session, [types[index] ?? UNKNOWN, types[clash] ?? UNKNOWN], table),
  );
  const [a, b] = [other, clash].map((index) => call.describe(positions[Math.max(index, 0)] ?? 0));
  return call.refuse(`These values have no common type: ${a ?? ""}, and ${b ?? ""}. Cast one of them.`);
}

const all = ({ types }: Call): number[] => [...types.keys()];
const everyOther = (call: Call, from: number): number[] => all(call).filter((at) => at % 2 === from);
const common = (call: Call, types: readonly DataType[]): DataType => widerType(call.session, types) ?? UNKNOWN;

/** Under ANSI mode a string is cast where `not`, `and` and `or` need a boolean. */
function needBoolean(call: Call, position: number, castsStrings: boolean): void {
  const { kind } = call.types[position] ?? UNKNOWN;
  if (kind === "boolean" || kind === "unknown" || kind === "void" || (castsStrings && kind === "string")) return;
  call.refuse(`A condition must be a boolean, and this is ${call.describe(position)}. Compare it with something.`);
}

function logic(call: Call): DataType {
  for (const at of all(call)) needBoolean(call, at, call.session.ansi !== false);
  return BOOLEAN;
}

function comparison(table: "=" | "<" | "in"): Result {
  return (call) => {
    const isRow = call.operands.some(({ kind }) => kind === "subquery");
    const clash = call.types.findIndex((type, at) => at > 0 && !canCompare(call.session, table, first(call), type));
    // A string among the candidates lets all of them be compared as strings.
    const isSaved =
      table === "in" && call.types.length > 2 && call.types.some(({ kind }) => kind === "string" || kind === "unknown");
    if (clash > 0 && !(isRow && isNested(first(call))) && !(isSaved && !isNested(first(call))))
      call.refuse(`Spark cannot compare ${call.describe(0)}, with ${call.describe(clash)}.`);
    return BOOLEAN;
  };
}

function arithmetic(sign: string): Result {
  return (call) => {
    const [a = UNKNOWN, b] = call.types;
    if (!b)
      return isNumeric(a) || a.kind === "day-time" || a.kind === "year-month"
        ? a
        : a.kind === "string"
          ? DOUBLE
          : UNKNOWN;
    const type = arithmeticType(call.session, sign, call.types, call.operands);
    if (type?.kind === "day-time" && a.kind !== "day-time" && b.kind !== "day-time")
      return a.kind === "date" && b.kind === "date" ? parseType("interval day") : parseType("interval day to second");
    if (type?.kind === a.kind && (a.kind === "day-time" || a.kind === "year-month"))
      return b.kind !== a.kind ? widest(a) : typeText(a) === typeText(b) ? a : type;
    // A date stays one only if the interval is of whole days.
    if (type && [a, b].some(({ kind }) => kind === "date") && [a, b].some(({ kind }) => kind === "day-time"))
      return [a, b].some((each) => typeText(each) === "interval day")
        ? ofKind("date")
        : [a, b].some((each) => typeText(each).endsWith("?"))
          ? UNKNOWN
          : type;
    return (
      type ?? call.refuse(`Spark cannot work out ${call.describe(0)}, ${sign} ${call.describe(1)}. Cast one of them.`)
    );
  };
}

function widest({ kind }: DataType): DataType {
  return parseType(kind === "day-time" ? "interval day to second" : "interval year to month");
}

/** As `sign`, where Spark allows it. These forms are made of other expressions, which refuse other types. */
function lenient(sign: string): Result {
  return (call) =>
    arithmetic(sign)({ ...call, operands: call.operands.map(() => ({ kind: "unreadable" })), refuse: () => UNKNOWN });
}

function cast(call: Call): DataType {
  const [from = UNKNOWN, to = UNKNOWN] = call.types;
  const session = call.apply.name === "try_cast" ? { ansi: true } : call.session;
  if (!canCast(session, from, to)) call.refuse(`Spark cannot cast ${call.describe(0)}, to ${typeText(to)}.`);
  return to;
}

function struct(call: Call): DataType {
  const fields = call.types.map((type, at) => ({ name: call.fieldName(at), type }));
  const named = fields.filter((field): field is StructField => field.name !== undefined);
  return structOf(named, named.length < fields.length || call.apply.unordered === true);
}

function namedStruct(call: Call): DataType {
  const fields = everyOther(call, 0).flatMap((at) => {
    const key = call.operands[at];
    const name = constantText(key);
    return name === undefined || key?.kind !== "constant"
      ? []
      : { name, type: call.types[at + 1] ?? UNKNOWN, at: key.at };
  });
  return structOf(fields, fields.length * 2 !== call.types.length);
}

/** Changes the fields of a struct, or of one that is nested in it. */
function withinStruct(
  type: DataType,
  path: readonly string[],
  change: (fields: readonly StructField[], name: string) => StructField[],
): DataType {
  const [name = "", ...rest] = path;
  if (type.kind !== "struct") return ofKind("struct");
  const inner = (field: StructField): StructField =>
    isNamed(field, name) ? { ...field, type: withinStruct(field.type, rest, change) } : field;
  return structOf(rest.length > 0 ? type.fields.map(inner) : change(type.fields, name), type.open);
}

const isNamed = (field: StructField, name: string): boolean => field.name.toLowerCase() === name.toLowerCase();

function needStruct(call: Call): void {
  const { kind } = first(call);
  if (kind !== "struct" && kind !== "unknown")
    call.refuse(`\`${call.apply.name}\` needs a struct, and gets ${call.describe(0)}.`);
}

function withField(call: Call): DataType {
  const [path, type = UNKNOWN] = [constantText(call.operands[1]), call.types[2]];
  needStruct(call);
  if (path === undefined) return ofKind("struct");
  return withinStruct(first(call), partsOfName(path), (fields, name) =>
    fields.some((field) => isNamed(field, name))
      ? fields.map((field) => (isNamed(field, name) ? { name, type } : field))
      : [...fields, { name, type }],
  );
}

function dropFields(call: Call): DataType {
  needStruct(call);
  return call.operands.slice(1).reduce((type, operand) => {
    const path = constantText(operand);
    if (path === undefined) return ofKind("struct");
    return withinStruct(type, partsOfName(path), (fields, name) => fields.filter((field) => !isNamed(field, name)));
  }, first(call));
}

function concat(call: Call): DataType {
  const { types } = call;
  const nested = types.findIndex(({ kind }) => kind === "map" || kind === "struct");
  if (nested >= 0) return call.refuse(`\`concat\` takes strings or arrays, and gets ${call.describe(nested)}.`);
  if (types.some(({ kind }) => kind === "array")) return wider(call, all(call));
  if (types.length > 0 && types.every(({ kind }) => kind === "binary")) return BINARY;
  return types.length === 0 || types.some(({ kind }) => !["unknown", "binary", "void"].includes(kind))
    ? STRING
    : UNKNOWN;
}

function element(call: Call): DataType {
  const type = first(call);
  if (type.kind === "array" || type.kind === "map") return type.kind === "map" ? type.value : type.element;
  if (type.kind === "unknown" || type.kind === "void") return UNKNOWN;
  return call.refuse(`\`${call.apply.name}\` needs an array or a map, and gets ${call.describe(0)}.`);
}

/** `result` is given the decimal's size; any other type is left to the signature. */
function ofDecimals(result: (precision: number, scale: number, call: Call) => DataType): Result {
  return (call) => {
    const type = first(call);
    if (type.kind !== "decimal") return call.usual;
    return type.precision === undefined ? type : result(type.precision, type.scale ?? 0, call);
  };
}

function placesOf({ operands: [, places] }: Call): unknown {
  return !places ? 0 : places.kind === "constant" && places.value;
}

function wholePart(call: Call): DataType {
  if (call.types.length > 1) return rounded(first(call), placesOf(call));
  return ofDecimals((precision, scale) => (scale === 0 ? decimal(precision, 0) : bounded(precision - scale + 1, 0)))(
    call,
  );
}

function mapParts(result: (key: DataType, value: DataType, call: Call) => DataType): Result {
  return (call) => {
    const type = first(call);
    return type.kind === "map" ? result(type.key, type.value, call) : result(UNKNOWN, UNKNOWN, call);
  };
}

function parsed({ operands: [, schema] }: Call): DataType {
  const text = constantText(schema);
  return schema?.kind === "type" ? schema.type : text === undefined ? UNKNOWN : parseType(text);
}

function datePart({ operands, types }: Call): DataType {
  const field = constantText(operands[0])?.toLowerCase();
  if (field === undefined || !/^(date|timestamp|timestamp_ntz|string)$/.test(types[1]?.kind ?? "")) return UNKNOWN;
  return /^(s|secs?|seconds?)$/.test(field) ? decimal(8, 6) : INT;
}

function percentile(call: Call): DataType {
  const [type = UNKNOWN, share = UNKNOWN] = call.types;
  const one =
    call.apply.name !== "percentile" ? (type.kind === "string" ? UNKNOWN : type) : isNumeric(type) ? DOUBLE : UNKNOWN;
  return share.kind === "array" ? arrayOf(one) : isNumeric(share) ? one : UNKNOWN;
}

/** A higher-order function of an array. */
function overArray(result: Result): Result {
  return (call) =>
    isOneOf(first(call).kind, "array", "unknown", "void")
      ? result(call)
      : call.refuse(`\`${call.apply.name}\` needs an array, and gets ${call.describe(0)}.`);
}

const lambdaResult = (call: Call, at = -1): DataType => call.types.at(at) ?? UNKNOWN;
const withElement: Result = (call) => arrayOf(common(call, [elementOf(first(call)), call.types.at(-1) ?? UNKNOWN]));
const timeWindow: Result = ({ types: [time = UNKNOWN] }) => {
  const type = time.kind === "timestamp_ntz" || time.kind === "unknown" ? time : TIMESTAMP;
  return structOf(["start", "end"].map((name) => ({ name, type })));
};

const BY_NAMES: Readonly<Record<string, Result>> = {
  "and or not": logic,
  "= != <=> equal_null": comparison("="),
  "< <= > >= between": comparison("<"),
  isin: comparison("in"),
  ...Object.fromEntries(["+", "-", "*", "/", "%"].map((sign) => [sign, arithmetic(sign)])),
  try_add: lenient("+"),
  try_subtract: lenient("-"),
  try_multiply: lenient("*"),
  try_divide: lenient("/"),
  "mod pmod try_mod": lenient("%"),
  "div timestampdiff grouping_id": always(BIGINT),
  "bitwiseAND bitwiseOR bitwiseXOR": (call) => (call.types.every(isIntegral) ? common(call, call.types) : UNKNOWN),
  "cast try_cast": cast,
  "asc desc asc_nulls_first asc_nulls_last desc_nulls_first desc_nulls_last lag lead nullif map_filter": first,
  "filter array_sort": overArray(first),
  "isnull isnotnull like ilike rlike": always(BOOLEAN),
  "exists forall": overArray(always(BOOLEAN)),
  count: always(BIGINT),
  grouping: always(ofKind("tinyint")),
  "if iff": (call) => (needBoolean(call, 0, false), wider(call, [1, 2])),
  "coalesce nvl ifnull": (call) => wider(call, all(call)),
  nvl2: (call) => wider(call, [1, 2]),
  "greatest least": (call) => wider(call, all(call), "greatest"),
  array: (call) => arrayOf(wider(call, all(call))),
  map: (call) => mapOf(wider(call, everyOther(call, 0)), wider(call, everyOther(call, 1))),
  struct,
  named_struct: namedStruct,
  withField,
  dropFields,
  concat,
  "element_at try_element_at get": element,
  "sum try_sum": ofDecimals((precision, scale) => bounded(precision + 10, scale)),
  "avg mean try_avg": ofDecimals((precision, scale) => bounded(precision + 4, scale + 4)),
  "round bround": ofDecimals((_precision, _scale, call) => rounded(first(call), placesOf(call))),
  "floor ceil ceiling": wholePart,
  "to_number try_to_number": always(ofKind("decimal")),
  "from_json from_csv from_xml": parsed,
  "variant_get try_variant_get": ({ operands }) => parseType(constantText(operands[2]) ?? "variant"),
  "date_part datepart extract": datePart,
  "window session_window": timeWindow,
  "lpad rpad": ({ types }) => (types[0]?.kind === "binary" || types[0]?.kind === "unknown" ? UNKNOWN : STRING),
  elt: (call) => concat({ ...call, types: call.types.slice(1), refuse: () => UNKNOWN }),
  reverse: (call) =>
    isOneOf(first(call).kind, "array", "unknown") ? first(call) : first(call).kind === "binary" ? UNKNOWN : STRING,
  "percentile percentile_approx approx_percentile": percentile,
  window_time: ({ types: [window] }) => (window?.kind === "struct" && window.fields[0]?.type) || UNKNOWN,
  "boolean tinyint smallint int bigint float double decimal string binary date timestamp": ({ apply }) =>
    parseType(apply.name),
  decode: ({ types }) => (types.length === 2 ? STRING : UNKNOWN),
  map_keys: mapParts(arrayOf),
  map_values: mapParts((_, value) => arrayOf(value)),
  map_entries: mapParts((key, value) =>
    arrayOf(
      structOf([
        { name: "key", type: key },
        { name: "value", type: value },
      ]),
    ),
  ),
  map_from_arrays: ({ types }) => mapOf(elementOf(types[0]), elementOf(types[1])),
  map_from_entries(call) {
    const entry = elementOf(first(call));
    const [key, value] = entry.kind === "struct" && !entry.open ? entry.fields : [];
    return mapOf(key?.type ?? UNKNOWN, value?.type ?? UNKNOWN);
  },
  "map_concat array_union array_except array_intersect": (call) => common(call, call.types),
  "array_append array_prepend array_insert": withElement,
  array_repeat: (call) => arrayOf(first(call)),
  sequence: (call) => arrayOf(common(call, call.types.slice(0, call.types.every(isIntegral) ? 3 : 2))),
  flatten: (call) => arrayOf(elementOf(elementOf(first(call)))),
  arrays_zip(call) {
    const nameAt = (at: number): string | undefined =>
      call.operands[at]?.kind === "apply" ? String(at) : call.fieldName(at);
    return arrayOf(struct({ ...call, types: call.types.map(elementOf), fieldName: nameAt }));
  },
  "transform zip_with": overArray((call) => arrayOf(lambdaResult(call))),
  "aggregate reduce": overArray((call) => lambdaResult(call, call.types.length > 3 ? 3 : 1)),
  transform_keys: mapParts((_, value, call) => mapOf(lambdaResult(call), value)),
  "transform_values map_zip_with": mapParts((key, _, call) => mapOf(key, lambdaResult(call))),
};

export const RESULTS: ReadonlyMap<string, Result> = new Map(
  Object.entries(BY_NAMES).flatMap(([names, result]) => names.split(" ").map((name) => [name, result] as const)),
);

/** Of a `CASE`, whose operands are its conditions and values in turn, and then any `ELSE`. */
export function caseResult(call: Call): DataType {
  const conditions = everyOther(call, 0).filter((at) => at + 1 < call.types.length);
  for (const at of conditions) needBoolean(call, at, false);
  return wider(
    call,
    all(call).filter((at) => !conditions.includes(at)),
  );
}

/** The types of a lambda's parameters, from those of the operands before it. */
export function parameterTypes(
  name: string,
  [a = UNKNOWN, b = UNKNOWN]: readonly DataType[],
  position: number,
): DataType[] {
  const entryOf = (type: DataType): DataType[] => (type.kind === "map" ? [type.key, type.value] : [UNKNOWN, UNKNOWN]);
  if (name === "aggregate" || name === "reduce") return position === 2 ? [b, elementOf(a)] : [b];
  if (name === "zip_with" || name === "array_sort") return [elementOf(a), elementOf(name === "zip_with" ? b : a)];
  if (name === "map_zip_with") return [...entryOf(a), ...entryOf(b).slice(1)];
  return /^(map_filter|transform_(keys|values))$/.test(name) ? entryOf(a) : [elementOf(a), INT];
}

/** The columns that a generator gives; undefined if they are not known. */
export function generatedBy(
  name: string,
  operands: readonly Column[],
  types: readonly DataType[],
): StructField[] | undefined {
  const [type = UNKNOWN] = types;
  if (name === "json_tuple") return types.slice(1).map((_, at) => ({ name: `c${String(at)}`, type: STRING }));
  if (name === "stack") {
    const rows = operands[0]?.kind === "constant" ? Number(operands[0].value) : NaN;
    const width = Math.ceil((types.length - 1) / rows);
    const typeAt = (at: number): DataType =>
      types.find(({ kind }, index) => index > 0 && (index - 1) % width === at && kind !== "void") ?? UNKNOWN;
    return rows >= 1
      ? Array.from({ length: width }, (_, at) => ({ name: `col${String(at)}`, type: typeAt(at) }))
      : undefined;
  }
  const inner = elementOf(type);
  if (name.startsWith("inline")) return inner.kind === "struct" && !inner.open ? [...inner.fields] : undefined;
  if (!/^(pos)?explode/.test(name) || (type.kind !== "array" && type.kind !== "map")) return undefined;
  const own =
    type.kind === "map"
      ? [
          { name: "key", type: type.key },
          { name: "value", type: type.value },
        ]
      : [{ name: "col", type: inner }];
  return name.startsWith("pos") ? [{ name: "pos", type: INT }, ...own] : own;
}
