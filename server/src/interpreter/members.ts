import type { Site } from "../places/site";
import { listMethod, mappingMethod } from "./collections";
import type { Machine } from "./machine";
import { forAny } from "./paths";
import { stringMethod } from "./strings";
import { opaqueCall } from "./unseen";
import {
  derivedFrom,
  isNull,
  mayChange,
  unknown,
  type Instance,
  type Invocation,
  type Unknown,
  type Value,
} from "./values";

/** A field that no code we have seen sets, or that is still `None`. It stays one value from use to use. */
function unsetField(instance: Instance, name: string): Value {
  const variable = instance.fields.own(name);
  return (variable.value ??= unknown(name));
}

function unknownMember(owner: Unknown, name: string): Value {
  let member = owner.members?.get(name);
  if (!member) {
    member = derivedFrom(owner);
    member.hint = name === "getPath" || name === "toString" ? owner.hint : name;
    member.owner = owner;
    (owner.members ??= new Map()).set(name, member);
  }
  return member;
}

/** Code that uses a member of `None` expects something else to have been put there by then. Only its name tells what. */
function inUse(value: Value, { node }: Site): Value {
  if (!isNull(value)) return value;
  const member = node.kind === "call" ? node.callee : node;
  const named = member.kind === "member" ? member.object : undefined;
  return unknown(named?.kind === "name" || named?.kind === "member" ? named.name : undefined);
}

/** `owner.name`, with no call after it. */
export function getMember(m: Machine, value: Value, name: string, site: Site): Value {
  if (value.kind === "either") return forAny(m, site, value.options, (option) => getMember(m, option, name, site));
  const call = { name, site, args: [] };
  const given = inUse(value, site);
  const owner = given.kind === "unknown" ? m.model.recognize(given, { kind: "member", call }) : given;
  if (hasNamedMembers(owner)) {
    const member = m.dialect.member(m, owner, name, site);
    if (member?.kind === "library") return m.model.member(member, call) ?? member;
    if (member) return m.dialect.named?.(m, member, site) ?? member;
    return owner.kind === "instance" ? unsetField(owner, name) : unknown(name);
  }
  // A method of a list that is kept for later, such as `add = names.append`.
  if (m.dialect.changesInPlace) mayChange(owner);
  return (
    m.dialect.bareMethod?.(m, owner, call) ??
    m.model.member(owner, call) ??
    (owner.kind === "unknown" ? unknownMember(owner, name) : derivedFrom(owner))
  );
}

function hasNamedMembers({ kind }: Value): boolean {
  return kind === "module" || kind === "class" || kind === "instance" || kind === "library";
}

/** `receiver.name(…)`. */
export function callMember(m: Machine, given: Value, call: Invocation): Value {
  const { name, site } = call;
  if (given.kind === "either") return forAny(m, site, given.options, (option) => callMember(m, option, call));
  m.at.closure?.calls.add(name);
  let receiver = inUse(given, site);
  if (receiver.kind === "unknown") receiver = m.model.recognize(receiver, { kind: "method", call });
  const special = m.model.method(receiver, call) ?? m.dialect.method(m, receiver, call);
  if (special) return special;
  if (receiver.kind === "string") return stringMethod(receiver, call);
  if (receiver.kind === "list") return listMethod(m, receiver, call);
  if (receiver.kind === "mapping") return mappingMethod(m, receiver, call);
  const member = hasNamedMembers(receiver) ? m.dialect.member(m, receiver, name, site) : undefined;
  return member ? m.call(member, call) : opaqueCall(m, call, receiver);
}

/** A method that is named, to be called later. */
export function boundMethod(m: Machine, owner: Value, name: string, site: Site): Value {
  return {
    kind: "awaiting",
    finish: (_, call) => callMember(m, owner, { name, site: call?.site ?? site, args: call?.args ?? [] }),
  };
}
