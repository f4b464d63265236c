import { rootKey } from "../places/site";
import { FOREIGN_ROOT, outermostOf, type Timing } from "../places/timing";
import type { SourceDocument } from "../source/document";
import type { BuiltPlan } from "../spark/build-plan";
import { calledFunctions } from "./merge";
import { Usage } from "./usage";

/** A file's plan, with all that went into it. */
export interface Inspection {
  readonly built: BuiltPlan;
  readonly document: SourceDocument;
  readonly documents: ReadonlyMap<string, SourceDocument | undefined>;
  readonly usage: Usage;
}

/** Tells the runs of a function without a caller from the others, where one of `plans` calls that function. */
export function supersededIn(plans: readonly Inspection[]): (plan: Inspection, timing: Timing) => boolean {
  const runs = plans.map(({ built, usage }) => ({
    reached: [...built.reached].flatMap(([root, keys]) =>
      root === FOREIGN_ROOT ? [] : [[usage.lasting(root), keys.map((key) => usage.lasting(key))] as const],
    ),
  }));
  const called = calledFunctions(runs);
  const reached = new Map(
    runs.flatMap((run, index) => run.reached.map(([root, keys]) => [root || String(index), new Set(keys)] as const)),
  );
  // An inherited method is run alone for each subclass, which is then the root. A caller has to reach all that this does.
  const isCovered = (root: string, method: string): boolean => {
    const needed = [method, ...(reached.get(root) ?? [])];
    return [...reached].some(([other, keys]) => other !== root && needed.every((key) => keys.has(key)));
  };
  return ({ usage }, timing) => {
    if (timing.root === undefined) return false;
    const { entry } = outermostOf(timing);
    const [root, method] = [usage.lasting(timing.root), entry && usage.lasting(rootKey(entry.origin, entry.node))];
    return called.has(root) || (method !== undefined && method !== root && isCovered(root, method));
  };
}
