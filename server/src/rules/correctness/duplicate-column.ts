import { defineRule } from "../rule";
import { joinByName, reportRefusals } from "./refused";

export default defineRule({
  name: "duplicate-column",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary: "A write, an SQL view or a union by name of a frame that has one name twice.",
    why: "A frame can hold two columns of one name, most often the key of a join on a condition, and nothing complains until the rows are stored.",
    bad: `events, users = spark.table("events"), spark.table("users")
events.join(users, events.user_id == users.user_id).write.parquet("wide")`,
    good: `events, users = spark.table("events"), spark.table("users")
events.join(users, "user_id").write.parquet("wide")`,
    ignoreWhen: "The exception is expected.",
    fixes: "A join by name (unsafe: the key is then there once, and comes first).",
  },
  check: (plan, report) =>
    reportRefusals(plan, "duplicate", report, ({ message, attributes = [] }, step) => ({
      message: `${message} Join by name, or drop or rename one of them.`,
      fixes: [joinByName(step, attributes[0]?.name ?? "")],
    })),
});
