import type { Site } from "../places/site";
import { changed, newAttribute, NONE, Source, type Attribute, type Copy, type Fact } from "./attribute";
import { AttributeList } from "./attribute-list";
import type { Column } from "./column";
import { eitherType, type StructField } from "./types";

/** A frame with more columns than this has an open schema, of which nothing is reported. */
export const MAX_COLUMNS = 5000;

/** A column that a step has taken away. They form a list, the latest first. */
export interface Removal {
  readonly attribute: Attribute;
  readonly how: "dropped" | "renamed" | "replaced";
  /** Its new name. */
  readonly to?: string;
  readonly site: Site;
  readonly earlier: Removal | undefined;
}

/** A source that may hold more columns than the ones that a schema lists. */
export interface Rest {
  readonly source: Source;
  readonly qualifier: readonly string[];
  /** The names that it no longer gives. */
  readonly absent: Removal | undefined;
  /** It is the right side's copy, in a self-join. */
  readonly copy?: Pick<Copy, "side">;
}

/** What is known of a frame's columns, and which names a step on it can use. */
export interface Schema {
  /** In order if the schema is `complete`. */
  readonly output: AttributeList;
  /** Empty if `output` has all of the columns. */
  readonly rest: readonly Rest[];
  /** The schema before the last step that took columns away, which a filter or a sort can still use. */
  readonly hidden: Schema | undefined;
  /** What any step can name, and `*` leaves out: metadata columns, and the keys of both sides of a join by name. */
  readonly extra: readonly Attribute[];
  /** Right after an aggregate: a filter or a sort can aggregate its input, and use its keys. */
  readonly grouping: { readonly input: Schema; readonly keys: readonly Column[] } | undefined;
  /** What the step before did to the columns, to tell a user where one went. */
  readonly past: Past | undefined;
  /** What it rests on that there are no other columns, if that is not the code alone. */
  readonly fact: Fact | undefined;
  /** It is read from a folder, whose subfolders can add partition columns. */
  readonly fromFolder: boolean;
  /** Names, in lower case, that have had a finding on the way here. They get no second one. */
  readonly excused: readonly string[];
}

/** The steps that took columns away, the latest first. */
export interface Past {
  readonly site: Site;
  readonly removals: Removal | undefined;
  /** For a step that keeps only what it lists: what it chose from. */
  readonly narrowed?: Schema;
  readonly earlier: Past | undefined;
}

export function isComplete(schema: Schema): boolean {
  return schema.rest.length === 0;
}

/** `base` with some parts changed. */
export function derived(base: Schema | undefined, changes: Partial<Schema>): Schema {
  // Spelled out, so that every schema has one shape.
  const schema = Object.assign(
    {
      output: base?.output ?? AttributeList.EMPTY,
      rest: base?.rest ?? NONE,
      hidden: base?.hidden,
      extra: base?.extra ?? NONE,
      grouping: base?.grouping,
      past: base?.past,
      fact: base?.fact,
      fromFolder: base?.fromFolder ?? false,
      excused: base?.excused ?? NONE,
    },
    changes,
  );
  return schema.output.length > MAX_COLUMNS ? unknownSchema() : schema;
}

export function restOf(source: Source, qualifier: readonly string[] = NONE): Rest {
  return { source, qualifier, absent: undefined };
}

/** Of a frame that code which we cannot see has made. */
export function unknownSchema(): Schema {
  return derived(undefined, { rest: [restOf(new Source(undefined, true))] });
}

/** It may also have any other column. */
export function opened(schema: Schema): Schema {
  if (schema.rest.some(({ source, absent }) => source.unseen && !absent)) return schema;
  return derived(schema, { rest: [...schema.rest, restOf(new Source(undefined, true))] });
}

/** Its columns may also have been replaced, renamed or dropped. */
export function loosened(schema: Schema): Schema {
  const output = schema.output.all().map(({ name, key, value }) => {
    return newAttribute({ name, key, value, type: { kind: "unknown" }, blurred: true, presumed: true });
  });
  return derived(unknownSchema(), { output: AttributeList.of(output), excused: schema.excused });
}

