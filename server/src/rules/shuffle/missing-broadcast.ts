import { unsafe } from "../../fixes/intent";
import { broadcastHint, canBroadcast, DEFAULT_BROADCAST_BYTES, hasEquality } from "../../plan/shuffles";
import { frameName } from "../../plan/wording";
import { mostBytes } from "../../size/estimate";
import { formatSize, GB, MB, parseSize } from "../../spark/data/sizes";
import { defineRule } from "../rule";
import { capitalized } from "../wording";

const SMALL = 200 * MB;

export default defineRule({
  name: "missing-broadcast",
  category: "shuffle",
  level: "info",
  docs: {
    summary: "A join of a large table with one that is small, but above the automatic threshold.",
    why: "Spark broadcasts by itself only up to `spark.sql.autoBroadcastJoinThreshold`, 10 MB by default. Above that it shuffles both sides, the large one too.",
    bad: `events = spark.table("events")  # sparkvet: size 2TB
users = spark.table("users")  # sparkvet: size 80MB
events.join(users, "user_id").write.format("noop").mode("overwrite").save()`,
    good: `from pyspark.sql import functions as F

events = spark.table("events")  # sparkvet: size 2TB
users = spark.table("users")  # sparkvet: size 80MB
events.join(F.broadcast(users), "user_id").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The small table grows, or the executors are short of memory.",
    fixes:
      "`broadcast(…)` around the small side (unsafe: rows come in another order, and that side must fit in memory).",
  },
  check(plan, report) {
    const threshold =
      parseSize(plan.setting("spark.sql.autoBroadcastJoinThreshold")?.value ?? "") ?? DEFAULT_BROADCAST_BYTES;
    for (const join of plan.steps("join")) {
      if (!hasEquality(join) || join.type === "unknown" || join.inputs.some(broadcastHint)) continue;
      for (const [side, small] of join.inputs.entries()) {
        const [bytes, large] = [small, join.inputs[1 - side] ?? small].map(mostBytes);
        if (
          bytes === undefined ||
          bytes <= threshold ||
          bytes > SMALL ||
          large === undefined ||
          large < Math.max(GB, 10 * bytes) ||
          !canBroadcast(join, side)
        )
          continue;
        report({
          step: join,
          message: `${capitalized(frameName(small, "one side"))} is at most ${formatSize(bytes)}, but above the ${formatSize(threshold)} that Spark broadcasts by itself, so up to ${formatSize(large)} is shuffled. Broadcast it.`,
          fixes: [
            unsafe("Broadcast the small side (rows come in another order, and it must fit in memory)", {
              kind: "wrap-argument",
              site: join.site,
              position: side - 1,
              name: "broadcast",
            }),
          ],
        });
      }
    }
  },
});
