import { conjuncts, isApply, isConstant, nameOf } from "../columns/column";
import { columnNamed } from "../columns/schema";
import { isOneOf } from "../source/tags";
import { keepsOrder, upstream } from "./lineage";
import type { Step } from "./steps";

/** The column has one value in all rows: it is set to a constant, or filtered to one. */
export function isFixed(frame: Step, name: string): boolean {
  const value = columnNamed(frame.schema, name)?.value;
  if (value) return isConstant(value);
  return upstream(
    frame,
    (step) => keepsOrder(step) || isOneOf(step.kind, "aggregate", "repartition", "sort", "distinct", "window", "join"),
  ).some(
    (step) =>
      step.kind === "filter" &&
      conjuncts(step.condition).some((term) => {
        const [left, right] = isApply(term, "=") ? term.operands : [];
        return (
          left &&
          right &&
          nameOf(left)?.toLowerCase() === name.toLowerCase() &&
          (isConstant(right) || right.kind === "unreadable")
        );
      }),
  );
}
