import type { FileAnalysis } from "../engine";
import { type Checker, mayHoldScala, type Outcome } from "./checker";
import { type Input, isPlainlyCurrent, renew } from "./inputs";
import type { DiskProject } from "./project";
import { loadCached, saveCached } from "./store";

interface Entry {
  /** Without its dependencies and uses, which its inputs tell. */
  readonly analysis: FileAnalysis;
  /** Positions in the project's list of inputs, since most files share most of theirs. */
  readonly inputs: readonly number[];
  readonly scalaStamp?: string;
  readonly tables?: string;
}

interface Stored {
  readonly inputs: Input[];
  readonly needed: number;
  readonly entries: readonly Entry[];
}

interface RootEntries {
  readonly inputs: Input[];
  /** Whether each input is still as it was, once that has been asked. */
  readonly current: (boolean | undefined)[];
  /** How many inputs there were when they were last compacted. */
  readonly needed: number;
  /** The positions of the inputs that this run has added, by their content. */
  readonly added: Map<string, number>;
  changed: boolean;
  readonly entries: Map<string, Entry>;
  scalaStamp?: string;
}

/** The inputs may grow by this factor before those that are out of use are dropped. */
const SLACK = 1.25;
const NEVER_CURRENT: Input = { path: "", exists: true };

/** The position of `input` in `inputs`, to which it is added unless `positions` has its like. */
function placeOf(input: Input, inputs: Input[], positions: Map<string, number>): number {
  const key = "exists" in input ? (input.exists ? `+${input.path}` : input.path) : JSON.stringify(input);
  let position = positions.get(key);
  if (position === undefined) positions.set(key, (position = inputs.push(input) - 1));
  return position;
}

/** Drops the inputs that no entry uses any more, and those that are there twice. */
function compacted(inputs: readonly Input[], entries: readonly Entry[]): Stored {
  const positions = new Map<number, number>();
  const byKey = new Map<string, number>();
  const kept: Input[] = [];
  const renumber = (old: number): number => {
    let position = positions.get(old);
    if (position === undefined) positions.set(old, (position = placeOf(inputs[old] ?? NEVER_CURRENT, kept, byKey)));
    return position;
  };
  return {
    entries: entries.map((entry) => ({ ...entry, inputs: entry.inputs.map(renumber) })),
    inputs: kept,
    needed: kept.length,
  };
}

/** Analyses of earlier runs, one file for each project. An entry counts only while all that it was made from is unchanged. */
export class ResultCache {
  private readonly byRoot = new Map<string, RootEntries>();

  private readonly project: DiskProject;

  /** Each `shelf` is a file of its own, so that one path can have an entry on each. */
  constructor(
    private readonly checker: Checker,
    private readonly shelf = "",
  ) {
    this.project = checker.project;
  }

  async get(path: string, withDependencies: boolean): Promise<Outcome | undefined> {
    const root = this.entriesFor(path);
    const entry = root.entries.get(path);
    if (!entry || entry.tables !== this.project.tablesDigest(path)) return undefined;
    const { tables } = entry;
    for (const position of entry.inputs) {
      const input = root.inputs[position] ?? NEVER_CURRENT;
      root.current[position] ??= isPlainlyCurrent(input, this.project) ?? (await this.renew(root, input));
      if (!root.current[position]) return undefined;
    }
    if (entry.scalaStamp !== undefined && entry.scalaStamp !== this.scalaStampFor(path)) return undefined;
    if (!withDependencies) return { path, tables, analysis: entry.analysis };
    const inputs = entry.inputs.flatMap((position) => root.inputs[position] ?? []).filter((each) => each.path !== path);
    const uses = inputs.filter((input) => "stamp" in input).map((input) => ({ path: input.path, names: input.names }));
    return { path, tables, analysis: { ...entry.analysis, dependencies: inputs.map((input) => input.path), uses } };
  }

  set({ path, analysis, inputs, tables }: Outcome): void {
    if (!analysis || !inputs) return;
    const root = this.entriesFor(path);
    root.changed = true;
    root.entries.set(path, {
      analysis: { ...analysis, dependencies: [], uses: [] },
      inputs: inputs.map((input) => placeOf(input, root.inputs, root.added)),
      tables,
      scalaStamp: mayHoldScala(path, this.project) ? this.scalaStampFor(path) : undefined,
    });
  }

  save(): void {
    for (const [root, { inputs, needed, entries, changed }] of this.byRoot) {
      if (!changed) continue;
      const kept = [...entries.values()].filter(({ analysis }) => this.project.isFile(analysis.path));
      const stored = JSON.stringify(
        inputs.length > needed * SLACK ? compacted(inputs, kept) : { inputs, needed, entries: kept },
      );
      saveCached("results", this.keyOf(root), Buffer.from(`${this.checker.installation.build}\n${stored}`));
    }
  }

  private keyOf(root: string): string {
    return `${this.checker.installation.home}\n${root}${this.shelf}`;
  }

  private async renew(root: RootEntries, input: Input): Promise<boolean> {
    const state = await renew(input, this.project, this.checker.analyzer);
    root.changed ||= state === "renewed";
    return state !== "stale";
  }

  private scalaStampFor(path: string): string {
    return (this.entriesFor(path).scalaStamp ??= this.project.scalaStamp(this.project.root(path)));
  }

  private entriesFor(path: string): RootEntries {
    const root = this.project.root(path);
    let known = this.byRoot.get(root);
    if (!known) {
      const text = loadCached("results", this.keyOf(root))?.toString();
      const header = `${this.checker.installation.build}\n`;
      // The store has checked every byte, and the header shows that this very build wrote them.
      const { inputs, needed, entries }: Stored = text?.startsWith(header)
        ? (JSON.parse(text.slice(header.length)) as Stored)
        : { inputs: [], needed: 0, entries: [] };
      known = {
        inputs,
        needed,
        current: new Array<undefined>(inputs.length),
        added: new Map(),
        changed: false,
        entries: new Map(entries.map((entry) => [entry.analysis.path, entry])),
      };
      this.byRoot.set(root, known);
    }
    return known;
  }
}
