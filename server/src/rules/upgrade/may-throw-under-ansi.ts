import { hazardsIn, nullsExpectedIn, turnsAnsi } from "../../plan/ansi";
import { defineRule } from "../rule";
import { adviceFor, lenientFix, spellingOf } from "./lenient";

export default defineRule({
  name: "may-throw-under-ansi",
  category: "upgrade",
  level: "info",
  docs: {
    summary: "A cast, parse, division or index that gives null today, and throws on Spark 4 for some data.",
    why: "Spark 4 turns ANSI mode on, in which one bad value fails the job. The rule speaks only under `upgradeTo`, and not where the code sets the mode itself or tests the value first. Where the code expects the null, it is `ansi-null-check`.",
    assumes: { sparkVersion: "3.5", upgradeTo: ["4.0"] },
    bad: `result = spark.table("users").selectExpr("100 / (age - 18) AS share")`,
    good: `result = spark.table("users").selectExpr("try_divide(100, age - 18) AS share")`,
    ignoreWhen: "The data is clean, or a bad value should stop the job.",
    fixes:
      "`try_cast`, `try_divide`, `get` and their like, spelt so that they run on both versions (unsafe: bad values stay null).",
  },
  check(plan, report) {
    for (const hazard of turnsAnsi(plan) ? hazardsIn(plan).values() : []) {
      if (hazard.always || nullsExpectedIn(plan).has(hazard)) continue;
      report({
        step: hazard.step,
        at: hazard.call.site,
        message: `From Spark 4 on, ${spellingOf(hazard)} throws on ${hazard.on}. ${adviceFor(hazard)}`,
        fixes: [lenientFix(hazard)],
      });
    }
  },
});
