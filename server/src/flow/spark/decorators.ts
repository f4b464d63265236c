import type { Node } from "../../frontends/ir";
import { evaluate, evaluateArguments } from "../evaluate";
import { decoratorName, invoke } from "../functions";
import type { Machine } from "../machine";
import { displayText } from "../strings";
import { lastName, type Func, type Value } from "../values";
import { isSparkFunction } from "./library";
import { PIPELINES } from "./platforms";
import { defineUdf } from "./udfs";
import { addSink } from "./writers";

/** Defining a function with this decorator runs nothing. */
export function isInert(decorator: Node): boolean {
  return /^(staticmethod|classmethod|property|abstractmethod)$/.test(decoratorName(decorator));
}

/** Applies the decorators that are Spark's. Any other is taken to leave the function as it is. */
export function decorate(m: Machine, func: Func): Value {
  for (const node of func.node.decorators) {
    if (isInert(node)) continue;
    const decorator = evaluate(m, node.kind === "call" ? node.callee : node);
    const site = m.site(node);
    if (decorator.kind === "awaiting") return decorator.finish(func);
    if (decorator.kind !== "library") continue;
    const name = lastName(decorator.path);
    if (isSparkFunction(decorator.path) && /^(udf|pandas_udf|arrow_udf)$/.test(name)) {
      const args = node.kind === "call" ? evaluateArguments(m, node.arguments) : [];
      return defineUdf(m, { name, site, args }, name === "udf" ? "udf" : "pandas", func);
    }
    if (PIPELINES.test(decorator.path) && /^(table|create_table|materialized_view|append_flow)$/.test(name)) {
      const call = { name, site, args: [] };
      const given =
        node.kind === "call"
          ? node.arguments.find((arg, index) => (arg.name ?? index) === "name" || (arg.name ?? index) === 0)
          : undefined;
      const target = given ? displayText(evaluate(m, given.value)) : func.node.name;
      const place = { ...m.at };
      m.deferred.push(() => {
        m.elsewhere(place, () => {
          const result = invoke(m, func, call);
          if (result.kind === "frame")
            addSink(m, result.step, call, "insert", name === "append_flow" ? undefined : target);
        });
      });
    }
  }
  return func;
}
