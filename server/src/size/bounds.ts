/** How each kind of step changes the number of rows. */
import { bare, type Column, conjuncts, isApply, isConstant, nameOf, UNREADABLE } from "../columns/column";
import { asOnePart } from "../columns/names";
import { isComplete } from "../columns/schema";
import { explodes } from "../plan/definitions";
import { inputOf, perStep, skipBack } from "../plan/lineage";
import { isFixed } from "../plan/slices";
import type { AggregateStep, DistinctStep, FilterStep, JoinStep, LimitStep, MapStep, Step } from "../plan/steps";
import { rankLimitedBy } from "../plan/windows";
import { quoted } from "../plan/wording";
import { isOneOf } from "../source/tags";
import { RDD_REDUCTIONS } from "../spark/data/methods";
import { namesIdentifier, namesKey, namesManyThings } from "./column-names";
import { measuredRows } from "./measured";
import { byCode, byName, isAtMost, newRows, SMALL_COUNT, type Rows, type Why } from "./rows";
import { sourceRows } from "./sources";

/** `distinct` of up to this many columns is taken to list categories, not rows. */
const FEW_COLUMNS = 3;

function narrowed(rows: Rows): Rows {
  return rows.narrowed ? rows : { ...rows, narrowed: true };
}

function filtered(rows: Rows): Rows {
  return rows.filtered ? rows : { ...rows, narrowed: true, filtered: true };
}

/** The rows may grow by a factor that we do not know. */
function multiplied({ bound, filtered, cause, why }: Rows): Rows {
  return { ...newRows(bound, cause, why), filtered };
}

function bounded(cause: Step, reason: string, count?: number): Rows {
  return newRows("bounded", cause, byCode(reason), count);
}

function reduced(cause: Step, input: Rows, why: Why): Rows {
  return isAtMost(input, "few") ? filtered(input) : newRows("reduced", cause, why);
}

function unknown(cause: Step, reason: string): Rows {
  return newRows("unknown", cause, { basis: "assumed", reason });
}

function onePer(keys: readonly Column[]): Why {
  const names = keys.flatMap((key) => nameOf(key) ?? []).map(quoted);
  return byCode(`it has one row for each ${names.length > 0 ? names.slice(0, 3).join(" and ") : "key"}`);
}

function limited(step: LimitStep, input: Rows): Rows {
  const isBounded = input.bound === "bounded";
  const most = Math.min(
    step.count ?? Infinity,
    step.count !== undefined || isBounded ? (input.count ?? Infinity) : Infinity,
  );
  const count = most < Infinity ? most : undefined;
  // A limit that is too high for one machine bounds nothing.
  if (!isBounded && (count ?? 0) > SMALL_COUNT) return { ...filtered(input), count };
  return { ...bounded(step, "it has a limit", count), bytes: isBounded ? input.bytes : undefined, narrowed: true };
}

/** The columns that a `distinct` of whole rows compares, if they are known. */
function comparedColumns(input: Step): readonly Column[] | undefined {
  if (isComplete(input.schema) && skipBack(input, (step) => step.kind === "filter").kind !== "read")
    return input.schema.output
      .all()
      .map(({ name }) => (name === undefined ? UNREADABLE : { kind: "reference", name: asOnePart(name) }));
  // All sides of a union are as wide as the first.
  let side = input;
  while (side.inputs[0] && isOneOf(side.kind, "set", "choice", "carry")) side = side.inputs[0];
  if (side.kind === "map" && (side.rdd || side.method === "map")) return [UNREADABLE];
  const chosen = skipBack(
    side,
    (step) =>
      step.kind === "filter" ||
      step.kind === "sort" ||
      (step.kind === "pass" && !step.rdd && step.schema === inputOf(step).schema),
  );
  const isStar = (column: Column): boolean => column.kind === "reference" && column.name.endsWith("*");
  return chosen.kind === "project" && !chosen.keepsOthers && !chosen.columns.some(isStar) ? chosen.columns : undefined;
}

/** One row for each id is about as many as there were. */
function groupedRows(step: Step, keys: readonly Column[], input: Rows): Rows {
  const varying = keys.filter((key) => !isConstant(key) && !isFixed(inputOf(step), nameOf(key) ?? ""));
  if (varying.length === 0)
    return bounded(
      step,
      keys.every(isConstant) ? "it is an aggregate of all rows" : "its keys have one value each",
      /^(describe|summary|rollup|cube)$/.test(step.method) ? undefined : 1,
    );
  const id = varying.map((key) => nameOf(key) ?? "").find(namesManyThings);
  if (id === undefined || input.bound !== "large") return reduced(step, input, onePer(varying));
  const reason = `it has one row for each ${quoted(id)}, and ${input.why.reason}`;
  return { ...multiplied(filtered(input)), why: { basis: input.why.basis, reason } };
}

function distinctRows(step: DistinctStep, input: Rows): Rows {
  const keys = step.keys ?? comparedColumns(inputOf(step));
  const picksRows = step.keys?.some((key) => namesKey(nameOf(key) ?? "id"));
  return keys && keys.length <= FEW_COLUMNS && !picksRows ? groupedRows(step, keys, input) : filtered(input);
}

function aggregateRows(step: AggregateStep, input: Rows): Rows {
  if (step.rdd && (!RDD_REDUCTIONS.has(step.method) || step.concatenates)) return filtered(input);
  // Every value is still there, in fewer rows.
  if (step.aggregates.map(bare).some((each) => isApply(each, "collect_list", "array_agg"))) return filtered(input);
  return groupedRows(step, step.keys, input);
}

