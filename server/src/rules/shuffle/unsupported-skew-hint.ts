import { provedBy } from "../../fixes/intent";
import { isSql } from "../../plan/lineage";
import { defineRule } from "../rule";

export default defineRule({
  name: "unsupported-skew-hint",
  category: "shuffle",
  level: "warning",
  docs: {
    summary: "A `skew` hint on open-source Spark.",
    why: "Only Databricks knows this hint. Open-source Spark logs a warning and ignores it; there, adaptive execution handles skewed joins.",
    assumes: { platform: "spark" },
    bad: `spark.table("events").hint("skew", "user_id").join(spark.table("users"), "user_id").write.format("noop").mode("overwrite").save()`,
    good: `spark.table("events").join(spark.table("users"), "user_id").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The same code also runs on Databricks.",
    fixes: "The hint is removed (safe; in SQL unsafe, since another engine may run the same text).",
  },
  check(plan, report) {
    for (const hint of plan.environment.platform === "spark" ? plan.steps("hint") : []) {
      if (hint.name !== "skew") continue;
      report({
        step: hint,
        message: "Open-source Spark ignores the skew hint. Rely on adaptive execution, or salt the key.",
        fixes: [
          provedBy([isSql(hint) && "another engine may run this text too"], "Remove the hint", {
            kind: "remove-call",
            site: hint.site,
          }),
        ],
      });
    }
  },
});
