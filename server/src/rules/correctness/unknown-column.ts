import { AttributeList } from "../../columns/attribute-list";
import { asOnePart, nearestName } from "../../columns/names";
import type { Mention } from "../../columns/notes";
import { isQualifiedBy } from "../../columns/resolve";
import { columnNamed, derived, isComplete, type Rest, type Schema } from "../../columns/schema";
import { elementOf } from "../../columns/types";
import { raw, unsafe, type Proposal } from "../../fixes/intent";
import type { Location } from "../../places/site";
import { inputOf } from "../../plan/lineage";
import { fateOf, namesIn, onLine, placeOfPart } from "../../plan/mentions";
import { isEverSet } from "../../plan/settings";
import type { Step } from "../../plan/steps";
import { frameName, quoted } from "../../plan/wording";
import { namesDate, namesPeriod } from "../../size/column-names";
import { defineRule, type Report } from "../rule";
import { groundsFor, mentionsWhere } from "./refused";

const MOST_LISTED = 12;

function choice(names: readonly string[], nearest: string | undefined, what: string): string {
  if (nearest !== undefined) return `Did you mean ${quoted(nearest)}?`;
  const more = names.length > MOST_LISTED ? `, and ${String(names.length - MOST_LISTED)} more` : "";
  return names.length > 0 ? `${what} ${names.slice(0, MOST_LISTED).map(quoted).join(", ")}${more}.` : "";
}

/** The one name that is `name` with more words, as `fare_usd` is of `fare`. */
function onlyLongerForm(name: string, names: readonly string[]): string | undefined {
  const [only, second] = names.filter((each) => `_${each}_`.toLowerCase().includes(`_${name}_`.toLowerCase()));
  return second === undefined ? only : undefined;
}

function change(at: Location | undefined, name: string | undefined): Proposal | undefined {
  if (!at || name === undefined || !/^\w+$/.test(name)) return undefined;
  return unsafe(`Change to ${name} (a guess)`, { kind: "rewrite", at, code: raw(name) });
}

/** The columns that have a qualifier, and what those rest on. */
function sideOf(schema: Schema, qualifier: readonly string[]): Schema {
  const fits = (each: Pick<Rest, "qualifier">): boolean => isQualifiedBy(each.qualifier, qualifier, qualifier.length);
  const own = schema.output.all().filter(fits);
  const fact = schema.fact && (own.find((each) => each.fact)?.fact ?? schema.fact);
  return derived(schema, { output: AttributeList.of(own), rest: schema.rest.filter(fits), fact });
}

function missingColumn(step: Step, mention: Mention, part: number): Report | undefined {
  const { reference, parts } = mention;
  const schema = part > 0 ? sideOf(mention.schema, parts.slice(0, part)) : mention.schema;
  const name = part > 0 ? (parts[part] ?? "") : parts.join(".");
  const at = part > 0 ? placeOfPart(mention, part) : reference.at;
  const dotted = parts.length > 1 && columnNamed(schema, parts.join(".")) !== undefined;
  const fate = fateOf(schema, parts[part] ?? "");
  const names = namesIn(schema);
  const nearest =
    fate?.removal?.how === "renamed" && columnNamed(schema, fate.removal.to ?? "")
      ? fate.removal.to
      : (nearestName(name, names) ?? (fate ? undefined : onlyLongerForm(name, names)));
  const mayBePartition = schema.fromFolder && !fate && nearestName(name, names) === undefined && !dotted;
  const grounds = groundsFor(step, fate ? undefined : schema.fact, parts[part], reference.timing);
  if (!grounds || (mayBePartition && parts.length === 1 && (namesPeriod(name) || namesDate(name)))) return undefined;
  const advice = dotted
    ? "A dot stands for a field of a struct, so put this name between backticks."
    : parts.length === 1 && columnNamed(schema, name.split(".")[0] ?? "")
      ? `${step.method}() takes only whole columns, so select the field first.`
      : fate?.removal?.how === "renamed"
        ? ""
        : choice(isComplete(schema) ? names : [], nearest, "The columns are");
  const went = fate ? `It is ${fate.what} ${onLine(fate.site, at)}.` : "";
  const fixed = fate?.site ?? schema.past?.site;
  return {
    ...grounds,
    at,
    doubt:
      grounds.doubt ??
      (part > 0
        ? !isComplete(mention.schema) && `another source may have a struct ${quoted(parts[0] ?? "")}`
        : mayBePartition && parts.length === 1 && "a partition folder can add a column"),
    message: [`There is no column ${quoted(part > 0 ? parts.slice(0, part + 1).join(".") : name)} here.`, went, advice]
      .filter(Boolean)
      .join(" "),
    evidence: [[fixed, fate ? `${fate.what} here` : "the columns are fixed here"]],
    fixes: [
      dotted && at
        ? unsafe("Put the name between backticks (it then means the column)", {
            kind: "rewrite",
            at,
            code: raw(asOnePart(name)),
          })
        : change(at, nearest),
    ],
  };
}

