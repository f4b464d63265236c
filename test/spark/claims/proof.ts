import { expect } from "vitest";
import type { SparkVersion } from "../environments";
import type { Outcome, Program, SparkSession } from "../session";
import { withService, type Traffic } from "./service";

export type Observed = Outcome & Traffic;

/** How the two examples of a rule's page are run, and what must differ between them. */
export interface Proof extends Pick<Program, "setup" | "settings" | "probe"> {
  readonly shows: string;
  /** Changes both examples alike: to scale a size down, or to keep a value that the page drops. */
  readonly adapt?: (code: string) => string;
  /** The bad example may raise, and `check` says how. */
  readonly raises?: boolean;
  check(bad: Observed, good: Observed, version: SparkVersion): void;
}

export type Proofs = Readonly<Record<string, Proof>>;

export function refusedWith(error: RegExp): Proof {
  return { shows: "Spark raises", raises: true, check: (bad) => expect(bad.error).toMatch(error) };
}

/** The tables are tiny and stand for large ones, which Spark would not broadcast by itself. */
export const AS_IF_LARGE = { "spark.sql.autoBroadcastJoinThreshold": "-1" };

/** Adaptive execution would merge all of a tiny shuffle into one task. */
export const UNMERGED = { "spark.sql.adaptive.coalescePartitions.enabled": "false" };

export const NOOP = '.write.format("noop").mode("overwrite").save()';

/** Makes `result` of the frame that the last line writes to nowhere, followed by `calls`. */
export function keeping(calls: string): (code: string) => string {
  return (code) => code.trimEnd().replace(/.*$/, (line) => `result = ${line.replace(NOOP, calls)}`);
}

export function followedBy(line: string): (code: string) => string {
  return (code) => `${code}\n${line}`;
}

/** Python that counts the driver's calls of a function in `spy.call_count`. */
export function spyOn(module: string, path: string): string {
  return `import ${module}
from unittest import mock
spy = cleanup.enter_context(mock.patch("${module}.${path}", autospec=True, side_effect=${module}.${path}))`;
}

export function runExample(spark: SparkSession, example: Program, proof: Partial<Proof>): Promise<Observed> {
  const code = proof.adapt?.(example.code) ?? example.code;
  return withService((port) =>
    spark.run({
      language: example.language,
      code: code.replace(/localhost(:|", )8080/g, (_, between: string) => `127.0.0.1${between}${port}`),
      setup: proof.setup,
      settings: { ...AS_IF_LARGE, ...proof.settings },
      probe: proof.probe,
    }),
  );
}

/** Turns a MERGE into the join by which it finds its matches. */
export function matchesOf(merge: string, columns: string): string {
  return merge
    .replace("MERGE INTO", `SELECT ${columns} FROM`)
    .replace("USING", "JOIN")
    .replace(/WHEN MATCHED.*/, "");
}
