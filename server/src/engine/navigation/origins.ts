import type { Attribute } from "../../columns/attribute";
import type { Mention } from "../../columns/notes";
import type { DataType, StructField } from "../../columns/types";
import type { Location } from "../../places/site";
import { placeOfPart } from "../../plan/mentions";
import { Plan } from "../../plan/plan";
import type { Step } from "../../plan/steps";

/** What names a column, in terms that hold across analyses. */

/** A written name, a column of a stored table, or a column that comes from where we cannot see. */
export type Origin =
  | { readonly kind: "text"; readonly id: string; readonly at: Location }
  | { readonly kind: "stored"; readonly id: string; readonly table: string; readonly column: string }
  | { readonly kind: "outside"; readonly id: string };

export function textOrigin(at: Location): Origin {
  return { kind: "text", id: `${at.document.path}#${String(at.start)}`, at };
}

/** `column` can go on with the fields of a struct, after dots. */
export function storedOrigin(table: string, column: string): Origin {
  return { kind: "stored", id: `${table}\n${column.toLowerCase()}`, table, column: column.toLowerCase() };
}

/** A step that makes one column of several with its name keeps the origins of all. */
export function originsOf(attribute: Attribute): Origin[] {
  const namesakes = new Set([attribute]);
  for (const each of namesakes)
    if (each.blurred || !each.at) for (const earlier of each.from) if (earlier.key === each.key) namesakes.add(earlier);
  return [...namesakes].flatMap(({ at, source, key, from, id }): Origin | [] => {
    if (at) return textOrigin(at);
    if (source?.isStored) return storedOrigin(source.name ?? "", key);
    return from.some((earlier) => earlier.key === key)
      ? []
      : { kind: "outside", id: `${source?.name ?? String(id)}\n${key}\n` };
  });
}

/** The column, or one of the fields in it, that one part of a name means. */
export interface Use {
  readonly step: Step;
  readonly mention: Mention;
  readonly attribute: Attribute;
  readonly name: string;
  readonly type: DataType;
  /** Absent if the name is computed. */
  readonly at: Location | undefined;
  readonly origins: readonly Origin[];
  readonly isField: boolean;
}

export function usesIn({ step, mention }: Plan["mentions"][number]): Use[] {
  const { resolution, parts } = mention;
  if (resolution.kind !== "found" && resolution.kind !== "assumed") return [];
  const { attribute, part, fields } = resolution;
  const own = originsOf(attribute);
  const ofField = ({ at }: StructField, depth: number): Origin[] => {
    const path = fields
      .slice(0, depth + 1)
      .map(({ name }) => `.${name}`)
      .join("");
    return at
      ? [textOrigin(at)]
      : own.map((origin) =>
          origin.kind === "stored"
            ? storedOrigin(origin.table, origin.column + path)
            : { kind: "outside", id: origin.id + path },
        );
  };
  const use = (index: number, type: DataType, origins: readonly Origin[]): Use => {
    return {
      step,
      mention,
      attribute,
      name: parts[index] ?? "",
      type,
      at: placeOfPart(mention, index),
      origins,
      isField: index > part,
    };
  };
  // A field that is taken from an expression has no column's name before it.
  return [
    ...(part < 0 ? [] : [use(part, attribute.type, own)]),
    ...fields.map((field, depth) => use(part + 1 + depth, field.type, ofField(field, depth))),
  ];
}

/** The columns of reads that a column's values come from. */
export function sourcesOf(attribute: Attribute): Attribute[] {
  const all = new Set([attribute]);
  for (const each of all) for (const earlier of each.from) all.add(earlier);
  return [...all].filter(({ source }) => source !== undefined);
}

/** Those that the steps of a plan name, and the fields in them. */
export function definitionsIn(plan: Plan): { step: Step; attribute: Attribute; field: StructField; origin: Origin }[] {
  const seen = new Set<unknown>();
  const isNew = (item: unknown): boolean => !seen.has(item) && Boolean(seen.add(item));
  const within = (type: DataType): StructField[] => {
    if (type.kind === "array") return within(type.element);
    return type.kind === "struct" && isNew(type) ? type.fields.flatMap((field) => [field, ...within(field.type)]) : [];
  };
  return plan.all.flatMap((step) =>
    (isNew(step.schema.output) ? step.schema.output.all().filter(isNew) : []).flatMap((attribute) => {
      const { name = "", type, at } = attribute;
      return [{ name, type, at }, ...within(type)].flatMap((field) =>
        field.at ? { step, attribute, field, origin: textOrigin(field.at) } : [],
      );
    }),
  );
}
