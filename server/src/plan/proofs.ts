/**
 * The questions that a safe fix rests on. All look back from the edited statement, within its function: no proof rests
 * on having seen every use of a value. Each gives undefined only where the plan proves its point, and otherwise says
 * what can change, in words for the fix's title.
 */
import { isOneOf } from "../source/tags";
import { isApply, nameOf, partsOf, UNREADABLE, type Column } from "../columns/column";
import { columnNamed } from "../columns/schema";
import { hasRole } from "../columns/signatures";
import { callsOf } from "../places/timing";
import { versionAtLeast } from "../spark/data/environment";
import { ORDER_BLIND_AGGREGATES } from "../spark/data/functions";
import { cacheOf, columnsIn, inputOf, perStep, roundSteps, skipBack, upstream } from "./lineage";
import type { Plan } from "./plan";
import { isAnsi } from "./settings";
import type { ReadStep, Step, UdfStep } from "./steps";

const PLAIN_FORMATS = /^(parquet|orc|delta|iceberg|avro|text|textFile)$/;
const NOT_REPEATABLE =
  /^(rand|randn|random|uuid|shuffle|monotonically_increasing_id|spark_partition_id|input_file_\w+|current_\w+|now|localtimestamp|raise_error|assert_true|reflect|java_method|call_udf|callUDF|call_function)$/;
/** Under ANSI mode these fail on some values, where they otherwise give null. */
const FAILS_UNDER_ANSI =
  /^(cast|\/|%|pmod|div|element_at|getItem|elt|to_date|to_timestamp|unix_timestamp|to_number|make_\w+|parse_url)$/;
const COMPARISON = /^(=|!=|<=>|<=?|>=?|isin|between|like|rlike|contains|starts[wW]ith|ends[wW]ith)$/;

function sourceDoubt({
  from,
  format,
  options,
  hiddenOptions,
  schemaGiven,
  schema,
  indirect,
  streaming,
}: ReadStep): string | undefined {
  if (from === "parameter" || indirect || streaming) return "the frame comes from code that is not in sight";
  if (from === "jdbc") return "the database may answer differently";
  if (from !== "path" || PLAIN_FORMATS.test(format ?? "parquet")) return undefined;
  if (format !== "csv" && format !== "json") return "its connector may read differently";
  // Whether a row counts as malformed depends on which of its columns are read.
  const seesMalformed =
    hiddenOptions ||
    options.has("mode") ||
    options.has("columnnameofcorruptrecord") ||
    options.has("badrecordspath") ||
    (schemaGiven && (schema.output.length === 0 || columnNamed(schema, "_corrupt_record")));
  return seesMalformed ? "malformed rows can be treated differently" : undefined;
}

function columnDoubt(columns: readonly Column[]): string | undefined {
  const parts = partsOf(...columns);
  // What a column is compared with is a value of the driver.
  const isPlain = (part: Column): boolean => part.kind !== "unreadable" || part.plain === true;
  const hides = (part: Column): boolean =>
    part.kind === "alias"
      ? !isPlain(part.column)
      : part.kind === "apply" &&
        !(COMPARISON.test(part.name) ? part.operands.some(isPlain) : part.operands.every(isPlain));
  if (!columns.every(isPlain) || parts.some(hides)) return "one of its columns is not in sight";
  for (const part of parts) {
    if (part.kind === "udf") return "a UDF runs a different number of times";
    if (part.kind === "reference" && part.name === "_corrupt_record")
      return "malformed rows can be treated differently";
    if (part.kind !== "apply") continue;
    if (NOT_REPEATABLE.test(part.name) || part.custom) return `${part.name}() can give other values`;
  }
  return undefined;
}

function stepDoubt(step: Step): string | undefined {
  if (step.kind === "read") return sourceDoubt(step);
  if (step.kind === "map" || (step.rdd && step.kind !== "action")) return "a function runs a different number of times";
  if (step.method === "observe") return "the observed metrics can change";
  const isUnseen =
    step.kind === "choice" ? step.partial : step.kind === "pass" && isOneOf(step.role, "unknown", "library", "unseen");
  if (isUnseen || (step.kind === "carry" && step.inputs.length === 0))
    return "the frame comes from code that is not in sight";
  return step.kind === "pass" && step.role === "sample" ? "a sample can hold other rows" : columnDoubt(columnsIn(step));
}

function firstUpstream(doubt: (step: Step) => string | undefined): (step: Step) => string | undefined {
  const first: (step: Step) => string | undefined = perStep((step) => {
    const own = step.kind === "carry" ? [step, ...roundSteps(step)] : [step];
    return own.map(doubt).find(Boolean) ?? step.inputs.map(first).find(Boolean);
  });
  return first;
}

