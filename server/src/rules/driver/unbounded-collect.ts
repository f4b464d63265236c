import { literal, provedBy, source, unsafe, type Change, type Code, type Proposal } from "../../fixes/intent";
import { isCheckedFirst } from "../../plan/guards";
import { inputOf, keepsOrder, upstream } from "../../plan/lineage";
import type { Plan } from "../../plan/plan";
import { cacheIn, failureIn, impurityOf, madeElsewhere, orderInside } from "../../plan/proofs";
import type { ActionStep, Step } from "../../plan/steps";
import { frameName } from "../../plan/wording";
import { hasAllStoredRows, isBounded, isLarge } from "../../size/estimate";
import { formatSize, MB, parseSize } from "../../spark/data/sizes";
import { defineRule } from "../rule";
import { knownSize, whereRead } from "../wording";

const LIMIT = 1000;

function narrowerAction(action: ActionStep): Proposal | undefined {
  const { site, use, rdd } = action;
  if (!use || action.method !== "collect") return undefined;
  const rename = (to: string, ...operands: Code[]): Change => ({ kind: "rename-call", site, name: to, operands });
  const input = inputOf(action);
  const skipsWork = [impurityOf(input), failureIn(input), madeElsewhere(action), cacheIn(input)];
  switch (use.kind) {
    case "first":
      return provedBy([...skipsWork, orderInside(input)], "Take only the first row", rename("take", literal(1)));
    case "prefix": {
      const doubts = [
        !use.bound?.nonNegative && "fails unless the bound is a whole number from 0 up",
        ...skipsWork,
        orderInside(input),
      ];
      return (
        use.bound &&
        provedBy(doubts, "Take only those rows", rename("take", source(use.bound.site)), {
          kind: "unwrap",
          site,
          outer: use.site,
        })
      );
    }
    case "length":
      return provedBy(skipsWork.slice(0, 3), "Count the rows in Spark", { kind: "count-rows", site, outer: use.site });
    case "iterate":
      return unsafe("Fetch one partition at a time (the rows are computed while the loop runs)", {
        kind: "stream-rows",
        site,
        loop: use.site,
        rdd,
      });
  }
}

/** The code counts the rows, and collects them only under a condition that is about more than their being there. */
function isCountedFirst(action: ActionStep): boolean {
  const counts = (step: Step): boolean =>
    step.kind === "action" && step.effect === "count" && !step.emptiness && step.id < action.id;
  return (
    upstream(inputOf(action), keepsOrder).some(({ outputs }) => outputs.some(counts)) &&
    isCheckedFirst(action.timing, /count|cnt|size|rows|total|limit|max|threshold|^n$|^num/i)
  );
}

/** `read.text(path, wholetext=True).collect()[0]` is a way to open one file on any file system. */
function opensOneFile(action: ActionStep): boolean {
  const read = inputOf(action);
  const isFirst = action.firstPicked === true || action.use?.kind === "first";
  return isFirst && read.kind === "read" && read.options.get("wholetext")?.toLowerCase() === "true";
}

function driverSize(plan: Plan): string {
  const bytes = parseSize(plan.setting("spark.driver.memory")?.value ?? "", MB);
  return bytes === undefined ? "the driver" : `a ${formatSize(bytes)} driver`;
}

function describe(plan: Plan, action: ActionStep): string {
  const input = inputOf(action);
  const name = frameName(input);
  const call = `${action.method}()`;
  const size = knownSize(input);
  if (!isLarge(input) && !hasAllStoredRows(input))
    return `${call} brings every row of ${name} to the driver. Add a limit unless it stays small.`;
  if (size) return `This collects ${size} into ${driverSize(plan)}. Limit or aggregate ${name} before ${call}.`;
  return `${call} brings every row of ${name} to the driver. Limit or aggregate it first.`;
}

export default defineRule({
  name: "unbounded-collect",
  category: "driver",
  core: true,
  level: "warning",
  supersedes: ["pandas-without-arrow"],
  docs: {
    summary: "`collect`, `toPandas` and the like on rows that nothing bounds.",
    why: "These actions copy every row into the memory of one process. The job works on a sample, and dies on the full table, after all its other work is done. It is a warning where all rows of a table or folder reach the driver, or the rows are known to be many. After a filter, an aggregate or `distinct`, on a source that is named like a small table, and on rows of unknown origin, it is otherwise an info.",
    bad: `rows = spark.table("events").collect()[:10]`,
    good: `rows = spark.table("events").take(10)`,
    ignoreWhen:
      "The table is small and will stay so. Giving its size under `tables` silences every scale warning about it.",
    fixes:
      "`collect()[:n]` becomes `take(n)`, `collect()[0]` becomes `take(1)[0]`, and `len(collect())` becomes `count()`. These are safe where the function that holds them proves it. Looping over `toLocalIterator()` is unsafe, and only an editor offers to add a `limit`.",
  },
  check(plan, report) {
    for (const action of plan.steps("action")) {
      const input = inputOf(action);
      if (action.effect !== "collect" || isBounded(input) || input.streaming) continue;
      const { site } = action;
      const limit: Change = action.rdd
        ? { kind: "rename-call", site, name: "take", operands: [literal(LIMIT)] }
        : { kind: "call-before", site, name: "limit", operands: [literal(LIMIT)] };
      report({
        step: action,
        ifLarge: [input],
        plain: hasAllStoredRows(input) && !opensOneFile(action),
        harmless: isCountedFirst(action) && "it runs only after a check of the number of rows",
        message: describe(plan, action),
        evidence: [whereRead(action)],
        fixes: [
          narrowerAction(action),
          action.method !== "collectAsMap" && {
            ...unsafe("Limit to 1,000 rows (drops the rest)", limit),
            dropsRows: true,
          },
        ],
      });
    }
  },
});
