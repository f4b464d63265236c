import { type Attribute, hasName } from "../../columns/attribute";
import { asOnePart } from "../../columns/names";
import { isFound, isQualifiedBy, resolve } from "../../columns/resolve";
import { columnNamed, isComplete, removalOf, type Rest, type Schema } from "../../columns/schema";
import { type DataType, simpleString, type StructField } from "../../columns/types";
import { HOLE } from "../../frontends/ir";
import { Plan } from "../../plan/plan";
import { sessionOf } from "../../plan/settings";
import type { Span } from "../../source/document";
import { grouped } from "../../source/groups";
import type { BuiltPlan } from "../../spark/build-plan";
import type { Inspection } from "../inspection";
import { MARKER } from "./marker";

/** What can stand at the marker. */

export interface Suggestion {
  readonly kind: "column" | "field" | "view" | "table";
  readonly name: string;
  /** What to insert. */
  readonly text: string;
  readonly type?: string;
}

function fieldsIn(type: DataType): readonly StructField[] {
  const inner = type.kind === "array" ? type.element : type;
  return inner.kind === "struct" ? inner.fields : [];
}

/** With those that the code takes from its open sources, before or after. */
function columnsOf(schema: Schema, qualifier: readonly string[]): StructField[] {
  const fits = (each: Pick<Rest, "qualifier">): boolean => isQualifiedBy(each.qualifier, qualifier, qualifier.length);
  const isLeft = (rest: Rest, { key }: Attribute): boolean => !removalOf(rest.absent, key);
  const used = schema.rest.filter(fits).flatMap((rest) => rest.source.asked.filter((each) => isLeft(rest, each)));
  const keys = qualifier.length > 0 ? schema.extra.filter((each) => fits(each) && !each.presumed) : [];
  return [...keys, ...schema.output.all().filter(fits), ...used].filter(hasName);
}

function forMention({
  step,
  mention: { parts, schema, resolution, reference },
}: Plan["mentions"][number]): Suggestion[] {
  const before = parts.slice(
    0,
    parts.findIndex((part) => part.includes(MARKER)),
  );
  const owner =
    resolution.kind === "missing" && resolution.within
      ? resolution.within
      : before.length > 0
        ? resolve(schema, before, sessionOf(step.plan))
        : undefined;
  const fields = owner && isFound(owner) ? fieldsIn(owner.type) : [];
  // A key of a join by name has to be on both sides.
  const isOnBothSides = ({ name }: StructField): boolean =>
    step.kind !== "join" ||
    !step.using ||
    step.inputs.every((side) => columnNamed(side.schema, name) ?? !isComplete(side.schema));
  const isField = (resolution.kind === "found" || resolution.kind === "assumed") && resolution.part < 0;
  const columns = fields.length > 0 || isField ? [] : columnsOf(schema, before).filter(isOnBothSides);
  const { at } = reference;
  const isSql = step.site.origin.language === "sql" || !at || !/["']/.test(at.document.text.charAt(at.start - 1));
  const written = (name: string): string =>
    isSql && !/^[a-z_]\w*$/i.test(name) ? `\`${name.replaceAll("`", "``")}\`` : asOnePart(name);
  const usable = [...fields, ...columns].filter(({ name }) => !reference.exact || /^[a-z_]\w*$/i.test(name));
  return usable.map(({ name, type }) => ({
    kind: fields.length > 0 ? "field" : "column",
    name,
    text: written(name),
    type: simpleString(type),
  }));
}

/** `df.` and `df["` that no step uses yet. */
function forFrameBefore({ built, document }: Inspection, word: Span): Suggestion[] {
  const [opening] = /(\.|[[(]\s*["'])$/.exec(document.text.slice(Math.max(word.start - 10, 0), word.start)) ?? [];
  const endsThere = ({ site }: BuiltPlan["references"][number]): boolean =>
    site.origin.document === document && site.node.end === word.start - (opening?.length ?? 0);
  const { step, site } = (opening && built.references.findLast(endsThere)) || {};
  const isColumn = site?.origin.language === "python" ? opening?.startsWith("(") === false : opening?.startsWith("(");
  const columns = step && isColumn && !step.rdd ? columnsOf(step.schema, []) : [];
  return columns
    .filter(({ name }) => opening !== "." || /^[a-z]\w*$/i.test(name))
    .map(({ name, type }) => ({ kind: "column", name, text: asOnePart(name), type: simpleString(type) }));
}

function forTable(plan: Plan, tables: readonly string[]): Suggestion[] {
  const uses = [
    ...plan.steps("read").filter(({ from }) => from === "table"),
    ...plan.steps("write").filter(({ to }) => to !== "path" && to !== "external"),
  ];
  const use = uses.find(({ target }) => target?.includes(MARKER));
  const typed = use?.target?.slice(0, use.target.indexOf(MARKER)).toLowerCase();
  if (!use || typed === undefined) return [];
  const views =
    use.kind === "read" ? plan.steps("pass").flatMap(({ role, name }) => (role === "view" && name) || []) : [];
  const stored = [...tables, ...uses.flatMap(({ target }) => target ?? [])];
  const suggest = (kind: "view" | "table", names: readonly string[]): Suggestion[] =>
    names
      .filter((name) => name.toLowerCase().startsWith(typed) && !/[{}/*]/.test(name) && !name.includes(HOLE))
      .map((name) => ({ kind, name, text: name.slice(typed.length) }));
  return [...suggest("view", views), ...suggest("table", stored)];
}

/** `plans` are those of the marked file and of some of its callers; `tables`, the names that the project knows. */
export function suggestionsIn(plans: readonly Inspection[], word: Span, tables: readonly string[]): Suggestion[] {
  const [own] = plans;
  if (!own) return [];
  const marked = plans.flatMap(({ built }) =>
    built.plan.mentions.filter(({ mention }) => mention.parts.some((part) => part.includes(MARKER))),
  );
  const all =
    marked.length > 0
      ? marked.flatMap(forMention)
      : [...forFrameBefore(own, word), ...forTable(own.built.plan, tables)];
  const byName = grouped(
    all.filter(({ name }) => !name.includes(MARKER)),
    ({ name }) => name.toLowerCase(),
  );
  return [...byName.values()].flatMap((same) => same.find(({ type }) => type) ?? same.slice(0, 1));
}
