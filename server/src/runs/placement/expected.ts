/** The operators that Spark would make of our steps. */
import { bare, isConstant, nameOf, namesRead, partsOf, type Column } from "../../columns/column";
import { isComplete } from "../../columns/schema";
import type { Site } from "../../places/site";
import { cacheOf, columnsIn, consumers, perStep } from "../../plan/lineage";
import { namesIn } from "../../plan/mentions";
import type { Plan } from "../../plan/plan";
import { equalities, isReadable } from "../../plan/shuffles";
import type { JoinStep, Step } from "../../plan/steps";
import type { Keys, OperatorKind } from "../log/operators";

export interface Expected {
  readonly step: Step;
  /** A step can make several operators, such as two windows, each with a place of its own. */
  readonly part: number;
  readonly site: Site;
  readonly kind: OperatorKind;
  readonly keys?: Keys;
  readonly functions?: readonly string[];
  /** The optimizer often leaves it out. */
  readonly optional: boolean;
}

type Draft = Pick<Expected, "kind"> & Partial<Pick<Expected, "keys" | "functions" | "site" | "optional">>;

/** A lineage with more operators than this keeps only the first use of each. */
const LONGEST = 1000;
const UNKNOWN_KEYS: Keys = { names: [], open: true };

function keysOf(columns: readonly Column[] | undefined): Keys {
  if (!columns) return UNKNOWN_KEYS;
  const isPlain = (column: Column): boolean => bare(column).kind === "reference" && nameOf(bare(column)) !== undefined;
  return { names: [...new Set(namesRead(columns))], open: !columns.every(isPlain) };
}

function joinKeysOf({ using, condition, site }: JoinStep): Keys {
  // In SQL, the condition of a join can stand in WHERE.
  if (!using && !(condition ? isReadable(condition) : site.origin.language !== "sql")) return UNKNOWN_KEYS;
  const keys = keysOf(using ?? equalities(condition).flat());
  return condition ? keys : { ...keys, open: keys.open || !using };
}

function udfsOf(step: Step): Draft[] {
  if (step.kind === "window") return [];
  const calls = partsOf(...columnsIn(step)).filter((part) => part.kind === "udf");
  return calls.reverse().flatMap((call) => {
    const { udf } = call;
    const name = udf.body?.node.name?.toLowerCase();
    const site = udf.calls.find(({ column }) => column === call)?.site;
    // A column can be built far from the step that uses it, and a registered UDF runs under another name.
    const own = site?.statement === step.site.statement ? site : undefined;
    const functions = name === undefined || udf.form === "register" ? undefined : [name];
    return udf.runtime === "jvm" ? [] : { kind: "udf" as const, functions, site: own, optional: true };
  });
}

function hasSubquery(step: Step): boolean {
  return step.site.origin.language === "sql" && partsOf(...columnsIn(step)).some((part) => part.kind === "subquery");
}

function draftsOf(step: Step): Draft[] {
  switch (step.kind) {
    case "read":
      return step.from === "parameter" ? [] : [{ kind: "read", optional: step.from === "catalog" }];
    case "write":
      return [{ kind: "write", optional: true }];
    case "cache":
      return [{ kind: "cache", optional: true }];
    case "join":
      return [{ kind: "join", keys: joinKeysOf(step) }];
    case "aggregate": {
      const functions = partsOf(...step.aggregates).flatMap((part) => (part.kind === "apply" ? part.name : []));
      const keys = keysOf(step.keys.filter((key) => step.site.origin.language === "sql" || !isConstant(key)));
      // A pandas UDF over groups, and the statistics of `describe`, have plans of their own.
      return [{ kind: "aggregate", keys, functions, optional: !step.aggregates.every(isReadable) }];
    }
    case "distinct": {
      const names = isComplete(step.schema) ? namesIn(step.schema) : [];
      const all = { names: names.map((name) => name.toLowerCase()), open: true };
      return [{ kind: "aggregate", keys: step.keys ? keysOf(step.keys) : all, optional: true }];
    }
    case "window":
      return step.windows.map(({ window, site }) => ({
        kind: "window",
        keys: keysOf(window.partitionBy),
        site,
        optional: true,
      }));
    case "sort":
      return step.global ? [{ kind: "sort", keys: keysOf(step.keys), optional: true }] : [];
    case "limit":
      return [{ kind: "limit", optional: true }];
    case "repartition":
      return step.shuffle ? [{ kind: "repartition", keys: keysOf(step.keys), optional: true }] : [];
    case "map":
      return [{ kind: "map", optional: true }];
    case "set":
      return step.operation === "union"
        ? []
        : (["join", "aggregate"] as const).map((kind) => ({ kind, keys: UNKNOWN_KEYS, optional: true }));
    case "pass":
      return startsAnew(step) ? [{ kind: "read", optional: true }] : [];
    case "action":
      return step.effect === "count" || step.effect === "reduce"
        ? [{ kind: "aggregate", keys: keysOf([]), functions: [step.method], optional: true }]
        : [];
    default:
      return hasSubquery(step) ? [{ kind: "join", keys: UNKNOWN_KEYS, optional: true }] : [];
  }
}

