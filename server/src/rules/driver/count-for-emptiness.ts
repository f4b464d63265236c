import { isEmptySince, provedBy } from "../../fixes/intent";
import { cacheOf, identities, inputOf, isStored, keepsOrder, upstream } from "../../plan/lineage";
import { cacheIn, failureIn, impurityOf, madeElsewhere, versionDoubt } from "../../plan/proofs";
import { shuffles } from "../../plan/shuffles";
import { frameName } from "../../plan/wording";
import { isLarge } from "../../size/estimate";
import { isOneOf } from "../../source/tags";
import { versionAtLeast } from "../../spark/data/environment";
import { defineRule } from "../rule";

export default defineRule({
  name: "count-for-emptiness",
  category: "driver",
  level: "warning",
  supersedes: ["debug-action"],
  docs: {
    summary: "`count()` compared with zero.",
    why: "`count()` reads every partition. `isEmpty` stops at the first row. It is a warning where the rows are known to be many, unless that saves little: they come from a cache, or the check fails unless there are none. After a join or an aggregate, which reads all of its input either way, only such rows are flagged.",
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
      if (!emptiness || count.reads > (emptiness.direct ? 0 : 1) || identities(input).some(cacheOf)) continue;
      if (
        input.outputs.some(
          (other) => other !== count && other.kind === "action" && other.effect === "count" && !other.emptiness,
        )
      )
        continue;
      const savesLittle = emptiness.expectsNone
        ? "a check that expects no rows reads them all either way"
        : upstream(input, keepsOrder).some(isStored) && "the rows come from a cache";
      // Before a shuffle gives its first row, all of its input is read either way.
      const isShuffled = upstream(input, keepsOrder).some(
        (step) => isOneOf(step.kind, "join", "aggregate", "distinct", "set") && shuffles(step),
      );
      if (isShuffled && !isLarge(input)) continue;
      const since = isEmptySince(site);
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
        harmless: savesLittle,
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
