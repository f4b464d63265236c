import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { parse as parseToml, TomlError } from "smol-toml";
import type { Level } from "../../engine/finding";
import { isObject, valueAt } from "../../source/json";
import { locator } from "../../source/lines";
import { API_VERSIONS } from "../../spark/data/api";
import type { Platform } from "../../spark/data/environment";
import type { Target } from "../builds";
import { InputError, reasonOf } from "../errors";
import { absolute, below, parentOf } from "../paths";
import { digest } from "../store";
import { Field, FieldError } from "./fields";
import { type PathTest, pathTest } from "./globs";
import { selectorNamed, unknownSelector } from "./selectors";
import { overlaid, readTables, type TableLookup } from "./tables";

export const LEVELS: readonly Level[] = ["off", "info", "warning", "error"];
export const PLATFORMS: readonly Platform[] = ["spark", "databricks", "glue", "emr"];
export const FAIL_LEVELS = ["warning", "error", "info", "never"] as const;
export type FailLevel = (typeof FAIL_LEVELS)[number];
export const UPGRADE_TARGETS = [...API_VERSIONS.slice(1), "connect"];
const LAYER_KEYS = ["rules", "sparkVersion", "platform", "upgradeTo"];
const FILE_KEYS = ["exclude", "overrides", "sql", "tables", "variables"];
const CHECK_KEYS = ["extends", "baseline", "failOn"];

/** The top level of a configuration, or one of its overrides. */
export interface Layer extends Target {
  readonly appliesTo: PathTest;
  readonly upgradeTo?: readonly string[];
  readonly rules: ReadonlyMap<string, Level>;
}

export interface Configuration {
  /** Globs are relative to it. */
  readonly folder: string;
  /** Later layers win. */
  readonly layers: readonly Layer[];
  readonly excludes: PathTest;
  readonly isSparkSql: PathTest;
  readonly table: TableLookup;
  /** The keys under `tables`, as they are written. */
  readonly tableNames: readonly string[];
  /** By their names in lower case. */
  readonly variables: ReadonlyMap<string, string>;
  /** Changes whenever `table` could answer differently. */
  readonly factsKey: string;
  readonly repeated: readonly RepeatedKey[];
  /** The configurations to start from, as absolute paths. */
  readonly extends: readonly string[];
  /** An absolute path. */
  readonly baseline?: string;
  readonly failOn?: FailLevel;
}

/** A key that one object of the file has for a second time. */
export interface RepeatedKey {
  readonly keys: readonly string[];
  readonly line: number;
}

export class ConfigurationError extends InputError {
  constructor(
    readonly path: string,
    readonly line: number | undefined,
    readonly problem: string,
  ) {
    super(`${path}${line === undefined ? "" : `:${line}`}: ${problem}`);
  }
}

function versionOf(field: Field): string {
  // Unquoted, 4.0 arrives as 4.
  const written = typeof field.value === "number" ? field.value.toFixed(1) : field.value;
  const version =
    typeof written === "string" ? /^\s*v?(\d+(\.\d+){0,2})(\.x|[-.+][a-z][\w.-]*)?\s*$/.exec(written)?.[1] : undefined;
  return version ?? field.expected('a version such as "3.5"');
}

/** A version that Spark has, or "connect". */
export function upgradeTargetOf(field: Field): string {
  const written = typeof field.value === "number" ? field.value.toFixed(1) : field.string();
  const minor = /^v?(\d)(?:\.(\d+)(?:\.[\dx]+)?)?$/.exec(written);
  const target = minor ? `${minor[1] ?? ""}.${minor[2] ?? "0"}` : written.replace(/^serverless$/i, "connect");
  return new Field(target, field.keys).oneOf(UPGRADE_TARGETS);
}

function layerOf(field: Field, appliesTo: PathTest): Layer {
  const rules = field
    .get("rules")
    .entries()
    .map(([name, level]) => [selectorNamed(name) ?? level.fail(unknownSelector(name)), level.oneOf(LEVELS)] as const);
  const [version, platform] = [field.get("sparkVersion"), field.get("platform")];
  return {
    appliesTo,
    rules: new Map(rules),
    upgradeTo: field.get("upgradeTo").isSet ? field.get("upgradeTo").items().map(upgradeTargetOf) : undefined,
    sparkVersion: version.isSet ? versionOf(version) : undefined,
    platform: platform.isSet ? platform.oneOf(PLATFORMS) : undefined,
  };
}

/** A list of `{ "files": globs, … }`, or an object with globs for keys. */
function overridesOf(field: Field): Layer[] {
  if (!Array.isArray(field.value)) {
    return field.entries().map(([glob, override]) => layerOf(override.allowOnly(LAYER_KEYS), pathTest([glob])));
  }
  return field.items().map((override) => {
    const files = override.allowOnly(["files", ...LAYER_KEYS]).get("files");
    return layerOf(override, pathTest(files.isSet ? files.strings() : files.expected("a list of globs")));
  });
}

