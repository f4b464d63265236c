import type { Site } from "../places/site";
import { declareLazily } from "./declarations";
import type { Dialect } from "./dialect";
import { invoke } from "./functions";
import { itemAt } from "./items";
import type { Machine } from "./machine";
import { callMember } from "./members";
import { GIVES_ITEMS, scalaBuiltin, scalaMethod } from "./scala/builtins";
import { declareCompanion, layOut, memberOfObject, methodsOfTemplate } from "./scala/classes";
import { scalaMember, scalaStatic, scalaTarget } from "./scala/packages";
import { inNewScope, runStatements } from "./statements";
import type { Invocation, Value } from "./values";

/** A method that takes no arguments is called wherever it is named. */
function callIfReady(m: Machine, value: Value, site: Site): Value {
  if (value.kind === "library") return m.model.member(value, { name: "", site, args: [] }) ?? value;
  if (value.kind !== "function" || value.node.name === undefined) return value;
  const ready = [value, ...(value.overloads ?? [])].find((each) =>
    each.node.parameterLists
      .slice(each.listsUsed)
      .every((parameters) => parameters.every((parameter) => parameter.implicit)),
  );
  return ready ? invoke(m, { ...ready, overloads: undefined }, { name: value.node.name, site, args: [] }) : value;
}

/** Calling what is no function goes to its `apply`: a companion's own, or the index of a collection. */
function apply(m: Machine, callee: Value, call: Invocation): Value | undefined {
  if (callee.kind === "library") return scalaBuiltin(m, callee.path, call);
  if (callee.kind === "class") {
    const { node } = call.site;
    const isNew = node.kind === "call" && node.callee.kind === "unary";
    const own = isNew ? undefined : memberOfObject(m, callee, "apply");
    return own?.kind === "function" && m.at.activation.node !== own.node ? invoke(m, own, call) : undefined;
  }
  const [key, second] = call.args;
  if (!key || second) return undefined;
  const isData = callee.kind === "list" || callee.kind === "mapping" || (callee.kind === "unknown" && callee.taint);
  return (
    m.model.method(callee, { ...call, name: "[]" }) ?? (isData ? itemAt(m, callee, key.value, call.site) : undefined)
  );
}

export const SCALA: Dialect = {
  changesInPlace: false,
  blocksAreValues: true,
  declaresVariables: true,
  hasTruthiness: false,
  hasOverloads: true,
  iteratesPairs: true,
  dividesWhole: true,
  callMethod: "apply",

  runBlock: (m, { body }) =>
    inNewScope(m, () => {
      // Local functions and classes can be used before their definition.
      for (const each of body) if (each.kind === "class" || (each.kind === "function" && each.name)) m.evaluate(each);
      return runStatements(m, body, {}, true);
    }),
  runProgram(m, { body }) {
    if (m.document.notebook) runStatements(m, body.body, m.at.scope, true);
    else declareLazily(m, body.body, m.at.scope).runAll();
  },
  timeToRun(node) {
    if (node.kind === "function" && node.name !== undefined) return "as a method";
    // Classes and imports cost next to nothing, and must be there to be found implicitly.
    if (node.kind === "class" || node.kind === "import") return "at once";
    return node.kind === "bind" && node.declares ? "on use" : undefined;
  },
  inPackages(m, packages, name) {
    for (let index = Math.max(packages.length - 1, 0); index >= 0; index--) {
      const found = scalaMember(m, packages[index] ?? "", name);
      if (found) return found;
    }
    return undefined;
  },
  importTarget: (m, _node, { path }, { scope }) => scalaTarget(m, scope, path),
  staticMember: scalaStatic,
  member: scalaStatic,

  defineClass: declareCompanion,
  initialize(m, instance, { args }) {
    if (instance.type.node) layOut(m, instance, instance.type, instance.type.node, args, new Set());
  },
  methodsOf: methodsOfTemplate,

  argumentsRun(callee) {
    const name = callee.kind === "name" || callee.kind === "member" ? callee.name : "";
    if (name === "Future") return { kind: "deferred", by: "a thread" };
    return /^(Try|intercept|assertThrows|thrownBy)$/.test(name)
      ? { kind: "try", catches: true, probes: true }
      : undefined;
  },
  named: callIfReady,
  bareMethod(m, owner, call) {
    m.at.closure?.calls.add(call.name);
    const shown = owner.kind === "unknown" ? m.model.recognize(owner, { kind: "method", call }) : owner;
    if (shown.kind !== "unknown") return callMember(m, shown, call);
    return GIVES_ITEMS.test(call.name) ? scalaMethod(m, shown, call) : undefined;
  },
  call: apply,
  method: scalaMethod,
};
