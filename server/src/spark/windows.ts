import { partsOf, type Column } from "../columns/column";
import type { Step } from "../plan/steps";
import type { Driver } from "./driver";
import { addStep } from "./steps";

/** Spark computes windows in a step of their own, before the step that uses them. */
export function withWindows(m: Driver, input: Step, columns: readonly Column[]): Step {
  const windows = partsOf(...columns).filter((part) => part.kind === "windowed");
  return windows[0] ? addStep(m, "window", { name: "over", site: windows[0].site }, [input], { windows }) : input;
}
