import { conjuncts, isApply, isConstant, namesRead, partsOf, type Column } from "../../columns/column";
import { hasEquality, isReadable } from "../../plan/shuffles";
import { namesKey } from "../../size/column-names";
import { versionAtLeast } from "../../spark/data/environment";
import { defineRule } from "../rule";
import { hasSmallSide, isMatchedLater, isSpatial } from "./joins";

/** Spark factors an equality out of an OR whose sides all have it, and reads `NOT (a != b)` as one. */
function mayHideEquality(condition: Column): boolean {
  const parts = partsOf(condition);
  const pairs = parts.flatMap((part) => (isApply(part, "=", "<=>") ? namesRead(part.operands).sort().join() : []));
  return (
    new Set(pairs).size < pairs.length ||
    (parts.some((part) => isApply(part, "not")) && parts.some((part) => isApply(part, "!=")))
  );
}

/** `a = b OR (a IS NULL AND b IS NULL)`, which Spark 4 turns into `a <=> b`. */
function spellsNullSafe(term: Column): boolean {
  const sides = isApply(term, "or") ? term.operands : [];
  const equality = sides.find((side) => isApply(side, "="));
  const tests = sides.flatMap((side) => (side === equality ? [] : conjuncts(side)));
  return (
    equality !== undefined &&
    tests.length === 2 &&
    tests.every((test) => isApply(test, "isNull", "isnull")) &&
    namesRead(tests).sort().join() === namesRead([equality]).sort().join()
  );
}

/** `1 = dim.id` leaves one row of that side. */
function fixesKey(term: Column): boolean {
  return isApply(term, "=") && term.operands.some(isConstant) && namesRead([term]).some(namesKey);
}

export default defineRule({
  name: "nested-loop-join",
  category: "shuffle",
  level: "warning",
  docs: {
    summary: "A join condition with no equality that Spark can hash.",
    why: "With only `OR`, ranges or `like`, Spark tests every pair of rows. An `OR` can become a union of two joins, and a range can be given an equality on a coarser key, such as the day.",
    bad: `events, users = spark.table("events"), spark.table("users")
events.join(users, (events.user_id == users.user_id) | (events.event_id == users.age)).write.format("noop").mode("overwrite").save()`,
    good: `events, users = spark.table("events"), spark.table("users")
by_user = events.join(users, events.user_id == users.user_id)
by_age = events.join(users, (events.event_id == users.age) & ~events.user_id.eqNullSafe(users.user_id))
by_user.union(by_age).write.format("noop").mode("overwrite").save()`,
    ignoreWhen: "One side is small, or the platform optimises range joins.",
  },
  check(plan, report) {
    for (const join of plan.steps("join")) {
      const { condition } = join;
      if (
        !condition ||
        isConstant(condition) ||
        !isReadable(condition) ||
        hasEquality(join) ||
        isSpatial(condition) ||
        conjuncts(condition).some(fixesKey) ||
        mayHideEquality(condition) ||
        hasSmallSide(join)
      )
        continue;
      if ((join.type === "inner" && isMatchedLater(join)) || join.inputs.some((side) => side.kind === "hint")) continue;
      const isNullSafe = conjuncts(condition).some(spellsNullSafe);
      const isRewritten = isNullSafe && versionAtLeast(plan.environment.sparkVersion, "4.0");
      if (isRewritten) continue;
      report({
        step: join,
        ifLarge: join.inputs,
        message: isNullSafe
          ? "Before Spark 4, this condition has no equality that Spark can hash, so every pair of rows is tested. Write it with `<=>` or eqNullSafe()."
          : "This condition has no equality that Spark can hash, so every pair of rows is tested. Add an equality, or split an OR into two joins.",
      });
    }
  },
});
