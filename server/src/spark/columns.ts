import {
  UNREADABLE,
  type Apply,
  type Column,
  type FrameBound,
  type Variable,
  type WindowSpec,
} from "../columns/column";
import { RESULTS } from "../columns/results";
import { isApiFunction, isSqlFunction, namesColumn, positionOf, sqlNameOf, takesMany } from "../columns/signatures";
import { STRING, UNKNOWN } from "../columns/types";
import { callFunctionValue } from "../interpreter/arguments";
import { escape } from "../interpreter/unseen";
import {
  argument,
  isNull,
  lastName,
  NULL,
  numberOf,
  positional,
  type Func,
  type Given,
  type Invocation,
  type Value,
} from "../interpreter/values";
import type { Site } from "../places/site";
import { entry } from "../source/records";
import { noteFew, noteLookUp } from "./collected-rows";
import { COLUMN_METHODS, COLUMN_OPERATORS } from "./data/methods";
import { words } from "./data/words";
import type { Driver } from "./driver";
import { noteMistake } from "./mistakes/note";
import { allNamed, certainColumnsOf, itemsOf, operand, reference } from "./operands";
import { notePatternOf } from "./patterns";
import { addStep, frameBehind } from "./steps";
import { typeOfValue } from "./types";
import { defineUdf } from "./udfs";
import { column, frame, type ColumnValue } from "./values";

const DEFINE_UDFS = words("udf pandas_udf arrow_udf");
const ALSO_PYTHONS = words("sum min max round abs");
const LITERALS = words("lit typedLit typedlit");

export function addBuckets(m: Driver, call: Invocation, given: Given | undefined): number | undefined {
  const constant =
    given?.value.kind === "column" && given.value.column.kind === "constant" ? given.value.column.value : undefined;
  const count = typeof constant === "number" ? constant : numberOf(given?.value);
  if (given && count !== undefined) addStep(m, "buckets", call, [], { count, countSite: given.site });
  return count;
}

/** The arguments in the order of the function's parameters; undefined for one that is left out. */
function inOrder(call: Invocation): (Given | undefined)[] {
  const args: (Given | undefined)[] = [...positional(call)];
  for (const arg of call.args)
    if (arg.name !== undefined) args[positionOf(call.name, arg.name) ?? args.length] = { ...arg, name: undefined };
  return Array.from(args);
}

function lambda(m: Driver, func: Func, site: Site): Column {
  const parameters = (func.node.parameterLists[0] ?? [])
    .slice(func.given.length)
    .map((): Variable => ({ kind: "variable" }));
  const taken = parameters.filter((_, at) => !func.node.parameterLists[0]?.[func.given.length + at]?.default);
  return { kind: "lambda", parameters, column: operand(callFunctionValue(m, func, site, taken.map(column))) };
}

function application(m: Driver, call: Invocation): Apply {
  const { name, site } = call;
  const operands: Column[] = [];
  let unordered = call.args.some(({ spread }) => spread);
  for (const [position, arg] of inOrder(call).entries()) {
    const value = arg?.value;
    if (value?.kind === "frame") escape(m, value, false);
    const takesNames = namesColumn(name, position, m.api.scala ? "scala" : "python");
    if (!arg || !value) operands.push({ kind: "constant", value: undefined, type: UNKNOWN });
    else if (value.kind === "function") operands.push(lambda(m, value, site));
    else if (value.kind === "list" && (arg.spread || (takesNames && takesMany(name)))) {
      operands.push(...certainColumnsOf([arg]));
      unordered ||= value.open;
    } else if (takesNames && value.kind === "string") operands.push(reference(value));
    else operands.push(arg.spread ? UNREADABLE : operand(value));
    // What we cannot see can be a list of them.
    unordered ||= value?.kind === "unknown" && takesNames && takesMany(name) && call.args.length === 1;
  }
  const called = sqlNameOf({ name, site });
  return { kind: "apply", name, operands, site, unordered, custom: !isSqlFunction(called) && !RESULTS.has(called) };
}

/** A function of `pyspark.sql.functions`. */
export function sparkFunction(m: Driver, call: Invocation): Value {
  const { name, site } = call;
  const first = call.args[0]?.value;
  if (DEFINE_UDFS.has(name)) return defineUdf(m, call, name === "udf" ? "udf" : "pandas");
  if (m.at.closure && m.api.python && isApiFunction(name, "python")) noteMistake(m, call, { is: "on-executor" });
  if (m.at.closure) return { kind: "unknown" };
  // A wildcard import hides Python's own functions of these names, and the code still means Python's.
  if (ALSO_PYTHONS.has(name) && (first?.kind === "list" || first?.kind === "scalar") && m.api.python)
    return { kind: "unknown" };
  if (first && (name === "col" || name === "column")) return column(reference(first, undefined, m.at.timing));
  if (first && LITERALS.has(name)) {
    if (m.at.timing.frame?.kind === "loop" && first.kind === "unknown" && !first.exact) noteFew(first);
    const value = operand(first);
    return column(
      value.kind === "unreadable" && first.kind !== "column"
        ? { kind: "constant", value: undefined, type: UNKNOWN }
        : value,
    );
  }
  if (first && name === "expr") return column(m.sql.column(first, site));
  if (first && name === "broadcast") {
    const input = first.kind === "frame" ? first : frameBehind(m, first, site, false);
    return frame(addStep(m, "hint", call, [input.step], { name: "broadcast" }));
  }
  if (name === "bucket") addBuckets(m, call, argument(call, 0, "numBuckets"));
  const result = application(m, call);
  notePatternOf(m, result);
  return column(result);
}

