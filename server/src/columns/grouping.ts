/** Where aggregates and window functions can stand, and which columns can stand beside them. */
import type { Site } from "../places/site";
import type { Attribute } from "./attribute";
import { bare, operandsOf, partsOf, type Apply, type Column, type Reference, type Windowed } from "./column";
import type { Lookup } from "./lookup";
import { isFound } from "./resolve";
import { hasRole, roleOf } from "./signatures";
import { isStar } from "./typing";

/** The parts of expressions that no aggregate encloses, with the aggregates themselves. A window's function is none. */
function outerParts(columns: readonly Column[], stops: (part: Column) => boolean): Column[] {
  const parts = new Set(columns);
  for (const part of parts) {
    const inner = part.kind === "windowed" ? windowOperands(part) : stops(part) ? [] : operandsOf(part);
    for (const operand of inner) parts.add(operand);
  }
  return [...parts];
}

function windowOperands({ column, window }: Windowed): readonly Column[] {
  return [...operandsOf(column), ...(window.partitionBy ?? []), ...window.orderBy];
}

const isAggregate = (part: Column): part is Apply => hasRole(part, "aggregate");

/** The aggregates in expressions, other than those that go over a window. */
export function aggregatesIn(columns: readonly Column[]): Apply[] {
  return outerParts(columns, isAggregate).filter(isAggregate);
}

/** Code that we cannot see into may aggregate its arguments. */
export function mayAggregate(part: Column): boolean {
  if (part.kind === "udf") return part.udf.mayAggregate;
  return part.kind === "unreadable" ? !part.plain : part.kind === "apply" && roleOf(part) === undefined;
}

/** Refuses what is wrong in any clause: a window function with no window, and an aggregate of an aggregate. */
export function checkPlaces({ context: { notes } }: Lookup, columns: readonly Column[]): void {
  for (const part of outerParts(columns, () => false)) {
    if (part.kind !== "apply") continue;
    if (roleOf(part) === "window")
      notes.refuse({
        kind: "window",
        at: part.site,
        message: `\`${part.name}\` needs a window. Add \`over\`, with an order.`,
      });
    if (roleOf(part) !== "aggregate") continue;
    const inner = outerParts(operandsOf(part), isAggregate).find(
      (each) => isAggregate(each) || each.kind === "windowed",
    );
    if (inner?.kind !== "apply" && inner?.kind !== "windowed") continue;
    const what = inner.kind === "apply" ? `another aggregate, \`${inner.name}\`` : "a window function";
    const message = `\`${part.name}\` cannot take ${what}. Compute that in a step of its own first.`;
    notes.refuse({ kind: inner.kind === "apply" ? "aggregation" : "window", at: inner.site, message });
  }
}

/** Refuses aggregates and windows in a place that is worked out row by row, such as "a filter". */
export function checkRowWise(
  lookup: Lookup,
  columns: readonly Column[],
  place: string,
  allows: { aggregates?: boolean; windows?: boolean } = {},
): void {
  const { notes, outer, site } = lookup.context;
  // A column that is made elsewhere is right in itself, and only wrong here.
  const near = (made: Site): Site | undefined => (made.statement.node === site.statement.node ? made : undefined);
  const window = allows.windows ? undefined : partsOf(...columns).find((part) => part.kind === "windowed");
  // In a subquery, it can be an aggregate of the query around it.
  const [aggregate] = allows.aggregates || outer.length > 0 ? [] : aggregatesIn(columns);
  if (window)
    notes.refuse({
      kind: "window",
      at: near(window.site),
      message: `A window function cannot stand in ${place}. Put it in a column first, and use that.`,
    });
  else if (aggregate)
    notes.refuse({
      kind: "aggregation",
      at: near(aggregate.site),
      message: `\`${aggregate.name}\` is an aggregate, and cannot stand in ${place}. Aggregate first, and use its result.`,
    });
  else checkPlaces(lookup, columns);
}

function mayBeSame(a: Attribute, b: Attribute): boolean {
  const isVague = (each: Attribute): boolean => each.blurred || each.source?.unseen === true;
  return a.id === b.id || (a.key === b.key && (isVague(a) || isVague(b)));
}

/** Refuses the first column of the outputs that is neither among the keys nor inside an aggregate. */
export function checkGrouped(lookup: Lookup, keys: readonly Column[], outputs: readonly Column[]): void {
  const keyParts = partsOf(...keys);
  if (keyParts.some((part) => part.kind === "unreadable" || isStar(part))) return;
  const plainKeys = new Set(keys.map(bare));
  const isGrouped = (reference: Reference, isWhole: boolean): boolean => {
    const own = lookup.of(reference);
    if (!isFound(own) || lookup.isOutside(reference)) return true;
    return keyParts.some((key) => {
      // An expression of a column is taken to be the key's own expression of it.
      if (key.kind !== "reference" || (isWhole && !plainKeys.has(key))) return false;
      const other = lookup.of(key);
      return isFound(other)
        ? mayBeSame(own.attribute, other.attribute)
        : key.name.toLowerCase().includes(own.attribute.key);
    });
  };
  const stops = (part: Column): boolean => isAggregate(part) || mayAggregate(part) || plainKeys.has(part);
  for (const output of outputs) {
    for (const part of outerParts([output], stops)) {
      if (part.kind !== "reference" || isStar(part) || isGrouped(part, part === bare(output))) continue;
      const advice =
        keys.length > 0 ? "Add it to the keys, or aggregate it" : "Group by it, or put the aggregate over a window";
      const message = `\`${part.name}\` is neither grouped nor aggregated. ${advice}.`;
      return lookup.context.notes.refuse({ kind: "aggregation", at: part.at, column: part, message });
    }
  }
}
