import { downstream, inputOf, keepsOrder } from "../../plan/lineage";
import { frameName } from "../../plan/wording";
import { mayBeLarge } from "../../size/estimate";
import { defineRule } from "../rule";
import { knownSize, whereRead } from "../wording";

export default defineRule({
  name: "single-partition",
  category: "shuffle",
  level: "warning",
  supersedes: ["redundant-repartition", "partitioned-write-small-files"],
  docs: {
    summary: "`coalesce(1)` or `repartition(1)` on unbounded rows.",
    why: "One task does all the remaining work while the cluster waits. `coalesce(1)` also pulls the steps before it into that task, back to the last shuffle. It is a warning where the rows are known to be many.",
    bad: `spark.table("events").coalesce(1).write.format("noop").mode("overwrite").save()`,
    good: `spark.table("events").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The reader needs exactly one file, and the data is small.",
  },
  check(plan, report) {
    for (const step of plan.steps("repartition")) {
      const input = inputOf(step);
      if (step.count !== 1 || !mayBeLarge(input)) continue;
      const writes = downstream(step, keepsOrder).filter((next) => next.kind === "write");
      report({
        step,
        covers: writes,
        ifLarge: [input],
        message: `${step.method}(1) sends ${knownSize(input) ?? `all of ${frameName(input, "the data")}`} through one task. Keep several partitions, or reduce the rows first.`,
        evidence: [whereRead(step)],
      });
    }
  },
});