/** Is the lineage seen whole, deterministic and free of side effects? */
export const impurityOf = firstUpstream(stepDoubt);

/** Does no row make it fail? A fix that computes fewer rows or columns would hide the failure. */
export const failureIn = firstUpstream((step) => {
  if (isAnsi(step.plan) === false) return undefined;
  const fails = partsOf(...columnsIn(step)).some((part) => {
    const last = part.kind === "apply" && FAILS_UNDER_ANSI.test(part.name) ? part.operands.at(-1) : undefined;
    const given = last?.kind === "constant" ? last.value : undefined;
    return last && !(isApply(part, "cast") ? given === "string" : isApply(part, "/", "%", "pmod") && given);
  });
  return fails ? "a value that fails under ANSI mode may no longer be reached" : undefined;
});

/** Is no cache waiting to be filled by a run over all rows? */
export const cacheIn = firstUpstream((step) => (cacheOf(step) ? "a cache is no longer filled here" : undefined));

/** What the step gives depends on the order of its rows. */
export function seesOrder(step: Step): boolean {
  if (step.kind === "action")
    return step.effect === "collect"
      ? step.firstPicked === true || isOneOf(step.use?.kind, "first", "prefix")
      : step.effect !== "count";
  if (step.kind === "distinct") return step.keys !== undefined;
  if (step.kind === "window")
    return !step.windows.every(({ column }) => isApply(column, "rank", "dense_rank", "percent_rank", "cume_dist"));
  const isOrdered = (part: Column): boolean => hasRole(part, "aggregate") && !ORDER_BLIND_AGGREGATES.has(part.name);
  return step.kind === "limit" || step.method === "offset" || partsOf(...columnsIn(step)).some(isOrdered);
}

/** Do the rows come out the same, whatever their order and partitions were? Not where a step picks some by their order. */
export const orderInside = firstUpstream((step) =>
  step.kind === "sort" || (step.kind !== "action" && seesOrder(step))
    ? "rows that tie, or have no order, can come out differently"
    : undefined,
);

/**
 * Is the frame made, from its source on, by the very function that `user` is in? What a caller, a helper or another file
 * makes can be changed, overridden or called in other ways, with no edit of this one.
 */
export function madeElsewhere(user: Step): string | undefined {
  const callOf = ({ timing }: Step): unknown => callsOf(timing).find(({ name }) => name !== undefined);
  const isLocal = (step: Step): boolean => step.timing.root === user.timing.root && callOf(step) === callOf(user);
  return upstream(user).every(isLocal) ? undefined : "a UDF or a cache in the code that makes the frame may run less";
}

/** Is the column's type stated: by a cast, or by the schema of a source whose column reaches `user` untouched? */
function hasStatedType(column: Column, user: Step): boolean {
  if (isApply(column, "cast")) return true;
  if (column.kind !== "reference" || !/^\w+$/.test(column.name)) return false;
  const name = column.name.toLowerCase();
  if (columnNamed(inputOf(user).schema, name)?.fact) return false;
  const setsOthers = (step: Step): boolean =>
    step.kind === "project" &&
    step.keepsOthers &&
    step.method === "withColumn" &&
    step.columns.every((each) => (nameOf(each)?.toLowerCase() ?? name) !== name);
  const source = skipBack(
    inputOf(user),
    (step) => isOneOf(step.kind, "filter", "sort", "limit", "repartition") || setsOthers(step),
  );
  return (source.kind === "read" || source.kind === "map") && !madeElsewhere(user);
}

/** Does every call pass values of a certain type, which are the same however often they are computed? */
export function argumentsOf({ calls }: UdfStep): string | undefined {
  if (calls.length === 0) return "no call of it is in sight";
  const operandsOf = ({ column }: UdfStep["calls"][number]): readonly Column[] =>
    column.kind === "udf" ? column.operands : [UNREADABLE];
  if (columnDoubt(calls.flatMap(operandsOf))) return "an argument may be computed several times, with other values";
  const areStated = calls.every(
    (call) =>
      call.steps.length > 0 && operandsOf(call).every((each) => call.steps.every((step) => hasStatedType(each, step))),
  );
  return areStated ? undefined : "the types of its arguments are not certain";
}

/** Does every Spark version that the project allows have an API that came with `since`? */
export function versionDoubt({ environment }: Plan, since: string): string | undefined {
  const oldest = environment.sparkVersion ?? environment.oldestSpark;
  return versionAtLeast(oldest, since) === false ? `needs Spark ${since} or later` : undefined;
}
