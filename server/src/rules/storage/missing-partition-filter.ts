import { namesRead } from "../../columns/column";
import { downstream, isRun } from "../../plan/lineage";
import { isReadable, joinKeys } from "../../plan/shuffles";
import type { Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { namesPeriod } from "../../size/column-names";
import { isOneOf } from "../../source/tags";
import { formatSize, GB } from "../../spark/data/sizes";
import { defineRule } from "../rule";

const LARGE = 10 * GB;

/** A join on the column can prune partitions too, and a limit stops early. */
function mayPrune(step: Step, columns: readonly string[]): boolean {
  if (step.kind === "filter")
    return !isReadable(step.condition) || namesRead([step.condition]).some((name) => columns.includes(name));
  return step.kind === "join"
    ? joinKeys(step).some((name) => columns.includes(name))
    : step.kind === "limit" || step.escapes;
}

export default defineRule({
  name: "missing-partition-filter",
  category: "storage",
  level: "info",
  docs: {
    summary: "A large table that is partitioned by date, and read with no filter on that column.",
    why: "Only a filter on the partition column lets Spark skip partitions. A filter on a timestamp, or on anything else, still opens every file. The size and the partition columns come from `tables`.",
    assumes: { tables: { events: { bytes: 2 ** 41, partitionBy: ["event_date"] } } },
    bad: `spark.table("events").filter("ts >= '2024-01-02'").write.format("noop").mode("overwrite").save()`,
    good: `spark.table("events").filter("event_date >= '2024-01-02'").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The job needs the whole history.",
  },
  check(plan, report) {
    for (const read of plan.steps("read")) {
      const { bytes = 0, partitionBy = [] } = read.table ?? {};
      const dates = partitionBy.filter(namesPeriod);
      if (bytes < LARGE || !dates[0] || read.streaming || read.escapes) continue;
      const columns = dates.map((name) => name.toLowerCase());
      const reached = downstream(read, (step) => !mayPrune(step, columns));
      if (
        !reached.some(
          (step) =>
            isRun(step) &&
            !(
              step.kind === "action" &&
              isOneOf(step.effect, "take", "show") &&
              !reached.some((each) => each.kind === "aggregate")
            ),
        )
      )
        continue;
      report({
        step: read,
        ifLarge: [read],
        message: `All ${formatSize(bytes)} of ${quoted(read.target ?? "")} is read, because nothing filters on ${quoted(dates[0])}. Add a filter on that column.`,
      });
    }
  },
});
