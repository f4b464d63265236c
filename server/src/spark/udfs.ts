import type { Column } from "../columns/column";
import { STRING, UNKNOWN, type DataType } from "../columns/types";
import { resolve, type Variable } from "../interpreter/scope";
import {
  anyArguments,
  argument,
  lastName,
  positional,
  textOf,
  unknown,
  type Func,
  type Invocation,
  type Value,
} from "../interpreter/values";
import type { Site } from "../places/site";
import { framesOf } from "../places/timing";
import type { Closure, Meaning, UdfStep } from "../plan/steps";
import { pickledWith } from "./captures/python";
import { serializedWith } from "./captures/scala";
import { PLAIN_OBJECT_METHODS, PRINTERS } from "./data/libraries";
import type { Driver } from "./driver";
import { checkDriverVariables } from "./mistakes/driver-variables";
import { certainColumnsOf } from "./operands";
import { scalaType, scalaValueType } from "./scala-types";
import { addStep } from "./steps";
import { typeOfValue } from "./types";
import { failsOnNone } from "./udf-nulls";
import { resultsOf } from "./udf-results";
import { column, type UdfValue } from "./values";

export function newClosure(m: Driver, per: Closure["per"]): Closure {
  return {
    per,
    python: m.api.python,
    depth: framesOf(m.at.timing).length,
    sparkUses: [],
    connections: [],
    libraries: new Set(),
    calls: new Set(),
  };
}

/** Runs a function as the executors would, to see what it does there. Its effects on variables stay there. */
export function runOnExecutor(m: Driver, body: Value | undefined, closure: Closure, site: Site): Closure {
  if (body?.kind === "library") closure.libraries.add(body.path);
  if (body?.kind === "library") closure.calls.add(lastName(body.path));
  else if (body?.kind !== "function") closure.calls.add("?");
  if (body?.kind !== "function") return closure;
  checkDriverVariables(m, body, site);
  closure.capture = (m.api.python ? pickledWith : serializedWith)(m, body, site);
  const journal = new Map<Variable, Value | undefined>();
  const result = m.elsewhere({ closure, journal }, () => m.call(body, { name: "", site, args: anyArguments(site) }));
  closure.givesList = result.kind === "list" && (result.items.length === 1 || result.items.at(-1)?.kind === "list");
  if (m.api.scala) closure.gives = scalaValueType(m, result);
  for (const [variable, before] of journal) variable.value = before;
  return closure;
}

/** On an executor, a call of an object that was made on the driver, such as a model, is a call of its library. */
export function noteCapturedCall(m: Driver, { name, site: { node } }: Invocation): void {
  if (!m.at.closure || node.kind !== "call" || PLAIN_OBJECT_METHODS.has(name) || PRINTERS.has(name)) return;
  const owner = node.callee.kind === "member" ? node.callee.object : node.callee;
  if (
    owner.kind === "name" &&
    !m.at.scope.get(owner.name)?.value &&
    m.at.scope.find(owner.name) &&
    !m.at.scope.find(owner.name)?.parameter
  )
    m.at.closure.libraries.add(`${owner.name}.${name}`);
}

function meaning(m: Driver, value: Value | undefined, depth: number): Meaning {
  const text = textOf(value);
  if (text !== undefined) return { kind: "constant", value: text };
  if (value?.kind === "scalar") return { kind: "constant", value: value.value, fractional: value.fractional };
  if (value?.kind === "library") return value;
  if (value?.kind === "function" && value.given.length === 0)
    return { kind: "function", node: value.node, meaningOf: meanings(m, value) };
  if (depth < 4 && value?.kind === "list" && !value.open)
    return { kind: "list", items: value.items.map((item) => meaning(m, item, depth + 1)) };
  if (depth >= 4 || value?.kind !== "mapping" || value.open) return { kind: "unknown" };
  return {
    kind: "mapping",
    entries: value.entries.map(([key, item]) => [meaning(m, key, depth + 1), meaning(m, item, depth + 1)]),
  };
}

function meanings(m: Driver, func: Func): (name: string) => Meaning {
  return (name) => {
    // A parameter of an enclosing function has other values for other callers.
    if (func.scope.find(name)?.parameter) return { kind: "unknown" };
    return meaning(
      m,
      m.elsewhere({ origin: func.origin }, () => resolve(func.scope, name)) ?? { kind: "library", path: name },
      0,
    );
  };
}

function scalaResult(m: Driver, body: Value): DataType {
  const written = body.kind === "function" ? body.node.returnType : undefined;
  return body.kind !== "function" || written === undefined
    ? UNKNOWN
    : m.elsewhere({ scope: body.scope, origin: body.origin }, () => scalaType(m, written));
}

