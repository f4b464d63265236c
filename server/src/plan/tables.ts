/** What the code shows of the tables that it makes. */
import { nameOf, namesRead } from "../columns/column";
import { columnOrder } from "../columns/schema";
import type { Effect, TableChange } from "../columns/stored";
import type { Link } from "../places/site";
import { inputOf } from "./lineage";
import { mayBeNamed } from "./names";
import type { Plan } from "./plan";
import type { WriteStep } from "./steps";

/** Plain data, since other files' findings depend on it. Names are in lower case, and an empty list tells nothing. */
export interface TableLayout {
  readonly name: string;
  /** As they are declared. Absent where the write may only add to the table. */
  readonly columns?: readonly string[];
  readonly partitionBy: readonly string[];
  readonly format?: string;
  /** What a `USE` had put before its name. */
  readonly database?: string;
}

/** Their writes replace files, where those of Delta, Iceberg and Hudi add a snapshot. */
export const PLAIN_FILES = /^(parquet|orc|csv|json|text|textFile|xml|avro)$/;

/** One spelling of a table's name or path. Undefined if its last part is only known at run time. */
export function tableKey(target: string | undefined): string | undefined {
  const key = target
    ?.toLowerCase()
    .replace(/`|\/+$/g, "")
    .replace(/^delta\.(?=.*\/)/, "")
    .replace(/\{[^}]*\}/g, "{}");
  return key && !/\{\}[^./]*$/.test(key) ? key : undefined;
}

/** The table that a step reads or writes may be altered, renamed or dropped before the step with the id `until`. */
export function isAltered(
  { plan, id, target = "" }: Pick<WriteStep, "plan" | "id" | "target">,
  until: number,
): boolean {
  const last = (name: string): string => name.slice(name.lastIndexOf(".") + 1);
  const own = last(target.toLowerCase().replaceAll("`", ""));
  return plan.alteredTables.some(({ name, before }) => before > id && before <= until && mayBeNamed(last(name), own));
}

function layoutOf(write: WriteStep, until: number): TableLayout | undefined {
  const name = tableKey(write.target);
  const keys = write.partitionBy?.columns ?? [];
  const partitionBy = keys.every((key) => nameOf(key) !== undefined || key.kind === "apply") ? namesRead(keys) : [];
  const { to, mode, format, database } = write;
  const isTable = to === "table" || (to === "path" && keys.length > 0 && !PLAIN_FILES.test(format ?? ""));
  if (name === undefined || !isTable) return undefined;
  if (mode === "append" || mode === "unknown") return keys.length > 0 ? { name, partitionBy, format } : undefined;
  const isSure = !write.hiddenOptions && !isAltered(write, until) && (keys.length === 0 || partitionBy.length > 0);
  return { name, columns: (isSure && columnOrder(inputOf(write).schema)) || [], partitionBy, format, database };
}

/** The tables that a file makes, as they are when the step with the id `until` runs. */
export function layoutsIn(plan: Plan, until = Infinity): TableLayout[] {
  return plan.steps("write").flatMap((write) => layoutOf(write, until) ?? []);
}

function agreed<T>(values: readonly T[]): T | undefined {
  return values.every((value) => String(value) === String(values[0])) ? values[0] : undefined;
}

/** For each table, what all the code that makes it agrees on. */
export function agreedLayouts(all: readonly TableLayout[]): Map<string, TableLayout> {
  const byName = new Map<string, TableLayout[]>();
  for (const layout of all) byName.set(layout.name, [...(byName.get(layout.name) ?? []), layout]);
  return new Map(
    Array.from(byName, ([name, layouts]) => [
      name,
      {
        name,
        columns: agreed(layouts.flatMap(({ columns }) => (columns ? [columns] : []))),
        partitionBy: agreed(layouts.map(({ partitionBy }) => partitionBy)) ?? [],
        format: agreed(layouts.map(({ format }) => format)),
        database: agreed(layouts.map(({ database }) => database)),
      },
    ]),
  );
}

/** The orders that a table's columns can have: plain files put the partition columns last, and other formats do not. */
export function possibleOrders({ columns = [], partitionBy, format }: TableLayout): (readonly string[])[] {
  if (columns.length === 0) return [];
  const moved = [...columns.filter((name) => !partitionBy.includes(name)), ...partitionBy];
  if (format === "hive" || PLAIN_FILES.test(format ?? "")) return [moved];
  return format === "delta" || format === "iceberg" ? [columns] : [moved, columns];
}

/** A file of data that a read names, which may be in the project. */
export interface DataFile {
  readonly path: string;
  readonly format: "csv" | "parquet" | "delta";
  readonly separator?: string;
  /** Spark works out the types of a CSV file, where they would else be strings. */
  readonly infers?: boolean;
}

/** What the rest of the project tells one file of a table. */
export interface TableView {
  /** Those that other files make, in the order of the files. */
  readonly changes: readonly TableChange[];
  /** What the file itself does to the table, in order. */
  readonly own: readonly Effect[];
  /** The changes are the content of a data file. */
  readonly isData?: boolean;
  /** Where the first of them is. Nothing depends on it but a link. */
  readonly link?: Link;
}

/** By the key of each table that the file looks up. */
export type TableViews = ReadonlyMap<string, TableView>;
