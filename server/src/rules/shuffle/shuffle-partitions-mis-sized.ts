import { literal, unsafe, type Proposal } from "../../fixes/intent";
import type { Plan } from "../../plan/plan";
import { shuffles } from "../../plan/shuffles";
import type { Step } from "../../plan/steps";
import { estimate, mostBytes } from "../../size/estimate";
import { isOneOf } from "../../source/tags";
import { formatCount, formatSize, GB, MB } from "../../spark/data/sizes";
import { defineRule } from "../rule";

const KEY = "spark.sql.shuffle.partitions";
const DEFAULT_PARTITIONS = 200;
const TARGET = 128 * MB;

/** An aggregate shuffles far less than it reads, and a filter leaves a size that we do not know. */
function shuffledBytes(step: Step): number {
  const movesAll =
    isOneOf(step.kind, "join", "sort", "window", "repartition") && step.inputs.some(mostBytes) && shuffles(step);
  return movesAll
    ? step.inputs
        .map((input) => estimate(input))
        .reduce((sum, rows) => sum + (rows.narrowed ? 0 : (rows.bytes ?? 0)), 0)
    : 0;
}

function resize(plan: Plan, step: Step, count: number): Proposal | undefined {
  const title = `Use ${formatCount(count)} partitions (changes the number of output files)`;
  if (step.kind === "repartition" && step.countSite)
    return unsafe(title, { kind: "replace", site: step.countSite, code: literal(count) });
  const setting = plan.setting(KEY);
  return unsafe(
    title,
    setting
      ? { kind: "set-value", site: setting.valueSite, value: String(count) }
      : { kind: "add-setting", site: step.site, key: KEY, value: String(count) },
  );
}

export default defineRule({
  name: "shuffle-partitions-mis-sized",
  category: "shuffle",
  level: "warning",
  docs: {
    summary: "A shuffle whose known size, divided by its partitions, is 1 GB or more for each task.",
    why: "Tasks do best with 100 to 200 MB. Far larger ones spill to disk or run out of memory. Adaptive execution merges small partitions, and does not raise their number.",
    bad: `events = spark.table("events")  # sparkvet: size 2TB
spark.conf.set("${KEY}", "200")
events.repartition("user_id").write.format("noop").mode("overwrite").save()`,
    good: `events = spark.table("events")  # sparkvet: size 2TB
spark.conf.set("${KEY}", "16384")
events.repartition("user_id").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The cluster sets the number, or the query reads only a few of the columns.",
    fixes: "The count that gives 128 MB to a task (unsafe: it changes the number of output files).",
  },
  check(plan, report) {
    const setting = plan.setting("spark.sql.adaptive.coalescePartitions.initialPartitionNum") ?? plan.setting(KEY);
    for (const step of plan.all) {
      const given = step.kind === "repartition" && step.countSite;
      const partitions = given ? step.count : setting ? Number(setting.value) : DEFAULT_PARTITIONS;
      const bytes = shuffledBytes(step);
      if (partitions === undefined || partitions === 1 || !(bytes / partitions >= GB)) continue;
      const needed = Math.ceil(bytes / TARGET);
      report({
        step,
        unlessFew: step.inputs,
        message: `${formatSize(bytes)} ÷ ${formatCount(partitions)} partitions = ${formatSize(bytes / partitions)} for each task, which will spill. Use about ${formatCount(needed)} partitions.`,
        evidence: [[given ? undefined : setting?.site, "the number is set here"]],
        fixes: [resize(plan, step, needed)],
      });
    }
  },
});
