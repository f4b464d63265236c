import { bare, nameOf } from "../../columns/column";
import { columnNamed } from "../../columns/schema";
import { isTimestamp } from "../../columns/types";
import { inputOf } from "../../plan/lineage";
import { isFixed } from "../../plan/slices";
import type { Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { namesDate, namesIdentifier, namesTimestamp } from "../../size/column-names";
import { isBounded } from "../../size/estimate";
import { targetSize } from "../../size/history";
import { defineRule } from "../rule";

function hasManyValues(frame: Step, name: string): boolean {
  const { type, value } = columnNamed(frame.schema, name) ?? {};
  if (isFixed(frame, name) || type?.kind === "date" || namesDate(name)) return false;
  const defined = value && bare(value);
  // A computed column is judged by what computes it, since `date_trunc` or `% 16` leaves few values.
  if (defined)
    return defined.kind === "apply" && /^(uuid|monotonically_increasing_id|to_timestamp)$/.test(defined.name);
  return (type !== undefined && isTimestamp(type)) || namesTimestamp(name) || namesIdentifier(name);
}

export default defineRule({
  name: "high-cardinality-partition",
  category: "storage",
  level: "warning",
  supersedes: ["partitioned-write-small-files", "missing-date-partition"],
  docs: {
    summary: "A table partitioned by a timestamp, an id or a uuid.",
    why: "Each value gets a folder and at least one file. With millions of them, the write and every later listing crawl. For an id, it is a warning where the rows are known to be many.",
    bad: `spark.table("events").write.partitionBy("ts").saveAsTable("events_by_time")`,
    good: `spark.table("events").repartition("event_date").write.partitionBy("event_date").saveAsTable("events_by_time")`,
    ignoreWhen: "The column has few values despite its name.",
  },
  check(plan, report) {
    for (const write of plan.steps("write")) {
      const input = inputOf(write);
      const name = isBounded(input)
        ? undefined
        : write.partitionBy?.columns.map(nameOf).find((each) => each !== undefined && hasManyValues(input, each));
      if (name === undefined) continue;
      report({
        step: write,
        at: write.partitionBy?.site,
        ifLarge: [input],
        size: targetSize(write),
        // Only some tables have many devices or accounts, but in any table each row has a moment of its own.
        plain: !namesIdentifier(name) || columnNamed(input.schema, name)?.value !== undefined,
        message: `Partitioning by ${quoted(name)} makes a folder for each of its values. Partition by a date, and bucket or cluster by this column.`,
      });
    }
  },
});
