import type { Analyzer, Definitions, FileAnalysis } from "../engine";
import type { DiskProject } from "./project";
import { digest } from "./store";

/** A path that an analysis asked about, and what it found there. Plain data. */
export type Input = Existence | Content;

interface Existence {
  readonly path: string;
  readonly exists: boolean;
}

interface Content {
  readonly path: string;
  stamp: string;
  /** While the file has this signature, it need not be read to know that its stamp is the same. */
  signature?: string;
  /** Where the analysis used only some names of the file: those, and the digest of their code. */
  readonly names?: readonly string[];
  readonly code?: string;
}

const digests = new WeakMap<Definitions, Map<string, string>>();

function codeDigest(
  path: string,
  names: readonly string[],
  project: DiskProject,
  analyzer: Analyzer,
): string | undefined {
  const definitions = analyzer.definitions(path);
  if (!definitions) return undefined;
  const known = digests.get(definitions) ?? new Map<string, string>();
  digests.set(definitions, known);
  const parts = names.map((name) => {
    let part = known.get(name);
    if (part === undefined) {
      const code = definitions.codeOf(name);
      known.set(name, (part = code.length < 40 ? code : digest(code)));
    }
    return part;
  });
  return digest(project.context(path) + JSON.stringify(parts));
}

export function inputsOf(
  { path, dependencies, uses }: FileAnalysis,
  project: DiskProject,
  analyzer: Analyzer,
): Input[] {
  const read = new Set(uses.map((use) => use.path));
  const contents = [{ path }, ...uses].map((use: FileAnalysis["uses"][number]): Content => {
    const code = use.names && codeDigest(use.path, use.names, project, analyzer);
    const whole = { path: use.path, stamp: project.stamp(use.path), signature: project.signature(use.path) };
    return code === undefined ? whole : { ...whole, names: use.names, code };
  });
  const asked = dependencies.filter((each) => !read.has(each));
  return [...contents, ...asked.map((each) => ({ path: each, exists: project.isFile(each) }))];
}

/** Whether an analysis would find the same there now, if that can be told without reading the file. */
export function isPlainlyCurrent(input: Input, project: DiskProject): boolean | undefined {
  if ("exists" in input) return project.isFile(input.path) === input.exists;
  return input.signature !== undefined && input.signature === project.signature(input.path) ? true : undefined;
}

/** Reads the file. If the analysis would find the same in it, the input is brought up to date; `renewed` if it changes. */
export async function renew(
  input: Input,
  project: DiskProject,
  analyzer: Analyzer,
): Promise<"same" | "renewed" | "stale"> {
  if ("exists" in input) return "stale";
  const { path, names } = input;
  const [stamp, signature] = [project.stamp(path), project.signature(path)];
  if (stamp === input.stamp && signature === input.signature) return "same";
  if (stamp !== input.stamp) {
    if (!names) return "stale";
    await analyzer.start();
    if (codeDigest(path, names, project, analyzer) !== input.code) return "stale";
  }
  Object.assign(input, { stamp, signature });
  return "renewed";
}