function addUdf(
  m: Driver,
  call: Invocation,
  runtime: UdfStep["runtime"],
  form: UdfStep["form"],
  body: Value,
  type: Value | undefined,
): UdfValue {
  const { site } = call;
  const closure = newClosure(m, runtime === "pandas" ? "partition" : "row");
  const arrow = argument(call, Infinity, "useArrow")?.value;
  const isPlain = body.kind === "function" && body.given.length === 0;
  const step = addStep(m, "udf", call, [], {
    runtime,
    form,
    call: site.node.kind === "call" ? site.node : undefined,
    arrow: !arrow
      ? undefined
      : arrow.kind !== "scalar"
        ? "unknown"
        : arrow.value === null
          ? undefined
          : arrow.value === true,
    returnType: type
      ? typeOfValue(type)
      : runtime === "jvm"
        ? scalaResult(m, body)
        : runtime === "pandas" || call.args.some((arg) => arg.spread)
          ? UNKNOWN
          : STRING,
    typeSite: call.args.find(({ value }) => value === type)?.site,
    results:
      isPlain && runtime === "python" && body.node.decorators.length <= Number(form === "decorator")
        ? () => resultsOf(body.node, meanings(m, body))
        : undefined,
    mayAggregate: runtime === "pandas" || body.kind !== "function",
    body: isPlain
      ? { node: body.node, site: { ...site, node: body.node, origin: body.origin }, meaningOf: meanings(m, body) }
      : undefined,
    closure,
    calls: [],
    usedAsObject: form === "register",
    failsOnNull:
      isPlain && runtime === "python" && body.node.decorators.length <= Number(form === "decorator")
        ? (position) => failsOnNone(body.node, position, meanings(m, body))
        : undefined,
  });
  const place = { ...m.at };
  let ran = false;
  // Python looks a function's names up when it is shipped, which is at its first use and not here.
  const run = (): void => {
    if (!ran) m.elsewhere(place, () => runOnExecutor(m, body, closure, site));
    ran = true;
  };
  m.deferred.push(run);
  return { kind: "udf", step, run };
}

/** `udf(f, type)`, or with `decorated`, `@udf(type)`. */
export function defineUdf(m: Driver, call: Invocation, kind: "udf" | "pandas", decorated?: Func): Value {
  if (m.at.closure) return unknown();
  const runtime = m.api.scala ? "jvm" : kind === "udf" ? "python" : "pandas";
  const first = argument(call, 0, "f")?.value;
  const typeFirst = decorated !== undefined || !first || first.kind === "type" || first.kind === "string";
  const type = argument(call, typeFirst ? 0 : 1, "returnType")?.value;
  if (decorated) return addUdf(m, call, runtime, "decorator", decorated, type);
  if (!typeFirst) return addUdf(m, call, runtime, "call", first, type);
  // The function comes in a second call, so this one cannot be rewritten by itself.
  return {
    kind: "awaiting",
    finish: (body) =>
      addUdf(
        m,
        call,
        runtime,
        "call",
        body.kind === "function" ? { ...body, given: anyArguments(call.site) } : body,
        type,
      ),
  };
}

export function registerUdf(m: Driver, call: Invocation): Value {
  const body = argument(call, 1, "f")?.value ?? unknown();
  // What we cannot see may be a pandas UDF or a Scala aggregator that is only being given a name.
  // Python takes a return type only with a plain function.
  const isNew =
    body.kind === "function" ||
    (body.kind === "library" && (!body.path.includes(".") || (m.api.python && !/udf|pandas/i.test(body.path)))) ||
    (m.api.python && body.kind === "unknown" && argument(call, 2, "returnType") !== undefined);
  const udf = isNew
    ? addUdf(m, call, m.api.scala ? "jvm" : "python", "register", body, argument(call, 2, "returnType")?.value)
    : body;
  if (udf.kind === "udf") udf.step.usedAsObject = true;
  m.sqlUdfs.set(textOf(positional(call)[0]?.value)?.toLowerCase() ?? "", udf);
  return udf;
}

export function applyUdf(udf: UdfValue, site: Site, operands: readonly Column[]): Column {
  udf.run();
  const result = { kind: "udf", udf: udf.step, operands } as const;
  udf.step.calls.push({ site, column: result, steps: [], types: operands.map(() => UNKNOWN) });
  return result;
}

export function callUdf(m: Driver, udf: UdfValue, call: Invocation): Value {
  return m.at.closure ? unknown() : column(applyUdf(udf, call.site, certainColumnsOf(call.args)));
}
