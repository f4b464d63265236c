import { columnOrder } from "../../columns/schema";
import { unsafe } from "../../fixes/intent";
import { isAlias, isSql, skipBack } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";

const SIDE = /^(left|right)_|_(left|right|a|b)$/;

/** The two ends of an edge, or the two sides of a pair. */
function areEnds(one: string, other: string): boolean {
  return /^(src|dst|source|target|from|to)(_|$)/.test(one) || one.replace(SIDE, "") === other.replace(SIDE, "");
}

/** Both sides are the very same rows, so that matching them by name would only give each row twice. */
function isMirrored({ inputs }: Step): boolean {
  const [left, right] = inputs.map((side) => skipBack(side, (step) => step.kind === "project" || isAlias(step)));
  const isOneSource = left?.kind === "read" && right?.kind === "read" && left.targetId !== undefined;
  return left === right || (isOneSource && left.targetId === right.targetId);
}

export default defineRule({
  name: "union-by-position",
  category: "correctness",
  level: "error",
  inTests: true,
  docs: {
    summary: "`union`, `intersect` or `except` of frames that have the same columns in a different order.",
    why: "These match columns by position, not by name. If the types allow it, values land in the wrong columns with no error.",
    bad: `users = spark.table("users")
known = users.filter("user_id IS NOT NULL")
result = users.select("name", "email").union(known.select("email", "name"))
result.show()`,
    good: `users = spark.table("users")
known = users.filter("user_id IS NOT NULL")
result = users.select("name", "email").unionByName(known.select("email", "name"))
result.show()`,
    ignoreWhen: "The swap is meant. Aliases make that plain, and end the finding.",
    fixes: "`unionByName` (unsafe: values move to the columns of their names).",
  },
  check(plan, report) {
    for (const step of plan.steps("set")) {
      const [left, right] = step.inputs.map(({ schema }) => columnOrder(schema));
      if (step.byName || !left || !right || left.includes("") || left.toSorted().join() !== right.toSorted().join())
        continue;
      const at = left.findIndex((name, index) => name !== right[index]);
      // Swapping the two ends of an edge is how a graph is made undirected.
      if (at < 0 || areEnds(left[at] ?? "", right[at] ?? "")) continue;
      const isUnion = step.operation === "union" && !isSql(step);
      report({
        step,
        harmless: isMirrored(step) && "both sides are the same rows, so the swap is likely meant",
        message: `This ${step.operation} matches columns by position, so ${quoted(right[at] ?? "")} is put under ${quoted(left[at] ?? "")}. ${isUnion ? "Use unionByName()." : "Select the columns in the same order."}`,
        fixes: [
          isUnion &&
            unsafe("Use unionByName (values move to the columns of their names)", {
              kind: "rename-call",
              site: step.site,
              name: "unionByName",
            }),
        ],
      });
    }
  },
});
