import { unsafe } from "../../fixes/intent";
import { nameOf, namesOf } from "../../columns/column";
import { inputOf, keepsOrder, skipBack } from "../../plan/lineage";
import type { Plan } from "../../plan/plan";
import { isFixed } from "../../plan/slices";
import type { WriteStep } from "../../plan/steps";
import { mayBeLarge } from "../../size/estimate";
import { defineRule } from "../rule";

function isOptimized(plan: Plan, { format, options, hiddenOptions, method }: WriteStep): boolean {
  const settings = plan.steps("setting").some(({ key, value }) => /optimizeWrite/i.test(key) && value !== "false");
  return (
    settings ||
    hiddenOptions ||
    format === "iceberg" ||
    format === "hudi" ||
    /^(create|replace)/.test(method) ||
    [...options.keys()].some((key) => key.includes("optimizewrite"))
  );
}

export default defineRule({
  name: "partitioned-write-small-files",
  category: "storage",
  level: "info",
  docs: {
    summary: "`partitionBy` or `bucketBy` with no repartition on those columns.",
    why: "Each task writes a file for every value that it holds, so the write makes up to tasks × values files. After a repartition, each value is in one task.",
    bad: `spark.table("events").write.partitionBy("event_date").saveAsTable("events_by_day")`,
    good: `spark.table("events").repartition("event_date").write.partitionBy("event_date").saveAsTable("events_by_day")`,
    ignoreWhen: "The input is already grouped by those columns, or one value is too large for one task.",
    fixes: "`repartition` by those columns (unsafe: it adds a shuffle, and changes the files).",
  },
  check(plan, report) {
    for (const write of plan.steps("write")) {
      const input = inputOf(write);
      const layout = write.partitionBy ?? write.bucketBy;
      const columns = [...(write.partitionBy?.columns ?? []), ...(write.bucketBy?.columns ?? [])];
      const names = columns.flatMap((column) => nameOf(column) ?? []);
      if (
        !layout ||
        names.length === 0 ||
        names.length < columns.length ||
        !mayBeLarge(input) ||
        write.streaming ||
        isOptimized(plan, write)
      )
        continue;
      const source = skipBack(input, (step) => keepsOrder(step) || (step.kind === "sort" && !step.global));
      const isGrouped =
        source.kind === "repartition"
          ? source.keys.length > 0 || !source.shuffle || source.count === 1
          : source.kind === "sort" && namesOf(source.keys)[0] === names[0]?.toLowerCase();
      if (
        isGrouped ||
        (source.kind === "read" && source.from === "parameter") ||
        source.kind === "choice" ||
        names.every((name) => isFixed(input, name))
      )
        continue;
      report({
        step: write,
        ifLarge: [input],
        at: layout.site,
        message: `Each task writes a file for every ${write.partitionBy ? "value" : "bucket"} that it holds, which makes many small files. Repartition by ${names.join(", ")} first.`,
        fixes: [
          unsafe("Repartition first (adds a shuffle, and changes the files)", {
            kind: "call-before",
            site: write.writerSite,
            name: "repartition",
            operands: names.map((name) => ({ kind: "column", name })),
          }),
        ],
      });
    }
  },
});
