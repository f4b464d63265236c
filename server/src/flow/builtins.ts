import { ancestry } from "./classes";
import { elementOf, fold, listOf, mapOver, mappingOf } from "./collections";
import { escape } from "./graph";
import type { Machine } from "./machine";
import { getMember } from "./members";
import { isOpenEnded } from "./open-ended";
import { valueOf } from "./scope";
import { sparkName } from "./spark/library";
import { noteUse } from "./spark/results";
import { concatenate, plainString } from "./strings";
import {
  derivedFrom,
  entry,
  list,
  longest,
  numberOf,
  positional,
  someOf,
  textOf,
  unknown,
  type Invocation,
  type Value,
} from "./values";

const SCALA_LISTS =
  /^(scala\.collection\.(\w+\.)?|mutable\.)?(Seq|List|Array|Vector|Set|IndexedSeq|ListBuffer|ArrayBuffer)(\.empty)?$/;
const MAX_RANGE = 64;

const PYTHON_TYPES: Readonly<Record<string, Value["kind"]>> = { str: "string", dict: "mapping" };

/** Decides `isinstance` where the answer is certain, so that a helper's arm for pandas is not run on Spark's frames. */
function isInstance(m: Machine, value: Value, type: Value): boolean | undefined {
  if (type.kind === "list") {
    const answers = type.items.map((each) => (each.kind === "list" ? undefined : isInstance(m, value, each)));
    return answers.includes(true) ? true : answers.includes(undefined) ? undefined : false;
  }
  if (value.kind === "instance")
    return type.kind === "class" && ancestry(m, value.type).includes(type) ? true : undefined;
  const certain = value.kind === "frame" || value.kind === "string" || (value.kind === "column" && !value.assumed);
  if (!certain) return undefined;
  if (type.kind === "class") return false;
  if (type.kind !== "library") return undefined;
  const name = sparkName(type.path);
  if (value.kind === "frame" && name !== undefined)
    return name === (value.face === "dynamic" ? "DynamicFrame" : value.step.rdd ? "RDD" : "DataFrame");
  if (name !== undefined) return value.kind === "column" && name === "Column";
  const kind = entry(PYTHON_TYPES, type.path);
  if (kind) return kind === value.kind;
  return /^(list|tuple|int|float|(pandas|polars|numpy)\..*)$/.test(type.path) ? false : undefined;
}

function superOf(m: Machine): Value {
  const scope = m.at.scope.chain().find((each) => each.function?.owner);
  const self = valueOf(scope?.get(scope.function?.node.parameterLists[0]?.[0]?.name ?? ""));
  return self?.kind === "instance" ? { ...self, after: scope?.function?.owner } : unknown();
}

function range(values: readonly Value[]): Value {
  const numbers = values.map(numberOf);
  const [from, to] = numbers.length === 1 ? [0, numbers[0]] : numbers;
  const length = from === undefined || to === undefined ? Infinity : Math.max(to - from, 0);
  if (numbers.length > 2) return { ...list([], true), strided: Math.abs(numbers[2] ?? Infinity) > 1 };
  return length > MAX_RANGE ? list([], true) : list(Array.from({ length }, () => unknown()));
}

/** The parts of the standard libraries that carry frames, rows or constants. */
export function builtin(m: Machine, path: string, call: Invocation): Value | undefined {
  const { site } = call;
  const args = positional(call);
  const values = args.map((arg) => arg.value);
  const [first, second, third] = values;
  const spread = args.some((arg) => arg.spread);
  if (m.language === "scala") {
    if (SCALA_LISTS.test(path)) return listOf(values, spread || /Buffer|mutable/.test(path));
    if (/^(mutable\.)?Map$/.test(path)) return mappingOf(values, spread || path !== "Map");
    if (first?.kind === "frame" && (path === "Some" || path === "Option")) return { ...list([first], true), atMost: 1 };
    if (first && /^(scala\.util\.)?(Try|Some|Option|Future|scala\.concurrent\.Future)$/.test(path)) escape(first, true);
    return undefined;
  }
  if (path === "super") return superOf(m);
  if (path === "dict" && !first) {
    return {
      kind: "mapping",
      entries: call.args.map((arg) => [plainString(arg.name ?? ""), arg.value]),
      open: call.args.some((arg) => arg.spread),
    };
  }
  if (!first) return /^(list|set)$/.test(path) ? list([]) : undefined;
  switch (path) {
    case "len":
      if (args[0]) noteUse(first, args[0].site.node, { kind: "length", site });
      return unknown();
    case "list":
    case "tuple":
      return first.kind === "list" ? { ...first, items: [...first.items] } : derivedFrom(first);
    case "set":
    case "sorted":
    case "reversed":
      return first.kind === "list" ? someOf(first) : derivedFrom(first);
    case "dict":
    case "json.loads":
    case "pandas.DataFrame":
    case "pandas.concat":
    case "pandas.json_normalize":
      return derivedFrom(first);
    case "str":
      return first.kind === "frame" ? unknown() : concatenate([first]);
    case "int":
      return /^\d+$/.test(textOf(first) ?? String(numberOf(first)))
        ? { kind: "scalar", value: Number(textOf(first) ?? numberOf(first)) }
        : derivedFrom(first);
    case "range":
      return range(values);
    case "enumerate":
    case "zip": {
      const items = (path === "zip" ? values : [list([], true), first]).map((each) => elementOf(m, each, site));
      const exact = first.kind === "list" && !first.open;
      return exact
        ? list(first.items.map(() => list(items)))
        : {
            ...listOf([listOf(items, false)], true),
            atMost: longest(first),
            madeOf: isOpenEnded(first) ? undefined : "constants",
          };
    }
    case "map":
      return second && mapOver(m, site, second, first);
    case "functools.reduce":
    case "reduce":
      return second && fold(m, site, second, third, first);
    case "functools.partial":
      return first.kind === "function" ? { ...first, given: [...first.given, ...call.args.slice(1)] } : undefined;
    case "isinstance": {
      const answer = second && isInstance(m, first, second);
      return answer === undefined ? unknown() : { kind: "scalar", value: answer };
    }
    case "getattr": {
      const name = textOf(second);
      return name !== undefined && first.kind === "instance" ? getMember(m, first, name, site) : undefined;
    }
    case "typing.cast":
      return second;
    case "textwrap.dedent":
    case "inspect.cleandoc":
    case "tqdm.tqdm":
    case "tqdm.auto.tqdm":
      return first;
    case "os.path.join":
      return concatenate(values.flatMap((value, index) => (index > 0 ? [plainString("/"), value] : [value])));
    default:
      return undefined;
  }
}
