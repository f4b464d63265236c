import { descendantsOf } from "../frontends/children";
import type { Node } from "../frontends/ir";
import { namesIn } from "./bindings";
import { runStatement } from "./evaluate";
import type { Machine } from "./machine";

/** Statements that are run when a name that they bind is first needed. */
export interface Declarations {
  /** Runs the ones that have not run yet, in order. */
  runAll(): void;
}

const namesByStatement = new WeakMap<Node, readonly string[]>();

function boundBy(node: Node): string[] {
  switch (node.kind) {
    case "function":
    case "class":
      return node.name === undefined ? [] : [node.name];
    case "bind":
      return node.target.kind === "index" ? namesIn(node.target.object) : namesIn(node.target);
    case "import":
      return node.names.map((name) => name.as ?? "*");
    case "call":
      // `COLUMNS.append("x")` is part of what `COLUMNS` is.
      return node.callee.kind === "member" && /^(append|extend|update|add)$/.test(node.callee.name)
        ? namesIn(node.callee.object)
        : [];
    default:
      return [];
  }
}

function namesBoundBy(statement: Node): readonly string[] {
  let names = namesByStatement.get(statement);
  if (!names) {
    const compound = (node: Node): boolean => /^(block|branch|try|loop|opaque)$/.test(node.kind);
    const nodes = compound(statement) && !isMainGuard(statement) ? descendantsOf(statement, compound) : [statement];
    names = [...new Set(nodes.flatMap(boundBy))];
    namesByStatement.set(statement, names);
  }
  return names;
}

function isMainGuard(node: Node): boolean {
  const condition = node.kind === "branch" ? node.arms[0]?.condition : undefined;
  return condition?.kind === "binary" && condition.left.kind === "name" && condition.left.name === "__name__";
}

/**
 * Declares the statements of an imported module or a Scala class in the current scope. Only what is used gets run,
 * so a file depends on no more of the project than it needs.
 */
export function declareLazily(m: Machine, siblings: readonly Node[], block: object): Declarations {
  const place = { ...m.at, journal: undefined, closure: undefined };
  const { scope, origin } = place;
  const done = new Set<Node>();
  const run = (node: Node, timing = place.timing): void => {
    if (done.has(node)) return;
    done.add(node);
    m.elsewhere({ ...place, timing }, () => runStatement(m, { node, origin, siblings, block, yieldsValue: false }));
  };
  const binders = new Map<string, Node[]>();
  for (const node of siblings) {
    const names = namesBoundBy(node);
    // Definitions and imports cost next to nothing in Scala, and must be there to be overloaded or found implicitly.
    const eager = origin.language === "scala" ? /^(function|class|import)$/.test(node.kind) : names.includes("*");
    if (eager) run(node);
    else if (origin.language === "python" || (node.kind === "bind" && node.declares)) {
      for (const name of names) binders.set(name, [...(binders.get(name) ?? []), node]);
    }
  }
  for (const [name, nodes] of binders) {
    const variable = scope.own(name);
    const isAbstract = nodes.every((node) => node.kind === "bind" && !node.value);
    if (isAbstract && (variable.value ?? variable.load)) continue;
    variable.value = undefined;
    variable.load = (): void => {
      for (const node of nodes) run(node);
    };
  }
  return {
    runAll(): void {
      for (const node of siblings) run(node, m.at.timing);
    },
  };
}
