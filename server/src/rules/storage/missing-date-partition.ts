import { literal, sparkFunction, unsafe, type Proposal } from "../../fixes/intent";
import { callsOf, exclusive } from "../../places/timing";
import { inputOf, upstream } from "../../plan/lineage";
import type { WriteStep } from "../../plan/steps";
import { tableKey } from "../../plan/tables";
import { quoted } from "../../plan/wording";
import { mayBeLarge } from "../../size/estimate";
import { isDate, isSplitByDate, isTime, isWorkingCopy, varyingFields, whyNoHistory } from "../../size/history";
import { defineRule } from "../rule";

/** Spark takes a new layout only for a new table, with no buckets to disturb, and a column left to store. */
function canPartition(write: WriteStep): boolean {
  const { plan, target, bucketBy, partitionBy, timing } = write;
  const { schema } = inputOf(write);
  const exists =
    plan
      .usesOf(target)
      .some((other) => other.site.node !== write.site.node && (other.kind === "write" || other.id < write.id)) ||
    (target !== undefined && plan.environment.table(target) !== undefined);
  const isLastColumn = schema.complete && schema.fields.length <= 1 + (partitionBy?.columns.length ?? 0);
  // A function that writes what its callers give it also writes frames that lack the column.
  const call = callsOf(timing).find(({ name }) => name !== undefined);
  const isShared = upstream(write).some(
    (step) => step.method === "parameter" || (call !== undefined && !callsOf(step.timing).includes(call)),
  );
  return !bucketBy && !isLastColumn && !isShared && !(exists && write.mode === "append");
}

function partitionFix({ site, partitionBy, method, mode, target }: WriteStep, column: string): Proposal {
  const isV2 = /^(create|replace|createOrReplace)$/.test(method);
  const key = isV2 ? sparkFunction("col", literal(column)) : literal(column);
  const proposal = unsafe(
    `Partition by ${column} (changes the stored layout${mode === "append" ? ", so the old rows must be written anew" : ""})`,
    partitionBy
      ? { kind: "add-argument", site: partitionBy.site, code: key }
      : { kind: "call-before", site, name: isV2 ? "partitionedBy" : "partitionBy", operands: [key] },
  );
  return { ...proposal, unlessMade: mode === "append" ? tableKey(target) : undefined };
}

export default defineRule({
  name: "missing-date-partition",
  category: "storage",
  core: true,
  level: "warning",
  docs: {
    summary: "A table or path that grows over time, and has no date partition.",
    why: "Most queries of such data ask for a range of days. Without a date partition each of them lists and opens every file, and one day cannot be rewritten or expired by itself.  Where nothing shows that the target piles up days of rows, the finding is an info, and says why.",
    bad: `events = spark.table("events").select("event_id", "amount", "event_date")
events.write.mode("append").saveAsTable("sales")`,
    good: `events = spark.table("events").select("event_id", "amount", "event_date")
events.repartition("event_date").write.mode("append").partitionBy("event_date").saveAsTable("sales")`,
    ignoreWhen:
      "The table is small (small tables should not be partitioned), is always read whole, or already exists with its own layout.",
    fixes:
      "`partitionBy` or `PARTITIONED BY` the date column that was found (unsafe: it changes the stored layout). It is not offered beside `bucketBy`, for an append to a table that is known to exist, for the only column, or in a function that writes its callers' frames.",
    convention:
      "That queries filter by date is an assumption. That such a filter skips files only on a partitioned table is a fact.",
  },
  check(plan, report) {
    for (const write of plan.steps("write")) {
      const input = inputOf(write);
      if ((write.to !== "table" && write.to !== "path") || !mayBeLarge(input)) continue;
      // A writer that partitions when its caller asks for it leaves the choice to that caller.
      const variants = input.outputs.filter(
        (other) => other.kind === "write" && other.partitionBy && exclusive(other.timing, write.timing),
      );
      if (variants.length > 0 || isSplitByDate(write) || isWorkingCopy(write)) continue;
      const date = varyingFields(write).find(isDate);
      const time = date ?? varyingFields(write).find(isTime);
      const grows = write.mode === "append";
      if (!time && !grows && write.to === "path") continue;
      const isDeclared = input.method === "declared";
      const target = /^\{[^}]*\}$/.test(write.target ?? "") ? `This ${write.to}` : quoted(write.target ?? "");
      const key = date ? quoted(date.name) : time ? `the day of ${quoted(time.name)}` : "a date, if it grows over time";
      report({
        step: write,
        ifLarge: isDeclared ? undefined : [input],
        harmless: whyNoHistory(write),
        message: `${target} is ${grows ? "appended to" : isDeclared ? "created" : "written"} with no date partition, so a query for one day reads all of it. Partition it by ${key}.`,
        fixes: [date && canPartition(write) && partitionFix(write, date.name)],
      });
    }
  },
});