export interface Declaration {
  readonly source?: Source;
  readonly qualifier?: readonly string[];
  readonly open?: boolean;
  readonly fact?: Fact;
}

/** The schema of a read, or of anything else that lists its columns. */
export function declared(fields: readonly StructField[], how: Declaration = {}): Schema {
  const { source = new Source(undefined, false), qualifier, open, fact } = how;
  const output = fields.map(({ name, type, at }) => newAttribute({ name, type, at, qualifier, source, fact }));
  return derived(undefined, {
    output: AttributeList.of(output),
    rest: open ? [restOf(source, qualifier)] : NONE,
    fact,
  });
}

/** The columns as the fields of a struct; those that have no name are left out. */
export function fieldsOf({ output }: Schema): StructField[] {
  return output.all().flatMap(({ name, type, at }) => (name === undefined ? [] : { name, type, at }));
}

/** The first column of a name, whatever its case. */
export function columnNamed({ output }: Schema, name: string): Attribute | undefined {
  return name === "" ? undefined : output.withKey(name.toLowerCase())[0];
}

/** The names of all columns in order, in lower case; "" for one that Spark names. Undefined unless the code shows all. */
export function columnOrder(schema: Schema): string[] | undefined {
  return isComplete(schema) && !schema.fact ? schema.output.all().map(({ key }) => key) : undefined;
}

export function removalOf(latest: Removal | undefined, key: string): Removal | undefined {
  let removal = latest;
  while (removal && removal.attribute.key !== key) removal = removal.earlier;
  return removal;
}

function eitherAttribute(a: Attribute, b: Attribute): Attribute {
  if (a === b) return a;
  const isSame = a.id === b.id && a.copy === b.copy;
  return changed(a, {
    type: eitherType(a.type, b.type),
    qualifier: a.qualifier.join() === b.qualifier.join() ? a.qualifier : NONE,
    value: a.value === b.value ? a.value : undefined,
    from: isSame ? a.from : [a, b],
    fact: a.fact ?? b.fact,
    blurred: a.blurred || b.blurred || !isSame || a.qualifier.join() !== b.qualifier.join(),
    presumed: a.presumed || b.presumed,
    copy: isSame ? a.copy : undefined,
  });
}

function eitherSchema(a: Schema, b: Schema): Schema {
  if (a === b) return a;
  const [left, right] = [a.output.all(), b.output.all()];
  const areAlike = left.length === right.length && left.every(({ key }, index) => key === right[index]?.key);
  const shared = left.flatMap((attribute, index) => {
    const others = areAlike ? right.slice(index, index + 1) : b.output.withKey(attribute.key);
    const isFirst = areAlike || (attribute.key !== "" && a.output.withKey(attribute.key)[0] === attribute);
    return isFirst && others[0] ? eitherAttribute(attribute, others[0]) : [];
  });
  const sameRest = a.rest.length === b.rest.length && a.rest.every((rest, index) => rest === b.rest[index]);
  const both = derived(a, {
    output: AttributeList.of(shared),
    hidden: a.hidden === b.hidden ? a.hidden : unknownSchema(),
    extra: a.extra === b.extra ? a.extra : [...a.extra, ...b.extra].slice(0, MAX_EXTRA),
    grouping: a.grouping ?? b.grouping,
    fact: a.fact ?? b.fact,
    fromFolder: a.fromFolder || b.fromFolder,
    excused: [...new Set([...a.excused, ...b.excused])],
  });
  return areAlike && sameRest ? both : derived(both, { rest: unknownSchema().rest });
}

const MAX_EXTRA = 200;

/** What holds whichever of the schemas applies. */
export function commonSchema(schemas: readonly Schema[]): Schema {
  return schemas.reduce(eitherSchema);
}
