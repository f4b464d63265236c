import { statementsIn } from "../../frontends/children";
import { HOLE } from "../../frontends/ir";
import type { Site } from "../../places/site";
import { fold, listMethod, mapOver } from "../collections";
import { isFromNames } from "../conditions";
import { elementOf, listOf, lookUpKey, mappingOf } from "../items";
import type { Machine } from "../machine";
import { boundMethod, getMember } from "../members";
import { merge } from "../merge";
import { valueOf } from "../scope";
import { braceFormat, concatenate, plainString } from "../strings";
import { escape } from "../unseen";
import {
  argument,
  derivedFrom,
  isBox,
  isOwned,
  isRunnable,
  list,
  longest,
  NULL,
  numberOf,
  pickedFrom,
  positional,
  someOf,
  textOf,
  unknown,
  type Invocation,
  type Value,
} from "../values";
import { ancestry } from "./classes";
import { inThread, poolMethod } from "./threads";

const MAX_RANGE = 64;

/** Decides `isinstance` where the answer is certain, so that the arm for one library is not run on another's values. */
function isInstance(m: Machine, value: Value, type: Value): boolean | undefined {
  if (type.kind === "list") {
    const answers = type.items.map((each) => (each.kind === "list" ? undefined : isInstance(m, value, each)));
    return answers.includes(true) ? true : answers.includes(undefined) ? undefined : false;
  }
  if (value.kind === "instance")
    return type.kind === "class" && ancestry(m, value.type).includes(type) ? true : undefined;
  if (!isOwned(value) && value.kind !== "string") return undefined;
  if (type.kind === "class") return value.kind === "string" ? false : m.model.isInstance(value, "dict");
  if (type.kind !== "library") return undefined;
  const answer = m.model.isInstance(value, type.path);
  if (answer !== undefined || value.kind !== "string") return answer;
  return (
    type.path === "str" ||
    (/^(dict|list|tuple|int|float|(pandas|polars|numpy)\..*)$/.test(type.path) ? false : undefined)
  );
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
  if (numbers.length > 2) {
    const stride = numbers[2] ?? NaN;
    const atMost = Math.max(Math.ceil(((to ?? NaN) - (from ?? NaN)) / stride), 0);
    return { ...list([], true), strided: Math.abs(stride) !== 1, atMost: Number.isFinite(atMost) ? atMost : undefined };
  }
  return length > MAX_RANGE
    ? { ...list([], true), atMost: length < Infinity ? length : undefined }
    : list(Array.from({ length }, (_, at): Value => ({ kind: "scalar", value: (from ?? 0) + at })));
}

const ZERO: Value = { kind: "scalar", value: 0 };

/** The tuples of lists whose items are all known. Unless it `cuts`, the first must be as long as the last. */
function zipped(lists: readonly Value[], cuts: boolean): Value | undefined {
  if (!lists.every((each) => each.kind === "list" && !each.open)) return undefined;
  const columns = lists.map((each) => (each.kind === "list" ? each.items : []));
  const length = Math.min(...columns.map((items) => items.length));
  if (!cuts && length < (columns.at(-1)?.length ?? 0)) return undefined;
  return listOf(
    Array.from({ length }, (_, at) =>
      listOf(
        columns.flatMap((items) => items[at] ?? []),
        false,
      ),
    ),
    false,
  );
}

/** `getattr`. A name that is put together at run time can be that of any method which fits its known parts. */
function attribute(m: Machine, owner: Value, named: Value, site: Site): Value | undefined {
  const name = textOf(named);
  if (isOwned(owner)) return boundMethod(m, owner, name ?? HOLE, site);
  if (name !== undefined)
    return isRunnable(owner) || owner.kind === "module" ? getMember(m, owner, name, site) : undefined;
  const template = owner.kind === "instance" ? owner.type : owner.kind === "class" ? owner : undefined;
  const parts = (named.kind === "string" ? named.text : HOLE).split(HOLE);
  const running = m.at.activation.node;
  const fitting = (template ? ancestry(m, template) : [])
    .flatMap(({ node }) => node?.body.flatMap(statementsIn) ?? [])
    .flatMap((member) =>
      member.kind === "function" && member !== running && !member.name?.startsWith("__") ? (member.name ?? []) : [],
    )
    .filter((each) => each.startsWith(parts[0] ?? "") && each.endsWith(parts.at(-1) ?? ""));
  return fitting.length > 0
    ? merge(
        m,
        site,
        [...new Set(fitting)].map((each) => getMember(m, owner, each, site)),
      )
    : undefined;
}

