/** Spark's own values, as the interpreter carries them. */
import { taintOf, type Invocation, type List, type Value } from "../interpreter/values";
import type { Site } from "../places/site";
import type { Timing } from "../places/timing";
import type { Column, WindowSpec } from "../plan/column";
import type { ActionStep, AggregateStep, Closure, Field, Merge, Step, UdfStep, WriteStep } from "../plan/steps";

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
  /** A data type; a struct has `fields` if all of them are known, and a struct's field has a `name`. */
  | {
      readonly kind: "type";
      readonly type?: string;
      readonly name?: string;
      readonly fields?: readonly Field[];
      /** The list in which Python keeps a struct's fields. Once it is open, the struct may have others. */
      readonly list?: List;
    };

export interface FrameValue {
  readonly kind: "frame";
  readonly step: Step;
  /** It has other methods than a DataFrame: `df.na`, or a platform's wrapper. */
  readonly face?: "na" | "dynamic" | "delta" | "pandas" | "pandas-groups" | "matrix" | "foundry-input";
}

export interface ColumnValue {
  readonly kind: "column";
  readonly column: Column;
  /** What `lit` made it of. */
  readonly literal?: Value;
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
    | "foundry-output"
    | "ml";
}

/** The options that are patterns of dates, by their keys, each with the call that gave it. */
type Patterns = Map<string, { readonly call: Invocation; readonly value: Value | undefined }>;

/** Like Spark's own, readers and writers change in place. */
export interface Reader {
  readonly kind: "reader";
  readonly streaming: boolean;
  format?: string;
  schema?: Value;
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
}

/** It adds clauses to a merge that is already in the plan. */
export interface MergeBuilder {
  readonly kind: "merge";
  readonly merge: Merge;
}

export interface Grouped {
  readonly kind: "grouped";
  readonly input: Step;
  readonly keys: readonly Column[];
  readonly method: string;
  readonly site: Site;
  readonly pivot?: AggregateStep["pivot"];
}

export function frame(step: Step, face?: FrameValue["face"]): FrameValue {
  return { kind: "frame", step, face };
}

export function column(value: Column): ColumnValue {
  return { kind: "column", column: value, literal: undefined, assumed: undefined };
}

export function handle(of: Handle["of"]): Handle {
  return { kind: "handle", of };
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
