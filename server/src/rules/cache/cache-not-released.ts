import { unsafe } from "../../fixes/intent";
import { cacheOf } from "../../plan/lineage";
import { strayReleases } from "../../plan/releases";
import { isAltered } from "../../plan/tables";
import { frameName, quoted } from "../../plan/wording";
import { isBounded, mayBeLarge } from "../../size/estimate";
import { defineRule } from "../rule";
import { capitalized } from "../wording";
import { needlessness } from "./cache-used-once";
import { askedAt, harmsIn } from "./harm";
import { lifetimes } from "./lifetime";

export default defineRule({
  name: "cache-not-released",
  category: "cache",
  core: true,
  level: "warning",
  supersedes: ["cache-used-once"],
  docs: {
    summary: "A cached frame or table that is never released.",
    why: "Spark keeps cached blocks until they are released or the application ends, even when no variable refers to them. They take memory and disk from every later step. Releasing a derived frame leaves its parent cached. It is a warning where that is felt: in a loop or a repeated call, or before other heavy work. A cache that is read only once is better removed.",
    bad: `events = spark.table("events").filter("amount > 0").cache()
events.groupBy("country").count().show()
events.groupBy("user_id").count().show()`,
    good: `events = spark.table("events").filter("amount > 0").cache()
events.groupBy("country").count().show()
events.groupBy("user_id").count().show()
events.unpersist()`,
    ignoreWhen:
      "The application ends right after the last use, or the cache is meant to serve a whole interactive session.",
    fixes:
      "The removal of a cache that is read once (unsafe). Otherwise, `unpersist()` after the last action that depends on the frame, through derived frames too, and before each early `return` (unsafe: a later use that is not in sight computes the frame anew).",
  },
  check(plan, report) {
    const mayRelease = strayReleases(plan);
    const harmOf = harmsIn(plan);
    for (const lifetime of lifetimes(plan)) {
      const { cache, frame, derived, runs, releases, cleared, stop, outOfSight, held } = lifetime;
      if (releases.length > 0 || cleared || isBounded(frame) || cacheOf(frame) !== cache || cache.level === "NONE")
        continue;
      // A value that only its use showed to be a frame can have other names, or parts that are released one by one.
      const isGuessed = frame.kind === "read" && frame.from === "parameter";
      const harm = harmOf(lifetime);
      if (stop && !harm) continue;
      // Whoever holds the last of many copies cannot release those before it.
      if ((outOfSight && held && !harm?.piles) || ((outOfSight || isGuessed) && mayRelease(derived))) continue;
      // What is still in use when the function returns cannot be released inside it.
      const inUse = outOfSight && (cache.ending === "open" || derived.some((step) => step.held && step.outlives));

      const last = runs.reduce<(typeof runs)[number] | undefined>((a, b) => (a && a.id > b.id ? a : b), undefined);
      const child = derived.find((step) => step.kind === "release");

      const name = cache.table ? quoted(cache.table) : capitalized(frameName(frame));
      const needless = needlessness(lifetime);
      const remedy = cache.table === undefined ? "Call unpersist()" : "Uncache it";
      report({
        step: cache,
        at: askedAt(cache),
        ifLarge: [frame],
        plain: harm !== undefined && (harm.piles ?? mayBeLarge(frame)),
        harmless:
          harm === undefined &&
          (inUse
            ? "the cache is still in use when the function returns"
            : "no heavy work is seen to follow its last use"),
        message: needless
          ? needless.message
          : inUse && !harm
            ? `${name} is cached, and the code that goes on to use it has no plain way to release it. Let that code cache and release it, or release it here after its last use.`
            : `${name} is cached and never released, so it holds executor memory until the application ends. ${harm ? `${harm.reason}. ` : ""}${remedy} after its last use.`,
        evidence: [
          [last?.site, "last used here"],
          [child?.site, "this releases a derived frame, not the cached one"],
        ],
        fixes: [
          needless?.fix,
          last &&
            !outOfSight &&
            !(cache.table !== undefined && isAltered({ plan, id: cache.id, target: cache.table }, Infinity)) &&
            unsafe("Release it after its last use (a later use that is not in sight computes it anew)", {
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
