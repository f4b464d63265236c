/** The steps that keep a frame's columns, but for the ones that they name. */
import { changed, newAttribute, NONE, renamedTo, type Attribute } from "../attribute";
import { AttributeList } from "../attribute-list";
import type { Column, Named, Reference } from "../column";
import { aggregatesIn, checkPlaces } from "../grouping";
import { Lookup, type Context } from "../lookup";
import { asOnePart, partsOfName } from "../names";
import { columnsNamed, foundAs, isFound, NOT_KNOWN, restsWith, type Resolution } from "../resolve";
import { derived, isComplete, loosened, opened, removalOf, unknownSchema, type Removal, type Schema } from "../schema";
import { UNKNOWN } from "../types";
import { OutputList } from "./select";

/** `schema` after a column has gone from it: from `sources`, which are all of its rest unless given. */
export function without(schema: Schema, removal: Omit<Removal, "earlier">, sources = schema.rest): Schema {
  const { key } = removal.attribute;
  const rest = schema.rest.map((each) =>
    sources.includes(each) && removalOf(each.absent, key)?.attribute.name !== removal.attribute.name
      ? { ...each, absent: { ...removal, earlier: each.absent } }
      : each,
  );
  const past = { site: removal.site, removals: { ...removal, earlier: undefined }, earlier: schema.past };
  return derived(schema, { rest, past, grouping: undefined });
}

/** The column of a name that the rest may hold. */
function assumedColumn(schema: Schema, name: string, { session }: Context): Attribute | undefined {
  const [first, second] = restsWith(schema, name, session);
  return second ? newAttribute({ name, type: UNKNOWN, blurred: true }) : first?.source.column(name);
}

export function assigned(context: Context, input: Schema, columns: readonly Column[]): Schema {
  const { attributes, rest, lookup } = new OutputList(new Lookup(context, input)).addAll(columns, columns.length > 1);
  checkPlaces(lookup, columns);
  const before = lookup.learnt();
  const [aggregate] = aggregatesIn(columns);
  if (aggregate && before.output.all().some(({ key }) => !attributes.some((added) => added.key === key))) {
    const message = `\`${aggregate.name}\` is an aggregate, and the other columns are not grouped. Put it over a window, or use \`groupBy\`.`;
    context.notes.refuse({ kind: "aggregation", at: aggregate.site, message });
  }
  // A column whose name is not known can replace any other.
  let schema = rest.length > 0 ? loosened(before) : derived(before, { grouping: undefined });
  for (const added of attributes) {
    const listed = columnsNamed(schema, added.name ?? "", context.session);
    const attribute = listed[0] ?? assumedColumn(schema, added.name ?? "", context);
    const output =
      listed.length > 0
        ? schema.output.replacing(listed, (old) => (old === listed[0] ? added : changed(added, { id: -added.id })))
        : schema.output.plus(added);
    if (attribute) schema = without(schema, { attribute, how: "replaced", site: context.site });
    schema = derived(schema, { output, hidden: attribute || before.grouping ? before : schema.hidden });
  }
  return schema;
}

/** Looks up a name that Spark takes whole, and passes over if it is missing. Gives all columns that have it. */
function named(lookup: Lookup, schema: Schema, reference: Reference): readonly Attribute[] {
  const { name } = reference;
  const listed = columnsNamed(schema, name, lookup.context.session);
  const assumed = listed[0] ? undefined : assumedColumn(schema, name, lookup.context);
  const mayBeMadeUp = /\W/.test(name) && schema.output.all().some((each) => each.name === undefined);
  const missing: Resolution =
    mayBeMadeUp || schema.excused.includes(name.toLowerCase()) ? NOT_KNOWN : { kind: "missing", part: 0 };
  const resolution = listed[0] ? foundAs(listed[0]) : assumed ? foundAs(assumed, "assumed") : missing;
  lookup.note({
    reference: { ...reference, name: asOnePart(name) },
    parts: [name],
    schema,
    resolution,
    optional: true,
  });
  return assumed ? [assumed] : listed;
}

/** A name that Spark has made up, and that we do not know, can be the one that is meant. */
function mayBeNameless(schema: Schema, name: string): boolean {
  return /\W/.test(name) && schema.output.all().some((each) => each.name === undefined);
}

