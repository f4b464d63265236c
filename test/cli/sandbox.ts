import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

export const HOME = join(__dirname, "../..");
export const BIN = join(HOME, "dist/sparkvet.js");

export const PRELUDE = "from pyspark.sql import SparkSession\nspark = SparkSession.builder.getOrCreate()\n";
/** One warning, on line 3, with no safe fix. */
export const COLLECT = `${PRELUDE}rows = spark.table("events").collect()\n`;
/** One warning, on line 3, whose safe fix gives `COUNTED`. */
export const LEN_COLLECT = `${PRELUDE}n = len(spark.table("events").collect())\n`;
export const COUNTED = `${PRELUDE}n = spark.table("events").count()\n`;
/** One error, whose fix would mend one call of the function and break the other. */
export const HARMFUL_FIX = `${PRELUDE}def label(rows):
    return rows.select("nmae")
label(spark.table("a").select("name")).show()
label(spark.table("b").select("nmae")).show()
`;

export interface JsonFinding {
  rule: string;
  severity: string;
  path: string;
  line: number;
  column: number;
  cell?: number;
  message: string;
}

export interface JsonReport {
  files: number;
  findings: JsonFinding[];
  skipped: { path: string; reason: string }[];
}

export type Files = Record<string, string | Uint8Array | object>;

export function ipynb(sources: string[], metadata: object = {}): string {
  const cells = sources.map((source) =>
    source.startsWith("# ")
      ? { cell_type: "markdown", metadata: {}, source: [source] }
      : { cell_type: "code", metadata: {}, outputs: [], source: source.split(/(?<=\n)/) },
  );
  return `${JSON.stringify({ cells, metadata, nbformat: 4, nbformat_minor: 4 }, null, 1)}\n`;
}

/** A project in a temporary folder, with a cache of its own. Both go when the test ends. */
export class Sandbox {
  readonly outer = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "sparkvet-")));
  readonly root = join(this.outer, "project");
  readonly cache = join(this.outer, "cache");
  readonly env = { ...process.env, SPARKVET_CACHE_DIR: this.cache, NO_COLOR: "", FORCE_COLOR: "" };

  constructor(files: Files = {}) {
    onTestFinished(() => fs.rmSync(this.outer, { recursive: true, force: true, maxRetries: 5 }));
    fs.mkdirSync(this.root);
    this.write(files);
  }

  path(name: string): string {
    return join(this.root, name);
  }

  write(files: Files): void {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(
        this.path(name),
        typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
      );
    }
  }

  read(name: string): string {
    return fs.readFileSync(this.path(name), "utf8");
  }

  spawn(command: string, args: string[], env: object = {}): { code: number | null; out: string; err: string } {
    const options = {
      cwd: this.root,
      env: { ...this.env, ...env },
      encoding: "utf8",
      maxBuffer: 1e8,
      timeout: 300_000,
    } as const;
    const { status, stdout, stderr } = spawnSync(command, args, options);
    return { code: status, out: stdout, err: stderr };
  }

  run(...args: string[]): ReturnType<Sandbox["spawn"]> {
    return this.spawn(process.execPath, [BIN, ...args]);
  }

  check(...args: string[]): JsonReport {
    const { code, out, err } = this.run("check", "--format", "json", ...args);
    if (code !== 0 && code !== 1) throw new Error(`exit code ${code}: ${err}`);
    return JSON.parse(out) as JsonReport;
  }

  /** As `path:line rule severity`. */
  findings(...args: string[]): string[] {
    return this.check(...args).findings.map(({ path, line, rule, severity }) => `${path}:${line} ${rule} ${severity}`);
  }

  flaggedFiles(...args: string[]): string[] {
    return [...new Set(this.check(...args).findings.map((finding) => finding.path))];
  }
}
