/** What Spark's functions take and give. `scripts/signatures` generates the data from real Spark. */
import { entry } from "../source/records";
import { remembering } from "../source/strings";
import { KINDS, type Mode } from "./coercion";
import type { Apply, Column } from "./column";
import apiData from "./data/api-functions.json";
import refusalData from "./data/refusals.json";
import resultData from "./data/results.json";
import sqlData from "./data/sql-functions.json";
import { parseType } from "./ddl";
import { arrayOf, elementOf, ofKind, UNKNOWN, type DataType } from "./types";

interface ApiEntry {
  readonly python?: string;
  readonly scala?: string;
  readonly sql?: string;
}

/** Its forms read like `(0,3)7`: for each argument a row of the refusals, and then a row of the results. */
interface SqlEntry {
  readonly since?: string;
  readonly role?: string;
  readonly legacy?: string;
  /** Absent if it is the same. */
  readonly ansi?: string;
}

const apiEntry = (name: string): ApiEntry | undefined => entry<ApiEntry>(apiData, name);
const sqlEntry = (name: string): SqlEntry | undefined => entry<SqlEntry>(sqlData, name);

/** Whether `pyspark.sql.functions`, or Scala's `functions`, has a name in any version. */
export function isApiFunction(name: string, language?: "python" | "scala"): boolean {
  return (language ? apiEntry(name)?.[language] : apiEntry(name)) !== undefined;
}

export function isSqlFunction(name: string): boolean {
  return sqlEntry(name) !== undefined;
}

export function sqlFunctionNames(): string[] {
  return Object.keys(sqlData);
}

/** The version that brought an SQL function. */
export function sqlFunctionSince(name: string): string | undefined {
  return sqlEntry(name)?.since;
}

/** The position of a Python function's parameter. */
export function positionOf(name: string, parameter: string): number | undefined {
  const position = apiEntry(name)?.python?.replace(/[@*]/g, "").split(" ").indexOf(parameter) ?? -1;
  return position < 0 ? undefined : position;
}

/** Whether a string that a function of the API is given at a position is a column's name, and not a value. */
export function namesColumn(name: string, position: number, language: "python" | "scala"): boolean {
  const written = apiEntry(name)?.[language]?.split(" ") ?? [];
  if (language === "scala") return written.includes(String(position)) || (takesMany(name) && written.includes("1"));
  const last = written.at(-1);
  return (written[position] ?? (last?.includes("*") ? last : ""))?.startsWith("@") === true;
}

/** The methods of `Column`, and the functions that Spark does not print by the name that SQL has for them. */
const SQL_NAMES: Readonly<Record<string, string>> = {
  countDistinct: "count",
  count_distinct: "count",
  sumDistinct: "sum",
  sum_distinct: "sum",
  product: "exp",
  isNaN: "isnan",
  isNull: "isnull",
  isNotNull: "isnotnull",
  startsWith: "startswith",
  endsWith: "endswith",
  substr: "substring",
  negate: "negative",
};

/** The name in SQL of the function that is applied. */
export function sqlNameOf({ name, site }: Pick<Apply, "name" | "site">): string {
  return entry(SQL_NAMES, name) ?? ((site.origin.language !== "sql" && apiEntry(name)?.sql) || name);
}

/** Whether the operands stand where SQL's function has them. */
export function isInOrder({ name, site, unordered }: Apply): boolean {
  return !unordered && (site.origin.language === "sql" || apiEntry(name)?.sql !== "");
}

export type Role = "aggregate" | "window" | "generator" | "scalar";

/** Undefined for a function that Spark does not have, which can be any of these. */
export function roleOf(apply: Apply): Role | undefined {
  if (apply.custom) return undefined;
  const role = apply.name === "product" ? "aggregate" : sqlEntry(sqlNameOf(apply))?.role;
  return role === "aggregate" || role === "window" || role === "generator" ? role : "scalar";
}

/** Whether it is a call of a function with that role. */
export function hasRole(column: Column, role: Role): column is Apply {
  return column.kind === "apply" && roleOf(column) === role;
}

export interface Form {
  /** For each argument: the kinds of type that Spark refuses there, and the type that it asks for, or "?". */
  readonly takes: readonly { readonly refused: readonly string[]; readonly wanted: string }[];
  gives(types: readonly DataType[]): DataType;
}

const resultType = remembering((word) => (word === "decimal" ? ofKind(word) : parseType(word)));

function resultFrom(written: string): Form["gives"] {
  const [, before, digits, after = ""] = /^(\[?)(\d+)(.*)$/.exec(written) ?? [];
  if (digits === undefined) {
    const type = parseType(written);
    return () => type;
  }
  const byKind = after.startsWith(":") ? after.slice(1).split("|") : undefined;
  return ({ [Number(digits)]: type = UNKNOWN }) => {
    const word = byKind?.[KINDS.indexOf(type.kind)] ?? "?";
    if (byKind) return word === "=" ? type : resultType(word);
    if (type.kind === "void" && !before) return UNKNOWN;
    return before ? arrayOf(type) : after ? elementOf(type) : type;
  };
}

const forms = new Map<string, readonly Form[]>();

/** One for each number of arguments that Spark's examples show. */
export function formsOf(name: string, mode: Mode): readonly Form[] {
  const { legacy = "", ansi = legacy } = sqlEntry(name) ?? {};
  const written = mode === "ansi" ? ansi : legacy;
  let known = forms.get(written);
  if (!known) {
    known = Array.from(written.matchAll(/\(([\d,]*)\)(\d+)/g), ([, rows = "", result = ""]) => ({
      takes: (rows.match(/\d+/g) ?? []).map((row) => {
        const [kinds = "", wanted = "?"] = (entry<string>(refusalData, row) ?? "").split("; ");
        return { refused: kinds.split(" "), wanted };
      }),
      gives: resultFrom(entry<string>(resultData, result) ?? "?"),
    }));
    forms.set(written, known);
  }
  return known;
}

/** Whether a function of the API takes any number of columns, or one list of them. */
export function takesMany(name: string): boolean {
  return apiEntry(name)?.python?.includes("@*") === true;
}
