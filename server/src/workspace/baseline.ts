/** The file of the findings that a project has accepted for now. Its paths are relative to its own folder. */
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { decodeFile } from "../source/encoding";
import { listAt, stringAt, valueAt } from "../source/json";
import { kindOf } from "../source/kind";
import { Accepted } from "./accepted";
import { InputError, reasonOf } from "./errors";
import { statOf } from "./files";
import { absolute, parentOf } from "./paths";
import { updateFile } from "./update-file";

const VERSION = 1;

/** Sorted, one entry a line, so that changes to it merge and review well. */
function printed(entries: ReturnType<Accepted["entries"]>, folder: string): string {
  const lines = entries.map(
    ({ path, rule, fingerprint, sources }) =>
      `\n    ${JSON.stringify({ path: posix.relative(folder, path), rule, fingerprint, sources })}`,
  );
  return `{\n  "version": ${VERSION},\n  "accepted": [${lines.sort().join(",")}\n  ]\n}\n`;
}

function parse(path: string, bytes: Buffer): Accepted {
  const fail = (problem: string): never => {
    throw new Error(problem);
  };
  const { text } = decodeFile(bytes);
  const data: unknown = text.includes('"version"') ? JSON.parse(text) : undefined;
  const version = valueAt(data, "version");
  if (typeof version === "number" && version > VERSION) fail(`it has format version ${version}; update sparkvet`);
  if (version !== VERSION || !Array.isArray(valueAt(data, "accepted"))) fail("it was not written by --write-baseline");
  const accepted = new Accepted();
  for (const [index, entry] of listAt(data, "accepted").entries()) {
    const part = (key: string): string => stringAt(entry, key) ?? fail(`entry ${index + 1} has no "${key}"`);
    accepted.add(absolute(part("path"), parentOf(path)), {
      rule: part("rule"),
      fingerprint: part("fingerprint"),
      sources: Array.isArray(valueAt(entry, "sources")) ? listAt(entry, "sources").map(String) : undefined,
    });
  }
  return accepted;
}

function before(path: string, bytes: Buffer | undefined): Accepted {
  if (!/^(json|yaml)$/.test(kindOf(path) ?? "json"))
    throw new Error("that is the name of a source file. The baseline's own name comes first");
  return bytes?.length ? parse(path, bytes) : new Accepted();
}

function refusing(path: string, work: () => unknown): void {
  try {
    work();
  } catch (error) {
    throw new InputError(`cannot write the baseline ${path}: ${reasonOf(error)}. The file is unchanged.`);
  }
}

export function readBaseline(path: string): Accepted {
  try {
    return parse(path, readFileSync(path));
  } catch (error) {
    throw new InputError(`cannot use the baseline ${path}: ${reasonOf(error)}`);
  }
}

/** Throws unless `writeBaseline` may replace what is at `path`, so that a slip is refused before any work is done. */
export function requireWritableBaseline(path: string): void {
  refusing(path, () => before(path, statOf(path)?.isFile() ? readFileSync(path) : undefined));
}

/** Stores the entries, beside the old ones that `wasChecked` does not speak for. Gives the number of those. */
export function writeBaseline(
  path: string,
  accepted: Accepted,
  wasChecked: (file: string, rule: string) => boolean,
): number {
  let kept: ReturnType<Accepted["entries"]> = [];
  refusing(path, () =>
    updateFile(path, (old) => {
      kept = before(path, old)
        .entries()
        .filter((entry) => !wasChecked(entry.path, entry.rule));
      return printed([...kept, ...accepted.entries()], parentOf(path));
    }),
  );
  return kept.length;
}
