import type { Attribute } from "../../columns/attribute";
import type { Mention } from "../../columns/notes";
import { raw, unsafe, type Proposal } from "../../fixes/intent";
import { joinBefore } from "../../plan/mentions";
import type { Step } from "../../plan/steps";
import { quoted } from "../../plan/wording";
import { defineRule } from "../rule";
import { groundsFor, joinByName, mentionsWhere } from "./refused";

/** Names one of the columns by its alias, or takes it from its side of the join. */
function pick(
  step: Step,
  { reference: { at, frame }, parts }: Mention,
  candidates: readonly Attribute[],
  chosen: Attribute,
): Proposal | undefined {
  if (!at || frame || parts.length > 1 || chosen.copy) return undefined;
  const alias = chosen.qualifier.at(-1);
  const isOwnAlias =
    alias !== undefined && candidates.filter(({ qualifier }) => qualifier.at(-1) === alias).length === 1;
  const side = joinBefore(step)?.inputs.find(
    ({ schema }) =>
      schema.output.withKey(chosen.key).some(({ id }) => id === chosen.id) ||
      schema.rest.some(({ source }) => source === chosen.source),
  );
  const name = parts[0] ?? "";
  if (isOwnAlias && /^\w+$/.test(alias + name) && at.document.text[at.start - 1] !== "`")
    return unsafe(`Use ${alias}.${name} (a guess)`, { kind: "rewrite", at, code: raw(`${alias}.${name}`) });
  return side?.variable === undefined
    ? undefined
    : unsafe(`Take it from ${side.variable} (a guess)`, {
        kind: "take-from",
        site: step.site,
        at,
        frame: side.variable,
      });
}

export default defineRule({
  name: "ambiguous-column",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary: "A name that two columns have, or a column that both sides of a self-join hold.",
    why: "A join on a condition keeps the key of both sides, and Spark does not mind case, so a bare name can mean either. In a self-join, `df.a` is a column of both sides. Spark raises when it reaches the line.",
    bad: `events, users = spark.table("events"), spark.table("users")
both = events.join(users, events.user_id == users.user_id)
both.select("user_id", "name").show()`,
    good: `events, users = spark.table("events"), spark.table("users")
both = events.join(users, "user_id")
both.select("user_id", "name").show()`,
    ignoreWhen: "The exception is expected.",
    fixes: "A join by name, or the column of either side (unsafe: it is a guess).",
  },
  check(plan, report) {
    for (const { step, mention } of mentionsWhere(
      plan,
      ({ resolution: { kind } }) => kind === "ambiguous" || kind === "self-joined",
    )) {
      const { reference, parts, resolution } = mention;
      const candidates = resolution.kind === "ambiguous" ? resolution.candidates : [];
      const name = quoted(parts.join("."));
      const grounds = groundsFor(step, candidates.find(({ fact }) => fact)?.fact, parts.at(-1), reference.timing);
      if (!grounds) continue;
      if (resolution.kind !== "ambiguous") {
        const mayConnect =
          plan.environment.platform === "databricks" || plan.steps("session").some(({ type }) => type !== "classic");
        report({
          ...grounds,
          at: reference.at,
          doubt: grounds.doubt ?? (mayConnect && "Spark Connect tells the sides apart"),
          message: `Both sides of a join hold this ${name}, since they are made from one frame. Give each side an alias, and name the column by it.`,
        });
        continue;
      }
      const spellings = [
        ...new Set(candidates.map((each) => quoted([...each.qualifier.slice(-1), each.name].join(".")))),
      ];
      const which = resolution.within
        ? "two fields"
        : spellings.length > 1
          ? spellings.join(" or ")
          : `${String(candidates.length)} columns`;
      const join = joinBefore(reference.frame ?? step);
      report({
        ...grounds,
        at: reference.at,
        message: `${name} can mean ${which}. ${join ? "Say which side it is from, or join by name." : "Give one of them another name."}`,
        evidence: [[join?.site, "both sides of this join have it"]],
        fixes: resolution.within
          ? []
          : [joinByName(step, parts.join(".")), ...candidates.map((each) => pick(step, mention, candidates, each))],
      });
    }
  },
});
