import type { Import } from "../frontends/ir";
import type { Dialect } from "./dialect";
import type { Machine } from "./machine";
import type { Scope } from "./scope";
import { libraryMember, unknown, type Value } from "./values";

function once(compute: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    if (!value) {
      // A cycle of imports finds this until the real value is there.
      value = unknown();
      value = compute();
    }
    return value;
  };
}

/** In Python, what a wildcard brings in from a library takes the place of what the file had imported or defined. */
function replaceEarlier(m: Machine, scope: Scope, imported: () => Value): void {
  for (const [name, variable] of scope.variables) {
    const { load } = variable;
    variable.load = (): void => {
      const owner = imported();
      if (owner.kind === "library" && m.model.exports(owner.path, name)) variable.value = libraryMember(owner, name);
      else variable.load = load;
    };
  }
}

/** Nothing is looked for until an imported name is used. */
export function runImport(m: Machine, node: Import): void {
  const { scope } = m.at;
  const document = m.currentDocument;
  const { dialect } = m;
  for (const name of node.names) {
    if (node.level === 0) m.model.notice({ kind: "imported", document, path: name.path.join(".") });
    const value = once(() => dialect.importTarget(m, node, name, { scope, document }));
    if (name.as === undefined) {
      scope.wildcards.push((wanted) => fromWildcard(m, dialect, value(), wanted));
      if (!dialect.declaresVariables) replaceEarlier(m, scope, value);
      continue;
    }
    const variable = scope.own(name.as);
    variable.value = undefined;
    variable.load = (): void => {
      variable.value = value();
    };
  }
}

/** What a wildcard import of `owner` makes of `name`. */
export function fromWildcard(m: Machine, dialect: Dialect, owner: Value, name: string): Value | undefined {
  if (owner.kind === "library") {
    const exported = m.model.exports(owner.path, name);
    if (exported) return libraryMember(owner, name);
    const member = exported === false ? undefined : dialect.staticMember(m, owner, name);
    return member?.kind === "library" ? undefined : member;
  }
  if (m.resolving.has(owner)) return undefined;
  m.resolving.add(owner);
  try {
    return dialect.staticMember(m, owner, name);
  } finally {
    m.resolving.delete(owner);
  }
}
