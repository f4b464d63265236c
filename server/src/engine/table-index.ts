import { shapes, type StoredTable, tableAfter, UNSEEN_CHANGE } from "../columns/stored";
import type { Link } from "../places/site";
import type { TableView, TableViews } from "../plan/tables";
import { grouped } from "../source/groups";
import { remembering } from "../source/strings";
import type { FileAnalysis, TableWrite } from "./analysis";
import { components } from "./components";
import { calledFunctions } from "./merge";

/** Who writes and who reads each table of a project. */

/** A change, with the file whose analysis gave it. */
type Entry = TableWrite & { readonly path: string };

const byPath = new Intl.Collator("en", { numeric: true }).compare;

export interface IndexedTable extends StoredTable {
  readonly root: string;
  readonly key: string;
  readonly name: string;
  readonly writers: readonly Entry[];
  /** Each file that looks it up, with the place of its read. */
  readonly readers: readonly { readonly path: string; readonly at?: Link }[];
}

export class TableIndex {
  private readonly analyses: Map<string, FileAnalysis>;
  private readonly called: ReadonlySet<string>;
  /** By a project's root and a table's key. */
  private readonly entries = new Map<string, Entry[]>();
  /** The files that look up tables, in groups. Each depends only on earlier groups, and on the members of its own cycle. */
  readonly waves: readonly (readonly string[])[];
  /** For a file that is in a cycle of writers and readers: its members. */
  private readonly cycles = new Map<string, ReadonlySet<string>>();

  constructor(
    analyses: readonly FileAnalysis[],
    private readonly rootOf: (path: string) => string,
  ) {
    const involved = analyses
      .filter(({ writes, lookups }) => writes?.length || lookups?.length)
      .sort((a, b) => byPath(a.path, b.path));
    this.analyses = new Map(involved.map((analysis) => [analysis.path, analysis]));
    this.called = involved.some(({ writes }) => writes?.some(({ root }) => root))
      ? calledFunctions(analyses)
      : new Set();
    for (const analysis of involved) this.add(analysis);
    this.waves = this.ordered();
  }

  /** Takes a file's new analysis. The order of the waves stays. */
  update(analysis: FileAnalysis): void {
    const { path } = analysis;
    for (const { key } of this.analyses.get(path)?.writes ?? [])
      this.entries.set(
        this.idOf(path, key),
        this.writersOf(path, key).filter((entry) => entry.path !== path),
      );
    this.analyses.set(path, analysis);
    this.add(analysis);
    for (const { key } of analysis.writes ?? [])
      this.entries.get(this.idOf(path, key))?.sort((a, b) => byPath(a.path, b.path));
  }

  /** The tables that some file writes, and that `path` looks up. */
  viewsOf(path: string): Map<string, TableView> {
    const { lookups = [], writes = [] } = this.analyses.get(path) ?? {};
    const views = new Map<string, TableView>();
    for (const { key } of lookups) {
      const others = this.shapersOf(path, key);
      const own = writes.filter((write) => write.key === key).map(({ change }) => change.effect);
      const changes = others.map((entry) => (this.cycles.get(path)?.has(entry.path) ? UNSEEN_CHANGE : entry.change));
      const distinct = [...new Map(changes.map((change) => [JSON.stringify(change), change])).values()];
      if (others.length + own.length > 0) views.set(key, { changes: distinct, own, link: others[0]?.at });
    }
    return views;
  }

  /** The files, and all whose writes lead to what they read. */
  upstreamOf(paths: readonly string[]): Set<string> {
    const found = new Set(paths);
    for (const path of found) for (const writer of this.writersFor(path)) found.add(writer);
    return found;
  }

  /** Every table that is written. */
  tables(): IndexedTable[] {
    const lookups = [...this.analyses.values()].flatMap(({ path, lookups = [] }) =>
      lookups.map(({ key, at }) => ({ key, path, at })),
    );
    const readers = grouped(lookups, ({ path, key }) => this.idOf(path, key));
    return [...this.entries].flatMap(([id, writers]) =>
      writers.slice(0, 1).map(({ path, key, name }) => ({
        ...tableAfter(writers.map(({ change }) => change)),
        root: this.rootOf(path),
        key,
        name,
        writers,
        readers: readers.get(id) ?? [],
      })),
    );
  }

  private idOf(path: string, key: string): string {
    return `${this.rootOf(path)}\n${key}`;
  }

  private writersOf(path: string, key: string): readonly Entry[] {
    return this.entries.get(this.idOf(path, key)) ?? [];
  }

  /** The changes by other files that have a say in a table's columns. */
  private shapersOf(path: string, key: string): Entry[] {
    const own = this.writersOf(path, key);
    const folders = new Set(own.flatMap(({ change }) => change.location ?? []));
    const all = [...own, ...[...folders].flatMap((folder) => (folder === key ? [] : this.writersOf(path, folder)))];
    const changes = all.map(({ change }) => change);
    return all.filter((entry) => entry.path !== path && shapes(entry.change, changes));
  }

  private writersFor(path: string): string[] {
    const lookups = this.analyses.get(path)?.lookups ?? [];
    return [...new Set(lookups.flatMap(({ key }) => this.shapersOf(path, key).map((entry) => entry.path)))];
  }

  private add({ path, writes = [] }: FileAnalysis): void {
    for (const write of writes) {
      const { key, root, within = root } = write;
      // What a function writes for its known callers replaces what it may write for any.
      if (root !== undefined && this.called.has(root) && this.called.has(within ?? root)) continue;
      const id = this.idOf(path, key);
      if (!this.entries.get(id)?.push({ ...write, path })) this.entries.set(id, [{ ...write, path }]);
    }
  }

  private ordered(): string[][] {
    const writersFor = remembering((path) => this.writersFor(path));
    const depths = new Map<string, number>();
    const waves: string[][] = [];
    for (const members of components([...this.analyses.keys()], writersFor)) {
      const depth = members
        .flatMap(writersFor)
        .reduce((most, writer) => Math.max(most, (depths.get(writer) ?? -1) + 1), 0);
      const cycle = new Set(members);
      for (const path of members) {
        depths.set(path, depth);
        if (members.length > 1) this.cycles.set(path, cycle);
        if (this.analyses.get(path)?.lookups?.length) (waves[depth] ??= []).push(path);
      }
    }
    return waves.filter(Boolean);
  }
}

/** An analysis whose links lead to where the writers of its tables are now. */
export function relinked(analysis: FileAnalysis, views: TableViews): FileAnalysis {
  const candidates = analysis.candidates.map((candidate) => ({
    ...candidate,
    related: candidate.related.map((each) => ({ ...each, ...views.get(each.table ?? "")?.link })),
  }));
  return { ...analysis, candidates };
}
