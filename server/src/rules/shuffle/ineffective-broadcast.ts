import { unsafe } from "../../fixes/intent";
import { downstream, keepsOrder } from "../../plan/lineage";
import { broadcastHint, canBroadcast, hasEquality } from "../../plan/shuffles";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";

export default defineRule({
  name: "ineffective-broadcast",
  category: "shuffle",
  level: "warning",
  supersedes: ["broadcast-too-large"],
  docs: {
    summary: "A broadcast hint that Spark ignores.",
    why: "A hash join cannot broadcast the side whose unmatched rows it keeps: the left of a left, semi or anti join, the right of a right join, or either side of a full join. Spark logs a warning and plans the join as if there were no hint.",
    bad: `from pyspark.sql import functions as F

F.broadcast(spark.table("countries")).join(spark.table("events"), "country", "left").write.format("noop").mode("overwrite").save()`,
    good: `from pyspark.sql import functions as F

spark.table("events").join(F.broadcast(spark.table("countries")), "country", "left").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "A later filter on the other side's columns makes the join an inner one.",
    fixes: "The hint is removed (unsafe: another join may use it, or this one may become an inner join).",
  },
  check(plan, report) {
    for (const join of plan.steps("join")) {
      for (const [side, input] of join.inputs.entries()) {
        const hint = canBroadcast(join, side) || !hasEquality(join) ? undefined : broadcastHint(input);
        const uses = hint ? downstream(hint, keepsOrder) : [];
        // Another join may make good use of the same hint.
        if (!hint || uses.some((step) => (step.kind === "join" ? step !== join : step.escapes))) continue;
        // A later condition on the other side's columns makes an outer join an inner one, which can use the hint.
        const mayTurnInner =
          !isOneOf(join.type, "semi", "anti") &&
          downstream(join).some(
            (step) =>
              step.escapes ||
              (step !== join &&
                (step.kind === "filter" || step.kind === "join" || (step.kind === "pass" && step.role === "subset"))),
          );
        const doubt = mayTurnInner && "a later condition can make this an inner join, which uses the hint";
        report({
          step: hint,
          harmless: downstream(join).some((step) => step.kind === "filter") && doubt,
          message: `Spark cannot broadcast ${join.type === "full" ? "either side" : `the ${side === 0 ? "left" : "right"} side`} of ${join.type === "anti" ? "an" : "a"} ${join.type} join, and ignores this hint. Remove it, or restructure the join.`,
          evidence: [[join.site, "joined here"]],
          fixes: [
            unsafe(`Remove the hint (${doubt || "a join that is not in sight may use it"})`, {
              kind: "remove-call",
              site: hint.site,
            }),
          ],
        });
      }
    }
  },
});
