import { safe } from "../../fixes/intent";
import { cacheOf } from "../../flow/lineage";
import { defineRule } from "../rule";
import { isBounded } from "../scale";
import { capitalized, frameName, quoted } from "../wording";
import { lifetimes } from "./lifetime";

export default defineRule({
  name: "cache-not-released",
  category: "cache",
  core: true,
  level: "warning",
  supersedes: ["cache-used-once"],
  docs: {
    summary: "A cached frame or table that is never released.",
    why: "Spark keeps cached blocks until they are released or the application ends, even when no variable refers to them. They take memory and disk from every later step. Releasing a derived frame leaves its parent cached.",
    bad: `events = spark.table("events").filter("amount > 0").cache()
events.groupBy("country").count().show()
events.groupBy("user_id").count().show()`,
    good: `events = spark.table("events").filter("amount > 0").cache()
events.groupBy("country").count().show()
events.groupBy("user_id").count().show()
events.unpersist()`,
    ignoreWhen:
      "The application ends right after the last use, or the cache is meant to serve a whole interactive session.",
    fixes: "`unpersist()` after the last action that depends on the frame, through derived frames too (safe).",
  },
  check(plan, report) {
    for (const { cache, frame, derived, runs, releases, cleared, outOfSight } of lifetimes(plan)) {
      if (releases.length > 0 || cleared || outOfSight || isBounded(frame) || cacheOf(frame) !== cache) continue;
      const last = runs.reduce<(typeof runs)[number] | undefined>((a, b) => (a && a.id > b.id ? a : b), undefined);
      const child = derived.find((step) => step.kind === "release");
      const certain =
        derived.every((step) => !step.escapes) &&
        runs.every(
          (run) => run.kind !== "action" || run.effect !== "iterate" || run.site.statement.node.kind === "loop",
        ) &&
        runs.every((run) => !run.streaming);
      const remedy = cache.table === undefined ? "Call unpersist()" : "Uncache it";
      report({
        step: cache,
        message: `${cache.table ? quoted(cache.table) : capitalized(frameName(frame))} is cached and never released, so it holds executor memory until the application ends. ${remedy} after its last use.`,
        evidence: [
          [last?.site, "last used here"],
          [child?.site, "this releases a derived frame, not the cached one"],
        ],
        fixes: [
          certain &&
            last &&
            safe("Release it after its last use", {
              kind: "release",
              site: cache.site,
              after: runs.map((run) => run.site),
              table: cache.table,
            }),
        ],
      });
    }
  },
});
