/** The columns of joins. */
import { changed, newAttribute, NONE, type Attribute } from "../attribute";
import { AttributeList } from "../attribute-list";
import { canCompare, widerType } from "../coercion";
import { partsOf, type Column, type Frame, type Reference } from "../column";
import { checkRowWise } from "../grouping";
import { Lookup, type Context } from "../lookup";
import { asOnePart } from "../names";
import { NO_NOTES } from "../notes";
import type { Join } from "../operation";
import { columnsNamed, foundAs, isFound, restsWith } from "../resolve";
import { derived, isComplete, loosened, opened, type Schema } from "../schema";
import { UNKNOWN } from "../types";
import { describe, Typing } from "../typing";
import { without } from "./edit";

/** Spark gives the right side new identities for the columns that the left side has too. */
function apart(left: Schema, right: Schema, side: Frame): Schema {
  const isShared = ({ id, key, name = "", source }: Attribute): boolean =>
    left.output.withKey(key).some((each) => each.id === id) ||
    restsWith(left, name, { caseSensitive: false }).some((rest) => rest.source === source);
  const copyOf = (attribute: Attribute): Attribute =>
    isShared(attribute) ? changed(attribute, { id: undefined, copy: { of: attribute.id, side } }) : attribute;
  const rest = right.rest.map((each) =>
    left.rest.some(({ source }) => source === each.source) ? { ...each, copy: { side } } : each,
  );
  return derived(right, {
    output: AttributeList.of(right.output.all().map(copyOf)),
    extra: right.extra.map(copyOf),
    rest,
  });
}

export function sideBySide(left: Schema, right: Schema): Schema {
  return derived(undefined, {
    output: AttributeList.of([...left.output.all(), ...right.output.all()]),
    rest: [...left.rest, ...right.rest].slice(-MAX_SOURCES),
    extra: [...left.extra, ...right.extra].slice(-MAX_SOURCES * 8),
    past: left.past ?? right.past,
    fact: left.fact ?? right.fact,
    fromFolder: left.fromFolder || right.fromFolder,
    excused: [...left.excused, ...right.excused],
  });
}

/** Of a join of more open sources than this, only the last are told apart. */
const MAX_SOURCES = 60;

/** A side with the columns that the condition takes from that very frame. */
function shownBy(context: Context, side: Schema, condition: Column): Schema {
  if (isComplete(side)) return side;
  const lookup = new Lookup({ ...context, notes: NO_NOTES }, side);
  for (const part of partsOf(condition)) if (part.kind === "reference" && part.frame?.schema === side) lookup.of(part);
  return lookup.learnt();
}

export function checkCondition(typing: Typing, condition: Column, place: string): void {
  const { type } = typing.analyse(condition);
  if (type.kind === "boolean" || type.kind === "unknown" || type.kind === "void") return;
  const at = condition.kind === "reference" ? condition.at : condition.kind === "apply" ? condition.site : undefined;
  typing.refuse(
    "type",
    `The condition of ${place} must be a boolean, and this is ${describe(condition, type)}. Compare it with something.`,
    at,
  );
}

function byCondition(context: Context, left: Schema, right: Schema, { condition, type, right: side }: Join): Schema {
  const [own, other] = condition
    ? [shownBy(context, left, condition), shownBy(context, right, condition)]
    : [left, right];
  const both = sideBySide(own, apart(own, other, side));
  const lookup = new Lookup(context, own.rest.length + other.rest.length > MAX_SOURCES ? opened(both) : both);
  lookup.isJoin = true;
  if (condition) {
    checkCondition(new Typing(lookup), condition, "a join");
    checkRowWise(lookup, [condition], "the condition of a join");
  }
  if (type !== "semi" && type !== "anti") return lookup.learnt();
  return derived(own, { hidden: undefined, grouping: undefined, excused: lookup.excusedAfter() });
}

/** A side's column for a key. Spark takes the name whole, and the first column that has it. */
function keyOf(lookup: Lookup, key: Reference): Attribute | undefined {
  const { schema, context } = lookup;
  const reference = { ...key, name: asOnePart(key.name) };
  const [listed] = columnsNamed(schema, key.name, context.session);
  const resolution = listed
    ? lookup.note({ reference, parts: [key.name], schema, resolution: foundAs(listed), optional: false })
    : lookup.of(reference);
  return isFound(resolution) ? changed(resolution.attribute, { presumed: false }) : undefined;
}

