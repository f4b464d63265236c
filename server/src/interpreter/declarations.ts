import { descendantsOf, statementsIn } from "../frontends/children";
import type { ClassNode, Node } from "../frontends/ir";
import { isOneOf } from "../source/tags";
import type { Dialect } from "./dialect";
import type { Machine } from "./machine";
import { valueOf } from "./scope";
import { runStatement } from "./statements";

/** Statements that are run when a name that they bind is first needed. */
export interface Declarations {
  /** Runs the ones that have not run yet, in order. */
  runAll(): void;
}

export interface ClassBody extends Declarations {
  readonly node: ClassNode;
}

const namesByStatement = new WeakMap<Node, readonly string[]>();

const CHANGES_IN_PLACE = /^(append|extend|update|add|insert|remove|pop|sort|reverse)$/;

/** The name at the start of `a`, `a.b` or `a[b]`. */
function ownerOf(node: Node): string[] {
  let owner = node;
  while (owner.kind === "member" || owner.kind === "index") owner = owner.object;
  return owner.kind === "name" ? [owner.name] : [];
}

function boundBy(node: Node): string[] {
  switch (node.kind) {
    case "function":
    case "unread":
    case "class":
      return node.name === undefined ? [] : [node.name];
    case "bind":
      return node.target.kind === "index" ? namesIn(node.target.object) : namesIn(node.target);
    case "import":
      return node.names.map((name) => name.as ?? "*");
    case "call": {
      // `COLUMNS.append("x")` and `add_audit(COLUMNS)` are part of what `COLUMNS` is.
      const { callee } = node;
      const changed = callee.kind === "member" && CHANGES_IN_PLACE.test(callee.name) ? ownerOf(callee.object) : [];
      const given = callee.kind === "name" ? node.arguments.flatMap(({ value }) => ownerOf(value)) : [];
      return [...changed, ...given.filter((name) => /^[A-Z][A-Z\d_]+$/.test(name))];
    }
    default:
      return [];
  }
}

export function namesBoundBy(statement: Node): readonly string[] {
  let names = namesByStatement.get(statement);
  if (!names) {
    const compound = (node: Node): boolean => isOneOf(node.kind, "block", "branch", "try", "loop", "opaque");
    const nodes = compound(statement) && !isMainGuard(statement) ? descendantsOf(statement, compound) : [statement];
    names = [...new Set(nodes.flatMap(boundBy))];
    namesByStatement.set(statement, names);
  }
  return names;
}

export function isMainGuard(node: Node): boolean {
  const condition = node.kind === "branch" ? node.arms[0]?.condition : undefined;
  return condition?.kind === "binary" && condition.left.kind === "name" && condition.left.name === "__name__";
}

/** What `declareLazily` needs to know of a list of statements. Many files import the same ones. */
interface Layout {
  readonly eager: readonly Node[];
  /** Scala's methods by name, with their overloads. */
  readonly methods: readonly (readonly [string, readonly Node[]])[];
  readonly binders: readonly { readonly name: string; readonly nodes: readonly Node[]; readonly isAbstract: boolean }[];
}

const layouts = new WeakMap<readonly Node[], Layout>();

function layoutOf(siblings: readonly Node[], dialect: Dialect): Layout {
  let layout = layouts.get(siblings);
  if (layout) return layout;
  const eager: Node[] = [];
  const byName = new Map<string, Node[]>();
  const methods = new Map<string, Node[]>();
  for (const node of siblings) {
    const time = dialect.timeToRun(node);
    if (time === "at once") eager.push(node);
    else if (time) {
      const into = time === "on use" ? byName : methods;
      for (const name of namesBoundBy(node)) into.set(name, [...(into.get(name) ?? []), node]);
    }
  }
  const binders = Array.from(byName, ([name, nodes]) => ({
    name,
    nodes,
    isAbstract: nodes.every((node) => node.kind === "bind" && !node.value),
  }));
  layouts.set(siblings, (layout = { eager, methods: [...methods], binders }));
  return layout;
}

/**
 * Declares the statements of an imported module or a Scala class in the current scope. Only what is used gets run,
 * so a file depends on no more of the project than it needs.
 */
export function declareLazily(m: Machine, siblings: readonly Node[], block: object): Declarations {
  const { scope, origin, statement, activation, timing: declared } = m.at;
  const done = new Set<Node>();
  const run = (nodes: readonly Node[], timing = declared): void => {
    const before = m.at;
    for (const node of nodes) {
      if (done.has(node)) continue;
      done.add(node);
      m.at = {
        scope,
        origin,
        statement,
        timing,
        activation,
        journal: undefined,
        closure: undefined,
        jumped: undefined,
      };
      // The shell prints the value of a script's last line.
      const yieldsValue = block === scope && node === siblings.at(-1);
      for (const each of statementsIn(node))
        runStatement(m, { node: each, origin, siblings, parent: undefined, block, yieldsValue });
    }
    m.at = before;
  };
  const { eager, methods, binders } = layoutOf(siblings, m.dialect);
  run(eager);
  const isChecked = m.currentDocument === m.document;
  for (const [name, nodes] of methods) {
    const variable = scope.own(name);
    // A base class's methods of this name come first, to be overridden or overloaded.
    const { load: inherited } = variable;
    variable.load = (): void => {
      inherited?.();
      run(nodes);
    };
    // The checked file's methods are run even if nothing names them.
    if (isChecked) valueOf(variable);
  }
  for (const { name, nodes, isAbstract } of binders) {
    const variable = scope.own(name);
    if (isAbstract && (variable.value ?? variable.load)) continue;
    variable.value = undefined;
    variable.load = (): void => run(nodes);
  }
  return { runAll: () => run(siblings, m.at.timing) };
}

/** The names that a pattern binds. */
export function namesIn(target: Node): string[] {
  if (target.kind === "name") return [target.name];
  if (target.kind === "bind") return namesIn(target.target);
  return (target.kind === "sequence" ? target.items : target.kind === "opaque" ? target.children : []).flatMap(namesIn);
}
