import type { Bind, Node } from "../frontends/ir";
import { annotated } from "./annotations";
import { elementOf, storeInto } from "./items";
import type { Machine } from "./machine";
import { binary } from "./operators";
import { lookUp, revealed, type Variable } from "./scope";
import { escape } from "./unseen";
import { isOwned, mayChange, NULL, unknown, type Value } from "./values";

function assigned(m: Machine, { target, value }: Bind): Value {
  if (value?.kind !== "binary" || value.left !== target || !m.dialect.changesInPlace)
    return value ? m.evaluate(value) : unknown();
  // Python's `+=` changes a list in place, and so under all of its names.
  const before = m.evaluate(target);
  const after = revealed(binary(m, value, before));
  mayChange(before);
  return after;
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
  let value = assigned(m, node);
  if (node.type !== undefined) value = annotated(m, value, node.type, m.site(node.target));
  assignTo(m, node.target, value, node.declares === "local");
  return m.dialect.blocksAreValues ? NULL : value;
}

/** The variable that a name or an object's field stands for. */
export function variableAt(m: Machine, target: Node, declares: boolean): Variable | undefined {
  const { scope } = m.at;
  if (target.kind === "name") {
    return (m.dialect.declaresVariables && !declares ? scope.find(target.name) : undefined) ?? scope.own(target.name);
  }
  if (target.kind !== "member") return undefined;
  const owner = m.evaluate(target.object);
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
      const owner =
        target.kind === "member" && target.object.kind === "name" ? lookUp(m.at.scope, target.object.name) : undefined;
      if (owner?.kind === "instance" && m.dialect.setField?.(m, owner, target.name, value, m.site(target))) return;
      const variable = variableAt(m, target, declares);
      if (m.at.statement.node.kind === "bind") value = m.model.annotate(value, target);
      if (value.kind === "unknown") value.hint ??= target.name;
      const global =
        m.at.activation.node !== undefined &&
        target.kind === "name" &&
        !m.dialect.declaresVariables &&
        m.at.scope.parent?.find(target.name) === variable;
      if (!variable || variable.shared || global) escape(m, value, true);
      if (!variable || global) m.model.notice({ kind: "stored", value });
      if (isOwned(value)) m.model.notice({ kind: "bound", value, name: target.name, node: target, global });
      if (variable) m.assign(variable, value);
      return;
    }
    case "index": {
      const owner = m.evaluate(target.object);
      if (owner.kind !== "mapping" && owner.kind !== "list") m.model.notice({ kind: "stored", value });
      storeInto(m, owner, m.evaluate(target.index), value);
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
      escape(m, value, true);
      for (const part of target.kind === "opaque" ? target.children : []) assignTo(m, part, unknown(), declares);
  }
}
