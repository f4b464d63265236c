import { exclusive } from "../../places/timing";
import { isCheckedFirst, runsWhenever, whyConditional } from "../../plan/guards";
import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";

const CONNECT_TEST = /remote|connect|serverless|classic|hasattr|isinstance/i;

export default defineRule({
  name: "unsupported-on-connect",
  category: "correctness",
  level: "error",
  raises: true,
  inTests: true,
  supersedes: ["rdd-api"],
  docs: {
    summary: "`rdd`, `sparkContext`, `_jvm` and the like on a session of Spark Connect.",
    why: "A Connect client, which serverless compute also uses, only sends plans to a server. It has no JVM and no RDDs, so these members raise. The session is known by `remote()`, `serverless()`, `spark.remote`, `spark.api.mode` or `DatabricksSession`, by a task of a Databricks job that has no cluster, or by `upgradeTo`.",
    bad: `from pyspark.sql import SparkSession

spark = SparkSession.builder.remote("sc://localhost").getOrCreate()
print(spark.range(3).rdd.isEmpty())`,
    good: `from pyspark.sql import SparkSession

spark = SparkSession.builder.remote("sc://localhost").getOrCreate()
print(spark.range(3).isEmpty())`,
    ignoreWhen: "The line only runs on a classic session.",
  },
  check(plan, report) {
    for (const step of plan.steps("classic")) {
      const { timing, method } = step;
      const sessions = plan.steps("session").filter((each) => each.id < step.id && !exclusive(each.timing, timing));
      const connects = sessions.filter((each) => runsWhenever(each.timing, timing));
      const session = connects.find(({ type }) => type === "connect") ?? connects[0];
      if (isCheckedFirst(timing, CONNECT_TEST)) continue;
      const problem = `A Spark Connect session has no ${quoted(method)}, so this raises`;
      const advice = "Use the methods of the DataFrame and the session.";
      if (!session || sessions.some(({ type }) => type === "classic")) {
        if (plan.environment.upgradeTo?.includes("connect"))
          report({ step, message: `${problem} after the move. ${advice}`, doubt: "it works on today's session" });
        continue;
      }
      report({
        step,
        doubt:
          session.type === "databricks"
            ? "on a classic cluster, `DatabricksSession` gives that cluster's session"
            : session.type === "serverless"
              ? "a target of the bundle may give the task a cluster"
              : whyConditional(timing),
        message: `${problem}. ${advice}`,
        evidence: [[session.site, "the session connects here"]],
      });
    }
  },
});
