import { raw, unsafe } from "../../fixes/intent";
import { isSql } from "../../plan/lineage";
import { defineRule } from "../rule";
import { reportRefusals } from "./refused";

export default defineRule({
  name: "invalid-aggregation",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary: "A column that is neither grouped nor aggregated; an aggregate inside another, or in a filter.",
    why: "A group has many values of such a column, and Spark does not pick one. It raises when it reaches the query. This needs no schema.",
    language: "sql",
    bad: `SELECT country, event_date, sum(amount) AS amount FROM events GROUP BY country`,
    good: `SELECT country, event_date, sum(amount) AS amount FROM events GROUP BY country, event_date`,
    ignoreWhen: "The query is meant for another engine.",
    fixes: "In SQL, the column is added to `GROUP BY` (unsafe: there may be more groups).",
  },
  check: (plan, report) =>
    reportRefusals(plan, "aggregation", report, ({ column }, step) => ({
      fixes: [
        column?.kind === "reference" &&
          /^[\w.]+$/.test(column.name) &&
          step.kind === "aggregate" &&
          step.keys.length > 0 &&
          isSql(step) &&
          unsafe(`Group by ${column.name} too (there may be more groups)`, {
            kind: "add-argument",
            site: step.site,
            code: raw(column.name),
          }),
      ],
    })),
});
