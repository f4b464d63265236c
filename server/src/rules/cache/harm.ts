/** What the memory of a cache that is never released is missed for. */
import type { Site } from "../../places/site";
import { callsOf, exclusive, framesOf, outermostOf, type Frame } from "../../places/timing";
import { cacheOf, identities, isRun, perStep } from "../../plan/lineage";
import type { Plan } from "../../plan/plan";
import { shuffles } from "../../plan/shuffles";
import type { CacheStep, Step } from "../../plan/steps";
import { mayBeLarge } from "../../size/estimate";
import type { Lifetime } from "./lifetime";

/** A wrapper's `persist()` caches on behalf of its caller. */
export function askedAt(cache: CacheStep): Site {
  const calls = callsOf(cache.timing);
  const outside = calls.findIndex(({ name }) => name !== "cache" && name !== "persist");
  return calls[(outside < 0 ? calls.length : outside) - 1]?.site ?? cache.site;
}

function repeats(frame: Frame): boolean {
  if (frame.kind !== "loop") return frame.kind === "deferred" && frame.by === "a stream";
  // What may be an `Option` has one round at most.
  return frame.loop.rounds !== 1 && (!frame.loop.conditional || frame.loop.site.node.kind === "loop");
}

function inOneRun(a: Step, b: Step): boolean {
  return a.timing.root === b.timing.root && !exclusive(a.timing, b.timing);
}

const shufflesMany: (step: Step) => boolean = perStep(
  (step) => step.inputs.some(shufflesMany) || (step.inputs.some(mayBeLarge) && shuffles(step)),
);

export interface Harm {
  readonly reason: string;
  /** There is a new copy each time. */
  readonly piles?: boolean;
}

/** Gives a cache's harm, which is undefined if the program ends with the cache's last use. */
export function harmsIn(plan: Plan): (lifetime: Lifetime) => Harm | undefined {
  const byCall = new Map<object, CacheStep[]>();
  for (const cache of plan.steps("cache"))
    byCall.set(askedAt(cache).node, [...(byCall.get(askedAt(cache).node) ?? []), cache]);
  let heavy: Step[] | undefined;
  return ({ cache, derived, runs, stop }) => {
    const isBeforeStop = ({ id }: Step): boolean => id < (stop?.id ?? Infinity);
    // A session that ends within the round or the call takes its caches with it.
    const isEnded = (frame: Frame): boolean => stop !== undefined && framesOf(stop.timing).includes(frame);
    if (framesOf(cache.timing).some((frame) => repeats(frame) && !isEnded(frame)))
      return { reason: "Each round adds another", piles: true };
    if (
      byCall
        .get(askedAt(cache).node)
        ?.some(
          (other) =>
            other !== cache &&
            other.site.node === cache.site.node &&
            inOneRun(other, cache) &&
            isBeforeStop(other) &&
            other.id > cache.id,
        )
    )
      return { reason: "Each call adds another", piles: true };
    if (derived.some((step) => step.kind === "release" && !step.inputs.flatMap(identities).some(cacheOf)))
      return { reason: "The unpersist() of a derived frame leaves it cached" };
    if (outermostOf(cache.timing).served) return { reason: "Each request adds another", piles: true };
    // Code that we cannot see may read it at any later time.
    if (derived.some((step) => step.escapes)) return undefined;
    heavy ??= plan.all.filter(
      (step) => (step.kind === "write" && mayBeLarge(step)) || (isRun(step) && shufflesMany(step)),
    );
    const last = runs.length > 0 ? Math.max(...runs.map(({ id }) => id)) : Infinity;
    const follows = heavy.findLast(
      (run) => run.id <= last || (inOneRun(run, cache) && isBeforeStop(run) && !derived.includes(run)),
    );
    return follows && follows.id > last ? { reason: "Heavy work follows its last use" } : undefined;
  };
}
