import type { Attribute } from "../../columns/attribute";
import { type Column, conjuncts, isApply } from "../../columns/column";
import { areSiblings, nearestName, slipsBetween } from "../../columns/names";
import type { Mention } from "../../columns/notes";
import { raw, unsafe } from "../../fixes/intent";
import { placeOfPart } from "../../plan/mentions";
import type { Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";
import { groundsFor } from "./refused";

const SHORTEST = 5;

interface Slip {
  readonly written: string;
  readonly meant?: string;
  readonly message: string;
}

function timesWritten({ reference }: Mention, word: string): number {
  return reference.at?.document.text.match(new RegExp(`\\b${word}\\b`, "gi"))?.length ?? 0;
}

function slipOfName(step: Step, mention: Mention): Slip | undefined {
  const { resolution, schema } = mention;
  if (resolution.kind !== "assumed") return undefined;
  const { key, name: written = "", source } = resolution.attribute;
  if (key.length < SHORTEST || !/^\w+$/.test(key)) return undefined;
  const isSlip = (other: Attribute): boolean =>
    Math.abs(other.key.length - key.length) <= 1 && slipsBetween(key, other.key) === 1 && !areSiblings(key, other.key);
  // What later steps take from the same source counts too, if the code has it more than once.
  const meant = (
    schema.output.all().find(isSlip) ??
    source?.asked.find((other) => isSlip(other) && /^\w+$/.test(other.key) && timesWritten(mention, other.key) > 1)
  )?.name;
  if (meant === undefined || timesWritten(mention, key) !== 1) return undefined;
  // Two names that one step uses side by side are two columns.
  const isBeside = step.plan.mentions.some(
    (other) => other.step === step && other.mention.parts.at(-1)?.toLowerCase() === meant.toLowerCase(),
  );
  return isBeside
    ? undefined
    : {
        written,
        meant,
        message: `${quoted(written)} is used only here, and this frame has ${quoted(meant)}. Did you mean that?`,
      };
}

/** In a join's condition, `x.k = b.k`, where `b` is one side's alias, and `x` is neither the other's nor used as a column elsewhere. */
function slipOfAlias(step: Step, mention: Mention): Slip | undefined {
  const { resolution, parts, reference } = mention;
  const [written = "", field, more] = parts;
  if (
    step.kind !== "join" ||
    !step.condition ||
    resolution.kind !== "assumed" ||
    resolution.part > 0 ||
    field === undefined ||
    more
  )
    return undefined;
  const aliases = step.inputs.map(({ schema }) => [...schema.output.all(), ...schema.rest][0]?.qualifier.at(-1));
  const isByAlias = (column: Column): boolean =>
    column.kind === "reference" && column !== reference && aliases.includes(column.name.toLowerCase().split(".")[0]);
  const isComparedSo = conjuncts(step.condition).some(
    (term) => isApply(term, "=", "<=>") && term.operands.includes(reference) && term.operands.some(isByAlias),
  );
  const isColumn = step.plan.mentions.some(
    (other) =>
      other.step.id < step.id && other.mention.parts.includes(written) && other.mention.resolution.kind !== "unknown",
  );
  if (!isComparedSo || isColumn) return undefined;
  const known = aliases.flatMap((alias) => alias ?? []);
  const message = `Neither side of this join has the alias ${quoted(written)}, and nothing shows it to be a struct. The ${known.length > 1 ? "aliases are" : "only alias is"} ${known.map(quoted).join(" and ")}.`;
  return { written, meant: nearestName(written, known), message };
}

export default defineRule({
  name: "misspelt-column",
  category: "correctness",
  level: "warning",
  raises: true,
  docs: {
    summary:
      "On a frame whose columns are not all known: a name that is used once, and is one slip away from a column that the frame has; or, in a join by aliases, a qualifier that is no alias.",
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
      const { resolution, reference } = mention;
      const slip = reference.at && (slipOfName(step, mention) ?? slipOfAlias(step, mention));
      const at = slip && placeOfPart(mention, resolution.kind === "assumed" ? resolution.part : 0);
      const grounds = slip && groundsFor(step, undefined, slip.written, reference.timing);
      if (!slip || !grounds || !at) continue;
      const { meant, message } = slip;
      report({
        ...grounds,
        at,
        message,
        fixes: [
          meant !== undefined &&
            /^\w+$/.test(meant) &&
            unsafe(`Change to ${meant} (a guess)`, { kind: "rewrite", at, code: raw(meant) }),
        ],
      });
    }
  },
});
