import { remembering } from "../../source/strings";

export type Platform = "spark" | "databricks" | "glue" | "emr";

/** What a user told us about a table or path. */
export interface TableFacts {
  readonly bytes?: number;
  readonly rows?: number;
  readonly partitionBy?: readonly string[];
  readonly buckets?: { readonly count: number; readonly columns: readonly string[] };
  readonly skewedKeys?: readonly string[];
  readonly columns?: GivenColumns;
}

export interface GivenColumns {
  /** A last `...` says that there may be more. */
  readonly ddl: string;
  /** Where it is written. */
  readonly path: string;
  line(): number;
}

/** Where a file's code runs, as far as configuration and build files tell. */
export interface Environment {
  /** Such as "3.5" or "4.0.1". */
  readonly sparkVersion?: string;
  /** Where no one version is known: the oldest that the build files allow; "0" if they cannot be read. */
  readonly oldestSpark?: string;
  readonly platform?: Platform;
  /** The versions that the project moves to, and "connect". */
  readonly upgradeTo?: readonly string[];
  readonly testCode: boolean;
  /** The values of environment variables, widgets and job parameters, by their names in lower case. */
  readonly variables?: ReadonlyMap<string, string>;
  /** Looks up a table name or a path, through the globs of the configuration. */
  table(nameOrPath: string): TableFacts | undefined;
}

/** The latest version that the project moves to, unless it is there already. */
export function targetVersion({ upgradeTo = [], sparkVersion }: Environment): string | undefined {
  const later = upgradeTo.filter((target) => /^\d/.test(target) && !versionAtLeast(sparkVersion, target));
  return later.find((target) => later.every((other) => versionAtLeast(target, other)));
}

/** Whether the move takes the project past the change that a version made. */
export function isCrossed(environment: Environment, since: string): boolean {
  // Without a version, the project is taken to be on the last one before the major release that it moves to.
  const own = environment.sparkVersion ?? (versionAtLeast(targetVersion(environment), "4.0") ? "3.5" : "3.0");
  return versionAtLeast(targetVersion(environment), since) === true && !versionAtLeast(own, since);
}

const partsOf = remembering((version: string) => version.split(".").map((part) => parseInt(part, 10)));

/** Whether `version` is `minimum` or later; undefined when the version is not known. */
export function versionAtLeast(version: string | undefined, minimum: string): boolean | undefined {
  if (version === undefined) return undefined;
  const have = partsOf(version);
  for (const [index, need] of partsOf(minimum).entries()) {
    const part = have[index] ?? 0;
    if (part !== need) return part > need;
  }
  return true;
}
