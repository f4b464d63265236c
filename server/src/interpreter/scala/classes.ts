import type { ClassNode, Node } from "../../frontends/ir";
import { outermostStatement, rootKey } from "../../places/site";
import { interned, remembering } from "../../source/strings";
import { bindParameters, evaluateArguments } from "../arguments";
import { atDefinition, entryPoints, newInstance } from "../classes";
import { declareLazily, type ClassBody } from "../declarations";
import type { Machine } from "../machine";
import { fieldOf, Scope } from "../scope";
import { anyArguments, type Func, type Given, type Instance, type Template, type Value } from "../values";

/** Marks the implicit class that offers a method, among a scope's variables. */
export const extensionKey = remembering((method) => interned(`extension:${method}`));

/** Declares the members of a Scala class and its bases on `instance`, and gives their bodies, bases first. */
export function layOut(
  m: Machine,
  instance: Instance,
  template: Template,
  node: ClassNode,
  args: readonly Given[],
  seen: Set<ClassNode>,
): ClassBody[] {
  if (seen.has(node)) return [];
  seen.add(node);
  const scope = new Scope(template.scope, instance.fields);
  scope.self = instance;
  // An application's own values live and die with it.
  scope.shared = !(node.flavour === "object" && isApplication(node)) && node.flavour !== "implicit";
  if (template.object && template.object !== node) scope.wildcards.push((name) => memberOfObject(m, template, name));
  return atDefinition(m, template, node, scope, () => {
    bindParameters(m, node.parameters, args);
    const bodies = node.bases.flatMap((base) => {
      const parent = m.evaluate(base.kind === "call" ? base.callee : base);
      const passed = base.kind === "call" ? evaluateArguments(m, base.arguments) : [];
      return parent.kind === "class" && parent.node ? layOut(m, instance, parent, parent.node, passed, seen) : [];
    });
    const { runAll } = declareLazily(m, node.body, instance);
    return [...bodies, { runAll, node }];
  });
}

function isApplication(node: ClassNode): boolean {
  return (
    node.bases.some((base) => base.kind === "name" && base.name === "App") ||
    node.body.some((member) => member.kind === "function" && member.name === "main")
  );
}

/** A Scala object. Its members are evaluated when they are first used. */
export function singletonOf(m: Machine, template: Template): Instance | undefined {
  if (template.object && !template.singleton) {
    template.singleton = newInstance(template);
    m.bodies.set(
      template.singleton,
      m.elsewhere({ journal: undefined }, () =>
        template.object && template.singleton
          ? layOut(m, template.singleton, template, template.object, [], new Set())
          : [],
      ),
    );
  }
  return template.singleton;
}

export function memberOfObject(m: Machine, template: Template, name: string): Value | undefined {
  const singleton = singletonOf(m, template);
  return singleton && fieldOf(singleton, name);
}

/** A class and the object of the same name are one value. */
export function declareCompanion(m: Machine, node: ClassNode): Template {
  const { scope, origin } = m.at;
  const variable = scope.own(node.name);
  const existing = variable.value?.kind === "class" && variable.value.scope === scope ? variable.value : undefined;
  const template: Template = existing ?? { kind: "class", scope, origin };
  if (template.node === node || template.object === node) return template;
  if (node.flavour === "object") template.object = node;
  else template.node = node;
  variable.value = template;
  variable.load = undefined;
  for (const member of node.flavour === "implicit" ? node.body : [])
    if (member.kind === "function" && member.name) scope.own(extensionKey(member.name)).value = template;
  return template;
}

export function methodsOfTemplate(m: Machine, template: Template, node: ClassNode): Func[] {
  const { origin } = template;
  const statement = outermostStatement(origin, node);
  const site = { node, origin, statement };
  const isObject = node.flavour === "object";
  return m.elsewhere({ origin, statement, timing: { root: isObject ? undefined : rootKey(origin, node) } }, () => {
    const instance = (isObject ? singletonOf(m, template) : undefined) ?? newInstance(template);
    const bodies = m.bodies.get(instance) ?? layOut(m, instance, template, node, anyArguments(site), new Set());
    // An object also runs the statements of its bases, as one that extends `App` through a trait does.
    for (const body of isObject ? bodies : bodies.slice(-1)) body.runAll();
    const names = entryPoints(
      node,
      bodies.slice(0, -1).map((body) => body.node),
    );
    const inherited = names.map((name) => fieldOf(instance, name)).filter((value) => value?.kind === "function");
    m.model.notice({ kind: "ended", self: isApplication(node) ? undefined : instance });
    const functions = [...instance.fields.variables.values()].flatMap(({ value }) =>
      value?.kind === "function" ? [value, ...(value.overloads ?? [])] : [],
    );
    const byNode = new Map<Node, Func>(functions.map((func) => [func.node, func]));
    return [...inherited, ...node.body.flatMap((member) => byNode.get(member) ?? [])];
  });
}
