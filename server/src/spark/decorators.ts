import { unknownSchema } from "../columns/schema";
import { descendantsOf } from "../frontends/children";
import type { Node } from "../frontends/ir";
import { evaluateArguments } from "../interpreter/arguments";
import { isInert } from "../interpreter/functions";
import { type Func, type Invocation, lastName, type Value } from "../interpreter/values";
import type { Driver } from "./driver";
import { isSparkFunction } from "./names";
import { PLUGINS } from "./platforms/index";
import { addStep } from "./steps";
import { defineUdf } from "./udfs";
import { column, frame } from "./values";

/** One of the functions in a decorator returns what it has computed, and not only a name or a parameter's result. */
function changesResult({ node }: Func): boolean {
  const nodes = descendantsOf(node);
  const parameters = nodes.flatMap((each) =>
    each.kind === "function" ? each.parameterLists.flat().map(({ name }) => name) : [],
  );
  const passesOn = (value: Node): boolean =>
    value.kind !== "call" ||
    (value.callee.kind === "name" &&
      (parameters.includes(value.callee.name) ||
        nodes.some(
          (each) => each.kind === "function" && value.callee.kind === "name" && each.name === value.callee.name,
        )));
  return nodes.some((each) => each.kind === "jump" && each.value !== undefined && !passesOn(each.value));
}

/** A wrapper is taken to keep the rows, but not their columns or types. */
export function wrapped(m: Driver, result: Value, call: Invocation): Value {
  if (result.kind === "column")
    return column({ kind: "apply", name: call.name, operands: [result.column], site: call.site, custom: true });
  return result.kind === "frame"
    ? frame(addStep(m, "pass", call, [result.step], { role: "library" }, { schema: unknownSchema() }))
    : result;
}

/** Applies the decorators that are Spark's. Those of other libraries are taken to leave the function as it is. */
export function decorate(m: Driver, func: Func): Value {
  let isWrapped = false;
  for (const node of func.node.decorators) {
    if (isInert(node)) continue;
    const decorator = m.evaluate(node.kind === "call" ? node.callee : node);
    const site = m.site(node);
    if (decorator.kind === "awaiting") return decorator.finish(func);
    isWrapped ||= decorator.kind === "function" && changesResult(decorator);
    if (decorator.kind !== "library") continue;
    const name = lastName(decorator.path);
    if (isSparkFunction(decorator.path) && /^(udf|pandas_udf|arrow_udf)$/.test(name)) {
      const args = node.kind === "call" ? evaluateArguments(m, node.arguments) : [];
      return defineUdf(m, { name, site, args }, name === "udf" ? "udf" : "pandas", func);
    }
    for (const plugin of PLUGINS) plugin.decorated?.(m, decorator.path, node, func);
  }
  return isWrapped ? { ...func, wrapped: true } : func;
}
