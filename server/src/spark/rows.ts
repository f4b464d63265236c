/** The steps that keep a frame's columns, and pick, order or name its rows. */
import type { Column } from "../columns/column";
import { escape } from "../interpreter/unseen";
import { HOLE } from "../frontends/ir";
import type { Step, StepDetails } from "../plan/steps";
import { GLOBAL_VIEWS } from "./catalog";
import type { Driver } from "./driver";
import { addStep, readUnseen, type Called } from "./steps";
import { frame } from "./values";
import { withWindows } from "./windows";

/** SQL's `QUALIFY` computes its windows first, and then filters by them. */
export function addFilter(m: Driver, input: Step, call: Called, condition: Column, allowsWindows = false): Step {
  const windowed = withWindows(m, input, [condition]);
  return addStep(
    m,
    "filter",
    call,
    [allowsWindows ? windowed : input],
    { condition },
    { operation: { kind: "filter", condition, allowsWindows } },
  );
}

export function addSort(m: Driver, input: Step, call: Called, keys: readonly Column[], certain = keys): Step {
  const details = { global: call.name !== "sortWithinPartitions", keys };
  return addStep(m, "sort", call, [input], details, { operation: { kind: "arrange", keys: certain, sorts: true } });
}

export function addRepartition(
  m: Driver,
  input: Step,
  call: Called,
  details: StepDetails<"repartition">,
  certain = details.keys,
): Step {
  return addStep(m, "repartition", call, [input], details, { operation: { kind: "arrange", keys: certain } });
}

/** `name` has holes for its parts that are only known at run time. */
export function addView(m: Driver, input: Step, call: Called, name: string, isGlobal: boolean): Step {
  const isKnown = !name.includes(HOLE);
  const step = addStep(m, "pass", call, [input], { role: "view", name: isKnown ? name : undefined });
  m.catalog.defineView((isGlobal ? GLOBAL_VIEWS : "") + name, step, m.at.timing);
  // Other files and later calls find a view by its name.
  if (isGlobal) escape(m, frame(step), true);
  else if (!isKnown || m.at.timing.root !== undefined) readUnseen(m, step);
  return step;
}
