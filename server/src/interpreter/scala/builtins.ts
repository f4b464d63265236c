import type { Site } from "../../places/site";
import { callFunctionValue } from "../arguments";
import { construct } from "../classes";
import { fold, mapOver, PICKS_ITEMS } from "../collections";
import { isFromNames, keepsMost, mostKept } from "../conditions";
import { append, elementOf, listOf, lookUpKey, mappingOf } from "../items";
import type { Machine } from "../machine";
import { callMember, getMember } from "../members";
import { merge } from "../merge";
import { resolve, valueOf } from "../scope";
import { percentFormat } from "../strings";
import { escape } from "../unseen";
import {
  boxed,
  derivedFrom,
  isBox,
  isOwned,
  isRunnable,
  list,
  longest,
  numberOf,
  pickedFrom,
  positional,
  taintOf,
  type Invocation,
  type Value,
} from "../values";
import { extensionKey } from "./classes";

const SCALA_LISTS =
  /^(scala\.collection\.(\w+\.)?|mutable\.)?(Seq|List|Array|Vector|Set|IndexedSeq|ListBuffer|ArrayBuffer)(\.empty)?$/;

/** A method that a Scala implicit class or extension adds. */
function extensionCall(m: Machine, receiver: Value, call: Invocation): Value | undefined {
  const offers = (value: Value | undefined): boolean =>
    value?.kind === "class" &&
    value.node?.flavour === "implicit" &&
    value.node.body.some((member) => member.kind === "function" && member.name === call.name);
  const imported = (): Value | undefined =>
    m.at.scope
      .chain()
      .flatMap((scope) => [...scope.variables].filter(([name, variable]) => /^[A-Z]/.test(name) && !variable.shared))
      .map(([, variable]) => valueOf(variable))
      .find(offers);
  const template = resolve(m.at.scope, extensionKey(call.name)) ?? (m.model.tracks(receiver) ? imported() : undefined);
  if (template?.kind !== "class") return undefined;
  const instance = construct(m, template, { ...call, args: [{ value: receiver, site: call.site }] });
  return call.site.node.kind === "member"
    ? getMember(m, instance, call.name, call.site)
    : callMember(m, instance, call);
}

const BOXES = /^(scala\.(util|concurrent)\.)?(Try|Success|Some|Option|Right|Future(\.successful)?)$/;
/** Only a collection gives these, and no `Option` or future. */
export const GIVES_ITEMS =
  /^(split|to(List|Seq|Array|Vector|Set)|asScala|keys|keySet|distinct|sorted|zipWithIndex|grouped|sliding)$/;

function chained(m: Machine, steps: readonly Value[], site: Site): Value {
  return {
    kind: "awaiting",
    finish: (first) => steps.reduce((value, step) => callFunctionValue(m, step, site, [value]), first),
  };
}

/** The parts of the standard library that carry the model's values, rows or constants. */
export function scalaBuiltin(m: Machine, path: string, call: Invocation): Value | undefined {
  const args = positional(call);
  const values = args.map((arg) => arg.value);
  const [first] = values;
  const spread = args.some((arg) => arg.spread);
  if (SCALA_LISTS.test(path)) return listOf(values, spread || /Buffer|mutable/.test(path));
  if (/^(mutable\.)?Map$/.test(path)) return mappingOf(values, spread || path !== "Map");
  if (!first) return undefined;
  if (/^(scala\.concurrent\.)?Await\.result$/.test(path) && isBox(first)) return elementOf(m, first, call.site);
  if (/^(scala\.concurrent\.)?Future\.sequence$/.test(path) && first.kind === "list")
    return boxed(
      list(
        first.items.flatMap((item) => (isBox(item) ? item.items : item)),
        true,
      ),
    );
  if (path === "Function.chain" && first.kind === "list") return chained(m, first.items, call.site);
  if (!BOXES.test(path)) return undefined;
  if (isOwned(first) || isRunnable(first)) return boxed(first);
  escape(m, first, true);
  return undefined;
}

