import { nameOf, partsOf } from "../../columns/column";
import { columnNamed } from "../../columns/schema";
import { literal, unsafe } from "../../fixes/intent";
import { inputOf } from "../../plan/lineage";
import { isFixed } from "../../plan/slices";
import { quoted } from "../../plan/wording";
import { namesPeriod, pathHasDate } from "../../size/column-names";
import { defineRule } from "../rule";

export default defineRule({
  name: "overwrite-all-partitions",
  category: "storage",
  level: "warning",
  supersedes: ["missing-date-partition"],
  docs: {
    summary: "An overwrite of a partitioned table or path with one day's data.",
    why: "By default an overwrite deletes everything under the target, not only the partitions that are written. The job keeps today, and loses every other day. The partition columns come from `partitionBy`, or from `tables`.",
    bad: `day = spark.table("events").filter("event_date = '2024-01-02'")
day.write.mode("overwrite").partitionBy("event_date").parquet("out/events")`,
    good: `day = spark.table("events").filter("event_date = '2024-01-02'")
day.write.mode("overwrite").option("partitionOverwriteMode", "dynamic").partitionBy("event_date").parquet("out/events")`,
    ignoreWhen:
      "The cluster sets `spark.sql.sources.partitionOverwriteMode` to `dynamic`, or only the newest day is to be kept.",
    fixes: "The dynamic mode, for paths (unsafe: the other partitions are now kept).",
  },
  check(plan, report) {
    const setting = plan.setting("spark.sql.sources.partitionOverwriteMode");
    if (setting && setting.value?.toLowerCase() !== "static") return;
    for (const write of plan.steps("write")) {
      const { options, target, to, site } = write;
      const mode = options.has("partitionoverwritemode")
        ? options.get("partitionoverwritemode")?.toLowerCase()
        : "static";
      if (
        write.mode !== "overwrite" ||
        mode !== "static" ||
        options.has("replacewhere") ||
        write.hiddenOptions ||
        pathHasDate(target ?? "") ||
        (write.byPosition?.fixed.length ?? 0) > 0 ||
        (to === "insert" && !write.byPosition)
      )
        continue;
      const given = plan.environment.table(target ?? "")?.partitionBy ?? [];
      const periods = (write.partitionBy?.columns.flatMap((key) => nameOf(key) ?? []) ?? given).filter(namesPeriod);
      const day = periods.find((name) => isFixed(inputOf(write), name));
      if (day === undefined) continue;
      // Where a period is written out and a finer one varies, every run is likely to write the same partitions.
      const value = columnNamed(write.schema, day)?.value;
      const isWrittenOut =
        value !== undefined && partsOf(value).some((part) => part.kind === "constant" && part.value !== undefined);
      report({
        step: write,
        harmless:
          isWrittenOut &&
          !periods.every((name) => isFixed(inputOf(write), name)) &&
          "every run may write the same partitions",
        message: `This writes one value of ${quoted(day)}, and the overwrite deletes all the others. Use the dynamic partition overwrite mode${to === "table" ? " with insertInto" : ""}, or replaceWhere.`,
        evidence: [[write.modeSite, "overwrite is set here"]],
        fixes: [
          to === "path" &&
            unsafe("Overwrite only the written partitions (keeps the others)", {
              kind: "call-before",
              site,
              name: "option",
              operands: [literal("partitionOverwriteMode"), literal("dynamic")],
            }),
        ],
      });
    }
  },
});