function findingFor(step: Step, mention: Mention): Report | undefined {
  const { reference, parts, resolution } = mention;
  if (resolution.kind === "foreign") {
    const name = parts[0] ?? "";
    const grounds = groundsFor(step, undefined, name, reference.timing);
    const fate = fateOf(mention.schema, name);
    const why = fate
      ? `That column is ${fate.what} ${onLine(fate.site, reference.at)}.`
      : "It is not among the columns here.";
    const advice = columnNamed(mention.schema, name)
      ? "Name it by a string, or by `col`."
      : fate
        ? ""
        : "Join the two frames first.";
    const owner = reference.frame ? frameName(reference.frame, "another frame") : "another frame";
    return (
      grounds && {
        ...grounds,
        at: reference.at,
        message: `${quoted(name)} is taken from ${owner}. ${why} ${advice}`.trim(),
      }
    );
  }
  if (resolution.kind !== "missing") return undefined;
  const { within, part } = resolution;
  if (!within) return missingColumn(step, mention, part);
  const name = parts[part] ?? "";
  const struct = within.type.kind === "array" ? elementOf(within.type) : within.type;
  const names = struct.kind === "struct" ? struct.fields.map((field) => field.name) : [];
  const [at, nearest] = [placeOfPart(mention, part), nearestName(name, names)];
  const grounds = groundsFor(step, within.attribute.fact, name, reference.timing);
  const owner = part > 0 ? quoted(parts.slice(0, part).join(".")) : "This struct";
  return (
    grounds && {
      ...grounds,
      at,
      message: `${owner} has no field ${quoted(name)}. ${choice(names, nearest, "Its fields are")}`.trim(),
      fixes: [change(at, nearest)],
    }
  );
}

export default defineRule({
  name: "unknown-column",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary: "A column, or a field of a struct, that the frame does not have.",
    why: "Spark raises when it reaches the line, which can be hours into the job. The finding says where the column went. [What is known about columns](../columns.md) says when a name can be checked.",
    bad: `names = spark.table("users").select("user_id", "name")
names.select("nmae").show()`,
    good: `names = spark.table("users").select("user_id", "name")
names.select("name").show()`,
    ignoreWhen: "The exception is expected.",
    fixes: "The nearest name, or the new one after a rename (unsafe: it is a guess).",
  },
  check(plan, report) {
    const isFault = ({ resolution: { kind }, optional }: Mention): boolean =>
      !optional && (kind === "missing" || kind === "foreign");
    for (const { step, mention } of mentionsWhere(plan, isFault)) {
      const isRepeat =
        mention.reference.frame && inputOf(step).schema.excused.includes(mention.parts.at(-1)?.toLowerCase() ?? "");
      const mayBePattern =
        /[^\w.`]/.test(mention.reference.name) && isEverSet(plan, "spark.sql.parser.quotedRegexColumnNames", /true/i);
      const finding = isRepeat || mayBePattern ? undefined : findingFor(step, mention);
      if (finding) report(finding);
    }
  },
});
