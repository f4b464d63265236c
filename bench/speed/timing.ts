import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export const HOME = join(__dirname, "../..");
export const SPARKVET = [process.execPath, join(HOME, "dist/sparkvet.js")] as const;

/** Extra certificates can triple the start of any Node process, which would flatter every ratio to `node -e 0`. */
const PLAIN_NODE = { NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };
/** Pyright would spend some of its time asking for a newer version. */
const OFFLINE = { PYRIGHT_PYTHON_IGNORE_WARNINGS: "1" };

export function percentile(values: readonly number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * fraction) - 1] ?? NaN;
}

/** Wall-clock milliseconds of a linter's run. Exit codes up to `worst` mean findings; any other failure would falsify the time. */
export function timeOf([program = "", ...args]: readonly string[], cwd: string, worst = 1): number {
  const env = { ...process.env, ...PLAIN_NODE, ...OFFLINE };
  const start = performance.now();
  const { status, error } = spawnSync(program, args, { cwd, stdio: "ignore", env });
  if (error ?? (status === null || status > worst))
    throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? `exit code ${String(status)}`}`);
  return performance.now() - start;
}

/** The median of each measurement. They take turns, so that a busy moment of the machine hits all alike. */
export function medians(rounds: number, measurements: readonly (() => number)[]): number[] {
  const samples = Array.from({ length: rounds }, () => measurements.map((measure) => measure()));
  return measurements.map((_, index) =>
    percentile(
      samples.map((round) => round[index] ?? NaN),
      0.5,
    ),
  );
}

/** Writes a repository, and gives its folder. */
export function writeProject(folder: string, files: Readonly<Record<string, string | Buffer>>): string {
  mkdirSync(join(folder, ".git"), { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
