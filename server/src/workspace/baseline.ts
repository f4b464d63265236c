import { readFileSync } from "node:fs";
import { posix } from "node:path";
import type { Finding } from "../engine/finding";
import type { SourceDocument } from "../source/document";
import { decodeFile } from "../source/encoding";
import { listAt, stringAt, valueAt } from "../source/json";
import { kindOf } from "../source/kind";
import { InputError, reasonOf } from "./errors";
import { statOf } from "./files";
import { absolute, parentOf } from "./paths";
import { digest } from "./store";
import { updateFile } from "./update-file";

const VERSION = 1;

/** Names a finding by its code and not by its place, so it survives moved lines, new indentation and new line ends. */
export function fingerprintOf(finding: Finding, document: SourceDocument | undefined): string {
  const code = [finding.statement, finding.span].map((span) => document?.text.slice(span.start, span.end) ?? "");
  return digest(code.map((text) => text.replace(/[\s\\]+/g, "").replaceAll("'", '"')).join("\n")).slice(0, 16);
}

/** Sorted, one entry a line, so that changes to it merge and review well. */
function printed(keys: readonly string[]): string {
  const lines = keys.toSorted().map((key) => {
    const [path, rule, fingerprint] = JSON.parse(key) as string[];
    return `\n    ${JSON.stringify({ path, rule, fingerprint })}`;
  });
  return `{\n  "version": ${VERSION},\n  "accepted": [${lines.join(",")}\n  ]\n}\n`;
}

function refusing(path: string, work: () => unknown): void {
  try {
    work();
  } catch (error) {
    throw new InputError(`cannot write the baseline ${path}: ${reasonOf(error)}. The file is unchanged.`);
  }
}

/** The findings that a project has accepted for now. Paths are relative to the baseline file. */
export class Baseline {
  private readonly counts = new Map<string, number>();

  constructor(private readonly path: string) {}

  static read(path: string): Baseline {
    try {
      return Baseline.parse(path, readFileSync(path));
    } catch (error) {
      throw new InputError(`cannot use the baseline ${path}: ${reasonOf(error)}`);
    }
  }

  /** Throws unless `write` may replace what is at `path`, so that a slip is refused before any work is done. */
  static requireWritable(path: string): void {
    refusing(path, () => Baseline.before(path, statOf(path)?.isFile() ? readFileSync(path) : undefined));
  }

  private static before(path: string, bytes: Buffer | undefined): Baseline {
    if (!/^(json|yaml)$/.test(kindOf(path) ?? "json"))
      throw new Error("that is the name of a source file. The baseline's own name comes first");
    return bytes?.length ? Baseline.parse(path, bytes) : new Baseline(path);
  }

  private static parse(path: string, bytes: Buffer): Baseline {
    const fail = (problem: string): never => {
      throw new Error(problem);
    };
    const { text } = decodeFile(bytes);
    const data: unknown = text.includes('"version"') ? JSON.parse(text) : undefined;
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

  /** Stores its entries, beside the old ones that `wasChecked` does not speak for. Gives the number of those. */
  write(wasChecked: (file: string, rule: string) => boolean): number {
    let kept: string[] = [];
    refusing(this.path, () =>
      updateFile(this.path, (old) => {
        kept = Baseline.before(this.path, old)
          .keys()
          .filter((key) => {
            const [file = "", rule = ""] = JSON.parse(key) as string[];
            return !wasChecked(absolute(file, parentOf(this.path)), rule);
          });
        return printed([...kept, ...this.keys()]);
      }),
    );
    return kept.length;
  }

  /** One for each entry. */
  private keys(): string[] {
    return [...this.counts].flatMap(([key, count]) => Array<string>(count).fill(key));
  }

  private count(key: string): void {
    this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
  }

  private keyOf(finding: Finding, document: SourceDocument | undefined): string {
    const path = posix.relative(parentOf(this.path), finding.path);
    return JSON.stringify([path, finding.rule, fingerprintOf(finding, document)]);
  }
}
