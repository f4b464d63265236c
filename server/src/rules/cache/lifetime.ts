/** What the cache rules need to know of one `cache` call. */
import { exclusive, loopsOf } from "../../places/timing";
import { downstream, identities, inputOf, isAlias, isRun, skipBack, type Run } from "../../plan/lineage";
import { perPlan, type Plan } from "../../plan/plan";
import type { CacheStep, ReleaseStep, Step } from "../../plan/steps";

export interface Lifetime {
  readonly cache: CacheStep;
  readonly frame: Step;
  /** The frame, and all that is derived from it. */
  readonly derived: readonly Step[];
  /** The actions and writes that can read the cache. */
  readonly runs: readonly Run[];
  /** The calls that release this frame itself. */
  readonly releases: readonly ReleaseStep[];
  /** `clearCache`, or a release that we cannot place, comes after it. */
  readonly cleared: boolean;
  /** The `stop` that ends its session. */
  readonly stop?: ReleaseStep;
  /** Code that we cannot see gets the frame itself, or keeps one that is derived from it. */
  readonly outOfSight: boolean;
  /** Such code has the frame itself in hand, and may release it. */
  readonly held: boolean;
}

function stops({ method }: ReleaseStep): boolean {
  return /stop|close|shutdown/i.test(method);
}

function trace(plan: Plan): Lifetime[] {
  const releasesOf = new Map<Step, ReleaseStep[]>();
  for (const release of plan.steps("release")) {
    // What a library gives for a frame may be that frame, or a part of it.
    const released = release.inputs.map((step) =>
      skipBack(step, (each) => each.kind === "pass" && each.role === "library"),
    );
    for (const frame of [...new Set([...release.inputs, ...released])].flatMap(identities))
      releasesOf.set(frame, [...(releasesOf.get(frame) ?? []), release]);
  }
  const clears = plan.steps("release").filter((release) => release.inputs.length === 0);
  return plan.steps("cache").map((cache) => {
    const frame = inputOf(cache);
    const follows = (step: Step): boolean =>
      step.id > cache.id ||
      step.timing.root !== cache.timing.root ||
      loopsOf(cache.timing).some((loop) => step.id >= loop.firstStep);
    const derived = downstream(frame);
    const same = identities(frame);
    const aliases = [...same, ...downstream(frame, isAlias).filter(isAlias)];
    // A function that got the frame has not released it, if the code goes on to use it.
    const lastUse = derived.reduce(
      (last, step) => (step.kind === "cache" || isRun(step) ? Math.max(last, step.id) : last),
      0,
    );
    return {
      cache,
      frame,
      derived,
      runs: derived
        .filter(isRun)
        .filter((run) => run !== cache && follows(run) && !exclusive(run.timing, cache.timing)),
      releases: [...new Set(same.flatMap((each) => releasesOf.get(each) ?? []))].filter(follows),
      cleared: clears.some((each) => follows(each) && !stops(each)),
      stop: clears.find((each) => follows(each) && stops(each)),
      outOfSight: derived.some((step) => step.outlives) || aliases.some((step) => step.escapes),
      held: cache.ending === undefined || aliases.some((step) => step.held || (step.handedOverAt ?? 0) > lastUse),
    };
  });
}

export const lifetimes: (plan: Plan) => readonly Lifetime[] = perPlan(trace);
