import { partsOf } from "../../columns/column";
import { raw, unsafe } from "../../fixes/intent";
import { typeOn } from "../../plan/definitions";
import { whyConditional } from "../../plan/guards";
import { columnsIn, inputOf, isSql } from "../../plan/lineage";
import { isEverSet, mayBeSetUnseen } from "../../plan/settings";
import type { PatternStep } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { patternFault } from "../../spark/data/datetime-patterns";
import { versionAtLeast } from "../../spark/data/environment";
import { defineRule } from "../rule";

const POLICY = "spark.sql.legacy.timeParserPolicy";

/** The type of what is parsed. Spark ignores the pattern for a date or a timestamp. */
function parsedType(step: PatternStep): string | undefined {
  const { plan, column } = step;
  const [operand] = column?.operands ?? [];
  const user = column && plan.all.find((each) => partsOf(...columnsIn(each)).includes(column));
  return operand && typeOn(user ? inputOf(user) : step, operand).kind;
}

function whyItMayPass(step: PatternStep): string | undefined {
  const { plan, timing, pattern, parses, column } = step;
  if (parses && (!column || parsedType(step) !== "string")) return "the pattern is only used if there is text to parse";
  const isOthersSession =
    plan.notebook ||
    plan.sessionEscapes ||
    timing.root !== undefined ||
    (step.site.origin.document !== undefined && isSql(step));
  if (isOthersSession && !patternFault(pattern, parses, true)?.rejected)
    return "the session may have the legacy parser policy";
  return whyConditional(timing);
}

export default defineRule({
  name: "bad-datetime-pattern",
  category: "correctness",
  level: "error",
  raises: true,
  inTests: true,
  docs: {
    summary: "A pattern of dates that Spark rejects, such as `YYYY`, or misreads, such as `mm` for the month.",
    why: "Since Spark 3, week-based letters such as `Y` raise, and so does text without quotes. Other slips are valid patterns that give wrong values, and are warnings: `mm` is the minute, `MM` the month, `DD` the day of the year, `YYYY` in Spark 2 the year of the week, `SS` a fraction, and `hh` runs only to 12. Functions are checked, and the `dateFormat` and `timestampFormat` options.",
    bad: `from pyspark.sql import functions as F

result = spark.table("events").select(F.date_format("ts", "YYYY-MM-dd"))`,
    good: `from pyspark.sql import functions as F

result = spark.table("events").select(F.date_format("ts", "yyyy-MM-dd"))`,
    ignoreWhen: "The cluster sets `spark.sql.legacy.timeParserPolicy` to `LEGACY`, and the week's year is meant.",
    fixes: "The letters that were likely meant (unsafe: the values change).",
  },
  check(plan, report) {
    const legacy = isEverSet(plan, POLICY, /legacy/i) || versionAtLeast(plan.environment.sparkVersion, "3.0") === false;
    for (const step of plan.steps("pattern")) {
      const { pattern, parses, text } = step;
      const fault = patternFault(pattern, parses, legacy);
      if (!fault) continue;
      const { rejected, why, meant } = fault;
      const asLegacy = patternFault(pattern, parses, true);
      const suitsLegacy = !asLegacy?.rejected;
      const mayBeSpark2 = rejected && suitsLegacy && plan.environment.sparkVersion === undefined;
      const onSpark2 = mayBeSpark2 && asLegacy ? ` In Spark 2, ${asLegacy.why}.` : "";
      report({
        step,
        restsOnCaller: suitsLegacy,
        harmless:
          parses && /^(date|timestamp)/.test(parsedType(step) ?? "")
            ? "Spark ignores the pattern, since the column is not text"
            : suitsLegacy &&
              mayBeSetUnseen(plan, POLICY, /legacy/i) &&
              "settings that are made elsewhere may choose the legacy parser",
        doubt: rejected ? whyItMayPass(step) : "the pattern is valid, and may be meant",
        message: `Spark ${rejected ? (suitsLegacy ? "3 and later reject" : "rejects") : "misreads"} ${quoted(pattern)}: ${why}.${onSpark2}${meant === undefined ? "" : ` Write ${quoted(meant)}.`}`,
        fixes: [
          // A new quote could end the string that it stands in.
          meant?.split("'").length === pattern.split("'").length &&
            text &&
            unsafe(`Change to ${meant} (the values change)`, { kind: "rewrite", at: text, code: raw(meant) }),
        ],
      });
    }
  },
});
