import type { Attribute } from "../../columns/attribute";
import { isApply, namesOf, partsOf, type Apply } from "../../columns/column";
import { explodes } from "../../plan/definitions";
import { columnsIn, downstream, isAlias } from "../../plan/lineage";
import { grainBeyond } from "../../plan/repeats";
import { hasEquality, isReadable } from "../../plan/shuffles";
import { ancestryOf, attributesIn, sideOf, sidesBehind } from "../../plan/sides";
import type { AggregateStep, JoinStep, Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";

/** Such a column most often follows from the key beside it. */
const DESCRIBES = /name|title|label|desc|email/;

/** The names of one side's columns that the join decides by. Undefined if some cannot be told. */
function keysOf(join: JoinStep, side: number): string[] | undefined {
  if (join.using) return namesOf(join.using).length === join.using.length ? namesOf(join.using) : undefined;
  const read = join.condition && isReadable(join.condition) ? attributesIn(join, join.condition) : [undefined];
  const sides = read.map((attribute) => sideOf(join, attribute));
  return sides.includes(undefined)
    ? undefined
    : read.flatMap((each, at) => (each && sides[at] === side ? each.key : []));
}

/** The sum, count or average in a step that is over the columns of one side alone. */
function totalOver(join: JoinStep, side: number, step: AggregateStep): Apply | undefined {
  const isOfSide = (attribute: Attribute | undefined): boolean =>
    [...sidesBehind(join, attribute)].every((each) => each === side);
  return partsOf(...step.aggregates).find((part): part is Apply => {
    if (!isApply(part, "sum", "avg", "mean", "count") || part.modifiers?.distinct) return false;
    const read = attributesIn(step, part);
    // A count of the key by which the sides meet counts the matches.
    const countsKey = part.name === "count" && read.some((each) => each && keysOf(join, side)?.includes(each.key));
    return read.length > 0 && !countsKey && read.every(isOfSide);
  });
}

export default defineRule({
  name: "join-repeats-rows",
  category: "correctness",
  level: "warning",
  docs: {
    summary:
      "A sum, count or average over rows that a join has repeated, since its other side is grouped by more than the join's keys.",
    why: "If one side has a row for each user and day, and the join is by user alone, each row of the other side comes out once for each day. Totals over that side are then too high, and no error tells.",
    bad: `from pyspark.sql import functions as F

events = spark.table("events")
peaks = events.groupBy("country", "event_date").agg(F.max("amount").alias("peak"))
result = events.select("country", "event_date", "amount").join(peaks, ["country"]).agg(F.count("amount"))`,
    good: `from pyspark.sql import functions as F

events = spark.table("events")
peaks = events.groupBy("country", "event_date").agg(F.max("amount").alias("peak"))
result = events.select("country", "event_date", "amount").join(peaks, ["country", "event_date"]).agg(F.count("amount"))`,
    ignoreWhen: "The join's keys decide the other columns that the side is grouped by.",
  },
  check(plan, report) {
    for (const join of plan.steps("aggregate").length > 0 ? plan.steps("join") : []) {
      if (!isOneOf(join.type, "inner", "left", "right", "full") || !hasEquality(join)) continue;
      for (const [side, input] of join.inputs.entries()) {
        const keys = keysOf(join, side);
        const grain = keys && grainBeyond(input, keys);
        const extra = grain?.extra.filter((name) => !DESCRIBES.test(name)) ?? [];
        if (!grain || extra.length === 0) continue;
        const usesExtra = (step: Step, columns = columnsIn(step)): boolean =>
          attributesIn(step, ...columns).some(
            (each) => !each || ancestryOf(each).some(({ key }) => extra.includes(key)),
          );
        const keepsRepeats = (step: Step): boolean =>
          (isAlias(step) && step.inputs.length === 1) ||
          isOneOf(step.kind, "hint", "sort", "repartition") ||
          (step.kind === "pass" && step.role === "fill") ||
          (step.kind === "project" && !explodes(step.columns)) ||
          (isOneOf(step.kind, "filter", "join") && !usesExtra(step));
        for (const step of downstream(join, keepsRepeats)) {
          if (step.kind !== "aggregate" || step.pivot || usesExtra(step, step.keys)) continue;
          const total = totalOver(join, 1 - side, step);
          if (!total) continue;
          report({
            step: join,
            message: `One side has a row for each ${extra.map(quoted).join(" and ")} too, so each row of the other side comes out once for each of those, and ${total.name}() counts it that often. Join by ${extra.length > 1 ? "them" : "it"} too, or reduce that side to one row for each key.`,
            evidence: [
              [grain.step.site, "grouped by more than the join's keys here"],
              [total.site, "the repeated rows are counted here"],
            ],
          });
          break;
        }
      }
    }
  },
});
