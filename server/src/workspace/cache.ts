import { mayHoldScala, type Outcome } from "./checker";
import { statOf } from "./files";
import type { Installation } from "./installation";
import type { DiskProject } from "./project";
import { loadCached, saveCached } from "./store";

interface Entry {
  readonly outcome: Outcome;
  readonly scalaStamp?: string;
}

interface RootEntries {
  readonly entries: Map<string, Entry>;
  changed: boolean;
  scalaStamp?: string;
}

/** Analyses of earlier runs, one file for each project. An entry counts only while all that it was made from is unchanged. */
export class ResultCache {
  private readonly byRoot = new Map<string, RootEntries>();
  private readonly stamps = new Map<string, string>();

  constructor(
    private readonly installation: Installation,
    private readonly project: DiskProject,
  ) {}

  get(path: string): Outcome | undefined {
    const entry = this.entriesFor(path).entries.get(path);
    if (!entry?.outcome.stamps) return undefined;
    const fresh =
      Object.entries(entry.outcome.stamps).every(([used, stamp]) => this.stampOf(used) === stamp) &&
      (entry.scalaStamp === undefined || entry.scalaStamp === this.scalaStampFor(path));
    return fresh ? entry.outcome : undefined;
  }

  set(outcome: Outcome): void {
    if (!outcome.stamps) return;
    const { path } = outcome;
    const root = this.entriesFor(path);
    root.entries.set(path, {
      outcome,
      scalaStamp: mayHoldScala(path, this.project) ? this.scalaStampFor(path) : undefined,
    });
    root.changed = true;
  }

  save(): void {
    for (const [root, { entries, changed }] of this.byRoot) {
      if (!changed) continue;
      const kept = [...entries].filter(([path]) => statOf(path));
      saveCached("results", this.keyOf(root), Buffer.from(`${this.installation.build}\n${JSON.stringify(kept)}`));
    }
  }

  private keyOf(root: string): string {
    return `${this.installation.home}\n${root}`;
  }

  private stampOf(path: string): string {
    let stamp = this.stamps.get(path);
    if (stamp === undefined) this.stamps.set(path, (stamp = this.project.stamp(path)));
    return stamp;
  }

  private scalaStampFor(path: string): string {
    return (this.entriesFor(path).scalaStamp ??= this.project.scalaStamp(this.project.root(path)));
  }

  private entriesFor(path: string): RootEntries {
    const root = this.project.root(path);
    let known = this.byRoot.get(root);
    if (!known) {
      const stored = loadCached("results", this.keyOf(root))?.toString();
      const header = `${this.installation.build}\n`;
      // The store has checked every byte, and the header shows that this very build wrote them.
      const entries = stored?.startsWith(header) ? (JSON.parse(stored.slice(header.length)) as [string, Entry][]) : [];
      this.byRoot.set(root, (known = { entries: new Map(entries), changed: false }));
    }
    return known;
  }
}
