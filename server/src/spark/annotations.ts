/** What written types tell of Spark's values. */
import { UNREADABLE } from "../columns/column";
import { type Value } from "../interpreter/values";
import type { Site } from "../places/site";
import { entry } from "../source/records";
import type { Driver } from "./driver";
import { sparkName } from "./names";
import { frameBehind } from "./steps";
import { isOfTypeClass } from "./types";
import { column, frame, handle, type Handle } from "./values";

const HANDLES: Readonly<Record<string, Handle["of"] | undefined>> = {
  SparkSession: "session",
  SQLContext: "session",
  HiveContext: "session",
  SparkContext: "context",
  SparkConf: "conf",
  GlueContext: "glue",
};

export function valueOfType(m: Driver, type: string, value: Value, site: Site): Value | undefined {
  const name = sparkName(type) ?? "";
  if (name === "Column") return { ...column(UNREADABLE), assumed: true };
  const entryPoint = entry(HANDLES, name);
  if (entryPoint) return handle(entryPoint);
  if (!/^(DataFrame|Dataset|RDD|DynamicFrame)$/.test(name)) return undefined;
  const { step } = frameBehind(m, value, site, name === "RDD");
  if (step.kind === "read" && type.startsWith("pyspark")) step.declared = true;
  const result = frame(step, name === "DynamicFrame" ? "dynamic" : undefined);
  return value.kind === "unknown" ? m.reveal(value, result) : result;
}

export function isSparkInstance(value: Value, type: string): boolean | undefined {
  // A frame that came through a branch or a loop, or that only an annotation shows, may be None.
  if (type === "None")
    return value.kind !== "frame" || /^(choice|loop|parameter)$/.test(value.step.method) ? undefined : false;
  const name = sparkName(type);
  if (value.kind === "type") return name === undefined ? undefined : isOfTypeClass(value, name);
  if (value.kind === "string") return name === undefined ? undefined : false;
  if (value.kind !== "frame" && (value.kind !== "column" || value.assumed)) return undefined;
  if (name === undefined)
    return /^(str|dict|list|tuple|int|float|(pandas|polars|numpy)\..*)$/.test(type) ? false : undefined;
  if (value.kind === "column") return name === "Column";
  return name === (value.face === "dynamic" ? "DynamicFrame" : value.step.rdd ? "RDD" : "DataFrame");
}

export function typeAccepts(type: string, value: Value): boolean | undefined {
  if (value.kind === "frame") return type === "" || /^(DataFrame|Dataset|RDD|[A-Z]$)/.test(type);
  return /^(DataFrame|Dataset)/.test(type) || (value.kind === "string" && type.startsWith("Column"))
    ? false
    : undefined;
}
