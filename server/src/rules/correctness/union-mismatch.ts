import { literal, unsafe } from "../../fixes/intent";
import { versionAtLeast } from "../../spark/data/environment";
import { defineRule } from "../rule";
import { reportRefusals } from "./refused";

export default defineRule({
  name: "union-mismatch",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary:
      "A set operation, an insert or an append whose two sides differ in their number of columns, their names or their types.",
    why: "Spark raises when it reaches the line. It often follows a column that was added on one side only. A list of names for `toDF` must fit its frame in the same way.",
    bad: `users = spark.table("users")
result = users.select("name", "email").unionByName(users.select("name"))
result.show()`,
    good: `users = spark.table("users")
result = users.select("name", "email").unionByName(users.select("name"), allowMissingColumns=True)
result.show()`,
    ignoreWhen: "The exception is expected.",
    fixes: "`allowMissingColumns`, from Spark 3.1 (unsafe: what a side lacks becomes null).",
  },
  check: (plan, report) =>
    reportRefusals(plan, "union", report, ({ attributes }, step) => ({
      fixes: [
        step.kind === "set" &&
          step.byName &&
          attributes !== undefined &&
          versionAtLeast(plan.environment.sparkVersion, "3.1") !== false &&
          unsafe("Allow missing columns (they become null)", {
            kind: "add-argument",
            site: step.site,
            name: "allowMissingColumns",
            code: literal(true),
          }),
      ],
    })),
});
