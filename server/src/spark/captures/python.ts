/** What is pickled along with a Python function. */
import { ancestry } from "../../interpreter/python/classes";
import { revealed, valueOf } from "../../interpreter/scope";
import type { Func, Instance, Value } from "../../interpreter/values";
import type { Site } from "../../places/site";
import type { Capture } from "../../plan/steps";
import type { Driver } from "../driver";
import { freeNames } from "./free-names";

type Held = Omit<Capture, "site">;

const OWN_PICKLING = ["__getstate__", "__reduce__", "__reduce_ex__"];

function heldByObject(m: Driver, instance: Instance, path: string, seen: Set<Value>): Held | undefined {
  const classes = ancestry(m, instance.type);
  if (classes.some(({ members }) => OWN_PICKLING.some((name) => members?.get(name)))) return undefined;
  // Through `__dict__`, any field can be taken away.
  if (instance.fields.variables.has("__dict__")) return undefined;
  const hasUnseenBase = classes.some(({ bases = [] }) =>
    bases.some((base) => base.kind !== "class" && !(base.kind === "library" && /^(object|abc\.ABC)$/.test(base.path))),
  );
  const found = [...instance.fields.variables].flatMap(([name, variable]) => {
    const value = valueOf(variable);
    const held = value && heldBy(m, value, `${path}.${name}`, seen);
    if (!held) return [];
    const doubt = hasUnseenBase
      ? "a base class may leave it out"
      : value.kind === "frame"
        ? "the field may be set only later"
        : held.doubt;
    return { ...held, doubt };
  });
  return found.find(({ doubt }) => doubt === undefined) ?? found[0];
}

function heldBy(m: Driver, given: Value, path: string, seen: Set<Value>): Held | undefined {
  const value = revealed(given);
  if (value.kind === "handle")
    return value.of === "session" || value.of === "context" ? { path, what: "Spark session" } : undefined;
  // What only its use showed to be a frame can be a broadcast variable.
  if (value.kind === "frame")
    return value.step.method === "parameter" ? undefined : { path, what: value.step.rdd ? "RDD" : "DataFrame" };
  if (seen.has(value)) return undefined;
  seen.add(value);
  if (value.kind === "instance") return heldByObject(m, value, path, seen);
  return value.kind === "function" ? heldByFunction(m, value, seen) : undefined;
}

function heldByFunction(m: Driver, func: Func, seen: Set<Value>): (Held & Partial<Pick<Site, "node">>) | undefined {
  const parameters = func.node.parameterLists[0] ?? [];
  for (const [index, { name, value }] of func.given.entries()) {
    const held = heldBy(m, value, name ?? parameters[index]?.name ?? "self", seen);
    if (held) return { ...held, node: undefined };
  }
  // A function of a module goes by its name, and finds the executor's own copy of that module.
  if (func.node.name !== undefined && !func.scope.function) return undefined;
  for (const node of freeNames(func.node)) {
    const value = func.scope.find(node.name)?.value;
    const held = value && heldBy(m, value, node.name, seen);
    if (held) return { ...held, node };
  }
  return undefined;
}

/** A session or a frame that would be pickled with a function, which is shipped at `site`. */
export function pickledWith(m: Driver, func: Func, site: Site): Capture | undefined {
  const { node, ...held } = heldByFunction(m, func, new Set([func])) ?? {};
  return "path" in held ? { ...held, site: node ? { ...site, node, origin: func.origin } : site } : undefined;
}
