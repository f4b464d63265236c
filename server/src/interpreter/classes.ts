import { namesUsedBy, statementsIn } from "../frontends/children";
import type { ClassNode } from "../frontends/ir";
import { outermostStatement, type Site } from "../places/site";
import { namesBoundBy } from "./declarations";
import type { Machine } from "./machine";
import { Scope } from "./scope";
import { anyArguments, type Instance, type Invocation, type Template, type Value } from "./values";

export function defineClass(m: Machine, node: ClassNode): Value {
  const template = m.dialect.defineClass(m, node);
  if (m.currentDocument === m.document && !m.classes.has(node)) m.classes.set(node, template);
  return template;
}

/** Runs `work` where the class was defined. */
export function atDefinition<T>(m: Machine, template: Template, node: ClassNode, scope: Scope, work: () => T): T {
  const { origin } = template;
  return m.elsewhere({ scope, origin, statement: outermostStatement(origin, node, m.at.statement) }, work);
}

export function newInstance(type: Template): Instance {
  const fields = new Scope(type.scope);
  fields.shared = true;
  return { kind: "instance", type, fields };
}

export function construct(m: Machine, template: Template, call: Invocation): Instance {
  const instance = newInstance(template);
  const { node } = template;
  if (!node || m.constructing.has(node)) return instance;
  m.constructing.add(node);
  m.dialectOf(template.origin.language).initialize(m, instance, call);
  m.constructing.delete(node);
  return instance;
}

/** An object of which only the class is known. Its constructor runs when a field is first needed. */
export function anyInstanceOf(m: Machine, template: Template, site: Site): Value | undefined {
  if (!template.node) return undefined;
  const instance = newInstance(template);
  instance.fields.fallback = (): undefined => {
    instance.fields.fallback = undefined;
    m.aside(() => {
      m.dialectOf(template.origin.language).initialize(m, instance, { name: "", site, args: anyArguments(site) });
    });
  };
  return instance;
}

/** Those of a class's inherited methods that lead to its own members, and that no other method calls. */
export function entryPoints(own: ClassNode, bases: readonly ClassNode[]): string[] {
  const defined = new Set(own.body.flatMap(namesBoundBy));
  const declared = new Set(
    bases.flatMap(({ body }) => body).map((node) => (node.kind === "function" || node.kind === "unread") && node.name),
  );
  const leading = new Set([...defined].filter((name) => name !== "__init__" && declared.has(name)));
  if (leading.size === 0) return [];
  const inherited = bases
    .flatMap(({ body }) => body.flatMap(statementsIn))
    .flatMap((node) =>
      node.kind === "function" && node.name && node.body && !defined.has(node.name)
        ? { name: node.name, uses: namesUsedBy(node.body) }
        : [],
    );
  for (const name of leading) for (const method of inherited) if (method.uses.has(name)) leading.add(method.name);
  const ownUses = namesUsedBy(own);
  return [...leading].filter(
    (name) =>
      !defined.has(name) &&
      !name.startsWith("_") &&
      !ownUses.has(name) &&
      !inherited.some((other) => other.name !== name && other.uses.has(name)),
  );
}
