import { type Attribute, hasName, type NamedAttribute } from "../../columns/attribute";
import { isComplete } from "../../columns/schema";
import { literal, sparkFunction, unsafe, type Proposal } from "../../fixes/intent";
import { callsOf, exclusive } from "../../places/timing";
import { isConstant } from "../../columns/column";
import { inputOf, upstream } from "../../plan/lineage";
import type { Step, WriteStep } from "../../plan/steps";
import { tableKey } from "../../plan/tables";
import { quoted } from "../../plan/wording";
import { estimate, hasStoredRows, isBounded, isLarge } from "../../size/estimate";
import { isDate, isSplitByDate, isTime, targetSize } from "../../size/history";
import { isAtMost, type Rows } from "../../size/rows";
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
  const isLastColumn = isComplete(schema) && schema.output.length <= 1 + (partitionBy?.columns.length ?? 0);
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

/** The layout is chosen elsewhere: under `tables`, by another write of the same target, or by the writer's caller. */
function isLaidOut(write: WriteStep): boolean {
  const { plan, target = "", timing } = write;
  const hasLayout = (other: Step): boolean =>
    other !== write && other.kind === "write" && (other.partitionBy !== undefined || other.clustered);
  return (
    Boolean(plan.environment.table(target)?.partitionBy?.length) ||
    (write.mode === "append" && plan.writesTo(target).some(hasLayout)) ||
    inputOf(write).outputs.some((other) => hasLayout(other) && exclusive(other.timing, timing))
  );
}

/** In a table that is replaced, the moment of writing is the same for all rows, and dates none of them. */
function varies({ mode }: WriteStep, { value }: Attribute): boolean {
  return mode !== "overwrite" || !value || !isConstant(value);
}

function whyHarmless(write: WriteStep, time: NamedAttribute | undefined, { why }: Rows): string | undefined {
  const { plan, id, mode, partitionBy, target } = write;
  if (!time) return "the code names no column that dates its rows";
  if (partitionBy) return "it has other partitions, which may serve its queries";
  if (mode === "append") return undefined;
  const isDeclared = inputOf(write).method === "declared";
  if (!isDeclared && plan.usesOf(target).some((read) => read.kind === "read" && read.id > id))
    return "the job reads it back, so it may be a working copy";
  // A name alone tells that there are many rows in all, and not that one run writes them.
  const mayBeSnapshot = !varies(write, time) || (why.basis === "name" && !(isDeclared && isDate(time)));
  return mayBeSnapshot ? "it may hold no more than one run's rows" : undefined;
}

export default defineRule({
  name: "missing-date-partition",
  category: "storage",
  core: true,
  level: "warning",
  docs: {
    summary: "A table or path that grows over time, and has no date partition.",
    why: "Most queries of such data ask for a range of days. Without a date partition each of them lists and opens every file, and one day cannot be rewritten or expired by itself. It is a warning where dated rows of a table or folder are appended to a target with no partitions at all, or where a size shows them to be many. Any other dated target with no partitions gets an info, and one that is known to have no date or time column gets nothing.",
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
      const { to, mode, partitionBy, schema } = write;
      if ((to !== "table" && to !== "path") || isBounded(input) || isSplitByDate(write) || isLaidOut(write)) continue;
      const grows = mode === "append";
      const columns = schema.output.all().filter(hasName);
      const date = columns.find((field) => isDate(field) && varies(write, field)) ?? columns.find(isDate);
      const time = date ?? columns.find((field) => isTime(field) && varies(write, field));
      const size = targetSize(write);
      // A stream of facts has its dates, whether or not the code names them.
      const mayBeDated = grows && !isComplete(schema) && isLarge(input);
      if (!(time ?? mayBeDated) || (size && isAtMost(size, grows ? "bounded" : "few"))) continue;
      // Partitions can be dates under names that we do not know.
      if (partitionBy && !isLarge(input)) continue;
      const isDeclared = input.method === "declared";
      const target = /^\{[^}]*\}$/.test(write.target ?? "") ? `This ${to}` : quoted(write.target ?? "");
      const key = date ? quoted(date.name) : time ? `the day of ${quoted(time.name)}` : "a date";
      const message = `${target} is ${grows ? "appended to" : isDeclared ? "created" : "written"} with no date partition, so a query for one day reads all of it. Partition it by ${key}.`;
      report({
        step: write,
        ifLarge: [input],
        size,
        plain: grows && hasStoredRows(input),
        harmless: whyHarmless(write, time, size ?? estimate(input)),
        message,
        pending: grows ? [write.target ?? "", message] : undefined,
        fixes: [date && canPartition(write) && partitionFix(write, date.name)],
      });
    }
  },
  settle: ([target, message], { layouts }) =>
    layouts.get(tableKey(target) ?? "")?.partitionBy.length ? undefined : message,
});
