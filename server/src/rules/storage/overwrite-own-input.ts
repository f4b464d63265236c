import { exclusive } from "../../places/timing";
import { mayBeCheckpointed } from "../../plan/checkpoints";
import { whyConditional } from "../../plan/guards";
import { cacheOf, upstream } from "../../plan/lineage";
import { isEverSet, mayBeSetUnseen, mayDefaultToSnapshots } from "../../plan/settings";
import { shuffles } from "../../plan/shuffles";
import type { ReadStep, Step, WriteStep } from "../../plan/steps";
import { agreedLayouts, isAltered, layoutsIn, PLAIN_FILES, tableKey } from "../../plan/tables";
import { quoted } from "../../plan/wording";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";

/** The rows may be kept somewhere else from here on. */
function mayDetach(step: Step, write: WriteStep): boolean {
  return mayBeCheckpointed(step, write) || (step.kind === "pass" && isOneOf(step.role, "unknown", "library"));
}

function isReplacedBy(read: ReadStep, { id, targetId, to, database }: WriteStep): boolean {
  if (targetId === undefined || read.targetId === undefined || read.streaming) return false;
  const isSameName = read.targetId.toLowerCase() === targetId.toLowerCase() && read.database === database;
  if (to !== "path") return read.from === "table" && isSameName && !isAltered(read, id);
  const isPlain = read.format === undefined ? !mayDefaultToSnapshots(read.plan) : PLAIN_FILES.test(read.format);
  return read.from === "path" && isPlain && `${read.targetId}/`.startsWith(`${targetId}/`);
}

/** A dynamic overwrite swaps partitions in at the end. `saveAsTable` drops the table whatever the mode. */
function mayBeDynamic({ plan, to, options, partitionBy, hiddenOptions }: WriteStep): boolean {
  if (to !== "insert" && (to !== "path" || partitionBy === undefined)) return false;
  if (options.has("partitionoverwritemode")) return options.get("partitionoverwritemode")?.toLowerCase() !== "static";
  const key = "spark.sql.sources.partitionOverwriteMode";
  return hiddenOptions || isEverSet(plan, key, /dynamic/i) || mayBeSetUnseen(plan, key, /dynamic/i);
}

function whyItMaySurvive(write: WriteStep, read: ReadStep): string | undefined {
  const reaches = (stops: (step: Step) => boolean): boolean =>
    !stops(read) && upstream(write, (step) => !stops(step)).includes(read);
  if (!reaches((step) => step.kind === "choice" && (step.partial || step.inputs.length > 1)))
    return "only some branches read it";
  if (write.to === "insert" || (write.to === "path" && write.partitionBy))
    return "the cluster may overwrite partitions dynamically";
  if (write.to === "table") return write.format === undefined ? "the default format may be Delta" : undefined;
  if (!reaches((step) => cacheOf(step) !== undefined))
    return "a full cache hides the loss, until a block of it is dropped";
  const isReadFirst = !reaches((step) => shuffles(step) || isOneOf(step.kind, "join", "limit"));
  return isReadFirst ? "Spark can finish a shuffle before it deletes, so that only a retry fails" : undefined;
}

function describe(target: string, to: string): string {
  return to === "path"
    ? `The overwrite deletes ${quoted(target)} while its rows are still to be read, so the job fails and the data is lost. Write to another path, and then swap.`
    : `Spark refuses to overwrite ${quoted(target)} while the same query reads it. Write to another table first, or checkpoint the frame.`;
}

export default defineRule({
  name: "overwrite-own-input",
  category: "storage",
  level: "error",
  raises: true,
  docs: {
    summary: "An overwrite of a path or table that the same plan still reads.",
    why: "A frame is read only when it is written, and the overwrite empties the folder first. The job then fails, and the rows are gone. For a table, Spark sees this and raises. Delta, Iceberg and Hudi read a snapshot, and are safe; so are a checkpoint that has been made and a dynamic partition overwrite. After a shuffle or a cache the finding is a warning: the job can get through, until a task is run again.",
    bad: `spark.table("users").write.parquet("out/users")
adults = spark.read.parquet("out/users").filter("age >= 21")
adults.write.mode("overwrite").parquet("out/users")`,
    good: `spark.table("users").write.parquet("out/users")
adults = spark.read.parquet("out/users").filter("age >= 21")
adults.write.mode("overwrite").parquet("out/adults")`,
    ignoreWhen: "The cluster's default format has snapshots, or it overwrites partitions dynamically.",
  },
  check(plan, report) {
    for (const write of plan.steps("write")) {
      const { to, target = "", format, timing } = write;
      if (write.mode !== "overwrite" || to === "external" || mayBeDynamic(write)) continue;
      const isPlain = format === undefined ? to === "insert" || !mayDefaultToSnapshots(plan) : PLAIN_FILES.test(format);
      const read = upstream(write, (step) => !mayDetach(step, write)).find(
        (step): step is ReadStep =>
          step.kind === "read" &&
          !mayDetach(step, write) &&
          isReplacedBy(step, write) &&
          !exclusive(step.timing, timing),
      );
      if (!isPlain || !read) continue;
      const made = to === "insert" ? agreedLayouts(layoutsIn(plan)).get(tableKey(target) ?? "") : undefined;
      const isUnpartitioned = made?.partitionBy.length === 0;
      report({
        step: write,
        message: describe(target, to),
        // Only a table of plain files refuses an insert, and any file may be the one that makes it.
        pending: to === "insert" ? [target] : undefined,
        doubt: (isUnpartitioned ? undefined : whyItMaySurvive(write, read)) ?? whyConditional(timing),
        evidence: [[read.site, "read here"]],
      });
    }
  },
  settle: ([target = ""], { layouts }) =>
    PLAIN_FILES.test(layouts.get(tableKey(target) ?? "")?.format ?? "") ? describe(target, "insert") : undefined,
});
