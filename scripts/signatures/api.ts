import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { CACHE, pythonOf, SPARK_VERSIONS, variablesOf } from "../../test/spark/environments";

interface PythonFunction {
  readonly parameters: readonly string[];
  /** For each argument that was tried, whether a string there names a column. */
  readonly names: readonly boolean[];
  /** How Spark prints a call of it. */
  readonly written: string;
  readonly inOrder: boolean;
}

interface Dump {
  readonly python: Readonly<Record<string, PythonFunction | null>>;
  readonly scala: Readonly<Record<string, readonly number[]>>;
}

export interface ApiFunction {
  /** Python's parameters, with `@` before each at which a string names a column, and `*` before one that takes many. */
  python?: string;
  /** The positions at which a string names a column in Scala. */
  scala?: string;
  /** The function of SQL that it calls, if that has another name; "" if its arguments go there in another order. */
  sql?: string;
}

function dump(version: (typeof SPARK_VERSIONS)[number]): Dump {
  const file = join(CACHE, `${version}-functions.json`);
  execFileSync(pythonOf(version), [join(__dirname, "dump-api.py"), file], {
    env: variablesOf(version),
    stdio: "inherit",
  });
  return JSON.parse(readFileSync(file, "utf8")) as Dump;
}

/** The functions of `pyspark.sql.functions` and `org.apache.spark.sql.functions`, in any of the versions. */
export function apiFunctions(isSqlFunction: (name: string) => boolean): Record<string, ApiFunction> {
  const dumps = SPARK_VERSIONS.map(dump);
  const names = new Set(dumps.flatMap(({ python, scala }) => [...Object.keys(python), ...Object.keys(scala)]));
  const entry = (name: string): ApiFunction => {
    const versions = dumps.flatMap(({ python }) => python[name] ?? []);
    const newest = versions.at(-1);
    // A version that refuses a string there says nothing against the others.
    const namesColumn = (at: number): boolean => versions.some(({ names }) => names[at]);
    const scala = dumps.flatMap((each) => each.scala[name] ?? []);
    // `call_function` and its like print as whatever name they were tried with.
    const called = name.startsWith("call_") ? name : /^\w+(?=\()/.exec(newest?.written ?? "")?.[0].toLowerCase();
    return {
      python: dumps.some(({ python }) => name in python)
        ? (newest?.parameters ?? []).map((parameter, at) => (namesColumn(at) ? "@" : "") + parameter).join(" ")
        : undefined,
      scala: dumps.some((each) => name in each.scala) ? [...new Set(scala)].sort().join(" ") : undefined,
      sql: newest?.inOrder === false ? "" : called !== name && isSqlFunction(called ?? "") ? called : undefined,
    };
  };
  return Object.fromEntries([...names].sort().map((name) => [name, entry(name)]));
}
