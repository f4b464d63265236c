import type { FileAnalysis } from "../engine";
import { mayHoldScala, type Outcome } from "./checker";
import type { Installation } from "./installation";
import type { DiskProject } from "./project";
import { loadCached, saveCached } from "./store";

/** A path, and its stamp at the time of an analysis. */
type Input = readonly [path: string, stamp: string];

interface Entry {
  /** Without its dependencies. */
  readonly analysis: FileAnalysis;
  /** Positions in the project's list of inputs, since most files share most of theirs. */
  readonly inputs: readonly number[];
  readonly scalaStamp?: string;
}

interface Stored {
  readonly inputs: Input[];
  readonly entries: readonly Entry[];
}

interface RootEntries {
  readonly inputs: Input[];
  /** Whether each input still has its stamp, once that has been asked. */
  readonly current: Map<number, boolean>;
  /** The position of each path's newest input; made when the first entry is added. */
  newest?: Map<string, number>;
  readonly entries: Map<string, Entry>;
  scalaStamp?: string;
}

/** Drops the inputs that no entry uses any more. */
function compacted(inputs: readonly Input[], entries: readonly Entry[]): Stored {
  const positions = new Map<number, number>();
  const kept: Input[] = [];
  const renumber = (old: number): number => {
    if (!positions.has(old)) positions.set(old, kept.push(inputs[old] ?? ["", ""]) - 1);
    return positions.get(old) ?? 0;
  };
  return { entries: entries.map((entry) => ({ ...entry, inputs: entry.inputs.map(renumber) })), inputs: kept };
}

/** Analyses of earlier runs, one file for each project. An entry counts only while all that it was made from is unchanged. */
export class ResultCache {
  private readonly byRoot = new Map<string, RootEntries>();

  constructor(
    private readonly installation: Installation,
    private readonly project: DiskProject,
  ) {}

  get(path: string): Outcome | undefined {
    const root = this.entriesFor(path);
    const entry = root.entries.get(path);
    if (!entry?.inputs.every((position) => this.isCurrent(root, position))) return undefined;
    if (entry.scalaStamp !== undefined && entry.scalaStamp !== this.scalaStampFor(path)) return undefined;
    const dependencies = entry.inputs
      .map((position) => root.inputs[position]?.[0] ?? path)
      .filter((used) => used !== path);
    return { path, analysis: { ...entry.analysis, dependencies } };
  }

  set({ path, analysis, stamps }: Outcome): void {
    if (!analysis || !stamps) return;
    const root = this.entriesFor(path);
    const newest = (root.newest ??= new Map(root.inputs.map(([used], position) => [used, position])));
    const inputs = [path, ...analysis.dependencies].map((used, index) => {
      const stamp = stamps[index] ?? "";
      if (root.inputs[newest.get(used) ?? -1]?.[1] !== stamp) newest.set(used, root.inputs.push([used, stamp]) - 1);
      return newest.get(used) ?? 0;
    });
    const scalaStamp = mayHoldScala(path, this.project) ? this.scalaStampFor(path) : undefined;
    root.entries.set(path, { analysis: { ...analysis, dependencies: [] }, inputs, scalaStamp });
  }

  save(): void {
    for (const [root, { inputs, entries, newest }] of this.byRoot) {
      if (!newest) continue;
      const kept = [...entries.values()].filter(({ analysis }) => this.project.isFile(analysis.path));
      const stored = JSON.stringify(compacted(inputs, kept));
      saveCached("results", this.keyOf(root), Buffer.from(`${this.installation.build}\n${stored}`));
    }
  }

  private keyOf(root: string): string {
    return `${this.installation.home}\n${root}`;
  }

  private isCurrent({ inputs, current }: RootEntries, position: number): boolean {
    let known = current.get(position);
    if (known === undefined) {
      const input = inputs[position];
      current.set(position, (known = input !== undefined && this.project.stamp(input[0]) === input[1]));
    }
    return known;
  }

  private scalaStampFor(path: string): string {
    return (this.entriesFor(path).scalaStamp ??= this.project.scalaStamp(this.project.root(path)));
  }

  private entriesFor(path: string): RootEntries {
    const root = this.project.root(path);
    let known = this.byRoot.get(root);
    if (!known) {
      const text = loadCached("results", this.keyOf(root))?.toString();
      const header = `${this.installation.build}\n`;
      // The store has checked every byte, and the header shows that this very build wrote them.
      const { inputs, entries }: Stored = text?.startsWith(header)
        ? (JSON.parse(text.slice(header.length)) as Stored)
        : { inputs: [], entries: [] };
      known = { inputs, current: new Map(), entries: new Map(entries.map((entry) => [entry.analysis.path, entry])) };
      this.byRoot.set(root, known);
    }
    return known;
  }
}
