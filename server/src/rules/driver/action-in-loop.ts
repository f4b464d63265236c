import { namesRead } from "../../columns/column";
import { framesOf, loopsOf, type LoopRun } from "../../places/timing";
import { inputOf, isStored, roundSteps, skipBack, upstream } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { frameName } from "../../plan/wording";
import { namesSlice } from "../../size/column-names";
import { isBounded } from "../../size/estimate";
import { goesThroughItems } from "../../size/loops";
import { defineRule } from "../rule";

/** It stops after the first rows of the source. */
function onlyPeeks(run: Step): boolean {
  const isLimited =
    inputOf(run).kind === "limit" || (run.kind === "action" && (run.effect === "take" || run.effect === "show"));
  return (
    isLimited &&
    skipBack(inputOf(run), (step) => step.kind === "limit" || step.kind === "project" || step.kind === "pass").kind ===
      "read"
  );
}

/** It reads back what `loop` has written, so each round starts from files of its own. */
function readsBack(step: Step, loop: LoopRun): boolean {
  return (
    step.kind === "read" &&
    loopsOf(step.timing).includes(loop) &&
    step.plan.usesOf(step.target).some((use) => use.kind === "write" && loopsOf(use.timing).includes(loop))
  );
}

/** A round leaves the frame stored or written, so the next one does not go back to its first source. */
function isCut(step: Step, loop: LoopRun): boolean {
  const made = step.kind === "carry" && step.next ? upstream(step.next, ({ id }) => id > step.id) : [];
  return made.some((each) => each.id > step.id && (isStored(each) || readsBack(each, loop)));
}

/** The uncached source that every round reads, if no round has a source of its own. */
function sharedSource(run: Step, loop: LoopRun): Step | undefined {
  const steps = upstream(run, (step) => !isStored(step) && !isCut(step, loop));
  const sources = steps.filter((step) => step.kind === "read" && !isStored(step) && !isBounded(step));
  // A read in an earlier loop stands for as many sources as that loop had rounds.
  const isOneOfMany = (step: Step): boolean => loopsOf(step.timing).some((each) => !loopsOf(run.timing).includes(each));
  const isFixed = (step: Step): boolean =>
    (step.id < loop.firstStep && !isOneOfMany(step)) ||
    (step.kind === "read" &&
      step.from !== "parameter" &&
      step.target?.includes("{") === false &&
      !readsBack(step, loop));
  return steps.some(
    (step) =>
      step.kind === "choice" &&
      (step.site === loop.site ||
        step.site.statement.node === loop.site.node ||
        (step.id >= loop.firstStep && step.site.node.kind !== "branch")),
  ) || !sources.every(isFixed)
    ? undefined
    : sources[0];
}

/** Where each round has steps of its own: the same line reads `source` in another round too. */
function isReadAgain(run: Step, runs: readonly Step[], loop: LoopRun, source: Step): boolean {
  const isSame = (step: Step): boolean =>
    step === source ||
    (step.kind === "read" &&
      source.kind === "read" &&
      step.targetId !== undefined &&
      step.targetId === source.targetId);
  return runs.some(
    (other) =>
      other !== run &&
      other.site.node === run.site.node &&
      loopsOf(other.timing).includes(loop) &&
      upstream(other).some(isSame),
  );
}

/**
 * The rounds ask one frame for different things. With a fresh read in each round, they are as likely to be whole jobs,
 * or to wait for the source to change, unless the loop itself filters that read.
 */
function isPlainRescan(run: Step, loop: LoopRun, source: Step): boolean {
  if (source.id < loop.firstStep) return true;
  const frames = framesOf(run.timing);
  const inside = frames.slice(
    0,
    frames.findIndex((frame) => frame.kind === "loop" && frame.loop === loop),
  );
  if (inside.some((frame) => frame.kind === "call" && frame.name !== undefined)) return false;
  return upstream(run).some((step) => step.kind === "filter") && !(run.kind === "write" && run.to === "insert");
}

/** The frame that the loop adds rows to, and that `run` computes from its start in every round. */
function growingFrame(run: Step, loop: LoopRun): Step | undefined {
  const steps = upstream(run, (step) => !isStored(step) && step.id >= loop.firstStep);
  return steps.find(
    (step) =>
      step.kind === "carry" &&
      loopsOf(step.timing)[0] === loop &&
      roundSteps(step).some((each) => each.kind === "set" || each.kind === "join") &&
      !isCut(step, loop),
  );
}

export default defineRule({
  name: "action-in-loop",
  category: "driver",
  level: "warning",
  supersedes: ["recomputed-dataframe", "debug-action"],
  docs: {
    summary: "One Spark job for each item of a loop, over the same uncached data.",
    why: "Every round plans a job and scans the same source again. One aggregate, or one partitioned write, answers for all items in a single pass. It is a warning where the source is known to be large. Even then, it is an info for two rounds, for batches, for rounds that each keep to their own days, and for rounds that read the source anew and may be whole jobs.",
    bad: `from pyspark.sql import functions as F

events = spark.table("events")
for country in ["US", "DE", "FR", "JP", "BR"]:
    print(country, events.filter(F.col("country") == country).count())`,
    good: `spark.table("events").groupBy("country").count().show()`,
    ignoreWhen:
      "Each round reads only its own partition of the source, or the rounds are batches that must run one after another.",
  },
  check(plan, report) {
    const reported = new Set<LoopRun>();
    const runs = [...plan.steps("action"), ...plan.steps("write")].sort((a, b) => a.id - b.id);
    for (const run of runs) {
      // Training several models is as many passes by nature.
      if (run.streaming || /^(fit|evaluate)$/.test(run.method) || onlyPeeks(run)) continue;
      for (const loop of loopsOf(run.timing)) {
        const growing = reported.has(loop) || (loop.rounds ?? 3) < 3 ? undefined : growingFrame(run, loop);
        if (growing) {
          reported.add(loop);
          const message = `${run.method}() runs in every round, and computes all earlier rounds of ${frameName(growing)} again. Cache or checkpoint it in the loop, or act once afterwards.`;
          report({ step: run, ifLarge: run.inputs, message });
          break;
        }
        // A loop with no items may wait for a table to change. Over an RDD that was made before it, it is an iterative method.
        const repeats = goesThroughItems(loop) || (run.rdd && loop.site.node.kind === "loop");
        const source = !repeats || (loop.rounds ?? 2) < 2 || reported.has(loop) ? undefined : sharedSource(run, loop);
        if (!source || (!goesThroughItems(loop) && source.id >= loop.firstStep)) continue;
        if (loop.unrolled && !isReadAgain(run, runs, loop, source)) continue;
        reported.add(loop);
        // A round that keeps to its own days or its own batch is likely to read only those partitions.
        const sliced = upstream(run).some(
          (step) => step.kind === "filter" && step.id >= loop.firstStep && namesRead([step.condition]).some(namesSlice),
        );
        report({
          step: run,
          ifLarge: [source],
          harmless:
            sliced || loop.batched
              ? "each round may read only its own part"
              : loop.rounds === 2
                ? "there are only two rounds"
                : !isPlainRescan(run, loop, source) && "the rounds may be whole jobs",
          message: `${run.method}() runs a Spark job in every round, and each one reads ${frameName(source, frameName(inputOf(run), "the same data"))} again. Do it in one pass, or cache the frame before the loop.`,
          evidence: [[source.site, "read here, and not cached"]],
        });
        break;
      }
    }
  },
});
