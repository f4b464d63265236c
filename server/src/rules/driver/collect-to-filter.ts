import { isApply, nameOf, partsOf } from "../../columns/column";
import { isComplete } from "../../columns/schema";
import { literal, method, unsafe, type Code } from "../../fixes/intent";
import { inputOf } from "../../plan/lineage";
import { frameName } from "../../plan/wording";
import { hasAllStoredRows } from "../../size/estimate";
import { defineRule } from "../rule";

export default defineRule({
  name: "collect-to-filter",
  category: "driver",
  level: "warning",
  supersedes: ["unbounded-collect", "collect-roundtrip", "rdd-api"],
  docs: {
    summary: "Keys that are collected to the driver, only to be fed back to `isin`.",
    why: "The keys travel to the driver, become literals in the plan, and are shipped back with every task. A semi join does the same in one distributed step, whatever the number of keys.",
    bad: `from pyspark.sql import functions as F

adults = spark.table("users").filter("age >= 18").select("user_id")
ids = [row.user_id for row in adults.collect()]
spark.table("events").filter(F.col("user_id").isin(ids)).write.format("noop").mode("overwrite").save()`,
    good: `adults = spark.table("users").filter("age >= 18").select("user_id")
spark.table("events").join(adults, "user_id", "left_semi").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "There are few keys, and as literals they let the source skip partitions or use an index.",
    fixes: "A `left_semi` join (unsafe: the keys are computed again, and the old `collect` is left for you to remove).",
  },
  check(plan, report) {
    for (const filter of plan.steps("filter")) {
      for (const test of partsOf(filter.condition).filter((part) => isApply(part, "isin"))) {
        const [key, values] = test.operands;
        const collect = values?.kind === "constant" ? values.collectedBy : undefined;
        if (collect?.kind !== "action" || collect.effect !== "collect") continue;
        if (test.operands.length > 2 || (collect.use && collect.use.kind !== "iterate")) continue;
        const keys = inputOf(collect);
        const name = key && nameOf(key);
        const [only, second] = keys.schema.output.all();
        // Rows that the driver works on are there for more than their keys.
        if (collect.method === "toPandas" && collect.reads > 1 && (!isComplete(keys.schema) || second)) continue;
        const isSimple =
          name !== undefined &&
          test === filter.condition &&
          isComplete(keys.schema) &&
          only &&
          !second &&
          collect.site.statement.block === filter.site.statement.block;
        const frame: Code = { kind: "receiver", site: collect.site };
        const right = isSimple && only.name !== name ? method(frame, "toDF", literal(name)) : frame;
        report({
          step: filter,
          at: test.site,
          covers: [collect, keys],
          plain: hasAllStoredRows(keys),
          ifLarge: [keys],
          message: `The keys of ${frameName(keys, "another frame")} are collected to the driver and sent back as literals. Use a left_semi join.`,
          evidence: [[collect.site, "collected here"]],
          fixes: [
            isSimple &&
              unsafe("Use a left_semi join (computes the keys again)", {
                kind: "rename-call",
                site: filter.site,
                name: "join",
                operands: [right, { kind: "list", items: [literal(name)] }, literal("left_semi")],
              }),
          ],
        });
      }
    }
  },
});
