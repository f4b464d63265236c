import { type Column, namesOf, partsOf } from "../../columns/column";
import { unsafe } from "../../fixes/intent";
import { framesOf, type Frame } from "../../places/timing";
import { versionDoubt } from "../../plan/proofs";
import type { Step } from "../../plan/steps";
import { hasLength, SHORT_LIST, whyShort } from "../../size/loops";
import { versionAtLeast } from "../../spark/data/environment";
import { defineRule } from "../rule";
import { growingPlans } from "./growth";

/** The other calls that add a projection, each with what does all of its rounds at once. */
const AT_ONCE = new Map([
  ["withColumnRenamed", "one toDF() or select()"],
  ["withColumnsRenamed", "one call"],
  ["withColumns", "one call"],
  ["drop", "one call"],
]);

/** Each arm of the branch has a step, so no round goes without one. */
function takesEveryArm(steps: readonly Step[], { branch }: Extract<Frame, { kind: "arm" }>): boolean {
  const isInArm = (step: Step): boolean =>
    framesOf(step.timing).some((each) => each.kind === "arm" && each.branch === branch);
  return steps.some((step) => step.kind === "choice" && !isInArm(step) && step.inputs.every(isInArm));
}

/** As in `withColumn(c, trim(col(c)))`, the value names no column but the one that it replaces. */
function readsOnlyItself(column: Column): boolean {
  if (column.kind !== "alias") return false;
  const isOwn = (part: Column): boolean =>
    part.kind === "reference"
      ? part.name === column.name
      : part.kind !== "unreadable" || part.namedBy === column.namedBy;
  return partsOf(column).every((part) => isOwn(part) && part.kind !== "windowed");
}

export default defineRule({
  name: "with-column-in-loop",
  category: "shuffle",
  level: "warning",
  docs: {
    summary: "`withColumn`, `withColumnRenamed` or `drop` piled up in a loop, `reduce` or `foldLeft`.",
    why: "Each call adds a projection and analyses the whole plan again, so the time on the driver grows with the square of the number of columns. One `withColumns` or `select` adds them all at once. It is a warning for a loop over all of a frame's columns, or one that is known to have 20 rounds or more. With a dozen or fewer, or a list of which nothing is known, nothing is said.",
    bad: `from pyspark.sql import functions as F

users = spark.table("users")
for name in users.columns:
    users = users.withColumn(name, F.col(name).cast("string"))
users.write.format("noop").mode("overwrite").save()`,
    good: `from pyspark.sql import functions as F

users = spark.table("users")
users = users.withColumns({name: F.col(name).cast("string") for name in users.columns})
users.write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The loop has only a few rounds.",
    fixes:
      "One `withColumns`, from Spark 3.3 (unsafe: no round sees the columns of an earlier one, and no name may come twice).",
  },
  check(plan, report) {
    const available = versionAtLeast(plan.environment.sparkVersion, "3.3") !== false;
    for (const { loop, steps } of growingPlans(plan)) {
      const step =
        steps.findLast((each) => each.method === "withColumn") ?? steps.findLast((each) => AT_ONCE.has(each.method));
      // Where each round also joins or aggregates, its columns cannot be added in one go.
      if (
        !hasLength(loop) ||
        step?.kind !== "project" ||
        steps.some(
          (each) =>
            each.kind !== "project" && each.kind !== "window" && each.kind !== "choice" && each.kind !== "carry",
        )
      )
        continue;
      // One fixed column that is set under a condition is set in the round that matches, not in all.
      if (namesOf(step.columns).length > 0 && step.timing.frame?.kind === "arm") continue;
      const frames = framesOf(step.timing);
      const guard = frames[frames.findIndex((frame) => frame.kind === "loop" && frame.loop === loop) - 1];
      if (guard?.kind === "arm" && (guard.atMost ?? Infinity) <= SHORT_LIST) continue;
      // Only one generator is allowed in a projection.
      if (partsOf(...step.columns).some((part) => part.kind === "apply" && part.name.includes("explode"))) continue;
      const isPicked = guard?.kind === "arm" && !guard.mostRounds && !takesEveryArm(steps, guard);
      const harmless = whyShort(loop) ?? (isPicked && "a condition picks only some of the rounds");
      const atOnce = AT_ONCE.get(step.method);
      if (atOnce !== undefined) {
        report({
          step,
          harmless,
          message: `${step.method}() in a loop analyses the growing plan again in every round. Give all the columns to ${atOnce}.`,
        });
        continue;
      }
      const risks = [
        step.columns.every(readsOnlyItself) && loop.distinct
          ? "fails if two names differ only by case"
          : "a column no longer sees those of earlier rounds",
        versionDoubt(plan, "3.3"),
      ];
      const change = { kind: "fold-loop", site: step.site, loop: loop.site } as const;
      report({
        step,
        harmless,
        message: `withColumn() in a loop analyses the growing plan again in every round. Add the columns at once, with ${available ? "withColumns()" : "select()"}.`,
        fixes: [available && unsafe(`Use one withColumns (${risks.filter(Boolean).join("; ")})`, change)],
      });
    }
  },
});
