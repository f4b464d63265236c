import type { Attribute, Fact } from "../../columns/attribute";
import { bare } from "../../columns/column";
import { eitherType, typeText } from "../../columns/types";
import { focusOf, type Link, linkTo, locationOf } from "../../places/site";
import { upstream } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { tableKey } from "../../plan/tables";
import { type Inspection, supersededIn } from "../inspection";
import { isWithin } from "./graph";
import { sourcesOf, usesIn } from "./origins";
import type { Neighbours } from "./trace";

/** What a hover says of a column, and of the columns of a frame. */

export interface SourceColumn {
  /** The table or path; absent for data that the code spells out, and for a frame whose origin is not in sight. */
  readonly table?: string;
  readonly column: string;
  readonly at?: Link;
}

export interface ColumnFacts {
  readonly name: string;
  readonly type: string;
  /** The code that computes it. */
  readonly computed?: Link & { readonly code: string };
  readonly sources: readonly SourceColumn[];
  /** It is only taken to be there, since the code names it. */
  readonly assumed: boolean;
}

const LONGEST_CODE = 160;
const MOST_SOURCES = 12;

function computedBy({ value }: Attribute): ColumnFacts["computed"] {
  const inner = value && bare(value);
  if (!inner || !("site" in inner)) return undefined;
  const at = locationOf(inner.site);
  const code = at.document.text.slice(at.start, Math.min(at.end, at.start + 4 * LONGEST_CODE)).replace(/\s+/g, " ");
  return { ...linkTo(at), code: code.length > LONGEST_CODE ? `${code.slice(0, LONGEST_CODE)}…` : code };
}

/** Goes on through the jobs that write each table. */
function acrossJobs(attribute: Attribute, tables: Neighbours["tables"]): SourceColumn[] {
  const found = new Map<string, SourceColumn>();
  const add = (table: string | undefined, column: string, at: Link | undefined): void => {
    const writer = tables
      .get(table ?? "")
      ?.writers.find(({ sources }) => sources?.some(([name]) => name === column.toLowerCase()));
    const id = `${table ?? ""}\n${column.toLowerCase()}`;
    if (!found.has(id)) found.set(id, { table, column, at: at ?? writer?.at });
  };
  for (const { source, name = "", at, fact } of sourcesOf(attribute))
    add(source?.name, name, at ? linkTo(at) : fact?.isGiven ? fact.at : undefined);
  for (const { table = "", column } of found.values()) {
    for (const { sources = [], at } of tables.get(table)?.writers ?? [])
      for (const [name, earlier, itsColumn] of sources)
        if (name === column.toLowerCase()) add(earlier, itsColumn, tables.has(earlier) ? undefined : at);
  }
  return [...found.values()].slice(0, MOST_SOURCES);
}

/** `plans` are those of the file at `path` and of some of its callers. */
export function columnFactsAt(
  plans: readonly Inspection[],
  tables: Neighbours["tables"],
  path: string,
  offset: number,
): ColumnFacts | undefined {
  const isSuperseded = supersededIn(plans);
  const all = plans.flatMap((plan) => {
    const { all: steps, mentions } = plan.built.plan;
    const uses = mentions
      .filter(({ mention }) => isWithin(mention.reference.at, path, offset))
      .flatMap(usesIn)
      .filter(({ at }) => isWithin(at, path, offset));
    const isNear = ({ site }: Step): boolean =>
      site.statement.origin.document?.path !== path ||
      (site.statement.node.start <= offset && offset <= site.statement.node.end) ||
      site.origin.language === "sql";
    const named =
      uses.length > 0
        ? []
        : steps
            .filter(isNear)
            .flatMap((step) =>
              step.schema.output
                .all()
                .flatMap((attribute) =>
                  isWithin(attribute.at, path, offset)
                    ? { step, attribute, name: attribute.name ?? "", type: attribute.type, isField: false }
                    : [],
                )
                .slice(0, 1),
            )
            .slice(0, 1);
    return [...uses, ...named].map((each) => ({ ...each, isSuperseded: isSuperseded(plan, each.step.timing) }));
  });
  const called = all.filter((each) => !each.isSuperseded);
  const runs = called.length > 0 ? called : all;
  const [first] = runs;
  if (!first) return undefined;
  const { attribute, name, isField } = first;
  const type = runs.map((each) => each.type).reduce(eitherType);
  return {
    name,
    type: typeText(type),
    computed: isField ? undefined : computedBy(attribute),
    sources: acrossJobs(attribute, tables).filter(({ table }) => table !== undefined),
    assumed: attribute.source !== undefined && !attribute.at && !attribute.fact && type.kind === "unknown",
  };
}

export interface FrameFacts {
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  /** What they rest on, if that is not the code alone. */
  readonly fact?: Fact;
  /** Unless these are all: the read or call that hides the others. With a `table`, that can be described. */
  readonly hiddenBy?: Link & { readonly method: string; readonly table?: string };
}

export function frameFactsOf({ built }: Inspection, id: number): FrameFacts | undefined {
  const step = built.plan.all[id];
  if (!step) return undefined;
  const { output, rest, fact } = step.schema;
  const hides = ({ schema }: Step): boolean => schema.rest.some(({ source }) => source === rest[0]?.source);
  const [first] = upstream(step, hides)
    .filter(hides)
    .sort((a, b) => a.id - b.id);
  const source = rest[0]?.source;
  return {
    columns: output.all().map(({ name = "?", type }) => ({ name, type: typeText(type) })),
    fact,
    hiddenBy: first && {
      ...linkTo(focusOf(first.site)),
      method: first.method,
      table: source?.isStored ? source.name : undefined,
    },
  };
}

/** The table or path that is read in the statement at an offset, under the name that `tables` knows it by. */
export function tablesReadAt({ built, document }: Inspection, offset: number): { name: string; hasSize: boolean }[] {
  const reads = built.plan.steps("read").filter(({ site, target, from }) => {
    const { origin, statement } = site.origin.host ?? site;
    return (
      target !== undefined &&
      from !== "catalog" &&
      tableKey(target) !== undefined &&
      isWithin(origin.locate(statement.node), document.path, offset)
    );
  });
  const named = reads.map(({ target = "", plan }) => ({
    name: target,
    hasSize: plan.environment.table(target)?.bytes !== undefined,
  }));
  return [...new Map(named.map((each) => [each.name, each])).values()];
}