/** A Python attribute of a column is a field of it, unless it is a method that is not called. */
export function columnProperty(owner: ColumnValue, { name, site }: Invocation): Value {
  if (COLUMN_METHODS.has(name) || entry(COLUMN_OPERATORS, name) || /^(alias|name|over|_.*)$/.test(name))
    return { kind: "unknown" };
  const at = site.node.kind === "member" ? site.origin.locate(site.node.nameSpan) : undefined;
  const operands = [owner.column, { kind: "constant", value: name, type: STRING, at } as const];
  return { ...column({ kind: "apply", name: "getField", operands, site }), assumed: true };
}

function alias(receiver: ColumnValue, call: Invocation): Value {
  const items = itemsOf(positional(call));
  if (items.length === 0) return receiver;
  // Scala takes the column's metadata second.
  const given = items.filter((item, at) => at === 0 || item?.kind !== "unknown");
  const names = given.every((item) => item !== undefined) ? allNamed(given) : undefined;
  const naming = names?.length === 1 ? names[0] : { names };
  return column({ kind: "alias", ...naming, column: receiver.column });
}

export function columnMethod(m: Driver, receiver: ColumnValue, call: Invocation): Value | undefined {
  const { site } = call;
  const values = positional(call).map((arg) => arg.value);
  const [first] = values;
  if (call.name === "alias" || call.name === "as" || call.name === "name") return alias(receiver, call);
  if (call.name === "over") {
    const window =
      first?.kind === "window" ? first.spec : { partitionBy: call.args.length > 0 ? undefined : [], orderBy: [], site };
    return column({ kind: "windowed", column: receiver.column, window, site });
  }
  const name = entry(COLUMN_OPERATORS, call.name) ?? (COLUMN_METHODS.has(call.name) ? call.name : undefined);
  if (name === undefined) return undefined;
  const given = call.args.map((arg) => arg.value);
  if (
    (name === "=" || name === "!=") &&
    call.args[0]?.site.node.kind === "literal" &&
    first?.kind === "scalar" &&
    first.value === null
  ) {
    const { node } = site;
    const side = node.kind === "call" && node.callee.kind === "member" ? m.site(node.callee.object) : undefined;
    addStep(m, "misuse", call, [], { misuse: "null-comparison", operator: name, operand: side });
  }
  if (name === "isin") given.forEach(noteLookUp);
  for (const value of given) if (value.kind === "frame") escape(m, value, false);
  const operands: Column[] = name.endsWith("cast")
    ? [{ kind: "type", type: typeOfValue(given[0]) } as const]
    : given.map(operand);
  // A list is one operand, but a null in it decides what the test gives.
  if (name === "isin" && first?.kind === "list" && !first.open && first.items.some(isNull))
    operands.push(operand(NULL));
  return column({ kind: "apply", name, operands: [receiver.column, ...operands], site });
}

/** Past this, Spark takes a number for no bound at all. */
const UNBOUNDED = 2 ** 62;

function boundOf(value: Value | undefined): FrameBound {
  const number = numberOf(value);
  if (number !== undefined) return number === 0 ? "current" : Math.abs(number) >= UNBOUNDED ? "unbounded" : "offset";
  const name = value?.kind === "library" ? lastName(value.path) : "";
  return name.startsWith("unbounded") ? "unbounded" : name === "currentRow" ? "current" : "unknown";
}

export function windowMethod(spec: WindowSpec | undefined, call: Invocation): Value | undefined {
  const base = spec ?? { partitionBy: [], orderBy: [], site: call.site };
  if (call.name === "partitionBy")
    return { kind: "window", spec: { ...base, partitionBy: certainColumnsOf(call.args) } };
  if (call.name === "orderBy") return { kind: "window", spec: { ...base, orderBy: certainColumnsOf(call.args) } };
  if (call.name !== "rowsBetween" && call.name !== "rangeBetween") return undefined;
  const [from, to] = [boundOf(argument(call, 0, "start")?.value), boundOf(argument(call, 1, "end")?.value)];
  return {
    kind: "window",
    spec: { ...base, frame: { unit: call.name === "rowsBetween" ? "rows" : "range", from, to } },
  };
}
