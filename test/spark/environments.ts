import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const run = promisify(execFile);

interface Environment {
  /** pyspark, with a pandas and a pyarrow that it works with. */
  readonly requirements: readonly string[];
  /** From conda-forge, for a Spark that does not run on the Python and the Java of the machine. */
  readonly runtimes?: readonly string[];
}

/** The pyspark releases that claims and fixes are proven on. */
const ENVIRONMENTS = {
  "3.5.10": {
    requirements: ["pyspark==3.5.10", "pandas>=2.2,<3", "pyarrow>=15,<21", "numpy<2", "setuptools"],
    runtimes: ["python=3.11", "pip", "openjdk=17"],
  },
  "4.3.0": { requirements: ["pyspark==4.3.0", "pandas>=3.1", "pyarrow>=27"] },
} as const satisfies Record<string, Environment>;

export type SparkVersion = keyof typeof ENVIRONMENTS;
export const SPARK_VERSIONS = Object.keys(ENVIRONMENTS) as SparkVersion[];

export const CACHE = fileURLToPath(new URL("../../.cache/spark", import.meta.url));

export function pythonOf(version: SparkVersion): string {
  return join(CACHE, version, "bin/python");
}

function javaHomeOf(version: SparkVersion): string | undefined {
  return "runtimes" in ENVIRONMENTS[version] ? join(CACHE, version, "lib/jvm") : process.env.JAVA_HOME;
}

export function javaOf(version: SparkVersion): string {
  const home = javaHomeOf(version);
  return home ? join(home, "bin/java") : "java";
}

async function installRuntimes(directory: string, runtimes: readonly string[]): Promise<void> {
  const options = ["--yes", "--quiet", "--prefix", directory, "--override-channels", "--channel", "conda-forge"];
  await run(process.env.CONDA_EXE ?? "micromamba", ["create", ...options, ...runtimes]).catch(
    (error: NodeJS.ErrnoException) => {
      if (error.code !== "ENOENT") throw error;
      throw new Error(`The Spark suite installs ${runtimes.join(", ")} with micromamba. Install it, or set CONDA_EXE.`);
    },
  );
}

/** Makes the environment of one version, unless an earlier run completed it. */
export async function prepareEnvironment(version: SparkVersion): Promise<void> {
  const { requirements, runtimes }: Environment = ENVIRONMENTS[version];
  const directory = join(CACHE, version);
  const stamp = join(directory, "installed.txt");
  const wanted = [...(runtimes ?? []), ...requirements].join("\n");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return;

  console.error(`Installing pyspark ${version} into ${directory}`);
  rmSync(directory, { recursive: true, force: true });
  mkdirSync(CACHE, { recursive: true });
  if (runtimes) await installRuntimes(directory, runtimes);
  else await run(process.env.PYTHON ?? "python3", ["-m", "venv", directory]);
  await run(pythonOf(version), ["-m", "pip", "install", "--quiet", "--no-compile", ...requirements]);
  writeFileSync(stamp, wanted);
}

/** The variables under which a version's Python finds its own Spark and Java, and binds to the loopback address only. */
export function variablesOf(version: SparkVersion): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(PY)?SPARK_|^PYTHONPATH$/.test(name));
  const python = pythonOf(version);
  return {
    ...Object.fromEntries(inherited),
    JAVA_HOME: javaHomeOf(version),
    PYSPARK_PYTHON: python,
    PYSPARK_DRIVER_PYTHON: python,
    SPARK_LOCAL_IP: "127.0.0.1",
    SPARK_LOCAL_HOSTNAME: "localhost",
    no_proxy: "localhost,127.0.0.1",
    PYTHONUTF8: "1",
    TZ: "UTC",
  };
}
