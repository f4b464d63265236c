/** What Spark refuses of the columns that are stored. */
import { canCast } from "./coercion";
import type { Context } from "./lookup";
import { isSettled, lackedBy, listed } from "./operations/set";
import { columnsNamed } from "./resolve";
import type { Schema } from "./schema";
import { holds, isNested, isNumeric, typeText, type DataType } from "./types";

/** `what` is such as "A table". */
export function checkDistinctNames({ notes, session }: Context, { output, fact }: Schema, what: string): void {
  const seen = new Set<string>();
  for (const { key, name, presumed } of output.all()) {
    if (name === undefined || presumed) continue;
    const attributes = seen.has(key)
      ? output.withKey(key).filter((each) => !each.presumed && each.name !== undefined)
      : [];
    seen.add(key);
    const [first] = attributes;
    if (!first || (first.name !== name && session.caseSensitive !== false)) continue;
    const message = `${what} cannot have two columns of one name, and \`${name}\` is here twice.`;
    return notes.refuse({
      kind: "duplicate",
      message,
      attributes,
      fact: attributes.find((each) => each.fact)?.fact ?? fact,
    });
  }
}

function whyRefused(format: string, type: DataType): string | undefined {
  if (format === "csv" && isNested(type)) return "Make it a string first, as with `to_json`.";
  if (format === "text" && type.kind !== "string" && type.kind !== "unknown") return "Cast it to a string.";
  return /^(csv|parquet|orc)$/.test(format) && holds(type, "void") ? "Cast the null to a type." : undefined;
}

/** `partitions` are the lower-case names of the columns that become folders. */
export function checkFormat({ notes }: Context, schema: Schema, format: string, partitions: readonly string[]): void {
  const stored = schema.output.all().filter(({ key, presumed }) => !presumed && !partitions.includes(key));
  if (format === "text" && stored.length > 1)
    return notes.refuse({
      kind: "type",
      fact: schema.fact,
      message: `A text file holds one column, and this has ${listed(stored)}. Join them first.`,
    });
  for (const attribute of stored) {
    const advice = whyRefused(format, attribute.type);
    if (!advice) continue;
    const message = `The format ${format} cannot hold ${listed([attribute])}, which is of type ${typeText(attribute.type)}. ${advice}`;
    return notes.refuse({ kind: "type", message, attributes: [attribute], fact: attribute.fact });
  }
}

/** Whether Spark stores a value in a column of another type. It casts numbers, and anything flat to a string. */
function canStore(from: DataType, to: DataType): boolean {
  const isLenient = from.kind === "unknown" || to.kind === "unknown" || from.kind === "void";
  if (isLenient || (isNumeric(from) && isNumeric(to))) return true;
  return isNested(from) || isNested(to) ? from.kind === to.kind : canCast({ ansi: undefined }, from, to);
}

function checkTypes(
  context: Context,
  pairs: readonly (readonly [Schema["extra"][number], Schema["extra"][number] | undefined])[],
): void {
  const [given, wanted] = pairs.find(([a, b]) => b && !canStore(a.type, b.type)) ?? [];
  if (!given || !wanted) return;
  const message = `The table's ${listed([wanted])} is of type ${typeText(wanted.type)}, and cannot take ${typeText(given.type)}.`;
  context.notes.refuse({ kind: "union", message, fact: wanted.fact ?? given.fact });
}

/** An insert by position. `names` are the lower-case names of the columns that it fills, if it lists them; `fixed`, of those that have a value. */
export function checkInsert(
  context: Context,
  rows: Schema,
  table: Schema,
  names: readonly string[] | undefined,
  fixed: readonly string[],
): void {
  if (!isSettled(rows) || (!names && !isSettled(table))) return;
  const given = rows.output.all();
  const wanted =
    names?.map((name) => table.output.withKey(name)[0]) ?? table.output.all().filter(({ key }) => !fixed.includes(key));
  // Since Spark 3.4, the last columns of a table can be left to their defaults.
  if (given.length > wanted.length || (names && given.length < wanted.length)) {
    const message = `This inserts ${String(given.length)} columns into ${String(wanted.length)}. Give as many.`;
    context.notes.refuse({ kind: "union", message, fact: (names ? undefined : table.fact) ?? rows.fact });
  } else if (names)
    checkTypes(
      context,
      given.map((attribute, at) => [attribute, wanted[at]]),
    );
}

/** Rows that are added to a table by the names of their columns. With `evolves`, the table takes on new ones. */
export function checkAppend(context: Context, rows: Schema, table: Schema, evolves: boolean): void {
  const added = evolves ? [] : lackedBy(table, rows, context);
  if (added.length > 0) {
    const message = `The table has no column ${listed(added)}. Add it to the table, or let the write merge the schemas.`;
    context.notes.refuse({ kind: "union", message, fact: table.fact ?? rows.fact });
  } else
    checkTypes(
      context,
      rows.output.all().map((each) => [each, columnsNamed(table, each.name ?? "", context.session)[0]]),
    );
}
