import { areSiblings, nearestName } from "../../columns/names";
import { raw, unsafe } from "../../fixes/intent";
import { fateOf, namesIn } from "../../plan/mentions";
import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";
import { groundsFor, mentionsWhere } from "./refused";

export default defineRule({
  name: "ignored-column",
  category: "correctness",
  level: "warning",
  docs: {
    summary: "`drop` or `withColumnRenamed` of a name that is not there, where a near name is.",
    why: "Spark passes over such a name with no error, so the column stays: a secret is written out, or a later step fails on the new name.",
    bad: `users = spark.table("users").select("name", "email")
result = users.drop("emial")`,
    good: `users = spark.table("users").select("name", "email")
result = users.drop("email")`,
    ignoreWhen: "The code serves frames that have the name, too.",
    fixes: "The nearest name (unsafe: it is a guess).",
  },
  check(plan, report) {
    const ignored = mentionsWhere(plan, ({ optional, resolution }) => optional && resolution.kind === "missing");
    for (const { step, mention } of ignored) {
      const { reference, parts, schema } = mention;
      const name = parts.join(".");
      // A list of names can hold the right one as well.
      const isNamedToo = (other: string): boolean =>
        plan.mentions.some((each) => each.step === step && each.mention.parts.join(".") === other);
      const names = namesIn(schema).filter((other) => !areSiblings(name, other) && !isNamedToo(other));
      const nearest = names.find((other) => name.endsWith(`.${other}`)) ?? nearestName(name, names);
      const grounds = groundsFor(step, schema.fact, name, reference.timing);
      if (nearest === undefined || !grounds || !reference.at || fateOf(schema, name)) continue;
      report({
        ...grounds,
        at: reference.at,
        message: `There is no column ${quoted(name)} here, so ${step.method}() does nothing. Did you mean ${quoted(nearest)}?`,
        fixes: [
          /^\w+$/.test(nearest) &&
            unsafe(`Change to ${nearest} (a guess)`, { kind: "rewrite", at: reference.at, code: raw(nearest) }),
        ],
      });
    }
  },
});
