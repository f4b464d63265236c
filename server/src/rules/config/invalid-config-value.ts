import { locationOf } from "../../places/site";
import { whyConditional } from "../../plan/guards";
import { expectedInstead } from "../../spark/data/setting-values";
import { findSetting } from "../../spark/data/settings";
import { defineRule } from "../rule";

/** A value that a template or a deployment tool has yet to fill in. */
const PLACEHOLDER = /[${}<>%@]|__hole__|^\s*$/;

export default defineRule({
  name: "invalid-config-value",
  category: "config",
  level: "error",
  raises: true,
  inTests: true,
  docs: {
    summary: "A setting has a value that Spark rejects.",
    why:
      "Spark checks a value when it is set on a session, or else when it is first read, which can be well into " +
      "the job. Sizes and times are whole numbers with a unit and no space: `1536m`, not `1.5g`.",
    bad: `spark.conf.set("spark.sql.files.maxPartitionBytes", "0.25g")`,
    good: `spark.conf.set("spark.sql.files.maxPartitionBytes", "256m")`,
    ignoreWhen: "Your vendor's Spark accepts more values than Apache Spark does.",
  },
  check(plan, report) {
    for (const step of plan.steps("setting")) {
      const { key, value } = step;
      const setting = findSetting(key);
      if (!setting || value === undefined || PLACEHOLDER.test(value)) continue;
      if (value.toLowerCase() === "auto" && plan.environment.platform !== "spark") continue;
      const expected = expectedInstead(setting, value, plan.environment.sparkVersion);
      if (!expected) continue;
      const isReplaced = step.phase === "startup" && plan.setting(key, step.application) !== step;
      const message = `Spark rejects \`${value}\` for \`${key}\`. Give ${expected}.`;
      report({
        step,
        at: locationOf(step.valueSite),
        message,
        doubt: isReplaced ? "a later value replaces this one" : whyConditional(step.timing),
      });
    }
  },
});