/** A method of a number, or of a value that may be any collection. */
function unknownMethod(m: Machine, receiver: Value, call: Invocation): Value | undefined {
  const [first] = positional(call);
  if (/^(to|until)$/.test(call.name)) {
    const [from, to] = [numberOf(receiver), numberOf(first?.value)];
    const atMost = from === undefined || to === undefined ? undefined : to - from + Number(call.name === "to");
    return { ...list([], true), atMost };
  }
  if (GIVES_ITEMS.test(call.name) && receiver.kind === "unknown" && !receiver.taint)
    return { ...list([], true), madeOf: receiver.madeOf, thinned: receiver.thinned, hint: receiver.hint };
  const atMost = receiver.kind === "unknown" && receiver.madeOf === "names" ? mostKept(m, call) : undefined;
  if (atMost !== undefined) return { ...list([], true), atMost };
  if (isFromNames(receiver) && PICKS_ITEMS.test(call.name) && !keepsMost(m, call)) return pickedFrom(receiver);
  if (/^(toInt|toLong)$/.test(call.name) && receiver.kind === "scalar")
    return typeof receiver.value === "number"
      ? { kind: "scalar", value: Math.trunc(receiver.value), declared: call.name.slice(2) }
      : receiver;
  if (first?.value.kind === "function" && /^(foreach|map|flatMap)$/.test(call.name)) {
    const isData = taintOf(receiver) !== undefined;
    const mapped = mapOver(m, call.site, receiver, first.value, !isData);
    if (!isData && call.name === "map" && mapped.items.some((item) => m.model.tracks(item))) return mapped;
    if (!isData) escape(m, mapped, call.name !== "foreach");
    return derivedFrom(mapped);
  }
  return first && /^reduce(Left)?$/.test(call.name) ? fold(m, call.site, receiver, undefined, first.value) : undefined;
}

export function scalaMethod(m: Machine, receiver: Value, call: Invocation): Value | undefined {
  const { name, site } = call;
  if (name === "asInstanceOf") return receiver;
  if (isOwned(receiver)) return extensionCall(m, receiver, call);
  const values = call.args.map((arg) => arg.value);
  const [first] = values;
  if (name === "foldLeft" && first)
    return { kind: "awaiting", finish: (combine) => fold(m, site, receiver, first, combine) };
  // An Option's `fold` takes what stands in for no value, and then a function of one.
  if (name === "fold" && first && m.model.tracks(first))
    return {
      kind: "awaiting",
      finish: (each) =>
        each.kind === "function" && each.node.parameterLists[0]?.length === 2
          ? fold(m, site, receiver, first, each)
          : merge(m, site, [...mapOver(m, site, receiver, each, true).items, first]),
    };
  switch (receiver.kind) {
    case "string":
      return name === "format" ? percentFormat(receiver, values) : undefined;
    case "function":
    case "awaiting":
      if (first && (name === "andThen" || name === "compose"))
        return chained(m, name === "andThen" ? [receiver, first] : [first, receiver], site);
      return name === "apply" ? m.call(receiver, call) : undefined;
    case "list":
      if (first && name === "getOrElse" && longest(receiver) === 0) return first;
      if (name === "getOrElse" ? values.length === 1 : name === "get" && receiver.atMost === 1)
        return merge(m, site, [elementOf(m, receiver, site), ...values]);
      if (isBox(receiver) && /^(toOption|toEither|right|recover(With)?|orElse)$/.test(name)) return receiver;
      if (isBox(receiver) && name === "flatMap" && first)
        return boxed(elementOf(m, elementOf(m, mapOver(m, site, receiver, first), site), site));
      if (name === "+") append(m, receiver, values);
      return name === "+" ? receiver : undefined;
    case "mapping":
      if (
        !first ||
        !/^get(OrElse)?$/.test(name) ||
        !receiver.entries.some(([, item]) => isOwned(item) || isRunnable(item))
      )
        return undefined;
      return name === "get"
        ? boxed(lookUpKey(m, receiver, first, site))
        : merge(m, site, [lookUpKey(m, receiver, first, site), ...values.slice(1)]);
    case "unknown":
    case "scalar":
      return unknownMethod(m, receiver, call);
    default:
      return undefined;
  }
}
