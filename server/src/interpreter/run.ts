import { namesUsedBy } from "../frontends/children";
import type { Node, Program } from "../frontends/ir";
import { originOf, outermostStatement, rootKey } from "../places/site";
import { callValue } from "./calls";
import { evaluate } from "./evaluate";
import { runAlone } from "./functions";
import type { Core, Machine } from "./machine";
import { PYTHON } from "./python";
import { SCALA } from "./scala";
import type { Scope } from "./scope";
import { SQL } from "./sql";
import type { Func } from "./values";

export const CORE: Core = { evaluate, call: callValue, dialects: { python: PYTHON, scala: SCALA, sql: SQL } };

/** Runs one of the checked file's programs in `scope`. `offset` is where its positions begin in the file. */
export function runProgram(m: Machine, program: Program, scope: Scope, offset: number): void {
  const origin = originOf(m.document, program.language, offset);
  m.depart();
  Object.assign(m.at, { scope, origin, statement: outermostStatement(origin, program.body) });
  if (!m.document.notebook) m.modules.set(m.document.path, scope);
  m.dialect.runProgram(m, program);
}

function flush(m: Machine): void {
  for (let work = m.deferred.shift(); work; work = m.deferred.shift()) work();
}

function namesMentioned(m: Machine): Set<string> {
  const all = new Set<string>();
  for (const { body } of m.host.programs(m.document))
    for (const statement of body.body) for (const name of namesUsedBy(statement)) all.add(name);
  return all;
}

/** Runs what the top level did not call. Callers go first, so that their callees are seen with real arguments. */
export function runTheRest(m: Machine): void {
  m.model.notice({ kind: "ended" });
  flush(m);
  let mentioned: ReadonlySet<string> | undefined;
  const methods = new Map<Node, Func>();
  const done = new Set<Node>();
  for (;;) {
    for (const [node, template] of m.classes) {
      if (done.has(node)) continue;
      done.add(node);
      for (const method of m.dialectOf(template.origin.language).methodsOf(m, template, node)) {
        if (node.body.includes(method.node)) methods.set(method.node, method);
        // A base class runs its subclass's steps, though nothing in the project may start it.
        else if (node.body.some((step) => step.kind === "function" && !m.entered.has(step)))
          runAlone(m, method, rootKey(template.origin, node));
      }
      flush(m);
    }
    const waiting = [...m.defined.values()]
      .filter(({ node }) => !done.has(node))
      .map((func) => methods.get(func.node) ?? func);
    if (waiting.length === 0) return;
    const isDue = ({ node }: Func): boolean => !m.entered.has(node) || m.partlyRun.has(node);
    const isCalled = ({ node }: Func): number =>
      Number(node.name === undefined || (mentioned ??= namesMentioned(m)).has(node.name));
    if (waiting.some(isDue)) waiting.sort((a, b) => isCalled(a) - isCalled(b));
    for (const func of waiting) {
      done.add(func.node);
      if (isDue(func)) runAlone(m, func);
      flush(m);
    }
  }
}
