/** The columns of aggregates, pivots and unpivots. */
import { changed, newAttribute, NONE, Source, type Attribute } from "../attribute";
import { AttributeList } from "../attribute-list";
import { widerType } from "../coercion";
import { bare, isApply, partsOf, type Column } from "../column";
import { checkGrouped, checkPlaces, checkRowWise } from "../grouping";
import { Lookup, type Context } from "../lookup";
import { NO_NOTES } from "../notes";
import type { Aggregation, Unpivot } from "../operation";
import { isFound } from "../resolve";
import { derived, isComplete, restOf, unknownSchema, type Schema } from "../schema";
import { isNumeric, STRING, UNKNOWN } from "../types";
import { describe, Typing } from "../typing";
import { OutputList } from "./select";

/** Grouping by `window(…)` gives the outputs a column of that name. */
function withTimeWindows(context: Context, input: Schema, keys: readonly Column[]): Schema {
  const windows = keys.map(bare).filter((key) => isApply(key, "window", "session_window"));
  if (windows.length === 0) return input;
  const { attributes } = new OutputList(new Lookup({ ...context, notes: NO_NOTES }, input)).addAll(windows, false);
  const shadowed = attributes.flatMap(({ key }) => input.output.withKey(key));
  return derived(input, { output: input.output.replacing(shadowed), extra: [...attributes, ...input.extra] });
}

/** The columns of the input that the expressions do not read. */
function others(lookup: Lookup, columns: readonly Column[]): Attribute[] {
  const used = partsOf(...columns).flatMap((part) =>
    part.kind === "reference" && part.name !== "*" ? lookup.of(part) : [],
  );
  return lookup.schema.output.all().filter(({ id }) => !used.some((each) => isFound(each) && each.attribute.id === id));
}

function checkNumbers({ typing }: OutputList, outputs: readonly Column[]): void {
  for (const output of outputs) {
    const [operand] = output.kind === "apply" ? output.operands : [];
    const { type } = operand ? typing.analyse(operand) : { type: UNKNOWN };
    if (output.kind !== "apply" || type.kind !== "string") continue;
    if (!isNumeric(type))
      typing.refuse(
        "type",
        `This \`${output.name}\` takes only numbers, and gets ${describe(operand, type)}. Use \`agg\`.`,
        output.site,
      );
  }
}

function pivoted(list: OutputList, { keys, outputs, pivot }: Aggregation): Schema {
  const { lookup } = list;
  for (const column of pivot?.columns ?? []) list.typing.analyse(column);
  if (keys) list.addAll(keys, false);
  else list.attributes.push(...others(lookup, [...outputs, ...(pivot?.columns ?? [])]));
  const { attributes: aggregates, rest } = new OutputList(lookup).addAll(outputs, false);
  for (const { name: value, at } of rest.length === 0 ? (pivot?.values ?? []) : []) {
    for (const { name, type, from, fact } of aggregates) {
      const joined = aggregates.length === 1 ? value : name && `${value}_${name}`;
      list.attributes.push(newAttribute({ name: joined, type, at, from, fact }));
    }
  }
  list.followsInput ||= !keys;
  if (!pivot?.values || rest.length > 0 || (!keys && !isComplete(lookup.schema)))
    list.rest.push(restOf(new Source(undefined, !keys)));
  return list.schema({ hidden: undefined, extra: NONE });
}

export function aggregated(context: Context, before: Schema, aggregation: Aggregation): Schema {
  const { keys = [], outputs, sets, numbersOnly, hasHole, pivot } = aggregation;
  const input = withTimeWindows(context, before, keys);
  const list = new OutputList(new Lookup(context, input));
  const { lookup } = list;
  for (const key of keys) list.typing.analyse(key);
  checkRowWise(lookup, keys, "the keys of a grouping");
  checkPlaces(
    lookup,
    outputs.filter((output) => !keys.includes(output)),
  );
  if (numbersOnly) checkNumbers(list, outputs);
  if (pivot) return pivoted(list, aggregation);
  list.addAll(outputs, true);
  const windows = input.extra.filter((each) => !before.extra.includes(each));
  const allKeys = [
    ...keys,
    ...windows.map(({ name = "" }): Column => ({ kind: "reference", name })),
    ...(hasHole ? [{ kind: "unreadable" } as const] : []),
  ];
  checkGrouped(lookup, allKeys, outputs);
  const output = AttributeList.of(
    sets ? list.attributes.map((each) => changed(each, { blurred: true })) : list.attributes,
  );
  return list.schema({ output, hidden: undefined, extra: NONE, grouping: { input, keys: allKeys } });
}

export function unpivoted(context: Context, input: Schema, { ids, groups, label, values }: Unpivot): Schema {
  const list = new OutputList(new Lookup(context, input));
  const { lookup, attributes } = list;
  if (ids) list.addAll(ids, false);
  else attributes.push(...others(lookup, groups?.flat() ?? []));
  const typing = new Typing(lookup);
  const typesAt = (index: number): Attribute["type"][] =>
    groups?.map((group) => typing.analyse(group[index] ?? { kind: "unreadable" }).type) ??
    (isComplete(input) ? others(lookup, ids ?? []).map(({ type }) => type) : [UNKNOWN]);
  attributes.push(newAttribute({ ...label, type: STRING }));
  for (const [index, value] of values.entries())
    attributes.push(
      newAttribute({
        ...value,
        type: widerType(context.session, typesAt(index), "greatest") ?? UNKNOWN,
        fact: input.fact,
      }),
    );
  list.followsInput ||= !ids;
  if (!ids && !isComplete(input)) list.rest.push(...unknownSchema().rest);
  return list.schema({ hidden: undefined, extra: NONE });
}
