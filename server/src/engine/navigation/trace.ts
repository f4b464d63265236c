import { type Link, linkTo, type Location } from "../../places/site";
import type { Inspection } from "../inspection";
import type { IndexedTable } from "../table-index";
import { ColumnGraph, isWithin } from "./graph";
import { type Origin, originsOf, textOrigin, type Use, usesIn } from "./origins";

/** Follows the column at a cursor through a project. */

/** What is known of a project's files. */
export interface Neighbours {
  inspect(path: string): Promise<Inspection | undefined>;
  /** The files that run a file's code, or take its constants. */
  usersOf(path: string): readonly string[];
  /** By their keys. */
  readonly tables: ReadonlyMap<string, IndexedTable>;
}

export interface Trace {
  readonly graph: ColumnGraph;
  /** Those of the name at the cursor, and with all that is tied to them. */
  readonly own: readonly Origin[];
  readonly tied: ReadonlyMap<string, Origin>;
  readonly uses: readonly Use[];
}

/** Takes in more files until none is left that can name the column. */
export async function traceColumn(project: Neighbours, path: string, offset: number): Promise<Trace> {
  const plans = new Map<string, Inspection | undefined>();
  for (let wanted = [path, ...project.usersOf(path)]; ;) {
    for (const each of wanted) if (!plans.has(each)) plans.set(each, await project.inspect(each));
    const graph = new ColumnGraph([...plans.values()].filter((plan) => plan !== undefined));
    const own = graph.originsAt(path, offset);
    const tied = graph.tiedTo(own);
    const uses = graph.uses.filter(({ origins }) => origins.some(({ id }) => tied.has(id)));
    const texts = [...uses, ...tied.values()].flatMap((each) => ("at" in each && each.at?.document.path) || []);
    const tables = [...tied.values()].flatMap(
      (origin) => (origin.kind === "stored" && project.tables.get(origin.table)) || [],
    );
    const files = [
      ...new Set([
        ...texts,
        ...tables.flatMap(({ readers, writers }) => [...readers, ...writers].map((each) => each.path)),
      ]),
    ];
    wanted = files.flatMap((each) => [each, ...project.usersOf(each)]).filter((each) => !plans.has(each));
    if (wanted.length === 0) return { graph, own, tied, uses };
  }
}

function distinct(places: readonly (Location | undefined)[]): Location[] {
  return [...new Map(places.flatMap((at) => (at ? [[textOrigin(at).id, at] as const] : []))).values()];
}

export function namingsOf({ tied }: Pick<Trace, "tied">): Location[] {
  return distinct([...tied.values()].map((origin) => (origin.kind === "text" ? origin.at : undefined)));
}

export function referencesOf(trace: Pick<Trace, "tied" | "uses">, withNamings = true): Location[] {
  return distinct([...(withNamings ? namingsOf(trace) : []), ...trace.uses.map(({ at }) => at)]);
}

/** The nearest text that names it: in its own job, or else in those that write it, or else the fact that lists it. */
export function namedAt({ graph, own, uses }: Trace): Link[] {
  let origins = own;
  for (const seen = new Set<string>(); origins.length > 0 && origins.every(({ kind }) => kind !== "text");) {
    const stored = origins
      .filter((origin) => origin.kind === "stored")
      .filter(({ id }) => !seen.has(id) && seen.add(id));
    origins = stored.flatMap(({ table, column }) =>
      graph.storedRows.flatMap(({ key, schema }) =>
        key === table ? schema.output.withKey(column).flatMap(originsOf) : [],
      ),
    );
  }
  const near = namingsOf({ tied: new Map(origins.map((origin) => [origin.id, origin])) });
  const texts = near.length > 0 ? near : namingsOf({ tied: graph.tiedTo(own) }).slice(0, 1);
  return texts.length > 0 ? texts.map(linkTo) : uses.flatMap(({ attribute }) => attribute.fact?.at ?? []).slice(0, 1);
}

/** The same column's names in one file, by that file's plan alone. */
export function highlightsIn(plan: Inspection, offset: number): Location[] {
  const { path } = plan.document;
  const graph = new ColumnGraph([plan]);
  const tied = graph.tiedTo(graph.originsAt(path, offset));
  const uses = graph.uses.filter(({ origins }) => origins.some(({ id }) => tied.has(id)));
  return referencesOf({ tied, uses }).filter(({ document }) => document.path === path);
}

/** What one file's plan tells of where the column at an offset is named. Undefined if no column is there. */
export function namedNearby({ built, document }: Inspection, offset: number): Link[] | "elsewhere" | undefined {
  const mentions = built.plan.mentions.filter(({ mention }) => isWithin(mention.reference.at, document.path, offset));
  const origins = mentions
    .flatMap(usesIn)
    .flatMap((use) => (isWithin(use.at, document.path, offset) ? use.origins : []));
  if (origins.length === 0) return undefined;
  return origins.some(({ kind }) => kind !== "text")
    ? "elsewhere"
    : namingsOf({ tied: new Map(origins.map((origin) => [origin.id, origin])) }).map(linkTo);
}
