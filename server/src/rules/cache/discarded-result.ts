import { framesOf } from "../../places/timing";
import { inputOf, isRun, isSql, skipBack, upstream } from "../../plan/lineage";
import type { Step, StepKind } from "../../plan/steps";
import { isOneOf } from "../../source/tags";
import { namesFrame } from "../../spark/data/variable-names";
import { defineRule } from "../rule";

const TRANSFORMATIONS = new Set<StepKind>([
  "project",
  "filter",
  "join",
  "aggregate",
  "distinct",
  "sort",
  "limit",
  "repartition",
  "set",
  "hint",
  "map",
  "pass",
]);

/** Nothing in this step is a DataFrame's alone. */
function mayBeRdd(step: Step): boolean {
  if (step.kind === "read") return step.rdd || (step.from === "parameter" && !namesFrame(step.variable ?? ""));
  return step.rdd || isOneOf(step.kind, "map", "choice", "carry", "set", "distinct");
}

export default defineRule({
  name: "discarded-result",
  category: "cache",
  level: "error",
  docs: {
    summary: "A transformation whose result is dropped.",
    why: "DataFrames never change. A transformation returns a new one, and as a statement of its own it does nothing.",
    bad: `events = spark.table("events")
events.filter("amount > 100")
print(events.count())`,
    good: `events = spark.table("events")
events = events.filter("amount > 100")
print(events.count())`,
    ignoreWhen: "The line is there to fail early if a column is missing.",
  },
  check(plan, report) {
    for (const step of plan.all) {
      if (!step.discarded || !TRANSFORMATIONS.has(step.kind) || step.outputs.length > 0 || isSql(step)) continue;
      if (
        framesOf(step.timing).some((frame) => frame.kind === "try") ||
        (step.kind === "pass" && isOneOf(step.role, "view", "library", "unknown"))
      )
        continue;
      // An RDD's `checkpoint` works in place, and a value of unknown origin may be one.
      if (step.method === "checkpoint" && upstream(inputOf(step), mayBeRdd).every(mayBeRdd)) continue;
      const source = skipBack(
        step,
        (each) => each === step || (each.variable === undefined && each.site.statement === step.site.statement),
      );
      const isUsedLater =
        source.escapes ||
        source.outputs.some((later) => later.id > step.id && !later.discarded) ||
        source.outputs.some((later) => later.id > step.id && isRun(later));
      report({
        step,
        doubt: !isUsedLater && "nothing uses the frame afterwards, so no result is wrong",
        message: `${step.method}() returns a new ${step.rdd ? "RDD" : "DataFrame"}, which is dropped here, so this line does nothing. Assign the result.`,
      });
    }
  },
});
