/** Which of PySpark's classes a value is sure to be of. */
import { constantText, isApply } from "../../columns/column";
import type { Value } from "../../interpreter/values";
import { perStep } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { remembering } from "../../source/strings";
import { isOneOf } from "../../source/tags";
import { hasMember, type Owner } from "../data/api";
import { SPARK_ONLY_METHODS } from "../data/methods";
import type { Handle } from "../values";

const HANDLES: Partial<Record<Handle["of"], Owner>> = {
  session: "SparkSession",
  context: "SparkContext",
  catalog: "Catalog",
  builder: "Builder",
};

/** A frame can also be a guess, from its name or from a method that other libraries have too. */
const isSure: (step: Step) => boolean = perStep((step): boolean => {
  if (step.wrapped) return false;
  if (step.kind === "read") return step.from !== "parameter" || step.declared === true;
  if (step.kind === "choice")
    return !step.partial && step.inputs.every((each) => isSure(each) && each.rdd === step.rdd);
  if (step.kind === "pass" && isOneOf(step.role, "library", "unknown")) return false;
  const [input] = step.inputs;
  const isSparks = SPARK_ONLY_METHODS.has(step.method) || step.site.origin.language === "sql";
  return isSparks || (input !== undefined && isSure(input));
});

/** A value that is only taken for a column is one if it is a frame's attribute that Spark does not define. */
export function isSureColumn(value: Value): boolean {
  if (value.kind !== "column") return false;
  const { column, assumed } = value;
  if (!assumed) return true;
  // pandas' way to a column's methods for texts and dates.
  const [owner, field] = isApply(column, "getField") ? column.operands : [];
  if (owner && /^(str|dt)$/.test(constantText(field) ?? ""))
    return isSureColumn({
      ...value,
      column: owner,
      assumed: owner.kind === "unreadable" || (owner.kind === "reference" && !!owner.frame),
    });
  return column.kind === "reference" && !!column.frame && isSure(column.frame) && !hasMember("DataFrame", column.name);
}

export function frameOf(value: Value): Step | undefined {
  if (value.kind === "column") return value.column.kind === "reference" ? value.column.frame : undefined;
  return value.kind === "frame" ? value.step : undefined;
}

export function ownerOf(value: Value): Owner | undefined {
  switch (value.kind) {
    case "frame":
      if (value.face === "pandas") return "ps.DataFrame";
      if (!isSure(value.step) || (value.face && value.face !== "na")) return undefined;
      return value.face ? "DataFrameNaFunctions" : value.step.rdd ? "RDD" : "DataFrame";
    case "column":
      return isSureColumn(value) ? "Column" : undefined;
    case "grouped":
      return isSure(value.input) ? "GroupedData" : undefined;
    case "reader":
      return value.streaming ? "DataStreamReader" : "DataFrameReader";
    case "writer":
      if (!isSure(value.input)) return undefined;
      return value.streaming ? "DataStreamWriter" : value.table ? "DataFrameWriterV2" : "DataFrameWriter";
    case "window":
      return "WindowSpec";
    case "handle":
      return value.guessed ? undefined : HANDLES[value.of];
    default:
      return undefined;
  }
}

const MODULES: readonly (readonly [RegExp, Owner])[] = [
  [/^pyspark\.sql\.functions\.\w+$/, "functions"],
  [/^pyspark\.sql\.types\.\w+$/, "types"],
  [/^pyspark\.sql\.(window\.)?Window\.\w+$/, "Window"],
  [/^pyspark\.pandas\.\w+$/, "ps"],
];

/** The module or class that a dotted name is a member of. */
export const ownerAt = remembering((path) => MODULES.find(([pattern]) => pattern.test(path))?.[1]);
