/** A task changes its own copy of the driver's variable, and the driver then reads the original. */
import { descendantsOf } from "../../frontends/children";
import type { Name, Node } from "../../frontends/ir";
import type { Func } from "../../interpreter/values";
import { siteAt, type Site, type Statement } from "../../places/site";
import { isOneOf } from "../../source/tags";
import type { Driver } from "../driver";
import { noteMistake } from "./note";

const GROWS = /^(append|extend|add|update|insert|put|setdefault|addOne)$/;

const isOutsideFunctions = ({ kind }: Node): boolean => kind !== "function" && kind !== "class";

function namesIn(target: Node): string[] {
  return target.kind === "name" ? [target.name] : target.kind === "sequence" ? target.items.flatMap(namesIn) : [];
}

/** The names that a function does not own, where it assigns to them or grows them. */
function changedIn({ node: func, origin }: Func): Name[] {
  const nodes = descendantsOf(func);
  const binds = nodes.filter((node) => node.kind === "bind");
  const outer = binds.flatMap(({ declares, target }) => (declares === "outer" ? namesIn(target) : []));
  const owned = new Set([
    ...nodes.flatMap((node) => (node.kind === "function" ? node.parameterLists.flat().map(({ name }) => name) : [])),
    ...func.parameterLists.flat().map(({ name }) => name),
    ...nodes.flatMap((node) => (node.kind === "loop" && node.target ? namesIn(node.target) : [])),
    ...binds.flatMap(({ declares, target }) =>
      origin.language === "python" || declares === "local"
        ? namesIn(target).filter((name) => !outer.includes(name))
        : [],
    ),
  ]);
  return nodes.flatMap((node) => {
    const assigned = node.kind === "bind" && !node.declares ? node.target : undefined;
    const callee = node.kind === "call" ? node.callee : undefined;
    const grown = callee?.kind === "member" && GROWS.test(callee.name) ? callee.object : undefined;
    const changed = assigned?.kind === "index" ? assigned.object : (assigned ?? grown);
    return changed?.kind === "name" && !owned.has(changed.name) ? changed : [];
  });
}

/** The first use of a name after `site` in the same function, unless that gives it a new value. */
function readAfter(site: Site, name: string): Site | undefined {
  let inner: Node = site.node;
  for (let at: Statement | undefined = site.statement; at?.origin === site.origin; at = at.parent) {
    if (at.node.start > inner.start || at.node.end < inner.end) return undefined;
    for (const statement of at.siblings.filter((each) => each.start >= inner.end && isOutsideFunctions(each))) {
      const nodes = [statement, ...descendantsOf(statement, isOutsideFunctions)];
      const uses = nodes.filter((node) => node.kind === "name" && node.name === name);
      const isTarget = (use: Node): boolean =>
        nodes.some(
          (node) =>
            node.kind === "bind" && node.target === use && !(node.value?.kind === "binary" && node.value.left === use),
        );
      const read = uses.find((use) => !isTarget(use));
      if (uses.length > 0) return read && siteAt(site, read);
    }
    inner = at.node;
  }
  return undefined;
}

/** `func` is shipped to the executors by the call at `site`. */
export function checkDriverVariables(m: Driver, func: Func, site: Site): void {
  const seen = new Set<string>();
  for (const node of m.at.closure ? [] : changedIn(func)) {
    const variable = func.scope.find(node.name);
    // An accumulator is no plain value.
    const isPlain = isOneOf(variable?.value?.kind, "scalar", "string", "list", "mapping");
    if (!isPlain || seen.has(node.name) || m.at.scope.find(node.name) !== variable) continue;
    seen.add(node.name);
    const read = readAfter(site, node.name);
    if (read) noteMistake(m, { name: node.name, site }, { is: "driver-variable", read }, func.origin.locate(node));
  }
}
