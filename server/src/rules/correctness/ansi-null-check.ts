import { nullsExpectedIn, turnsAnsi } from "../../plan/ansi";
import { defineRule } from "../rule";
import { adviceFor, lenientFix, spellingOf } from "../upgrade/lenient";

export default defineRule({
  name: "ansi-null-check",
  category: "correctness",
  level: "warning",
  docs: {
    summary: "A cast, parse, division or index whose null the code expects, where ANSI mode makes it throw.",
    why: "Casting text and looking for nulls was the way to find bad values. ANSI mode, the default since Spark 4, raises on the first of them instead. The same holds for `to_date`, `to_timestamp`, a division and an index, and for `coalesce`, `fillna` and `dropna` after them. The rule is silent unless the version, a setting or `upgradeTo` shows that the mode is on.",
    assumes: { sparkVersion: "4.0" },
    bad: `result = spark.table("users").filter("CAST(name AS INT) IS NULL")`,
    good: `result = spark.table("users").filter("TRY_CAST(name AS INT) IS NULL")`,
    ignoreWhen: "The test is only for values that were null before, and a bad value should stop the job.",
    fixes: "`try_cast`, `try_divide` and their like (unsafe: bad values become null).",
  },
  check(plan, report) {
    const when = turnsAnsi(plan) ? "From Spark 4 on," : "Under ANSI mode";
    for (const [hazard, step] of nullsExpectedIn(plan)) {
      report({
        step,
        at: hazard.call.site,
        message: `${when} ${spellingOf(hazard)} raises on ${hazard.on}, and does not give the null that the code expects. ${adviceFor(hazard)}`,
        evidence: [[step.site, "the null is expected here"]],
        fixes: [lenientFix(hazard)],
      });
    }
  },
});