export function configurationOf(
  data: unknown,
  folder: string,
  repeated: readonly RepeatedKey[] = [],
  file = { path: "", text: "" },
): Configuration {
  const top = new Field(data).allowOnly(["$schema", ...LAYER_KEYS, ...FILE_KEYS, ...CHECK_KEYS]);
  const [baseline, failOn, tables] = [top.get("baseline"), top.get("failOn"), top.get("tables")];
  return {
    folder,
    layers: [layerOf(top, () => true), ...overridesOf(top.get("overrides"))],
    excludes: pathTest(top.get("exclude").strings()),
    isSparkSql: pathTest(top.get("sql").strings()),
    table: readTables(tables, ({ keys }) => ({
      path: file.path,
      line: () => lineOf(file.text, { keys }, /\.toml$/i.test(file.path)) ?? 1,
    })),
    tableNames: tables.entries().map(([name]) => name),
    variables: new Map(
      top
        .get("variables")
        .entries()
        .map(([name, value]) => [name.toLowerCase(), value.string()]),
    ),
    // A finding links to the line that gives the columns.
    factsKey: tables.entries().some(([, table]) => table.get("columns").isSet)
      ? digest(file.text)
      : JSON.stringify(tables.value ?? {}),
    repeated,
    extends: top
      .get("extends")
      .strings()
      .map((path) => absolute(path, folder)),
    baseline: baseline.isSet ? absolute(baseline.string(), folder) : undefined,
    failOn: failOn.isSet ? failOn.oneOf(FAIL_LEVELS) : undefined,
  };
}

/** `own` on top of `base`. The globs of a base that lies above keep their meaning; any other's count from `own`. */
export function extended(own: Configuration, base: Configuration): Configuration {
  const between = below(base.folder, own.folder);
  const fromBase = (test: PathTest): PathTest => (between ? (path) => test(`${between}/${path}`) : test);
  const either =
    (mine: PathTest, theirs: PathTest): PathTest =>
    (path) =>
      mine(path) || theirs(path);
  return {
    ...own,
    layers: [...base.layers.map((layer) => ({ ...layer, appliesTo: fromBase(layer.appliesTo) })), ...own.layers],
    excludes: either(own.excludes, fromBase(base.excludes)),
    isSparkSql: either(own.isSparkSql, fromBase(base.isSparkSql)),
    table: (name, anySchema) => overlaid(own.table(name, anySchema), base.table(name, anySchema)),
    variables: new Map([...base.variables, ...own.variables]),
    factsKey: base.factsKey + own.factsKey,
    baseline: own.baseline ?? base.baseline,
    failOn: own.failOn ?? base.failOn,
  };
}

/** Two objects or lists are joined. Of any other two, the later counts. */
function joined(first: unknown, second: unknown): unknown {
  if (Array.isArray(first) && Array.isArray(second)) return [first, second].flat();
  if (!isObject(first) || !isObject(second)) return second;
  const later = Object.entries(second).map(([key, value]) => [key, joined(first[key], value)] as const);
  return Object.fromEntries([...Object.entries(first), ...later]);
}

function dataOf(node: Node, keys: readonly string[], onRepeat: (keys: string[], offset: number) => void): unknown {
  const { type, children = [] } = node;
  if (type === "array") return children.map((item) => dataOf(item, keys, onRepeat));
  if (type !== "object") return node.value;
  const members = new Map<string, unknown>();
  for (const { offset, children: [name, value] = [] } of children) {
    const key = String(name?.value);
    if (members.has(key)) onRepeat([...keys, key], offset);
    members.set(key, joined(members.get(key), value && dataOf(value, [...keys, key], onRepeat)));
  }
  return Object.fromEntries(members);
}

function readJson(path: string, text: string, repeated: RepeatedKey[]): unknown {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [error] = errors;
  if (!error)
    return (
      tree &&
      dataOf(tree, [], (keys, start) => repeated.push({ keys, line: locator(text)({ start, end: start }).line }))
    );
  const words = printParseErrorCode(error.error)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  const { line, column } = locator(text)({ start: error.offset, end: error.offset });
  throw new ConfigurationError(path, line, `not valid JSON: ${words} at column ${column}.`);
}

function readToml(path: string, text: string): unknown {
  try {
    const data = parseToml(text.replace(/\r\n?/g, "\n"));
    return valueAt(data, "tool", "sparkvet") ?? (path.endsWith("/pyproject.toml") ? undefined : data);
  } catch (error) {
    const line = error instanceof TomlError ? error.line : undefined;
    throw new ConfigurationError(path, line, reasonOf(error).split("\n")[0] ?? "");
  }
}

function lineOf(text: string, { keys }: Pick<Field, "keys">, isToml: boolean): number | undefined {
  const tree = isToml ? undefined : parseTree(text, [], { allowTrailingComma: true });
  const offset = tree
    ? findNodeAtLocation(tree, [...keys])?.offset
    : text.indexOf(String(keys.findLast((key) => typeof key === "string")), text.indexOf("sparkvet"));
  return offset === undefined || offset < 0 ? undefined : locator(text)({ start: offset, end: offset }).line;
}

/** Undefined for a `pyproject.toml` without our section. Throws a `ConfigurationError` that names the mistake. */
export function parseConfiguration(path: string, text: string): Configuration | undefined {
  const isToml = path.toLowerCase().endsWith(".toml");
  try {
    const repeated: RepeatedKey[] = [];
    const data = isToml ? readToml(path, text) : readJson(path, text, repeated);
    return isToml && data === undefined ? undefined : configurationOf(data, parentOf(path), repeated, { path, text });
  } catch (error) {
    if (error instanceof ConfigurationError) throw error;
    const line = error instanceof FieldError ? lineOf(text, error, isToml) : undefined;
    throw new ConfigurationError(path, line, reasonOf(error));
  }
}
