import { isApply, namesOf, namesRead, partsOf, type Column } from "../../columns/column";
import { hidesNames, namesBefore } from "../../plan/definitions";
import { columnsIn, downstream, isSql, upstream } from "../../plan/lineage";
import { isReadable } from "../../plan/shuffles";
import type { PassStep, Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";

/** A step that we cannot see into may have set one. */
function mayHaveWatermark(step: Step): boolean {
  return upstream(step).some((each) => isWatermark(each) || (each.kind === "read" && each.from === "parameter"));
}

function isWatermark(step: Step): step is PassStep {
  return step.kind === "pass" && step.role === "watermark";
}

/** The columns by which a step keeps its state, if we can read them all. */
function stateKeys(step: Step): readonly Column[] | undefined {
  const keys =
    step.kind === "join"
      ? (step.using ?? columnsIn(step))
      : step.kind === "aggregate" || step.kind === "distinct"
        ? step.keys
        : undefined;
  return keys?.length && keys.every(isReadable) && !step.method.endsWith("Watermark") ? keys : undefined;
}

/** A watermark drops state only by its own column, so this gives that column if the step's keys leave it out. */
function idleWatermark(step: Step): string | undefined {
  const keys = stateKeys(step);
  const before = upstream(step)
    .slice(1)
    .sort((a, b) => b.id - a.id);
  const hides = (each: Step): boolean =>
    each.kind === "read"
      ? each.from === "parameter"
      : each.kind === "map" || hidesNames(each) || (each.kind === "pass" && isOneOf(each.role, "unknown", "library"));
  if (!keys || before.some(hides)) return undefined;
  const sources = before.reduce((names, each) => namesBefore(each, names), namesRead(keys));
  const marked = before.filter(isWatermark).map(({ keys: columns = [] }) => namesOf(columns)[0]);
  return marked.every((name) => name !== undefined && !sources.includes(name)) ? marked[0] : undefined;
}

/** Such an aggregate could never give a row, so Spark refuses it. */
function isAppended(step: Step): boolean {
  return (
    step.kind === "aggregate" &&
    downstream(step).some((next) => next.kind === "write" && next.options.get("outputmode") === "append")
  );
}

function keepsState(step: Step): boolean {
  if (step.kind === "join") return step.inputs.every((side) => side.streaming);
  if (step.kind !== "aggregate") return true;
  const onward = downstream(step);
  // A query that goes nowhere is the result of a cell, and is displayed.
  if (isSql(step) && !onward.some((next) => next.kind === "write" || next.escapes)) return false;
  const isComplete = onward.some(
    // A notebook displays an aggregate in complete mode.
    (next) => next.method === "display" || (next.kind === "write" && next.options.get("outputmode") === "complete"),
  );
  return (
    !isComplete &&
    (isAppended(step) ||
      upstream(step).some(isWatermark) ||
      partsOf(...step.keys).some((part) => isApply(part, "window", "session_window")))
  );
}

export default defineRule({
  name: "unbounded-stream-state",
  category: "shuffle",
  level: "warning",
  docs: {
    summary:
      "A stream's `dropDuplicates`, time-window aggregate or stream-stream join with no watermark, or one that its keys leave out.",
    why: "Without a watermark Spark must keep every key that it has ever seen, in case a late row matches it. The state grows until the query fails.",
    bad: `stream = spark.readStream.table("events").dropDuplicates(["event_id", "ts"])
stream.writeStream.format("noop").trigger(availableNow=True).start().awaitTermination()`,
    good: `stream = spark.readStream.table("events").withWatermark("ts", "1 hour").dropDuplicates(["event_id", "ts"])
stream.writeStream.format("noop").trigger(availableNow=True).start().awaitTermination()`,
    ignoreWhen: "The number of keys has a natural limit.",
  },
  check(plan, report) {
    for (const step of [...plan.steps("distinct"), ...plan.steps("aggregate"), ...plan.steps("join")]) {
      if (!step.streaming || !keepsState(step)) continue;
      const idle = idleWatermark(step);
      if (idle === undefined && mayHaveWatermark(step)) continue;
      const harm = isAppended(step) ? "Spark refuses to append its rows" : "its state grows for ever";
      const what = step.kind === "distinct" ? "deduplication" : step.kind;
      const remedy =
        step.kind === "distinct"
          ? "Add it to the columns, or use dropDuplicatesWithinWatermark()."
          : step.kind === "join"
            ? "Bound it in the condition."
            : "Group by a window of it.";
      report({
        step,
        message:
          idle === undefined
            ? `This streaming ${what} has no watermark, so ${harm}. Call withWatermark() before it.`
            : `The watermark is on ${quoted(idle)}, which this ${what} does not use, so ${harm}. ${remedy}`,
      });
    }
  },
});