/** The parts of the standard library that carry the model's values, rows or constants. */
export function pythonBuiltin(m: Machine, path: string, call: Invocation): Value | undefined {
  const { site } = call;
  const args = positional(call);
  const values = args.map((arg) => arg.value);
  const [first, second, third] = values;
  if (path === "super") return superOf(m);
  if (path === "dict" && !first) {
    return {
      kind: "mapping",
      entries: call.args.map((arg) => [plainString(arg.name ?? ""), arg.value]),
      open: call.args.some((arg) => arg.spread),
    };
  }
  if (/^(threading\.Thread|multiprocessing\.Process)$/.test(path)) {
    const [target, given] = ["target", "args"].map((name) => argument(call, Infinity, name)?.value);
    return target?.kind === "function" && (!given || given.kind === "list")
      ? inThread(m, target, site, given?.items ?? [])
      : undefined;
  }
  if (!first) return /^(list|set)$/.test(path) ? { ...list([]), madeIn: m.at.timing } : undefined;
  switch (path) {
    case "len":
      return unknown();
    case "list":
    case "tuple":
      return first.kind === "list"
        ? { ...first, items: [...first.items], madeIn: m.at.timing, isTuple: path === "tuple" }
        : derivedFrom(first);
    case "set":
    case "sorted":
    case "reversed":
      return first.kind === "list" ? someOf(first) : derivedFrom(first);
    case "dict":
      return first.kind === "list" && !first.open && call.args.length === 1
        ? mappingOf(first.items, false)
        : derivedFrom(first);
    case "json.loads":
      return derivedFrom(first);
    case "str":
      return m.model.tracks(first) ? unknown() : concatenate([first]);
    case "int":
      return /^\d+$/.test(textOf(first) ?? String(numberOf(first)))
        ? { kind: "scalar", value: Number(textOf(first) ?? numberOf(first)) }
        : derivedFrom(first);
    case "range":
      return range(values);
    case "enumerate":
    case "zip": {
      const known = zipped(
        path === "zip"
          ? values
          : [range([second ?? argument(call, 1, "start")?.value ?? ZERO, { kind: "scalar", value: MAX_RANGE }]), first],
        path === "zip",
      );
      if (known) return known;
      const items = (path === "zip" ? values : [list([], true), first]).map((each) => elementOf(m, each, site));
      const exact = first.kind === "list" && !first.open;
      return exact
        ? list(first.items.map(() => list(items)))
        : {
            ...listOf([listOf(items, false)], true),
            atMost: longest(first),
            madeOf: isFromNames(first) ? "names" : undefined,
            thinned: derivedFrom(first).thinned,
          };
    }
    case "filter":
      return second && isFromNames(second) ? pickedFrom(second) : undefined;
    case "map":
      return second && m.deferring("an iterator", () => mapOver(m, site, second, first));
    case "functools.reduce":
    case "reduce":
      return second && fold(m, site, second, third, first);
    case "functools.partial":
      if (first.kind === "function") return { ...first, given: [...first.given, ...call.args.slice(1)] };
      return {
        kind: "awaiting",
        finish: (_, later = call) => m.call(first, { ...later, args: [...call.args.slice(1), ...later.args] }),
      };
    case "isinstance": {
      const answer = second && isInstance(m, first, second);
      return answer === undefined ? unknown() : { kind: "scalar", value: answer };
    }
    case "getattr":
      return second && attribute(m, first, second, site);
    case "delattr":
    case "setattr": {
      const name = textOf(second);
      if (first.kind !== "instance" || name === undefined) return undefined;
      m.assign(first.fields.own(name), third ?? unknown());
      if (third) escape(m, third, true);
      return NULL;
    }
    case "next":
      return first.kind === "list" ? elementOf(m, first, site) : undefined;
    case "iter":
    case "concurrent.futures.as_completed":
      return first;
    case "collections.defaultdict":
      return {
        kind: "mapping",
        entries: [],
        open: true,
        missing: first.kind === "library" && first.path === "list" ? () => list([]) : undefined,
      };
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

export function pythonMethod(m: Machine, receiver: Value, call: Invocation): Value | undefined {
  const first = positional(call)[0]?.value;
  if (receiver.kind === "string" && call.name === "format") return braceFormat(receiver, call);
  if (receiver.kind === "mapping" && call.name === "get" && first) return lookUpKey(m, receiver, first, call.site);
  if (receiver.kind === "unknown" || receiver.kind === "library") return poolMethod(m, call);
  if (isBox(receiver) && /^(result|get)$/.test(call.name)) return elementOf(m, receiver, call.site);
  if (isBox(receiver) && /^(start|join)$/.test(call.name)) return NULL;
  // Both reorder the list in place.
  return receiver.kind === "list" && call.name === "reverse"
    ? listMethod(m, receiver, { ...call, name: "sort" })
    : undefined;
}
