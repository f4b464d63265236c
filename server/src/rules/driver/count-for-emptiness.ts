import { provedBy } from "../../fixes/intent";
import { cacheOf, identities, inputOf, isStored, keepsOrder, upstream } from "../../plan/lineage";
import { cacheIn, failureIn, impurityOf, madeElsewhere, versionDoubt } from "../../plan/proofs";
import { frameName } from "../../plan/wording";
import { estimate, isBounded } from "../../size/estimate";
import { versionAtLeast } from "../../spark/data/environment";
import { defineRule } from "../rule";

export default defineRule({
  name: "count-for-emptiness",
  category: "driver",
  level: "warning",
  supersedes: ["debug-action"],
  docs: {
    summary: "`count()` compared with zero.",
    why: "`count()` reads every partition. `isEmpty` stops at the first row. The finding is an info where that saves little: on rows that look few, are of unknown origin or come from a cache, after an aggregate, or in a check that fails unless there are none.",
    bad: `if spark.table("events").filter("amount > 0").count() > 0:
    print("there are sales")`,
    good: `if not spark.table("events").filter("amount > 0").isEmpty():
    print("there are sales")`,
    ignoreWhen:
      "The frame is nearly always empty, so that both read everything, or the count is there to fill a cache.",
    fixes:
      "`isEmpty` (safe where the function that holds it proves it), which Scala has from Spark 2.4 and Python from 3.3.",
  },
  check(plan, report) {
    for (const count of plan.steps("action")) {
      const { emptiness, site } = count;
      const input = inputOf(count);
      if (!emptiness || count.reads > (emptiness.direct ? 0 : 1) || isBounded(input) || identities(input).some(cacheOf))
        continue;
      if (
        input.outputs.some(
          (other) => other !== count && other.kind === "action" && other.effect === "count" && !other.emptiness,
        )
      )
        continue;
      const since = site.origin.language === "scala" ? "2.4" : "3.3";
      const available = input.rdd || (!count.wrapped && versionAtLeast(plan.environment.sparkVersion, since) !== false);
      const doubts = [
        !input.rdd && versionDoubt(plan, since),
        impurityOf(input),
        failureIn(input),
        madeElsewhere(count),
        cacheIn(input),
        upstream(input).some(({ kind }) => kind === "sort") &&
          "Spark drops the sort for a count, and runs it for isEmpty",
      ];
      report({
        step: count,
        ifLarge: [input],
        harmless: emptiness.expectsNone
          ? "a check that expects no rows reads them all either way"
          : estimate(input).bound === "reduced"
            ? "all input is read before the first row either way"
            : upstream(input, keepsOrder).some(isStored) && "the rows come from a cache",
        message: `count() reads all of ${frameName(input)} only to learn whether it has a row. Use ${available ? "isEmpty" : count.wrapped ? "toDF().isEmpty()" : "take(1)"}, which stops at the first.`,
        fixes: [
          available &&
            emptiness.direct &&
            provedBy(doubts, "Use isEmpty", {
              kind: "test-empty",
              site,
              outer: emptiness.site,
              asksEmpty: emptiness.asksEmpty,
            }),
        ],
      });
    }
  },
});