export function renamed(
  context: Context,
  input: Schema,
  pairs: readonly (readonly [Reference, Named] | undefined)[],
): Schema {
  const lookup = new Lookup(context, input);
  let schema = input;
  for (const pair of pairs) {
    if (!pair) return loosened(input);
    const [from, { name, at }] = pair;
    const old = named(lookup, schema, from);
    const [attribute] = old;
    if (!attribute) {
      if (mayBeNameless(schema, from.name)) schema = opened(schema);
      continue;
    }
    const isListed = schema.output.withKey(attribute.key).includes(attribute);
    // Spark passes over a name that is not there, so the rename does not show that it is.
    const rename = (each: Attribute): Attribute =>
      changed(renamedTo(each, name, at), { presumed: !isListed || each.presumed });
    const output = isListed ? schema.output.replacing(old, rename) : schema.output.plus(rename(attribute));
    const isKept = attribute.key === name.toLowerCase();
    const removal = { attribute, how: isKept ? "replaced" : "renamed", to: name, site: context.site } as const;
    schema = derived(without(schema, removal), { output, hidden: input });
  }
  return schema;
}

export function dropped(context: Context, input: Schema, columns: readonly Column[]): Schema {
  const lookup = new Lookup(context, input);
  lookup.mendsSelfJoin = true;
  lookup.passesOverForeign = true;
  let schema = input;
  for (const column of columns) {
    if (column.kind === "unreadable") return derived(loosened(input), { hidden: input });
    if (column.kind !== "reference") continue;
    // A string is a whole name, and drops every column that has it. A `Column` has a timing, and is resolved.
    const isOne = column.frame !== undefined || (column.timing !== undefined && partsOfName(column.name).length > 1);
    const resolution = isOne ? lookup.of(column, !column.frame) : undefined;
    if (resolution && !isFound(resolution)) {
      const key = partsOfName(column.name).at(-1)?.toLowerCase() ?? "";
      const output = schema.output.replacing(schema.output.withKey(key), (each) => changed(each, { presumed: true }));
      schema = derived(opened(schema), { output });
    }
    const one = resolution && isFound(resolution) && resolution.fields.length === 0 ? [resolution.attribute] : NONE;
    const gone = resolution ? one : named(lookup, schema, column);
    const [attribute] = gone;
    if (!attribute) {
      if (!resolution && mayBeNameless(schema, column.name)) schema = opened(schema);
      continue;
    }
    const listed = schema.output.withKey(attribute.key).filter(({ id }) => gone.some((each) => each.id === id));
    const sources = schema.rest.filter(
      ({ source, copy }) => !isOne || (source === attribute.source && !copy === !attribute.copy),
    );
    const after = without(schema, { attribute, how: "dropped", site: context.site }, sources);
    schema = derived(after, { output: schema.output.replacing(listed), hidden: input });
  }
  return schema;
}

/** `toDF`, and the column list of an alias or a view. */
export function allNamed(context: Context, input: Schema, names: readonly Named[] | undefined): Schema {
  if (!names) return unknownSchema();
  const old = isComplete(input) ? input.output.all() : undefined;
  if (old && old.length !== names.length && input.excused.length === 0 && !input.fromFolder) {
    const message = `There are ${String(old.length)} columns, and ${String(names.length)} names are given. Give each one a name.`;
    context.notes.refuse({ kind: "union", message, fact: input.fact });
  }
  const output = names.map(({ name, at }, index) => {
    const attribute = old?.length === names.length ? old[index] : undefined;
    return attribute ? renamedTo(attribute, name, at) : newAttribute({ name, at, type: UNKNOWN });
  });
  const past = { site: context.site, removals: undefined, narrowed: input, earlier: input.past };
  return derived(undefined, { output: AttributeList.of(output), hidden: input, extra: input.extra, past });
}

/** An alias or a view hides what was taken away before it. Without a `qualifier`, its name is not known. */
export function aliased(input: Schema, qualifier: readonly string[] | undefined): Schema {
  const qualify = (attribute: Attribute): Attribute =>
    changed(attribute, qualifier ? { qualifier } : { qualifier: NONE, blurred: true });
  const schema = derived(input, {
    output: AttributeList.of(input.output.all().map(qualify)),
    rest: input.rest.map((each) => ({ ...each, qualifier: qualifier ?? NONE })),
    extra: input.extra.map(qualify).map((each) => changed(each, { presumed: true })),
    hidden: undefined,
    grouping: undefined,
  });
  return qualifier || isComplete(input) ? schema : opened(schema);
}
