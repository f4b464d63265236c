import { namesRead } from "../../columns/column";
import { isReadable } from "../../plan/shuffles";
import { tableKey } from "../../plan/tables";
import { quoted } from "../../plan/wording";
import { ownSize } from "../../size/history";
import { formatSize, GB } from "../../spark/data/sizes";
import { defineRule } from "../rule";

function describe(target: string, partitionBy: readonly string[], named: readonly string[]): string | undefined {
  const [first] = partitionBy;
  const isNamed = partitionBy.some((column) => named.includes(column.toLowerCase().replace(/.*\./, "")));
  if (first === undefined || isNamed) return undefined;
  return `This merge searches every partition of ${quoted(target)} for matches. Add a condition on the target's ${quoted(first)}.`;
}

export default defineRule({
  name: "merge-without-partition-filter",
  category: "storage",
  level: "warning",
  docs: {
    summary: "A `MERGE` into a partitioned table, with no condition on a partition column.",
    why: "A filter on the source does not narrow the target, so each run reads the whole table, and conflicts with every other writer. The partition columns come from `tables`, or from the code that makes the table, in any file of the project. It is a warning where `tables` gives them, or the table is known to be large.",
    language: "sql",
    assumes: { tables: { history: { partitionBy: ["event_date"] } } },
    bad: `MERGE INTO history t
USING (SELECT * FROM events WHERE event_date = '2024-01-02') s
ON t.event_id = s.event_id
WHEN MATCHED THEN UPDATE SET *`,
    good: `MERGE INTO history t
USING (SELECT * FROM events WHERE event_date = '2024-01-02') s
ON t.event_id = s.event_id AND t.event_date = '2024-01-02'
WHEN MATCHED THEN UPDATE SET *`,
    ignoreWhen:
      "A row can move from one partition to another, or the partition column is generated from one in the condition.",
  },
  check(plan, report) {
    for (const write of plan.steps("write")) {
      const { merge, target } = write;
      if (!merge || target === undefined || merge.clauses.some(({ when }) => when === "not matched by source"))
        continue;
      const conditions = [merge.on, ...merge.clauses.flatMap(({ condition }) => condition ?? [])];
      const named = namesRead(conditions);
      const { partitionBy, bytes = Infinity } = plan.environment.table(target) ?? {};
      const message = partitionBy ? describe(target, partitionBy, named) : "";
      if (message === undefined || !isReadable(merge.on)) continue;
      // What the source has tells nothing of the table that is searched.
      const size = ownSize(write);
      report({
        step: write,
        size,
        // Whoever lists a table's partitions under `tables` has a table that needs them.
        plain: partitionBy !== undefined,
        message,
        pending: partitionBy ? undefined : [target, ...named],
        harmless: bytes < GB && `the table has only ${formatSize(bytes)}`,
      });
    }
  },
  settle: ([target = "", ...named], { layouts }) =>
    describe(target, layouts.get(tableKey(target) ?? "")?.partitionBy ?? [], named),
});
