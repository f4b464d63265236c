import { areSiblings, slipsBetween } from "../../columns/names";
import { raw, unsafe } from "../../fixes/intent";
import { placeOfPart } from "../../plan/mentions";
import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";
import { groundsFor } from "./refused";

const SHORTEST = 5;

export default defineRule({
  name: "misspelt-column",
  category: "correctness",
  level: "warning",
  raises: true,
  docs: {
    summary:
      "On a frame whose columns are not all known: a name that is used once, and is one slip away from a column that the frame has.",
    why: "The table may have such a column, so this cannot be an error. But a name that differs by one slip from its neighbour, and stands nowhere else in the file, is nearly always a typing mistake. Numbered and plural siblings are left alone.",
    bad: `from pyspark.sql import functions as F

events = spark.table("events").withColumn("amount_cents", F.col("amount") * 100)
events.select("event_id", "amuont_cents").show()`,
    good: `from pyspark.sql import functions as F

events = spark.table("events").withColumn("amount_cents", F.col("amount") * 100)
events.select("event_id", "amount_cents").show()`,
    ignoreWhen: "The table has both columns.",
    fixes: "That name (unsafe: it is a guess).",
  },
  check(plan, report) {
    for (const { step, mention } of plan.mentions) {
      const { resolution, schema, reference } = mention;
      if (resolution.kind !== "assumed" || !reference.at || schema.output.length === 0) continue;
      const { key, name = "" } = resolution.attribute;
      const isSlip = (other: string): boolean =>
        Math.abs(other.length - key.length) <= 1 && slipsBetween(key, other) === 1 && !areSiblings(key, other);
      const meant =
        key.length < SHORTEST || !/^\w+$/.test(key)
          ? undefined
          : schema.output.all().find((each) => isSlip(each.key))?.name;
      if (meant === undefined || reference.at.document.text.match(new RegExp(`\\b${key}\\b`, "gi"))?.length !== 1)
        continue;
      // Two names that one step uses side by side are two columns.
      const isBeside = plan.mentions.some(
        (other) => other.step === step && other.mention.parts.at(-1)?.toLowerCase() === meant.toLowerCase(),
      );
      const [grounds, at] = [
        groundsFor(step, undefined, name, reference.timing),
        placeOfPart(mention, resolution.part),
      ];
      if (!grounds || !at || isBeside) continue;
      report({
        ...grounds,
        at,
        message: `${quoted(name)} is used only here, and this frame has ${quoted(meant)}. Did you mean that?`,
        fixes: [
          /^\w+$/.test(meant) && unsafe(`Change to ${meant} (a guess)`, { kind: "rewrite", at, code: raw(meant) }),
        ],
      });
    }
  },
});
