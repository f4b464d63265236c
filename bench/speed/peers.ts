import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { HOME } from "./timing";

export interface Peer {
  readonly name: string;
  readonly version: string;
  readonly command: readonly string[];
  /** The highest exit code that means findings, if not 1. */
  readonly worst?: number;
}

const ENVIRONMENT = join(HOME, ".cache/peers");
const BIN = join(ENVIRONMENT, process.platform === "win32" ? "Scripts" : "bin");

function peer(name: string, version: string, program: string, ...args: string[]): Peer {
  return { name, version, command: [join(BIN, program), ...args, "."] };
}

export const RUFF = peer("ruff", "0.17.8", "ruff", "check", "--no-cache", "--isolated");
export const ANTIPATTERN = peer("pyspark-antipattern", "0.4.1", "pyspark-antipattern", "check");
/** Type checkers, which also follow values across files. */
export const TY = peer("ty", "1.5.0", "ty", "check");
export const PYRIGHT = peer("pyright", "1.1.414", "pyright");
export const PYTHON_PEERS: readonly Peer[] = [
  { ...peer("cylint", "0.1.5", "cy", "lint"), worst: 2 },
  peer("sparkdoctor", "0.1.8", "sparkdoctor", "lint"),
  peer("spark-perf-lint", "0.1.0", "spark-perf-lint", "scan"),
];

/** Installs the other tools from PyPI, into an environment of their own. */
export function installPeers(): void {
  const run = (program: string, args: string[]): unknown => execFileSync(program, args, { stdio: ["ignore", 2, 2] });
  if (!existsSync(BIN)) run(process.platform === "win32" ? "python" : "python3", ["-m", "venv", ENVIRONMENT]);
  const pins = [RUFF, ANTIPATTERN, TY, PYRIGHT, ...PYTHON_PEERS].map(({ name, version }) => `${name}==${version}`);
  run(join(BIN, "pip"), ["install", "--quiet", "--disable-pip-version-check", ...pins]);
}
