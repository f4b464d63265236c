import { FOREIGN_ROOT, type Timing } from "../places/timing";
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
  const called = calledFunctions(
    plans.map(({ built, usage }) => ({
      reached: [...built.reached].flatMap(([root, keys]) =>
        root === FOREIGN_ROOT ? [] : [[usage.lasting(root), keys.map((key) => usage.lasting(key))] as const],
      ),
    })),
  );
  return ({ usage }, { root }) => root !== undefined && called.has(usage.lasting(root));
}
