import type { Attribute } from "../../columns/attribute";
import { type Column, partsOf } from "../../columns/column";
import type { Schema } from "../../columns/schema";
import type { DataType } from "../../columns/types";
import { isStar } from "../../columns/typing";
import { focusOf, type Location } from "../../places/site";
import { columnsIn, isSql } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { isOneOf } from "../../source/tags";
import { originsOf, textOrigin } from "./origins";
import { type Neighbours, referencesOf, type Trace } from "./trace";

/** Whether a column can be given another name, and where. */

export interface Renaming {
  readonly name: string;
  readonly places: readonly Location[];
  /** The stored tables that have it. */
  readonly tables: readonly string[];
}

function where(at: Location): string {
  return `in line ${String(at.document.locate(at).line)} of ${at.document.path.slice(at.document.path.lastIndexOf("/") + 1)}`;
}

/** What a step does with all columns of its input, where we cannot follow. */
function unseenUseBy(step: Step): string | undefined {
  const { kind } = step;
  if (kind === "map" || (kind === "pass" && (step.rdd || isOneOf(step.role, "unseen", "unknown", "library"))))
    return "code that we do not follow gets its rows";
  if (kind === "action" && !isOneOf(step.effect, "count", "show")) return "its rows go to the driver";
  const isComputed = (part: Column): boolean =>
    (part.kind === "unreadable" && part.plain === true) || (part.kind === "udf" && part.operands.some(isStar));
  const columns = columnsIn(step);
  return columns.some(({ kind }) => kind === "unreadable") || partsOf(...columns).some(isComputed)
    ? "a name is computed"
    : undefined;
}

function whyFromOutside({ graph, tied, uses }: Trace, tables: Neighbours["tables"]): string | undefined {
  for (const origin of tied.values()) {
    if (origin.kind === "outside") return "Its name comes from data, or from code, that is outside the project.";
    if (origin.kind !== "stored") continue;
    const table = tables.get(origin.table);
    if (!table || table.open)
      return `Its name comes from \`${origin.table}\`, which ${table ? "has a writer that we cannot see through" : "the project does not write"}.`;
    if (table.writers.some(({ change }) => change.effect === "alter"))
      return `\`${table.name}\` has migrations, so it needs one more.`;
  }
  const described = [...uses, ...graph.definitions.filter(({ origin }) => tied.has(origin.id))].find(
    ({ attribute: { fact } }) => fact?.isGiven,
  );
  return described && `Its name is taken from ${described.attribute.fact?.what ?? ""}, and so from outside the code.`;
}

function whyShared({ graph, tied, uses }: Trace, places: readonly Location[]): string | undefined {
  const texts = new Set(places.map((at) => textOrigin(at).id));
  const own = new Set(uses);
  const other = graph.uses.find(
    (use) => use.at && !own.has(use) && texts.has(textOrigin(use.at).id) && !tied.has(textOrigin(use.at).id),
  );
  return other?.at && `The name ${where(other.at)} also stands for another column, for other callers.`;
}

function whyUnseen(
  { graph, uses }: Trace,
  { name, places }: Renaming,
  holds: (schema: Schema) => boolean,
): string | undefined {
  const computed = uses.find(({ at }) => !at);
  if (computed) return `Its name is computed ${where(focusOf(computed.step.site))}.`;
  const isSpelled = (at: Location): boolean =>
    !at.approximate && at.document.text.slice(at.start, at.end).toLowerCase() === name.toLowerCase();
  const isField = (at: Location): boolean =>
    /\.(scala|sc)$/.test(at.document.path) && /^\s*:\s*[A-Z][a-z]/.test(at.document.text.slice(at.end, at.end + 20));
  const odd = places.find((at) => !isSpelled(at) || isField(at));
  if (odd) return `Its name is ${isField(odd) ? "that of a class's field" : "put together"} ${where(odd)}.`;
  for (const step of graph.steps) {
    const use =
      step.escapes && (step.outlives || !isSql(step)) && holds(step.schema)
        ? "its frame goes to code that we do not follow"
        : step.inputs.some(({ schema }) => holds(schema)) && unseenUseBy(step);
    if (use) return `A use may be out of sight: ${use} ${where(focusOf(step.site))}.`;
  }
  const lost = graph.storedRows.find(({ key, schema }) => key === undefined && holds(schema));
  if (lost) return `We cannot tell who reads what is written ${where(focusOf(lost.site))}.`;
  const known = new Set(
    [...graph.uses.map(({ at }) => at), ...graph.definitions.map(({ field }) => field.at)].map(
      (at) => at && textOrigin(at).id,
    ),
  );
  const read = graph.plans.flatMap(({ documents }) => [...documents.values()]).filter((each) => each !== undefined);
  for (const document of new Set([...places.map((at) => at.document), ...read])) {
    for (const { index } of document.text.matchAll(
      new RegExp(`(?<=["'])${name.replace(/\W/g, "\\$&")}(?=["'])`, "g"),
    )) {
      const at = { document, start: index, end: index + name.length };
      if (!known.has(textOrigin(at).id))
        return `A use may be out of sight: we cannot tell what the string ${where(at)} is for.`;
    }
  }
  return undefined;
}

/** What to edit, or else why the column cannot be renamed. Without `to`, it is asked whether any name would do. */
export function renamingOf(trace: Trace, tables: Neighbours["tables"], to?: string): Renaming | string {
  const { graph, tied, uses } = trace;
  const named = graph.definitions.filter(({ origin }) => tied.has(origin.id));
  const name = uses[0]?.name ?? named[0]?.field.name;
  if (name === undefined) return "There is no column here.";
  if (to !== undefined && !/^[a-z_]\w*$/i.test(to))
    return "A new name can have only letters, digits and underscores, and starts with no digit.";
  const owners = new Set([...uses, ...named].map(({ attribute }) => attribute.key));
  const isOwn = (attribute: Attribute): boolean => originsOf(attribute).some(({ id }) => tied.has(id));
  const hasField = (type: DataType): boolean =>
    type.kind === "array"
      ? hasField(type.element)
      : type.kind === "struct" && type.fields.some((field) => field.name === name || hasField(field.type));
  const holds = ({ output }: Schema): boolean =>
    [...owners].some((key) => output.withKey(key).some((each) => isOwn(each) || hasField(each.type)));
  const stored = [...tied.values()].flatMap((origin) =>
    origin.kind === "stored" ? (tables.get(origin.table)?.name ?? []) : [],
  );
  const renaming = { name, places: referencesOf(trace), tables: [...new Set(stored)].sort() };

  const key = to?.toLowerCase() === name.toLowerCase() ? undefined : to?.toLowerCase();
  const hasKey = (type: DataType): boolean =>
    type.kind === "array"
      ? hasKey(type.element)
      : type.kind === "struct" &&
        type.fields.some((field) => (field.name.toLowerCase() === key && hasField(type)) || hasKey(field.type));
  const collides = ({ schema, inputs }: Step): boolean => {
    const schemas = [schema, ...inputs.map((input) => input.schema)];
    return (
      schemas.some(holds) &&
      schemas.some(({ output }) => output.all().some((each) => each.key === key || hasKey(each.type)))
    );
  };
  const clash = key === undefined ? undefined : graph.steps.find(collides);
  return (
    whyFromOutside(trace, tables) ??
    whyShared(trace, renaming.places) ??
    whyUnseen(trace, renaming, holds) ??
    (clash && `There is a column \`${to ?? ""}\` already ${where(focusOf(clash.site))}.`) ??
    renaming
  );
}
