import type { Attribute } from "../../columns/attribute";
import type { DataType } from "../../columns/types";
import type { Location } from "../../places/site";
import type { Timing } from "../../places/timing";
import { Plan } from "../../plan/plan";
import type { Step } from "../../plan/steps";
import { grouped } from "../../source/groups";
import { type Inspection, supersededIn } from "../inspection";
import { definitionsIn, type Origin, originsOf, storedOrigin, textOrigin, type Use, usesIn } from "./origins";

/** Which names, in any number of files, are those of one column. */

export function isWithin(at: Location | undefined, path: string, offset: number): boolean {
  return at?.document.path === path && at.start <= offset && offset <= at.end;
}

export class ColumnGraph {
  readonly uses: Use[];
  readonly definitions: ReturnType<typeof definitionsIn>;
  /** The steps that count: a function's run without a caller does not, where one is known. */
  readonly steps: Step[];
  readonly storedRows: Plan["storedRows"];
  private readonly ties = new Map<string, Origin[]>();

  constructor(readonly plans: readonly Inspection[]) {
    const isSuperseded = supersededIn(plans);
    const counting = <Item>(items: (plan: Plan) => readonly Item[], timingOf: (item: Item) => Timing): Item[] =>
      plans.flatMap((plan) => items(plan.built.plan).filter((item) => !isSuperseded(plan, timingOf(item))));
    this.steps = counting(
      ({ all }) => all,
      ({ timing }) => timing,
    );
    this.uses = counting(
      ({ mentions }) => mentions,
      ({ step }) => step.timing,
    ).flatMap(usesIn);
    this.definitions = plans.flatMap(({ built }) => definitionsIn(built.plan));
    this.storedRows = counting(
      ({ storedRows }) => storedRows,
      ({ timing }) => timing,
    );

    // The key of a join by name is one text for a column of each side.
    for (const uses of grouped(this.uses, ({ step }) => step).values())
      for (const [text, same] of grouped(uses, ({ at }) => at && textOrigin(at).id))
        if (text) this.tie(same.flatMap(({ origins }) => origins));
    for (const { origins } of this.uses) this.tie(origins);
    for (const step of this.steps) {
      this.tieReplaced(step);
      if (step.inputs.length > 1) for (const attribute of step.schema.output.all()) this.tie(originsOf(attribute));
    }
    for (const { key, schema } of this.storedRows)
      if (key !== undefined) for (const attribute of schema.output.all()) this.tieStored(key, attribute);
    // A reader's own schema takes columns by their names.
    for (const { attribute, step } of this.definitions)
      if (step.kind === "read" && step.format !== "csv" && attribute.source?.name)
        this.tieStored(attribute.source.name, attribute);
  }

  /** What the name at an offset means, in each calling context. */
  originsAt(path: string, offset: number): Origin[] {
    const defined = this.definitions.flatMap(({ field, origin }) => (isWithin(field.at, path, offset) ? origin : []));
    return defined.length > 0
      ? defined
      : this.uses.flatMap(({ at, origins }) => (isWithin(at, path, offset) ? origins : []));
  }

  /** With all that must have the same name. */
  tiedTo(origins: readonly Origin[]): Map<string, Origin> {
    const found = new Map(origins.map((origin) => [origin.id, origin]));
    for (const id of found.keys()) for (const other of this.ties.get(id) ?? []) found.set(other.id, other);
    return found;
  }

  private tie(origins: readonly Origin[]): void {
    const lead = (from: Origin, to: Origin): unknown =>
      this.ties.get(from.id)?.push(to) ?? this.ties.set(from.id, [to]);
    const [first, ...others] = origins;
    for (const other of others) {
      if (!first || other.id === first.id) continue;
      lead(first, other);
      lead(other, first);
    }
  }

  /** `withColumn` of a name that is there takes that column's place. */
  private tieReplaced({ schema, inputs: [input] }: Step): void {
    for (let { past } = schema; input && past && past !== input.schema.past && past.removals; past = past.earlier) {
      const { attribute, how } = past.removals;
      const wasThere =
        input.schema.output.withKey(attribute.key).length > 0 ||
        schema.output.withKey(attribute.key).some(({ from }) => from.some(({ key }) => key === attribute.key));
      if (how === "replaced" && wasThere)
        this.tie([attribute, ...schema.output.withKey(attribute.key)].flatMap(originsOf));
    }
  }

  private tieStored(table: string, attribute: Attribute): void {
    const own = originsOf(attribute);
    const tieFields = (type: DataType, path: string): void => {
      if (type.kind === "array") tieFields(type.element, path);
      for (const { name, type: inner, at } of type.kind === "struct" ? type.fields : []) {
        const below = (origin: Origin): Origin | [] =>
          origin.kind === "stored" ? storedOrigin(origin.table, `${origin.column}${path}.${name}`) : [];
        this.tie([
          storedOrigin(table, `${attribute.key}${path}.${name}`),
          ...(at ? [textOrigin(at)] : own.flatMap(below)),
        ]);
        tieFields(inner, `${path}.${name}`);
      }
    };
    this.tie([storedOrigin(table, attribute.key), ...own]);
    tieFields(attribute.type, "");
  }
}
