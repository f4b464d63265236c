import { unsafe, type Proposal } from "../../fixes/intent";
import { loopsOf } from "../../places/timing";
import { isAlias, skipBack, upstream } from "../../plan/lineage";
import type { ReadStep, Step } from "../../plan/steps";
import { frameName } from "../../plan/wording";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";
import { capitalized } from "../wording";
import { lifetimes, type Lifetime } from "./lifetime";

/** Spark finds a cache by its plan, so any later read or write of the same sources can have to do with it. */
function isShared(frame: Step): boolean {
  const reads = upstream(frame).filter((step) => step.kind === "read");
  const isWhole = skipBack(frame, isAlias).kind === "read";
  const readsAgain = (read: ReadStep): boolean =>
    !reads.includes(read) &&
    (isWhole || read.outputs.some((next) => reads.some((own) => own.outputs[0]?.method === next.method)));
  return reads
    .flatMap(({ target }) => frame.plan.usesOf(target))
    .some((step) => step.id > frame.id && (step.kind === "write" || readsAgain(step)));
}

function isReadOnce({ cache, derived, runs }: Lifetime): boolean {
  const [run, second] = runs;
  const inside = new Set(derived);
  const twiceInOnePlan = derived.some(
    (step) => step.kind !== "choice" && step.inputs.filter((input) => inside.has(input)).length > 1,
  );
  // These run their input more than once by themselves.
  const rereads = derived.some(
    (step) =>
      step.method === "fit" ||
      (step.kind === "aggregate" && step.pivot?.valuesGiven === false) ||
      step.kind === "carry" ||
      (step.kind === "pass" && isOneOf(step.role, "checkpoint", "sample")),
  );
  const inLoop = run !== undefined && loopsOf(run.timing).some((loop) => loop.firstStep > cache.id);
  return !second && !twiceInOnePlan && !rereads && !inLoop && !cache.eager && derived.every((step) => !step.escapes);
}

/** The removal of a cache that is read once or never, with the words for it. */
export function needlessness(lifetime: Lifetime): { message: string; fix: Proposal } | undefined {
  const { cache, frame, derived, runs } = lifetime;
  // The next round of a loop reads it too.
  const isCarried = cache.plan.steps("carry").some(({ next }) => next && derived.includes(next));
  if (isCarried || lifetime.outOfSight || cache.table !== undefined || !isReadOnce(lifetime) || isShared(frame))
    return undefined;
  const releases = lifetime.releases.filter((release) => release.inputs[0] === frame);
  return {
    message: `${capitalized(frameName(frame))} is cached, and ${runs[0] ? "read only once" : "never read"}, so the cache is all cost. Remove it.`,
    fix: unsafe(
      "Remove the cache (a use that is not in sight computes the frame anew)",
      ...[cache, ...releases].map(({ site }) => ({ kind: "remove-call", site }) as const),
    ),
  };
}

export default defineRule({
  name: "cache-used-once",
  category: "cache",
  level: "info",
  docs: {
    summary: "A frame that is cached, and read once or never.",
    why: "Filling a cache costs time and memory, and stops Spark from pushing filters and projections to the source. It pays only from the second read.",
    bad: `sales = spark.table("events").filter("amount > 0").cache()
sales.groupBy("country").count().show()
sales.unpersist()`,
    good: `spark.table("events").filter("amount > 0").groupBy("country").count().show()`,
    ignoreWhen: "Later cells of a notebook, or other programs in the same session, read it.",
    fixes: "The call is removed (unsafe: a use that is not in sight computes the frame anew).",
  },
  check(plan, report) {
    for (const lifetime of lifetimes(plan)) {
      const needless = needlessness(lifetime);
      if (!needless) continue;
      const { cache, runs } = lifetime;
      report({
        step: cache,
        message: needless.message,
        evidence: [[runs[0]?.site, "its only use"]],
        fixes: [needless.fix],
      });
    }
  },
});
