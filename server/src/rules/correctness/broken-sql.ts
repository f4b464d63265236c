import { defineRule } from "../rule";
import { reportMistakes } from "./mistakes";

export default defineRule({
  name: "broken-sql",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary:
      "SQL that Spark's parser rejects, a `{name}` that was never filled in, or a pattern's `{4}` inside an f-string.",
    why: "SQL in a string is parsed only when the line runs. The rule knows a list of sure faults: an open quote, bracket or `CASE`, a stray comma, a dangling operator, two statements in one call, and `TOP`, `&&` and the like from other languages. Text that is merely beyond Sparkvet's parser is listed as not checked instead.",
    bad: `table = "users"
spark.sql("SELECT name FROM {table}").show()`,
    good: `table = "users"
spark.sql(f"SELECT name FROM {table}").show()`,
    ignoreWhen: "An extension of Spark's parser, or a wrapper of the session, rewrites the text.",
  },
  check(plan, report) {
    reportMistakes(plan, "sql", report, ({ mistake: { problem, doubt } }) => ({
      message: doubt ? problem : `Spark cannot parse this SQL. ${problem}`,
      doubt,
    }));
  },
});
