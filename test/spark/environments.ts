import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const run = promisify(execFile);

/** The pyspark releases that claims and fixes are proven on, each with a pandas and a pyarrow that it supports. */
const REQUIREMENTS = {
  "3.5.10": ["pyspark==3.5.10", "pandas>=2.2,<3", "pyarrow>=15,<21", "numpy<2", "setuptools"],
  "4.3.0": ["pyspark==4.3.0", "pandas>=2.2,<3", "pyarrow>=18"],
} as const;

export type SparkVersion = keyof typeof REQUIREMENTS;
export const SPARK_VERSIONS = Object.keys(REQUIREMENTS) as SparkVersion[];

export const CACHE = fileURLToPath(new URL("../../.cache/spark", import.meta.url));

export function pythonOf(version: SparkVersion): string {
  return join(CACHE, version, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
}

/** Makes the virtual environment of one version, unless an earlier run completed it. */
export async function prepareEnvironment(version: SparkVersion): Promise<void> {
  const directory = join(CACHE, version);
  const stamp = join(directory, "requirements.txt");
  const requirements = REQUIREMENTS[version].join("\n");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === requirements) return;

  console.error(`Installing pyspark ${version} into ${directory}`);
  rmSync(directory, { recursive: true, force: true });
  mkdirSync(CACHE, { recursive: true });
  await run(process.env.PYTHON ?? "python3", ["-m", "venv", directory]);
  await run(pythonOf(version), ["-m", "pip", "install", "--quiet", "--no-compile", ...REQUIREMENTS[version]]);
  writeFileSync(stamp, requirements);
}

/** The variables under which a version's Python finds its own Spark, and binds to the loopback address only. */
export function variablesOf(version: SparkVersion): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(PY)?SPARK_|^PYTHONPATH$/.test(name));
  const python = pythonOf(version);
  return {
    ...Object.fromEntries(inherited),
    PYSPARK_PYTHON: python,
    PYSPARK_DRIVER_PYTHON: python,
    SPARK_LOCAL_IP: "127.0.0.1",
    SPARK_LOCAL_HOSTNAME: "localhost",
    no_proxy: "localhost,127.0.0.1",
    PYTHONUTF8: "1",
    TZ: "UTC",
  };
}