function filteredRows(step: FilterStep, input: Rows): Rows {
  for (const term of conjuncts(step.condition)) {
    const rank = rankLimitedBy(inputOf(step), term);
    if (rank?.kind === "windowed")
      return rank.window.partitionBy?.length === 0
        ? bounded(step, "only the top rows are kept")
        : reduced(step, input, byCode("only the top rows of each group are kept"));
    const [left, ...values] = isApply(term, "=", "isin") ? term.operands : [];
    const [a, b] = [left, values[0]].map((side) => (side?.kind === "constant" ? side.value : undefined));
    if ((term.kind === "constant" && term.value === false) || (a !== undefined && b !== undefined && a !== b))
      return bounded(step, "its filter keeps nothing", 0);
    const name = (left && nameOf(left)) ?? "";
    const isKey = isApply(term, "=") || values.length > 1 ? namesKey(name) : namesIdentifier(name);
    if (isKey && input.bound !== "bounded" && values.every((value) => isConstant(value) || value.kind === "unreadable"))
      return newRows("few", step, byName(`it is filtered by the key ${quoted(name)}`));
  }
  return filtered(input);
}

function mappedRows(step: MapStep, input: Rows): Rows {
  const { closure, method } = step;
  const before = inputOf(step);
  if (!closure) return method === "transform" ? multiplied(input) : input;
  const sumsGroups =
    before.rdd &&
    (before.kind === "aggregate" || before.method === "glom") &&
    [...closure.calls].some((name) => /^(len|size|length|sum|max|min)$/.test(name));
  if (sumsGroups || /^(map|reduce)Groups$/.test(method)) return reduced(step, input, onePer([]));
  // A function of a whole partition often gives one row for it.
  if (closure.per === "partition" && !isAtMost(input, before.kind === "repartition" ? "few" : "reduced"))
    return unknown(step, `${method}() can give any number of rows`);
  if (method === "filter" || method === "collect") return filtered(input);
  return /^(flat|apply)/.test(method) ? multiplied(input) : narrowed(input);
}

function combined(inputs: readonly Rows[], combine: (a: number, b: number) => number): Rows {
  const worst = inputs.reduce((a, b) => (isAtMost(b, a.bound) ? a : b));
  const total = (key: "count" | "bytes"): number | undefined => {
    const known = inputs.map((input) => input[key]).filter((each) => each !== undefined);
    return known.length === inputs.length ? known.reduce((a, b) => combine(a, b)) : undefined;
  };
  return { ...worst, count: total("count"), bytes: total("bytes"), narrowed: inputs.some((input) => input.narrowed) };
}

/** The code has chosen these rows, whereas a small table may have a partner for every row of a large one. */
function isPicked(rows: Rows): boolean {
  return isAtMost(rows, "reduced") && (rows.cause.kind !== "read" || rows.cause.from === "local");
}

/** A join can multiply rows, so no number survives it unless the join only filters. */
function joinedRows(step: JoinStep, left: Rows, right: Rows): Rows {
  const type = !step.using && !step.condition ? "cross" : step.type === "cross" ? "inner" : step.type;
  const lookUp = byCode("a few rows look something up in a table");
  if (type === "semi" && isPicked(right) && right.bound !== "reduced") return reduced(step, left, lookUp);
  if (type === "semi" || type === "anti") return filtered(left);
  const either = multiplied(combined([left, right], Math.max));
  if (isAtMost(either, "few") || type === "full" || type === "cross") return either;
  const [kept, other] = type === "right" ? [right, left] : [left, right];
  const isCut = other.bound === "bounded" && other.cause.kind === "limit";
  if (type === "inner" ? isPicked(kept) || isCut : isAtMost(kept, "reduced"))
    return newRows("reduced", step, kept.bound === "reduced" ? kept.why : lookUp);
  if (kept.bound === "unknown") return multiplied(kept);
  // An inner join drops the rows whose partners were dropped.
  return kept.filtered || (type === "inner" && (other.filtered || isPicked(other))) ? filtered(either) : either;
}

/** What the code, the given sizes and the imported runs tell of a step's rows. */
export const estimate: (step: Step) => Rows = perStep((step) => {
  const measured = measuredRows(step);
  if (measured) return measured;
  if (step.kind === "read") return sourceRows(step, estimate);
  const [first, second] = step.inputs;
  if (!first) return step.kind === "carry" ? bounded(step, "it starts empty") : unknown(step, "it has no rows");
  const input = estimate(first);
  const other = second ? estimate(second) : input;
  switch (step.kind) {
    case "project":
      if (step.mayAggregate && !isAtMost(input, "unknown")) return unknown(step, "its columns may be aggregates");
      return explodes(step.columns)
        ? multiplied(input)
        : step.keepsOthers && step.columns.length > 0
          ? input
          : narrowed(input);
    case "filter":
      return filteredRows(step, input);
    case "join":
      return joinedRows(step, input, other);
    case "aggregate":
      return aggregateRows(step, input);
    case "distinct":
      return distinctRows(step, input);
    case "limit":
      return limited(step, input);
    case "set":
      if (step.operation === "union") return combined([input, other], (a, b) => a + b);
      return filtered(step.operation === "intersect" && other.bound === "bounded" ? other : input);
    case "map":
      return mappedRows(step, input);
    case "choice":
      if (step.partial) return unknown(step, "in one branch it comes from code that is not in sight");
      return combined(step.inputs.map(estimate), Math.max);
    case "pass":
      if (step.role === "unknown") return unknown(step, "it passes through a step that is not understood");
      if (step.method.startsWith("sample")) return reduced(step, input, byCode("it is a sample"));
      if (step.role === "library") return multiplied(filtered(input));
      if (step.role === "reshape") return multiplied(input);
      return isOneOf(step.role, "subset", "sample") ? filtered(input) : input;
    default:
      return input;
  }
});
