import { statementsIn } from "../../frontends/children";
import type { ClassNode, Node } from "../../frontends/ir";
import { outermostStatement, rootKey, type Site } from "../../places/site";
import { annotated } from "../annotations";
import { atDefinition, entryPoints, newInstance } from "../classes";
import { namesBoundBy } from "../declarations";
import { defineFunction, hasDecorator, invoke, isPlainMethod, register } from "../functions";
import type { Machine } from "../machine";
import { Scope, valueOf } from "../scope";
import { runStatement } from "../statements";
import { escape } from "../unseen";
import { anyArguments, unknown, type Func, type Instance, type Invocation, type Template, type Value } from "../values";

export function declareClass(m: Machine, node: ClassNode): Template {
  const { scope, origin } = m.at;
  const template: Template = { kind: "class", scope, origin, node };
  Object.assign(scope.own(node.name), { value: template, load: undefined });
  const members = new Scope(template.scope);
  members.shared = true;
  members.asked = template.scope.asked;
  template.members = members;
  const define = (member: Node): void => {
    for (const each of statementsIn(member)) {
      m.at.statement = {
        node: each,
        origin,
        siblings: node.body,
        parent: undefined,
        block: template,
        yieldsValue: false,
      };
      if (each.kind === "function") defineFunction(m, each, template);
      else if (each.kind !== "bind" || each.value) runStatement(m, m.at.statement);
    }
  };
  m.elsewhere({ scope: members }, () => {
    for (const member of node.body) {
      if (member.kind !== "unread" || !isPlainMethod(member)) define(member);
      else
        members.own(member.name).load = () =>
          m.elsewhere({ scope: members, origin, journal: undefined }, () => define(member));
    }
  });
  register(m, node.decorators ?? [], template);
  return template;
}

function basesOf(m: Machine, template: Template): readonly Value[] {
  const { node } = template;
  if (!template.bases && node) {
    template.bases = [];
    template.bases = atDefinition(m, template, node, template.scope, () =>
      node.bases.map((base) => m.evaluate(base.kind === "index" ? base.object : base)),
    );
  }
  return template.bases ?? [];
}

/** A Python class and the project's classes above it, nearest first. */
export function ancestry(m: Machine, template: Template): Template[] {
  const classes = [template];
  for (const each of classes)
    for (const base of basesOf(m, each)) if (base.kind === "class" && !classes.includes(base)) classes.push(base);
  return classes;
}

/** The annotated fields of a Python class, as a dataclass takes them. */
function declaredFields(m: Machine, template: Template): { name: string; type: string; owner: Template; node: Node }[] {
  const fields: ReturnType<typeof declaredFields> = [];
  for (const owner of ancestry(m, template).reverse())
    for (const member of owner.node?.body ?? [])
      if (member.kind === "bind" && member.type !== undefined && member.target.kind === "name")
        fields.push({ name: member.target.name, type: member.type, owner, node: member.target });
  return fields;
}

/** A Python attribute from the class or its bases, with methods bound to `receiver`. */
export function classMember(m: Machine, receiver: Template | Instance, name: string, site: Site): Value | undefined {
  const template = receiver.kind === "class" ? receiver : receiver.type;
  const classes = ancestry(m, template);
  const after = receiver.kind === "instance" && receiver.after ? classes.indexOf(receiver.after) + 1 : 0;
  for (const each of classes.slice(after)) {
    const value = valueOf(each.members?.get(name));
    if (!value) continue;
    if (value.kind !== "function" || hasDecorator(value, /^staticmethod$/)) return value;
    if (hasDecorator(value, /^classmethod$/)) return { ...value, given: [{ value: template, site }] };
    if (receiver.kind === "class") return value;
    const bound: Func = {
      ...value,
      given: [{ value: receiver.after ? { ...receiver, after: undefined } : receiver, site }],
    };
    return hasDecorator(value, /property$/) ? invoke(m, bound, { name, site, args: [] }) : bound;
  }
  return undefined;
}

export function initializeObject(m: Machine, instance: Instance, call: Invocation): void {
  const init = classMember(m, instance, "__init__", call.site);
  const open = call.args.some((arg) => arg.spread);
  const classes = ancestry(m, instance.type);
  // A decorator, or a base class of a library, can make a constructor that takes the fields.
  const isPlain = (base: Value): boolean =>
    base.kind === "class" || (base.kind === "library" && /^(object|abc\.ABC)$/.test(base.path));
  const mayBeGiven =
    open && !init && classes.some((each) => each.node?.decorators?.length || !basesOf(m, each).every(isPlain));
  const given = call.args.filter((arg) => arg.name === undefined && !arg.spread);
  for (const [index, { name, type, owner, node }] of declaredFields(m, instance.type).entries()) {
    const value = init ? undefined : (call.args.find((arg) => arg.name === name) ?? given[index])?.value;
    const variable = instance.fields.own(name);
    if (value && value.kind !== "unknown") variable.value = value;
    else if (owner.node && (value || mayBeGiven || !classes.some(({ members }) => members?.get(name)))) {
      const definition = owner.node;
      variable.load = (): void => {
        variable.value = atDefinition(m, owner, definition, owner.scope, () =>
          annotated(m, value ?? unknown(name), type, m.site(node)),
        );
      };
    }
  }
  if (init?.kind === "function") invoke(m, init, call);
  else for (const arg of call.args) escape(m, arg.value, true);
}

export function methodsOfClass(m: Machine, template: Template, node: ClassNode): Func[] {
  const { origin } = template;
  const statement = outermostStatement(origin, node);
  const site = { node, origin, statement };
  const instance = newInstance(template);
  const init = node.body.find((member) => member.kind === "function" && member.name === "__init__");
  m.elsewhere({ origin, statement, timing: { root: rootKey(origin, init ?? node) } }, () => {
    initializeObject(m, instance, { name: "", site, args: anyArguments(site) });
  });
  m.model.notice({ kind: "ended", self: instance, scope: template.scope });
  const bases = ancestry(m, template).slice(1);
  // Which methods are entry points depends on the code of all of them.
  for (const { node: base, members } of bases)
    for (const name of base?.body.flatMap(namesBoundBy) ?? []) members?.asked?.add(name);
  const names = entryPoints(
    node,
    bases.flatMap((base) => base.node ?? []),
  );
  const inherited = names.flatMap((name) => {
    const func = bases.map(({ members }) => valueOf(members?.get(name))).find(Boolean);
    return func?.kind === "function" && !hasDecorator(func, /^(static|class)method$/)
      ? { ...func, given: [{ value: instance, site }] }
      : [];
  });
  const own = node.body.flatMap((member) => {
    const func = member.kind === "function" ? m.defined.get(member) : undefined;
    if (!func || hasDecorator(func, /^staticmethod$/)) return func ?? [];
    return { ...func, given: [{ value: hasDecorator(func, /^classmethod$/) ? template : instance, site }] };
  });
  return [...inherited, ...own];
}
