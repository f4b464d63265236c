import { hasName } from "../columns/attribute";
import { namesOf } from "../columns/column";
import { isSettled } from "../columns/operations/set";
import type { Schema } from "../columns/schema";
import { type Effect, plainType, type StoredColumn, type TableChange, UNSEEN_CHANGE } from "../columns/stored";
import { UNKNOWN } from "../columns/types";
import { displayText } from "../interpreter/strings";
import type { Value } from "../interpreter/values";
import type { Site } from "../places/site";
import { mayEvolve } from "../plan/settings";
import type { WriteStep } from "../plan/steps";
import { PLAIN_FILES } from "../plan/tables";
import { Driver } from "./driver";
import { keyOfTarget } from "./targets";
import type { Writer } from "./values";

/** Notes what a program does to the columns of stored tables, for its own later reads and for other jobs. */

/** The formats that give back the columns that they were given. */
export const KEEPS_COLUMNS = /^(parquet|delta|orc|avro|iceberg|hive)$/;

/** After it, the table has these columns and no others. An overwritten Delta table can keep those that it had. */
export function startsAnew({ mode, format = "", to, method, options }: WriteStep): boolean {
  if (mode === undefined || mode.startsWith("error")) return to !== "insert" && !/^(start|toTable|table)$/.test(method);
  return (
    mode === "overwrite" &&
    (/^(parquet|orc|avro)$/.test(format) ||
      (to === "path" && format === "") ||
      options.get("overwriteschema") === "true")
  );
}

/** The columns of a frame, as a change of a table. */
export function changeBy(effect: Effect, schema: Schema): TableChange {
  const all = schema.output.all();
  const columns = all.filter(hasName).map(({ name, type }) => ({ name, type: plainType(type) }));
  return { effect, columns, open: !isSettled(schema) || columns.length < all.length };
}

export function noteChange(
  m: Driver,
  name: Value | undefined,
  site: Site,
  change: TableChange,
  write?: WriteStep,
): void {
  const key = keyOfTarget(m, name);
  if (key !== undefined)
    m.plan.tableChanges.push({ key, name: displayText(name) ?? key, change, site, timing: m.at.timing, write });
}

export function noteRows(m: Driver, name: Value | undefined, site: Site, schema: Schema): void {
  m.plan.storedRows.push({ key: keyOfTarget(m, name), schema, site, timing: m.at.timing });
}

/** The rows of a query become those of a stored view, or of a pipeline's table. */
export function noteDefinition(m: Driver, name: Value, site: Site, effect: Effect, schema: Schema): void {
  noteRows(m, name, site, schema);
  noteChange(m, name, site, changeBy(effect, schema));
}

function effectOf({ plan, to, mode, format = "", options, hiddenOptions, inputs }: WriteStep): Effect | undefined {
  const evolves = hiddenOptions || options.has("mergeschema") || options.has("merge-schema") || mayEvolve(plan);
  if (to === "insert") return evolves ? "evolve" : undefined;
  if (inputs[0]?.method === "declared") return "declare";
  if (mode === "unknown") return "merge";
  return mode !== "append" ? "replace" : evolves || (to === "path" && format !== "delta") ? "merge" : "append";
}

export function noteWrite(
  m: Driver,
  write: WriteStep,
  name: Value | undefined,
  { keepsExisting, location: folder }: Pick<Writer, "keepsExisting" | "location">,
): void {
  const location = keyOfTarget(m, folder);
  const { to, format, schema, partitionBy, merge, site, hiddenOptions, byPosition } = write;
  const effect = merge || byPosition ? undefined : effectOf(write);
  if (!byPosition && !merge) noteRows(m, to === "external" ? undefined : name, site, schema);
  if (!effect) return;
  // Hudi adds columns of its own, and so can any other format that we do not know.
  const isKept = format === undefined || KEEPS_COLUMNS.test(format) || (to === "table" && PLAIN_FILES.test(format));
  const change = changeBy(effect, schema);
  const folders = format === "delta" || format === "iceberg" ? [] : namesOf(partitionBy?.columns ?? []);
  const isFolder = ({ name }: StoredColumn): boolean => folders.includes(name.toLowerCase());
  // Partition columns come last, and those of a path get their types from the names of its folders.
  const last = change.columns.filter(isFolder).map((column) => (to === "path" ? { ...column, type: UNKNOWN } : column));
  const columns = [...change.columns.filter((column) => !isFolder(column)), ...last];
  const isWhole = isKept && to !== "external" && !hiddenOptions && !write.inputs[0]?.rdd;
  noteChange(
    m,
    name,
    site,
    isWhole ? { ...change, columns, location } : UNSEEN_CHANGE,
    keepsExisting || m.dbtModel ? undefined : write,
  );
}
