import type { Bind, Node } from "../frontends/ir";
import { annotated } from "./annotations";
import { elementOf, storeInto } from "./collections";
import { hold } from "./custody";
import { evaluate } from "./evaluate";
import { escape } from "./graph";
import { fromWildcard } from "./imports";
import type { Machine } from "./machine";
import { valueOf, type Scope, type Variable } from "./scope";
import { library, NULL, unknown, type Value } from "./values";

export function resolve(m: Machine, start: Scope, name: string): Value | undefined {
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
    const value = valueOf(scope.get(name));
    if (value) return value;
    if (name === "this" && scope.self) return scope.self;
    for (let index = scope.wildcards.length - 1; index >= 0; index--) {
      const owner = scope.wildcards[index]?.();
      const imported = owner && fromWildcard(m, owner, name);
      if (imported) return imported;
    }
    const last = scope.fallback?.(name);
    if (last) return last;
  }
  return undefined;
}

/** A name that nothing defines is a built-in, or comes from code that we cannot see. */
export function lookUp(m: Machine, name: string): Value {
  return resolve(m, m.at.scope, name) ?? library(name);
}

export function bind(m: Machine, node: Bind): Value {
  const { scope } = m.at;
  if (node.declares === "outer") {
    const outer = scope.parent;
    for (const item of node.target.kind === "sequence" ? node.target.items : []) {
      if (item.kind !== "name" || !outer) continue;
      const variable = outer.find(item.name) ?? outer.chain().at(-1)?.own(item.name);
      if (variable) scope.variables.set(item.name, variable);
    }
    return NULL;
  }
  let value = node.value ? evaluate(m, node.value) : unknown();
  if (node.type !== undefined) value = annotated(m, value, node.type, m.site(node.target));
  assignTo(m, node.target, value, node.declares === "local");
  return m.language === "python" ? value : NULL;
}

/** The variable that a name or an object's field stands for. */
export function variableAt(m: Machine, target: Node, declares: boolean): Variable | undefined {
  const { scope } = m.at;
  if (target.kind === "name") {
    return (m.language === "scala" && !declares ? scope.find(target.name) : undefined) ?? scope.own(target.name);
  }
  if (target.kind !== "member") return undefined;
  const owner = evaluate(m, target.object);
  if (owner.kind === "unknown") owner.members?.delete(target.name);
  if (owner.kind === "class") return (owner.members ?? owner.singleton?.fields)?.own(target.name);
  return owner.kind === "instance" ? owner.fields.own(target.name) : undefined;
}

/** Binds a name, a field, an item or a pattern. */
export function assignTo(m: Machine, target: Node, given: Value, declares: boolean): void {
  let value = given;
  switch (target.kind) {
    case "name":
    case "member": {
      const variable = variableAt(m, target, declares);
      if (value.kind === "unknown") value.hint ??= target.name;
      if (value.kind === "frame" && !target.name.includes(":")) {
        value.step.variable ??= target.name;
        m.references?.push({ site: m.site(target), step: value.step });
      }
      const global =
        m.at.activation.node !== undefined &&
        target.kind === "name" &&
        m.language === "python" &&
        m.at.scope.parent?.find(target.name) === variable;
      if (!variable || variable.shared || global) escape(value, true);
      if (!variable || global) hold(m, value);
      // It may be cached only afterwards.
      if (global && value.kind === "frame") value.step.held = true;
      if (variable) m.assign(variable, value);
      return;
    }
    case "index": {
      const owner = evaluate(m, target.object);
      if (owner.kind !== "mapping" && owner.kind !== "list") hold(m, value);
      storeInto(owner, evaluate(m, target.index), value);
      return;
    }
    case "sequence": {
      const exact = value.kind === "list" && !value.open && value.items.length === target.items.length;
      for (const [index, item] of target.items.entries()) {
        const part = exact && value.kind === "list" ? value.items[index] : undefined;
        assignTo(m, item, part ?? elementOf(m, value, m.site(target)), declares);
      }
      return;
    }
    case "bind":
      if (target.type !== undefined) value = annotated(m, value, target.type, m.site(target));
      assignTo(m, target.target, value, declares);
      return;
    case "unary":
      assignTo(m, target.operand, unknown(), declares);
      return;
    default:
      escape(value, true);
      for (const part of target.kind === "opaque" ? target.children : []) assignTo(m, part, unknown(), declares);
  }
}

/** The names that a pattern binds. */
export function namesIn(target: Node): string[] {
  if (target.kind === "name") return [target.name];
  if (target.kind === "bind") return namesIn(target.target);
  return (target.kind === "sequence" ? target.items : target.kind === "opaque" ? target.children : []).flatMap(namesIn);
}
