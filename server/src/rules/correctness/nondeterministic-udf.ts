import { nameOf, namesOf, namesRead, partsOf, type Column } from "../../columns/column";
import { method, source, unsafe } from "../../fixes/intent";
import { explodes } from "../../plan/definitions";
import { columnsIn, downstream, isStored } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { isOneOf } from "../../source/tags";
import { defineRule } from "../rule";

/** A later step that decides by the column, into which Spark copies the call. */
function laterUse(step: Step, call: Column): Step | undefined {
  const names = new Set(
    namesOf(columnsIn(step).filter((column) => partsOf(column).includes(call) && !explodes([column]))),
  );
  if (step.kind !== "project" || names.size === 0 || isStored(step)) return undefined;
  const reads = (column: Column): boolean => namesRead([column]).some((name) => names.has(name));
  const onward = downstream(step, (each) => !isStored(each) && !isOneOf(each.kind, "aggregate", "limit", "map"));
  for (const later of onward.slice(1)) {
    if (later.kind === "filter" && reads(later.condition)) return later;
    if (later.kind !== "project") continue;
    // Spark pushes no filter on what a generator gives below that generator.
    for (const [name, isDrawn] of later.columns.map(
      (column) => [nameOf(column)?.toLowerCase() ?? "", reads(column) && !explodes([column])] as const,
    ))
      if (isDrawn) names.add(name);
      else names.delete(name);
  }
  return undefined;
}

export default defineRule({
  name: "nondeterministic-udf",
  category: "correctness",
  level: "warning",
  docs: {
    summary: "A UDF that draws random numbers or ids, is not marked so, and whose column a filter uses again.",
    why: "Spark takes a UDF to give the same result each time, so it calls it once for the filter and again for the column. The rows that are kept then hold other values than those that were tested.",
    bad: `import random
from pyspark.sql import functions as F

draw = F.udf(lambda _: random.random(), "double")
result = spark.table("users").select(draw("user_id").alias("draw")).filter("draw < 0.5")`,
    good: `import random
from pyspark.sql import functions as F

draw = F.udf(lambda _: random.random(), "double").asNondeterministic()
result = spark.table("users").select(draw("user_id").alias("draw")).filter("draw < 0.5")`,
    ignoreWhen: "The filter gives the same answer for every draw.",
    fixes: "`asNondeterministic()` (unsafe: the filter and the column now share one draw).",
  },
  check(plan, report) {
    for (const udf of plan.steps("udf")) {
      const { closure, site, form, body } = udf;
      if (closure?.draws === undefined || closure.seeded || udf.nondeterministic) continue;
      const use = udf.calls.flatMap(({ column, steps }) => steps.flatMap((step) => laterUse(step, column) ?? []))[0];
      if (!use) continue;
      report({
        step: udf,
        message: `This UDF calls ${quoted(closure.draws)}, and Spark runs it once for a filter and again for the column, so the two disagree. Mark it with asNondeterministic().`,
        evidence: [[use.site, "its column is used again here"]],
        fixes: [
          form === "call" &&
            body &&
            unsafe("Mark it as nondeterministic (the filter and the column share one draw)", {
              kind: "replace",
              site,
              code: method(source(site), "asNondeterministic"),
            }),
        ],
      });
    }
  },
});
