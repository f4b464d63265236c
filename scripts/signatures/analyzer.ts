import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pythonOf, variablesOf, type SparkVersion } from "../../test/spark/environments";

export interface Verdict {
  /** Of a query's last column. */
  readonly type?: string;
  /** The class of the error. */
  readonly error?: string;
  readonly message?: string;
  /** As JSON. */
  readonly rows?: readonly string[];
  readonly group?: string;
  readonly examples?: string;
  readonly since?: string;
}

const OPENED = ["lang", "lang.invoke", "nio", "util", "net"]
  .map((name) => `java.${name}`)
  .concat("sun.nio.ch", "sun.util.calendar");

/** Spark's parser and analyzer in a JVM of their own, which is many times quicker than asking through Python. */
export class Analyzer {
  private readonly waiting: ((verdict: Verdict) => void)[] = [];
  private readonly requests: NodeJS.WritableStream;

  constructor(readonly version: SparkVersion) {
    const env = variablesOf(version);
    const home = execFileSync(pythonOf(version), ["-c", "import pyspark; print(pyspark.__path__[0])"], { env });
    const flags = OPENED.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`);
    const classes = join(home.toString().trim(), "jars", "*");
    // The stack traces of refusals would take most of the time.
    const options = [...flags, "-XX:+UseSerialGC", "-XX:MaxJavaStackTraceDepth=12", "-Xss16m", "-cp", classes];
    const jvm = spawn("java", [...options, join(__dirname, "Analyze.java")], {
      env,
      cwd: mkdtempSync(join(tmpdir(), "sparkvet-analyzer-")),
      stdio: ["pipe", "pipe", "inherit"],
    });
    jvm.on("exit", () => {
      if (this.waiting.length > 0) throw new Error(`Spark ${version} stopped.`);
    });
    this.requests = jvm.stdin;
    createInterface(jvm.stdout).on("line", (line) => this.waiting.shift()?.(JSON.parse(line) as Verdict));
  }

  ask(verb: "run" | "describe" | "parse" | "analyze", sql: string): Promise<Verdict> {
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      this.requests.write(`${JSON.stringify([verb, sql])}\n`);
    });
  }

  stop(): void {
    this.requests.end();
  }
}
