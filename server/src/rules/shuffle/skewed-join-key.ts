import { bare, isApply, namesOf, namesRead } from "../../columns/column";
import { columnNamed } from "../../columns/schema";
import { keepsOrder, upstream } from "../../plan/lineage";
import { isBroadcastJoin, joinKeys } from "../../plan/shuffles";
import type { Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { isBounded, mayBeLarge } from "../../size/estimate";
import { defineRule } from "../rule";

/** The step that shows `key` to be skewed in `side`, unless a filter on that key has split its outliers off. */
function skewSource(side: Step, key: string): Step | undefined {
  const filtersKey = (step: Step): boolean => step.kind === "filter" && namesRead([step.condition]).includes(key);
  if (!mayBeLarge(side) || filtersKey(side)) return undefined;
  return upstream(side, (step) => keepsOrder(step) && !filtersKey(step)).find((step) => {
    if (step.kind === "read") return step.table?.skewedKeys?.some((name) => name.toLowerCase() === key);
    if (step.kind === "pass") return namesOf(step.keys ?? []).includes(key);
    const value = step.kind === "project" ? columnNamed(step.schema, key)?.value : undefined;
    const filled = value && step.kind === "project" && namesOf(step.columns).includes(key) ? bare(value) : undefined;
    return isApply(filled, "coalesce", "nvl", "ifnull") && filled.operands.at(-1)?.kind === "constant";
  });
}

export default defineRule({
  name: "skewed-join-key",
  category: "shuffle",
  level: "info",
  docs: {
    summary: "A join or window on a key that is known to be skewed.",
    why: "All rows of one key go to one task. Nulls that are filled with one constant become such a key, and `skewedKeys` under `tables` names others. Adaptive execution splits the skewed partitions of some joins, and never those of a window.",
    bad: `events = spark.table("events").fillna({"user_id": -1})
events.join(spark.table("users"), "user_id").write.format("noop").mode("overwrite").save()`,
    good: `spark.table("events").join(spark.table("users"), "user_id").write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "Few rows have that value, or adaptive execution already splits the partition.",
  },
  check(plan, report) {
    for (const step of [...plan.steps("join"), ...plan.steps("window")]) {
      if (step.kind === "join" && (isBroadcastJoin(step) || step.inputs.some(isBounded))) continue;
      const [key, other] = new Set(
        step.kind === "join" ? joinKeys(step) : namesOf(step.windows[0]?.window.partitionBy ?? []),
      );
      const source =
        key === undefined || other !== undefined
          ? undefined
          : step.inputs.map((side) => skewSource(side, key)).find(Boolean);
      if (!source || key === undefined) continue;
      report({
        step,
        message: `${quoted(key)} is skewed, so one task of this ${step.kind} gets most of the rows. Salt the key, or handle its frequent values apart.`,
        evidence: [[source.site, source.kind === "read" ? "configured as skewed" : "its nulls become one value here"]],
      });
    }
  },
});
