/** Spark's own values, as the interpreter carries them. */
import type { Column, Named, WindowSpec } from "../columns/column";
import type { Aggregation } from "../columns/operation";
import type { Schema } from "../columns/schema";
import type { DataType } from "../columns/types";
import { taintOf, type Invocation, type List, type Value } from "../interpreter/values";
import type { Site } from "../places/site";
import type { Timing } from "../places/timing";
import type { ActionStep, AggregateStep, Closure, Merge, Step, UdfStep, WriteStep } from "../plan/steps";

declare module "../interpreter/values" {
  interface ModelTypes {
    value: SparkValue;
    /** The action or the network call that data on the driver came from, or that it is a frame of another library. */
    taint: { readonly collectedBy?: ActionStep; readonly fetchedAt?: Site; readonly foreign?: boolean };
    closure: Closure;
  }
}

export type SparkValue =
  | FrameValue
  | ColumnValue
  | Handle
  | Reader
  | Writer
  | Grouped
  | MergeBuilder
  | UdfValue
  | { readonly kind: "window"; readonly spec: WindowSpec }
  | TypeValue
  /** Python's `Row(…)`. */
  | { readonly kind: "row"; readonly values: readonly Value[]; readonly names?: readonly Named[] }
  | Stage;

/** A data type, or a `field` of that type. */
export interface TypeValue {
  readonly kind: "type";
  readonly type: DataType;
  /** Its name is absent if it is only known at run time. */
  readonly field?: Partial<Named>;
  /** Once a struct keeps its fields in a list, that tells which they are. */
  fields?: List;
  /** It is taken from a frame's schema. */
  readonly madeOf?: "names";
}

/** A transformer, estimator, model or pipeline of Spark ML. Like Spark's own, it changes in place. */
export interface Stage {
  readonly kind: "stage";
  /** Its class, such as `VectorAssembler`. */
  readonly name: string;
  readonly parameters: Map<string, Value>;
  /** Code that we cannot see may have set others. */
  hidden: boolean;
}

export interface FrameValue {
  readonly kind: "frame";
  readonly step: Step;
  /** It has other methods than a DataFrame: `df.na`, or a platform's wrapper. */
  readonly face?: "na" | "dynamic" | "delta" | "pandas" | "pandas-groups" | "matrix" | "foundry-input";
}

export interface ColumnValue {
  readonly kind: "column";
  readonly column: Column;
  /** It is only taken for a column, as any attribute of a frame is. */
  readonly assumed?: boolean;
}

export interface UdfValue {
  readonly kind: "udf";
  readonly step: UdfStep;
  /** Looks into its body, the first time that it is called. */
  readonly run: () => void;
}

/** An entry point of Spark that has no state of its own. */
export interface Handle {
  readonly kind: "handle";
  readonly of:
    | "session"
    | "builder"
    | "context"
    | "conf"
    | "runtime-conf"
    | "catalog"
    | "udfs"
    | "glue"
    | "glue-reader"
    | "glue-writer"
    | "foundry-output";
  /** Only its name or its use suggests it, so it may be a wrapper with methods of its own. */
  readonly guessed?: boolean;
}

/** The options that are patterns of dates, by their keys, each with the call that gave it. */
type Patterns = Map<string, { readonly call: Invocation; readonly value: Value | undefined }>;

/** Like Spark's own, readers and writers change in place. */
export interface Reader {
  readonly kind: "reader";
  readonly streaming: boolean;
  format?: string;
  /** With when it was given, since another branch can give another. */
  schema?: { readonly value: Value | undefined; readonly timing: Timing };
  patterns?: Patterns;
  readonly options: Map<string, string | undefined>;
  hiddenOptions: boolean;
}

export interface Writer {
  readonly kind: "writer";
  readonly input: Step;
  readonly site: Site;
  readonly streaming: boolean;
  readonly batchWriter?: Timing;
  /** `writeTo`'s table. */
  readonly table?: Value;
  format?: string;
  mode?: string;
  modeSite?: Site;
  patterns?: Patterns;
  readonly options: Map<string, string | undefined>;
  hiddenOptions: boolean;
  partitionBy?: WriteStep["partitionBy"];
  bucketBy?: WriteStep["bucketBy"];
  clustered: boolean;
  /** It is `CREATE TABLE IF NOT EXISTS`. */
  keepsExisting?: boolean;
  /** The folder of a table. */
  location?: Value;
}

/** It adds clauses to a merge that is already in the plan. */
export interface MergeBuilder {
  readonly kind: "merge";
  readonly merge: Merge;
  readonly write: WriteStep;
  readonly name: Value | undefined;
  readonly target: Schema;
  /** The table takes on the source's other columns. */
  evolves: boolean;
  /** The table's columns that the clauses name, and whether one of them sets all. */
  readonly assigned: Column[];
  setsAll: boolean;
}

export interface Grouped {
  readonly kind: "grouped";
  readonly input: Step;
  readonly keys: readonly Column[];
  /** Those of `keys` that it is sure to have. */
  readonly certainKeys: readonly Column[];
  readonly method: string;
  readonly site: Site;
  readonly pivot?: AggregateStep["pivot"] & Aggregation["pivot"];
}

export function frame(step: Step, face?: FrameValue["face"]): FrameValue {
  return { kind: "frame", step, face };
}

export function column(value: Column): ColumnValue {
  return { kind: "column", column: value, assumed: undefined };
}

export function handle(of: Handle["of"]): Handle {
  return { kind: "handle", of, guessed: false };
}

export function guessedHandle(of: Handle["of"]): Handle {
  return { kind: "handle", of, guessed: true };
}

/** The action whose result `value` is made from. */
export function collectedBy(value: Value | undefined): ActionStep | undefined {
  return taintOf(value)?.collectedBy;
}

/** The action whose very result `value` is. */
export function actionOf(value: Value): ActionStep | undefined {
  return value.kind === "unknown" && value.exact ? collectedBy(value) : undefined;
}

export function frameArgument(call: Invocation): Step | undefined {
  return call.args.flatMap(({ value }) => (value.kind === "frame" ? value.step : []))[0];
}
