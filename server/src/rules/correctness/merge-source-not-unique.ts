import { namesRead } from "../../columns/column";
import { inputOf } from "../../plan/lineage";
import { repeatIn } from "../../plan/repeats";
import { equalities, isReadable } from "../../plan/shuffles";
import { defineRule } from "../rule";

export default defineRule({
  name: "merge-source-not-unique",
  category: "correctness",
  level: "warning",
  docs: {
    summary:
      "A `MERGE` whose source is known to repeat the key: a union, an `explode`, a change feed, or groups by more columns.",
    why: "A merge fails when two source rows would change one target row. It passes every test with one change for a key, and fails on the first day with two.",
    language: "sql",
    bad: `MERGE INTO balances t
USING (SELECT user_id, event_date, sum(amount) AS amount FROM events GROUP BY user_id, event_date) s
ON t.user_id = s.user_id
WHEN MATCHED THEN UPDATE SET amount = s.amount`,
    good: `MERGE INTO balances t
USING (SELECT user_id, sum(amount) AS amount FROM events GROUP BY user_id) s
ON t.user_id = s.user_id
WHEN MATCHED THEN UPDATE SET amount = s.amount`,
    ignoreWhen:
      "The data rules out repeats: the key decides the other columns, or the sides of the union share no key.",
  },
  check(plan, report) {
    for (const write of plan.steps("write")) {
      const { merge } = write;
      // Several rows may insert one key, or delete it outright.
      const isAmbiguous = merge?.clauses.some(
        ({ when, deletes, condition }) => when === "matched" && (!deletes || condition),
      );
      if (!merge || !isAmbiguous || !isReadable(merge.on) || equalities(merge.on).length === 0) continue;
      const repeat = repeatIn(inputOf(write), namesRead([merge.on]));
      if (!repeat) continue;
      report({
        step: write,
        message: `The source can have several rows for one key, since ${repeat.why}, and then the merge fails. Keep one row for each key first.`,
        evidence: [[repeat.step.site, "the key repeats from here"]],
      });
    }
  },
});
