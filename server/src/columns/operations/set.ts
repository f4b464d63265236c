/** The columns of unions, intersections and differences. */
import { changed, type Attribute } from "../attribute";
import { AttributeList } from "../attribute-list";
import { widerType } from "../coercion";
import type { Context } from "../lookup";
import type { SetOperation } from "../operation";
import { columnsNamed, restsWith } from "../resolve";
import { derived, isComplete, opened, type Schema } from "../schema";
import { holds, ofKind, typeText, UNKNOWN } from "../types";

export function listed(attributes: readonly Pick<Attribute, "name">[]): string {
  const names = attributes.slice(0, 6).map(({ name }) => (name === undefined ? "one with no name" : `\`${name}\``));
  return (
    names.join(", ") + (attributes.length > names.length ? ` and ${String(attributes.length - names.length)} more` : "")
  );
}

/** It is certain which columns it has. */
export function isSettled(schema: Schema): boolean {
  return isComplete(schema) && schema.excused.length === 0;
}

/** The columns of `schema` that `other` certainly lacks. */
export function lackedBy(other: Schema, schema: Schema, { session }: Context): Attribute[] {
  return schema.output.all().filter(({ name, key, presumed }) => {
    if (name === undefined || presumed || other.excused.length + schema.excused.length > 0) return false;
    const mayBeMadeUp = /\W/.test(key) && other.output.all().some((each) => each.name === undefined);
    return !mayBeMadeUp && columnsNamed(other, name, session).length + restsWith(other, name, session).length === 0;
  });
}

/** Spark cannot tell whether two maps are equal. */
export function checkComparable({ notes }: Context, attributes: readonly Attribute[]): void {
  const map = attributes.find(({ type }) => holds(type, "map"));
  const message = `Spark cannot compare rows by ${listed(map ? [map] : [])}, which holds a map. Leave it out, or compare its sorted \`map_entries\`.`;
  if (map) notes.refuse({ kind: "type", message, fact: map.fact });
}

export function combined(context: Context, left: Schema, right: Schema, { operation, byName }: SetOperation): Schema {
  const [own, others] = [left.output.all(), right.output.all()];
  const fact = left.fact ?? right.fact;
  let isRefused = false;
  const refuse = (
    message: string,
    details: { attributes?: readonly Attribute[]; fact?: Attribute["fact"] } = {},
  ): void => {
    if (!isRefused) context.notes.refuse({ kind: "union", message, fact, ...details });
    isRefused = true;
  };
  const [extra, lacking] = [lackedBy(left, right, context), lackedBy(right, left, context)];
  const sides = [
    ...(lacking.length > 0 ? [`only the left side has ${listed(lacking)}`] : []),
    ...(extra.length > 0 ? [`only the right side has ${listed(extra)}`] : []),
  ].join(", and ");
  if (byName?.missing === false && sides)
    refuse(`A union by name needs the same columns on both sides, and ${sides}.`, {
      attributes: [...lacking, ...extra],
    });
  else if (!byName && isSettled(left) && isSettled(right) && own.length !== others.length) {
    const counts = `The left side has ${String(own.length)} columns and the right side ${String(others.length)}`;
    refuse(`${counts}${sides && `: ${sides}`}. A set operation needs as many on both.`, {
      attributes: [...lacking, ...extra],
    });
  } else if (byName) {
    const twice = [left, right].flatMap(({ output }) =>
      output.all().map(({ key }) => output.withKey(key).filter((each) => !each.presumed && each.name)),
    );
    const attributes = context.session.caseSensitive === false ? twice.find(({ length }) => length > 1) : undefined;
    if (attributes)
      context.notes.refuse({
        kind: "duplicate",
        attributes,
        fact,
        message: `A union by name cannot tell apart the two columns ${listed(attributes.slice(0, 1))}.`,
      });
  }
  if (operation !== "union" && !isRefused) checkComparable(context, own);
  const isAligned = isComplete(left) && isComplete(right) && own.length === others.length;
  const output = own.map((attribute, index) => {
    const { name = "" } = attribute;
    const other = byName ? columnsNamed(right, name, context.session)[0] : isAligned ? others[index] : undefined;
    const isAlone = byName !== undefined && lacking.includes(attribute);
    // By name, the fields of structs are matched by their names too.
    const isByFields =
      byName && other && holds(attribute.type, "struct") && typeText(attribute.type) !== typeText(other.type);
    const type = isAlone
      ? attribute.type
      : isByFields
        ? ofKind(attribute.type.kind)
        : widerType(context.session, [attribute.type, other?.type ?? UNKNOWN]);
    if (!type && other) {
      const [a, b] = [attribute, other].map((each) => `${listed([each])} (${typeText(each.type)})`);
      refuse(`The left side's ${a ?? ""} and the right side's ${b ?? ""} have no common type. Cast one of them.`, {
        fact: attribute.fact ?? other.fact,
      });
    }
    const value = operation === "union" ? undefined : attribute.value;
    const from = other ? [attribute, other] : [attribute];
    return changed(attribute, {
      type: type ?? UNKNOWN,
      value,
      from,
      fact: attribute.fact ?? other?.fact,
      blurred: true,
      copy: undefined,
    });
  });
  const added =
    byName && byName.missing !== false
      ? others.filter(({ name }) => columnsNamed(left, name ?? "", context.session).length === 0)
      : [];
  const isLeftWhole = isComplete(left);
  const schema = derived(undefined, {
    output: AttributeList.of([
      ...output,
      ...added.map((each) =>
        changed(each, { blurred: true, type: isLeftWhole ? each.type : UNKNOWN, value: undefined, copy: undefined }),
      ),
    ]),
    rest: left.rest.map((rest) => ({ ...rest, copy: undefined })),
    past: left.past,
    fact,
    fromFolder: left.fromFolder,
    excused: [...left.excused, ...right.excused],
  });
  const mayHaveMore =
    byName !== undefined &&
    byName.missing !== false &&
    (!isComplete(right) || byName.missing === undefined || others.some(({ name }) => name === undefined));
  return isRefused || mayHaveMore ? opened(schema) : schema;
}
