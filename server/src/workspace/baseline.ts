import { readFileSync } from "node:fs";
import { posix } from "node:path";
import type { Finding } from "../engine/finding";
import type { SourceDocument } from "../source/document";
import { decodeFile } from "../source/encoding";
import { listAt, stringAt, valueAt } from "../source/json";
import { writeAtomically } from "./atomic";
import { InputError, reasonOf } from "./errors";
import { parentOf } from "./paths";
import { digest } from "./store";

const VERSION = 1;

/** Names a finding by its code and not by its place, so it survives moved lines, new indentation and new line ends. */
export function fingerprintOf(finding: Finding, document: SourceDocument | undefined): string {
  const code = [finding.statement, finding.span].map((span) => document?.text.slice(span.start, span.end) ?? "");
  return digest(code.map((text) => text.replace(/[\s\\]+/g, "").replaceAll("'", '"')).join("\n")).slice(0, 16);
}

/** The findings that a project has accepted for now. Paths are relative to the baseline file. */
export class Baseline {
  private readonly counts = new Map<string, number>();

  constructor(private readonly path: string) {}

  static read(path: string): Baseline {
    const fail = (problem: string): never => {
      throw new InputError(`cannot use the baseline ${path}: ${problem}`);
    };
    let data: unknown;
    try {
      data = JSON.parse(decodeFile(readFileSync(path)).text);
    } catch (error) {
      fail(reasonOf(error));
    }
    const version = valueAt(data, "version");
    if (typeof version === "number" && version > VERSION) fail(`it has format version ${version}; update sparkvet`);
    if (version !== VERSION || !Array.isArray(valueAt(data, "accepted")))
      fail("it was not written by --write-baseline");
    const baseline = new Baseline(path);
    for (const [index, entry] of listAt(data, "accepted").entries()) {
      const parts = ["path", "rule", "fingerprint"].map(
        (key) => stringAt(entry, key) ?? fail(`entry ${index + 1} has no "${key}"`),
      );
      baseline.count(JSON.stringify(parts));
    }
    return baseline;
  }

  add(findings: readonly Finding[], document: SourceDocument | undefined): void {
    for (const finding of findings) this.count(this.keyOf(finding, document));
  }

  /** Those of one file's findings that are new. An entry covers one finding, so a further copy of old code is new. */
  newAmong(findings: readonly Finding[], document: SourceDocument | undefined): Finding[] {
    const used = new Map<string, number>();
    return findings.filter((finding) => {
      const key = this.keyOf(finding, document);
      const uses = (used.get(key) ?? 0) + 1;
      used.set(key, uses);
      return uses > (this.counts.get(key) ?? 0);
    });
  }

  /** Sorted, one entry a line, so that changes to it merge and review well. */
  write(): void {
    const lines = [...this.counts.keys()].sort().flatMap((key) => {
      const [path, rule, fingerprint] = JSON.parse(key) as string[];
      return Array<string>(this.counts.get(key) ?? 0).fill(`\n    ${JSON.stringify({ path, rule, fingerprint })}`);
    });
    try {
      writeAtomically(this.path, `{\n  "version": ${VERSION},\n  "accepted": [${lines.join(",")}\n  ]\n}\n`);
    } catch (error) {
      throw new InputError(`cannot write the baseline ${this.path}: ${reasonOf(error)}`);
    }
  }

  private count(key: string): void {
    this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
  }

  private keyOf(finding: Finding, document: SourceDocument | undefined): string {
    const path = posix.relative(parentOf(this.path), finding.path);
    return JSON.stringify([path, finding.rule, fingerprintOf(finding, document)]);
  }
}
