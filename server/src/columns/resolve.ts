/** From a name and a schema to a column. */
import { changed, newAttribute, NONE, type Attribute } from "./attribute";
import { removalOf, type Rest, type Schema } from "./schema";
import type { Session } from "./session";
import { arrayOf, UNKNOWN, type DataType, type StructField } from "./types";

export type Resolution =
  | Found
  /** No column has the name; or, with `within`, that column lacks the field which `part` of the name asks for. */
  | { readonly kind: "missing"; readonly part: number; readonly within?: Found }
  | { readonly kind: "ambiguous"; readonly candidates: readonly Attribute[]; readonly within?: Found }
  /** The name goes on with a field, and the column is no struct. */
  | { readonly kind: "flat"; readonly within: Found; readonly part: number }
  | { readonly kind: "unknown" };

/** A column, or a field in one. It is `assumed` if the schema does not list it, and its rest may hold it. */
export interface Found {
  readonly kind: "found" | "assumed";
  readonly attribute: Attribute;
  /** Which part of the name is the column's. Those before it qualify it, and those after it are fields. */
  readonly part: number;
  readonly fields: readonly StructField[];
  readonly type: DataType;
}

export const NOT_KNOWN: Resolution = { kind: "unknown" };
const MISSING: Resolution = { kind: "missing", part: 0 };

export function isFound(resolution: Resolution): resolution is Found {
  return resolution.kind === "found" || resolution.kind === "assumed";
}

export function foundAs(attribute: Attribute, kind: Found["kind"] = "found", part = 0): Found {
  return { kind, attribute, part, fields: NONE, type: attribute.type };
}

/** Those of `named`, which match `name` but for case, that Spark takes it for. */
export function byCase<T extends { readonly name: string | undefined }>(
  named: readonly T[],
  name: string,
  session: Session,
): readonly T[] {
  if (named.every((each) => each.name === name)) return named;
  const { caseSensitive } = session;
  if (caseSensitive === false) return named;
  const exact = named.filter((each) => each.name === name || each.name === undefined);
  return caseSensitive || exact.length > 0 ? exact : named.slice(0, 1);
}

/** The columns of a schema's output that have a name. */
export function columnsNamed(schema: Schema, name: string, session: Session): readonly Attribute[] {
  return name === "" ? NONE : byCase(schema.output.withKey(name.toLowerCase()), name, session);
}

/** The sources that may still give a column of a name. */
export function restsWith({ rest }: Schema, name: string, session: Pick<Session, "caseSensitive">): readonly Rest[] {
  if (rest.length === 0) return rest;
  const key = name.toLowerCase();
  return rest.filter(({ absent }) => {
    const removal = removalOf(absent, key);
    return !removal || (removal.attribute.name !== name && session.caseSensitive !== false);
  });
}

/** Whether the first `length` parts of a name are the end of a qualifier. A table's own is only known as far as it is written. */
export function isQualifiedBy(qualifier: readonly string[], parts: readonly string[], length: number): boolean {
  if (length === 0) return true;
  for (let back = 1; back <= Math.min(length, qualifier.length); back++)
    if (qualifier[qualifier.length - back] !== parts[length - back]?.toLowerCase()) return false;
  return qualifier.length > 0;
}

function distinct(attributes: readonly Attribute[]): readonly Attribute[] {
  if (attributes.length < 2) return attributes;
  return attributes.filter((each, index) => attributes.findIndex(({ id }) => id === each.id) === index);
}

/** One step into a struct, a map, or an array of structs. */
export function fieldOf(within: Found, name: string, part: number, session: Session): Resolution {
  const { type } = within;
  const inner = type.kind === "array" ? type.element : type;
  const into = (field: StructField): Found => {
    return { ...within, fields: [...within.fields, field], type: inner === type ? field.type : arrayOf(field.type) };
  };
  if (type.kind === "map") return into({ name, type: type.value });
  if (inner.kind !== "struct") {
    const mayHaveFields =
      type.kind === "array" || type.kind === "unknown" || type.kind === "other" || type.kind === "void";
    return mayHaveFields ? { ...into({ name, type: UNKNOWN }), type: UNKNOWN } : { kind: "flat", within, part };
  }
  const key = name.toLowerCase();
  const [field, second] = byCase(
    inner.fields.filter((each) => each.name.toLowerCase() === key),
    name,
    session,
  );
  if (second) return { kind: "ambiguous", candidates: [within.attribute], within };
  if (field) return into(field);
  return inner.open ? into({ name, type: UNKNOWN }) : { kind: "missing", part, within };
}