function byNames(
  context: Context,
  left: Schema,
  right: Schema,
  keys: readonly Reference[],
  { type, right: side }: Join,
): Schema {
  const apartRight = apart(left, right, side);
  // A key must be among the columns themselves, and not only among those that can be named.
  const sides = [left, apartRight].map((schema) => new Lookup(context, derived(schema, { extra: NONE }))) as [
    Lookup,
    Lookup,
  ];
  const pairs = keys.map((key) => {
    const own = keyOf(sides[0], key);
    // One finding is enough for a key that both sides lack.
    const other = keyOf(own ? sides[1] : new Lookup({ ...context, notes: NO_NOTES }, sides[1].schema), key);
    if (own && other && !canCompare(context.session, "=", own.type, other.type)) {
      const message = `Spark cannot compare the two sides' ${describe(key, own.type)} and ${describe(undefined, other.type)}.`;
      context.notes.refuse({ kind: "type", message, at: key.at, fact: own.fact ?? other.fact });
    }
    return [own, other] as const;
  });
  const [first, second] = sides.map((lookup, index) =>
    pairs.reduce(
      (schema, pair) => {
        const attribute = pair[index];
        if (!attribute) return schema;
        const listed = schema.output.withKey(attribute.key).filter(({ id }) => id === attribute.id);
        const { rest } = without(schema, { attribute, how: "replaced", site: context.site });
        return derived(schema, { output: schema.output.replacing(listed), rest });
      },
      derived(lookup.schema, { excused: lookup.excusedAfter() }),
    ),
  ) as [Schema, Schema];
  const merged = pairs.map(([own, other], index): Attribute => {
    if (!own || !other) return newAttribute({ name: keys[index]?.name, type: UNKNOWN, blurred: true });
    if (type !== "full" && type !== "unknown") return type === "right" ? other : own;
    const common = (type === "full" && widerType(context.session, [own.type, other.type])) || UNKNOWN;
    return newAttribute({
      name: own.name,
      type: common,
      at: own.at,
      from: [own, other],
      fact: own.fact ?? other.fact,
      blurred: type === "unknown",
    });
  });
  const isOneSided = type === "semi" || type === "anti";
  const both = sideBySide(first, isOneSided ? derived(undefined, { excused: second.excused }) : second);
  const extra = [
    ...(isOneSided ? NONE : pairs.flatMap((pair) => pair.filter((each) => each !== undefined))),
    ...left.extra,
    ...(isOneSided ? NONE : apartRight.extra),
  ].slice(0, MAX_SOURCES * 8);
  return derived(both, { output: AttributeList.of([...merged, ...both.output.all()]), extra });
}

export function joined(context: Context, left: Schema, right: Schema, join: Join): Schema {
  const { using, type, condition } = join;
  const shared = (): Column[] =>
    left.output
      .all()
      .flatMap(({ name, key }) => (name && right.output.withKey(key)[0] ? ({ kind: "reference", name } as const) : []));
  const keys =
    using === "natural"
      ? isComplete(left) && isComplete(right)
        ? shared()
        : [{ kind: "unreadable" } as const]
      : using;
  const names = keys?.filter((key) => key.kind === "reference");
  // What we cannot read can be a list of names, each of which is then there once.
  if (names?.length !== keys?.length || condition?.kind === "unreadable") {
    const isOneSided = type === "semi" || type === "anti";
    const both = isOneSided ? left : sideBySide(left, apart(left, right, join.right));
    const output = both.output.all().map((each) => {
      const isShared = both.output.withKey(each.key).length > 1;
      return changed(each, {
        presumed: each.presumed || isShared,
        blurred: true,
        type: isShared ? UNKNOWN : each.type,
      });
    });
    return opened(derived(both, { output: AttributeList.of(output) }));
  }
  const schema = names ? byNames(context, left, right, names, join) : byCondition(context, left, right, join);
  return type === "unknown" ? loosened(schema) : schema;
}