/** Spark's plan begins here, with a scan of an RDD. */
function startsAnew(step: Step): boolean {
  return step.kind === "pass" && (step.role === "checkpoint" || (!step.rdd && step.inputs[0]?.rdd === true));
}

export const expectedOf: (step: Step) => readonly Expected[] = perStep((step) =>
  [...udfsOf(step), ...draftsOf(step)].map((draft, part) => ({
    ...draft,
    step,
    part,
    site: draft.site ?? step.site,
    optional: draft.optional ?? false,
  })),
);

/** What one step is computed from. */
export interface Lineage {
  /** Each after its inputs, and as often as it is used, as in a physical plan. */
  readonly operators: readonly Expected[];
  /** Those that are in only one arm of a branch, or in a subquery. */
  readonly doubtful: ReadonlySet<Expected>;
  readonly filtered: ReadonlySet<string>;
  /** A part of it is in code that we cannot see. */
  readonly opaque: boolean;
  /** A loop builds on it, so any part can be there many times. */
  readonly looped: boolean;
}

function united<Item>(sets: readonly ReadonlySet<Item>[], more: readonly Item[]): ReadonlySet<Item> {
  const [first, ...others] = sets;
  return first && others.length + more.length === 0 ? first : new Set([...sets.flatMap((set) => [...set]), ...more]);
}

function appended(operators: readonly Expected[], own: readonly Expected[]): readonly Expected[] {
  if (own.length === 0 && operators.length <= LONGEST) return operators;
  const all = [...operators];
  for (const each of own) {
    const last = all.at(-1);
    const sharesShuffle =
      each.kind === "window" && last?.kind === "window" && last.keys?.names.join() === each.keys?.names.join();
    if (!sharesShuffle) all.push(each);
  }
  return all.length > LONGEST ? [...new Set(all)].slice(-LONGEST) : all;
}

export function lineagesOf(plan: Plan): Map<Step, Lineage> {
  const lineages = new Map<Step, Lineage>();
  /** The results of SQL queries that nothing has used yet. */
  let loose: Step[] = [];
  for (const step of plan.all) {
    const inputs = startsAnew(step) ? [] : step.inputs;
    const subqueries = hasSubquery(step) ? loose.filter(({ site }) => site.statement === step.site.statement) : [];
    if (subqueries.length > 0) loose = loose.filter((each) => !subqueries.includes(each));
    const above = [...inputs, ...subqueries].flatMap((input) => lineages.get(input) ?? []);
    const used = above.length === 1 ? (above[0]?.operators ?? []) : above.flatMap((each) => each.operators);
    const before = step.kind === "choice" ? [...new Set(used)].sort((a, b) => a.step.id - b.step.id) : used;
    const doubtful =
      step.kind === "choice"
        ? before.filter((each) => !above.every(({ operators }) => operators.includes(each)))
        : above.slice(inputs.length).flatMap((each) => each.operators);
    const cache = cacheOf(step);
    const own = step.kind === "cache" ? [] : [...expectedOf(step), ...(cache ? expectedOf(cache) : [])];
    lineages.set(step, {
      operators: appended(before, own),
      doubtful: united(
        above.map((each) => each.doubtful),
        doubtful,
      ),
      filtered: united(
        above.map((each) => each.filtered),
        step.kind === "filter" ? namesRead([step.condition]) : [],
      ),
      looped: above.some((each) => each.looped) || step.kind === "carry",
      opaque: above.some((each) => each.opaque) || (step.kind === "read" && step.from === "parameter"),
    });
    const isUnused = consumers(step).every((each) => each.kind === "pass" && each.role === "unseen");
    if (step.site.origin.language === "sql" && step.inputs.length > 0 && isUnused && step.kind !== "pass")
      loose.push(step);
  }
  return lineages;
}
