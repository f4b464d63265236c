import { isComplete } from "../../columns/schema";
import { consumers, downstream, inputOf, soleConsumer } from "../../plan/lineage";
import { frameName } from "../../plan/wording";
import { defineRule } from "../rule";

const HAS_EQUIVALENT = /^(map|flatMap|filter|keyBy|groupBy|sortBy|distinct)$/;
const RDD_ONLY = /^(histogram|zipWithIndex|zipWithUniqueId|tree(Reduce|Aggregate)|saveAs\w*(Hadoop|Sequence)\w+)$/;
/** Calls that have a like among Spark's built-in functions. */
const SIMPLE =
  /^(get\w*|asInstanceOf|split|upper|lower|strip|trim|to[A-Z]\w*|str|int|float|len|list|tuple|abs|round|Row|asDict|startswith|endswith|startsWith|endsWith|contains|replace|mkString|substring|length)$/;

export default defineRule({
  name: "rdd-api",
  category: "serialization",
  level: "warning",
  docs: {
    summary: "`df.rdd.map`, `filter` or `flatMap` where the DataFrame API does the job.",
    why: "`.rdd` turns every column of every row into an object, and in Python sends it to another process. Nothing after it can prune columns or push filters to the source. Nothing is said of a function that calls more than simple string and number operations, or only unpacks a column for `collect`, nor of an RDD that goes on to other code.",
    bad: `spark.table("events").rdd.filter(lambda row: row.event_id >= 1500).count()`,
    good: `spark.table("events").filter("event_id >= 1500").count()`,
    ignoreWhen: "The function needs a library, or the result goes to an API that takes only RDDs.",
  },
  check(plan, report) {
    for (const convert of plan.steps("pass")) {
      const frame = inputOf(convert);
      const next =
        convert.method === "rdd" ? consumers(convert).find((step) => HAS_EQUIVALENT.test(step.method)) : undefined;
      // Only RDDs have `histogram` and the like.
      if (!next || downstream(next, (step) => step.rdd).some((step) => RDD_ONLY.test(step.method))) continue;
      const isSimple = next.kind !== "map" || [...(next.closure?.calls ?? [])].every((name) => SIMPLE.test(name));
      // `select("a").rdd.flatMap(lambda row: row).collect()` only unpacks rows for the driver, and the collect is the cost.
      const unpacks =
        next.kind === "map" &&
        next.closure?.calls.size === 0 &&
        isComplete(frame.schema) &&
        frame.schema.output.length === 1 &&
        soleConsumer(next)?.method === "collect";
      const mayNeedRdd = downstream(next, (step) => step.rdd).some((step) => step.rdd && step.escapes);
      if (unpacks || !isSimple || mayNeedRdd) continue;
      report({
        step: next,
        at: convert.site,
        ifLarge: [frame],
        message: `.rdd.${next.method}() turns every row of ${frameName(frame, "the frame")} into an object, out of the optimizer's sight. Use the DataFrame API.`,
      });
    }
  },
});
