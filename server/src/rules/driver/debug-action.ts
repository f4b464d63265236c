import { defineRule } from "../rule";

export default defineRule({
  name: "debug-action",
  category: "driver",
  level: "off",
  docs: {
    summary: "`show`, `display`, or a `count` for a log line, in a job.",
    why: "Each is a Spark job of its own, which runs the whole plan again for a line that nobody may read. `observe` gathers counts during the real write.",
    bad: `sales = spark.table("events").filter("amount > 0")
print("rows:", sales.count())
sales.write.format("noop").mode("overwrite").save()`,
    good: `spark.table("events").filter("amount > 0").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "The output is the purpose of the program.",
  },
  check(plan, report) {
    for (const action of plan.notebook ? [] : plan.steps("action")) {
      if (action.effect !== "show" && !(action.effect === "count" && action.logged && action.reads <= 1)) continue;
      report({
        step: action,
        message: `${action.method}() runs a Spark job only to print something. Remove it, or use observe().`,
      });
    }
  },
});