function withFields(column: Found, parts: readonly string[], session: Session): Resolution {
  let resolution: Resolution = column;
  for (let part = column.part + 1; part < parts.length && isFound(resolution); part++)
    resolution = fieldOf(resolution, parts[part] ?? "", part, session);
  return resolution;
}

function listed(
  attributes: readonly Attribute[],
  parts: readonly string[],
  part: number,
  session: Session,
): Resolution {
  const candidates = distinct(attributes);
  const sure = candidates.filter(({ presumed, name }) => !presumed && name !== undefined);
  if (sure.length > 1) return { kind: "ambiguous", candidates: sure };
  const attribute = sure[0] ?? candidates[0];
  return attribute ? withFields(foundAs(attribute, "found", part), parts, session) : MISSING;
}

function assumed(rests: readonly Rest[], parts: readonly string[], part: number, session: Session): Resolution {
  const name = parts[part] ?? "";
  const [first, second] = rests;
  if (!first) return MISSING;
  const own = first.source.column(name);
  const { qualifier, copy } = first;
  const attribute = second
    ? newAttribute({ name, type: UNKNOWN, blurred: true, from: rests.map(({ source }) => source.column(name)) })
    : copy
      ? changed(own, { id: -own.id, qualifier, copy: { of: own.id, side: copy.side } })
      : own.qualifier === qualifier
        ? own
        : changed(own, { qualifier });
  return withFields(foundAs(attribute, "assumed", part), parts, session);
}

/** The name starts with the alias of a source. */
function isQualified({ output, rest, extra }: Schema, parts: readonly string[]): boolean {
  const isQualifier = ({ qualifier }: Pick<Rest, "qualifier">): boolean => isQualifiedBy(qualifier, parts, 1);
  return parts.length > 1 && [output.all(), rest, extra].some((all) => all.some(isQualifier));
}

/** Spark takes as many parts as it can for a qualifier, then one for the column, and the rest for fields. */
export function resolve(schema: Schema, parts: readonly string[], session: Session): Resolution {
  // An alias hides those that code which we cannot see has given.
  const mayBeAliased =
    parts.length > 1 && schema.rest.some(({ source, qualifier }) => source.unseen && qualifier.length === 0);
  for (let part = Math.min(parts.length - 1, 3); part >= 0; part--) {
    const name = parts[part] ?? "";
    const fits = ({ qualifier }: Pick<Rest, "qualifier">): boolean => isQualifiedBy(qualifier, parts, part);
    const named = columnsNamed(schema, name, session);
    const own = part === 0 ? named : named.filter(fits);
    if (own.length > 0) {
      const resolution = listed(own, parts, part, session);
      return part === 0 && mayBeAliased && !isFound(resolution) ? NOT_KNOWN : resolution;
    }
    const extra = schema.extra.find((each) => each.key === name.toLowerCase() && fits(each));
    if (extra) return withFields(foundAs(extra, "found", part), parts, session);
    if (part === 0 && mayBeAliased) return NOT_KNOWN;
    const rests = restsWith(schema, name, session);
    const giving = part === 0 ? rests : rests.filter(fits);
    // An alias is hardly also the name of a struct in some other source.
    if (giving.length > 0 && !(part === 0 && isQualified(schema, parts))) return assumed(giving, parts, part, session);
    // Where branches meet, a column can lose the qualifier that it has in some of them.
    if (
      part > 0 &&
      named.some(({ blurred, source, qualifier }) => blurred || (source?.unseen && qualifier.length === 0))
    )
      return NOT_KNOWN;
  }
  const whole = parts.join(".");
  const isExcused = parts.some((part) => schema.excused.includes(part.toLowerCase()));
  const mayBeMadeUp = !/^[a-z_][\w.]*$/i.test(whole) && schema.output.all().some(({ name }) => name === undefined);
  if (isExcused || mayBeMadeUp) return NOT_KNOWN;
  return isQualified(schema, parts) ? { kind: "missing", part: 1 } : MISSING;
}
