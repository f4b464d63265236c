/** What is serialized along with a Scala closure. */
import { descendantsOf } from "../../frontends/children";
import type { Bind, ClassNode, Node } from "../../frontends/ir";
import { typeNamed } from "../../interpreter/annotations";
import { atDefinition } from "../../interpreter/classes";
import { namesIn } from "../../interpreter/declarations";
import { valueOf, type Scope } from "../../interpreter/scope";
import type { Func, Instance, Template, Value } from "../../interpreter/values";
import type { Site } from "../../places/site";
import type { Capture } from "../../plan/steps";
import { isOneOf } from "../../source/tags";
import { unserializableClass } from "../data/library-objects";
import type { Driver } from "../driver";
import { freeNames } from "./free-names";

type Held = Omit<Capture, "site">;

/** With one of these, a class decides for itself what is sent. */
const OWN_WRITING = /^write(Replace|Object|External)$/;

/** A class and all those above it; a parent that is not the project's stands as its name, or as "". */
function ancestry(m: Driver, type: Template): (ClassNode | string)[] {
  const parents = new Set<Value>([type]);
  for (const parent of parents) {
    const node = parent.kind === "class" ? parent.node : undefined;
    if (parent.kind !== "class" || !node) continue;
    for (const base of node.bases) {
      const named = base.kind === "call" ? base.callee : base;
      parents.add(atDefinition(m, parent, node, parent.scope, () => m.evaluate(named)));
    }
  }
  return Array.from(parents, (each) =>
    each.kind === "class" ? (each.node ?? "") : each.kind === "library" ? each.path : "",
  );
}

function binds(node: Node, name: string): node is Bind {
  return node.kind === "bind" && namesIn(node.target).includes(name);
}

function isLeftOut({ modifiers = [] }: Bind): boolean {
  return modifiers.includes("lazy") || modifiers.includes("transient");
}

function heldByField(m: Driver, instance: Instance, member: Node, path: string, seen: Set<Value>): Held | undefined {
  if (member.kind !== "bind" || member.target.kind !== "name" || !member.value || isLeftOut(member)) return undefined;
  const variable = instance.fields.get(member.target.name);
  // Running a field that nothing has asked for must not add to the plan, so only one that begins at a class is run.
  let start = member.value;
  while (start.kind === "call" || start.kind === "member" || start.kind === "unary")
    start = start.kind === "call" ? start.callee : start.kind === "member" ? start.object : start.operand;
  const named = start.kind === "name" ? start.name : "";
  const isLibrary = m.elsewhere({ scope: instance.type.scope }, () => typeNamed(m, named))?.kind === "library";
  const value = isLibrary && /^([A-Z]|java$|org$)/.test(named) ? valueOf(variable) : variable?.value;
  return value && heldBy(m, value, `${path}.${member.target.name}`, seen);
}

function heldByObject(m: Driver, instance: Instance, path: string, seen: Set<Value>): Held | undefined {
  const { node, singleton } = instance.type;
  if (singleton === instance || node?.flavour !== "class" || node.name.includes("$")) return undefined;
  const classes = ancestry(m, instance.type);
  const writesItself = (member: Node): boolean => member.kind === "function" && OWN_WRITING.test(member.name ?? "");
  if (classes.some((each) => typeof each !== "string" && each.body.some(writesItself))) return undefined;
  const isSerializable = classes.some((each) =>
    typeof each === "string" ? /(^|\.)Serializable$/.test(each) : each.modifiers?.includes("case"),
  );
  if (isSerializable) return node.body.map((member) => heldByField(m, instance, member, path, seen)).find(Boolean);
  const isOpen = classes.some((each) => typeof each === "string") || node.modifiers !== undefined;
  return isOpen ? undefined : { path, what: node.name };
}

function heldBy(m: Driver, value: Value, path: string, seen: Set<Value>): Held | undefined {
  if (seen.has(value)) return undefined;
  seen.add(value);
  if (value.kind === "instance") return heldByObject(m, value, path, seen);
  if (value.kind === "function") return heldByFunction(m, value, seen);
  if (value.kind === "handle" && value.of === "context") return { path, what: "SparkContext" };
  const what = unserializableClass(value.kind === "library" ? value.path : (m.madeBy.get(value) ?? ""));
  return what === undefined ? undefined : { path, what };
}

/** It is reached through `this`. A class's imports are not, and the compiler copies a `final val` that is a literal. */
function isMember(m: Driver, { type }: Instance, name: string): boolean {
  const declares = (member: Node): boolean =>
    binds(member, name)
      ? !(member.modifiers?.includes("final") && isOneOf(member.value?.kind, "literal", "text"))
      : member.kind === "function" && member.name === name;
  return ancestry(m, type).some(
    (each) =>
      typeof each !== "string" && (each.body.some(declares) || each.parameters.some((given) => given.name === name)),
  );
}

function heldByLocal(m: Driver, func: Func, scope: Scope, name: string, seen: Set<Value>): Held | undefined {
  const { document } = func.origin.locate(func.node);
  // Only a script or a notebook keeps its outermost values in an object that closures capture.
  if (!scope.parent && !document.notebook && /\.scala$/i.test(document.path)) return undefined;
  const value = scope.get(name)?.value;
  const type = scope.function?.node.parameterLists.flat().find((each) => each.name === name)?.type ?? "";
  const declared = value?.kind === "unknown" ? m.elsewhere({ scope }, () => typeNamed(m, type)) : undefined;
  // An object is sent only under another name than its own.
  const object = value?.kind === "class" && value.object?.name !== name ? value.object : undefined;
  const plainObject = object?.bases.length === 0 && !object.modifiers ? { path: name, what: object.name } : undefined;
  const held =
    plainObject ??
    [value, declared?.kind === "library" ? declared : undefined]
      .map((each) => each && heldBy(m, each, name, seen))
      .find(Boolean);
  const around = scope.chain().find((each) => each.function)?.function?.node;
  const code = !held ? [] : around ? [around] : m.host.programs(document).map(({ body }) => body);
  const values = code.flatMap((node) => descendantsOf(node)).filter((node) => binds(node, name));
  return values.some(isLeftOut) || (plainObject && values.length === 0) ? undefined : held;
}

function heldByFunction(m: Driver, func: Func, seen: Set<Value>): (Held & Partial<Pick<Site, "node">>) | undefined {
  const { self } = func.scope;
  if (self && func.node.name !== undefined) return heldBy(m, self, "this", seen);
  const scopes = func.scope.chain();
  for (const node of freeNames(func.node)) {
    const { name } = node;
    const scope = scopes.find((each) => (name === "this" ? each.self : each.variables.has(name)));
    const held = !scope?.self
      ? scope && heldByLocal(m, func, scope, name, seen)
      : name === "this" || isMember(m, scope.self, name)
        ? heldBy(m, scope.self, "this", seen)
        : undefined;
    if (held) return { ...held, node };
  }
  return undefined;
}

/** An object that Java cannot serialize, and that goes with a function which is shipped at `site`. */
export function serializedWith(m: Driver, func: Func, site: Site): Capture | undefined {
  const { node, ...held } = heldByFunction(m, func, new Set([func])) ?? {};
  return "path" in held ? { ...held, site: node ? { ...site, node, origin: func.origin } : site } : undefined;
}
