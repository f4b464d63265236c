import type { Timing } from "../../places/timing";
import { isCheckedFirst, whyConditional } from "../../plan/guards";
import { inputOf, perStep, upstream } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { frameName } from "../../plan/wording";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";
import { capitalized, spelled } from "../wording";

/** It streams whichever way the code went, and no code that is out of sight has had a hand in it. */
const surelyStreams: (step: Step) => boolean = perStep((step) => {
  if (step.kind === "read") return step.streaming;
  if (step.kind === "choice") return !step.partial && step.inputs.every(surelyStreams);
  return (
    !(step.kind === "pass" && isOneOf(step.role, "unknown", "library")) && !step.rdd && step.inputs.some(surelyStreams)
  );
});

/** When the step asks for all the rows at once, if it does. */
function batchTiming(step: Step): Timing | undefined {
  if (step.kind === "write") return step.batchWriter;
  const isBatch =
    step.kind === "action"
      ? step.method !== "display"
      : step.kind === "cache" || (step.kind === "pass" && (step.role === "checkpoint" || step.method === "rdd"));
  return isBatch ? step.timing : undefined;
}

export default defineRule({
  name: "batch-action-on-stream",
  category: "correctness",
  level: "error",
  raises: true,
  inTests: true,
  supersedes: [
    "debug-action",
    "count-for-emptiness",
    "rdd-api",
    "python-foreach",
    "cache-not-released",
    "cache-used-once",
  ],
  docs: {
    summary: "`count`, `collect`, `show`, `write`, `rdd`, `cache` and the like on a streaming frame.",
    why: "A stream has no end, so Spark raises for every call that needs all of its rows. Inside `foreachBatch`, each micro-batch is a plain frame that allows them all.",
    bad: `stream = spark.readStream.table("events")
print(stream.count())`,
    good: `stream = spark.readStream.table("events")
stream.writeStream.foreachBatch(lambda batch, _: print(batch.count())).trigger(availableNow=True).start().awaitTermination()`,
    ignoreWhen: "The exception is expected.",
  },
  check(plan, report) {
    for (const step of plan.all) {
      const timing = step.streaming ? batchTiming(step) : undefined;
      if (!timing || !surelyStreams(inputOf(step)) || isCheckedFirst(timing, /stream|batch/i)) continue;
      const isWrite = step.kind === "write";
      const call = isWrite ? "a batch write" : step.method === "rdd" ? "`rdd`" : spelled(step, "this statement");
      const source = upstream(step).find((each) => each.kind === "read" && each.streaming);
      report({
        step,
        at: isWrite ? step.writerSite : undefined,
        doubt: whyConditional(timing),
        message: `${capitalized(frameName(inputOf(step)))} is a stream, so ${call} raises. ${isWrite ? "Use writeStream." : "Do this for each micro-batch, in writeStream.foreachBatch()."}`,
        evidence: [[source?.site, "the stream begins here"]],
      });
    }
  },
});
