/** The only ways by which text gets from a log into a summary. Each lets through a known shape, and nothing else. */
import { isObject, stringAt } from "../../source/json";
import type { Cluster, Settings } from "../summary";

const FLAG = /^(true|false)$/i;
const NUMBER = /^\d{1,7}(\.\d{1,4})?$/;
const SIZE = /^-?\d{1,13} ?([kmgt]i?)?b?$/i;

const KEPT_SETTINGS: Readonly<Record<string, RegExp>> = {
  "spark.driver.memory": SIZE,
  "spark.dynamicAllocation.enabled": FLAG,
  "spark.executor.cores": NUMBER,
  "spark.executor.memory": SIZE,
  "spark.task.cpus": NUMBER,
  "spark.sql.adaptive.enabled": FLAG,
  "spark.sql.adaptive.advisoryPartitionSizeInBytes": SIZE,
  "spark.sql.adaptive.coalescePartitions.enabled": FLAG,
  "spark.sql.adaptive.forceOptimizeSkewedJoin": FLAG,
  "spark.sql.adaptive.skewJoin.enabled": FLAG,
  "spark.sql.adaptive.skewJoin.skewedPartitionFactor": NUMBER,
  "spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes": SIZE,
  "spark.sql.files.maxPartitionBytes": SIZE,
  "spark.sql.shuffle.partitions": NUMBER,
};

export function keptSettings(properties: unknown): Settings {
  if (!isObject(properties)) return {};
  return Object.fromEntries(
    Object.entries(KEPT_SETTINGS).flatMap(([key, shape]) => {
      const value = shaped(properties[key], shape);
      return value === undefined ? [] : [[key, value.toLowerCase()]];
    }),
  );
}

/** Such as `m6gd.2xlarge`, `Standard_E8ds_v4` or `n2-highmem-4`. */
const NODE_TYPE =
  /^([a-z][a-z\d-]{1,12}\.\d{0,2}x?(large|metal)|Standard_[A-Z]{1,3}\d[\w-]{0,20}|[a-z]\d[a-z]?-[a-z]{4,9}-\d{1,3}g?)$/;

export function clusterOf(properties: unknown): Cluster | undefined {
  if (!isObject(properties)) return undefined;
  const tags = "spark.databricks.clusterUsageTags.";
  if (!Object.keys(properties).some((key) => key.startsWith(tags))) return { kind: "spark" };
  return { kind: "databricks", nodeType: shaped(properties[`${tags}clusterNodeType`], NODE_TYPE) };
}

const ABORTS: readonly (readonly [RegExp, string])[] = [
  [/spark\.driver\.maxResultSize/, "results over `spark.driver.maxResultSize`"],
  [/spark\.sql\.broadcastTimeout|Could not execute broadcast/, "a broadcast that timed out"],
  [/Not enough memory to build and broadcast|Cannot broadcast the table/, "a broadcast that was too large"],
  [/OutOfMemoryError/, "OutOfMemoryError"],
  [/Task not serializable/, "a task that is not serializable"],
  [/SparkContext was shut down/, "Spark being stopped in the middle of a job"],
];

/** The kind of what ended a job or a query. Undefined if it was only cancelled, as adaptive execution does too. */
export function abortKind(message: string): string | undefined {
  const kind = ABORTS.find(([pattern]) => pattern.test(message))?.[1];
  if (kind !== undefined || /\bcancell?ed\b|Interrupted/i.test(message.slice(0, 300))) return kind;
  return /Job aborted/.test(message) ? "an aborted job" : "an error on the driver";
}

export function shaped(value: unknown, shape: RegExp): string | undefined {
  return typeof value === "string" && shape.test(value) ? value : undefined;
}

/** Without its user, password, query and the values of its partitions. A JDBC address or a query gives nothing. */
export function publicName(nameOrPath: string): string | undefined {
  if (/^jdbc:|^\(|\bselect\s/i.test(nameOrPath)) return undefined;
  const name = nameOrPath
    .replace(/\/\/.*@/s, "//")
    .replace(/(\?|%3f|[#;]).*/is, "")
    .replace(/^((?:hdfs|webhdfs|viewfs|s?ftp|https?):\/\/)[^/]*/i, "$1")
    .replace(/\/(home|users?)\/[^/]+/i, "/$1/…")
    .replace(/=[^/]*/g, "=…");
  return name.length > 200 ? `…${name.slice(-200)}` : name;
}

const END_REASONS: Readonly<Record<string, string>> = {
  ExecutorLostFailure: "a lost executor",
  FetchFailed: "a failed shuffle fetch",
  TaskResultLost: "a lost result",
};
const CLASS = /^(?:[a-z]\w*\.)+(\w{0,60}(?:Exception|Error|OOM))$/;
const CAUSE = /^Caused by: ((?:java|scala|org\.apache)\.[\w.]+)(?:: \[([A-Z_.]{4,60})\])?[^\n]*\n\tat /gm;
const PYTHON_ERROR =
  /^(?:Arithmetic|Assertion|Attribute|Connection|FileNotFound|Import|Index|Key|Memory|ModuleNotFound|Name|OS|Overflow|Recursion|Runtime|Timeout|Type|Unicode(?:De|En)code|Value|ZeroDivision)Error\b/m;

/** The kind of a task's failure. Undefined if it succeeded, or was stopped for another's sake. */
export function failureKind(end: unknown): string | undefined {
  const reason = stringAt(end, "Reason") ?? "";
  if (reason !== "ExceptionFailure") return Object.hasOwn(END_REASONS, reason) ? END_REASONS[reason] : undefined;
  const trace = stringAt(end, "Full Stack Trace") ?? "";
  const thrown = stringAt(end, "Class Name") ?? "";
  if (`${thrown} ${trace}`.includes("api.python.PythonException"))
    return `${PYTHON_ERROR.exec(trace)?.[0] ?? "an exception"} in Python`;
  const [, name = thrown, condition] = [...trace.matchAll(CAUSE)].at(-1) ?? [];
  const simple = CLASS.exec(name)?.[1] ?? "an exception";
  // Only Spark's own exceptions begin with the name of a condition; any other's text is the user's.
  const named = name === thrown ? /^\[([A-Z_.]{4,60})\]/.exec(stringAt(end, "Description") ?? "")?.[1] : condition;
  return named && /^org\.apache\.spark\.Spark\w+Exception$/.test(name) ? `${simple} (${named})` : simple;
}
