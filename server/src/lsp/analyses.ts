import type { FileAnalysis } from "../engine/analysis";
import type { IndexedTable, Inspection, TableViews } from "../engine/index";
import { TableIndex } from "../engine/table-index";
import type { SourceDocument } from "../source/document";
import { remembering } from "../source/strings";
import { setImmediate as nextTurn } from "node:timers/promises";
import { launchedFiles, scalaDeclarations, type Use } from "../engine";
import type { PlanOutline } from "../engine/outline";
import { kindOf } from "../source/kind";
import { analysesOf, Checker, type Outcome } from "../workspace/checker";
import type { Installation } from "../workspace/installation";
import { below } from "../workspace/paths";
import { DiskProject, type Overlay } from "../workspace/project";
import { viewsFor } from "../workspace/table-views";
import { Baselines } from "./baselines";
import { type Buffers, type OpenFile, overlayOf } from "./buffers";
import { Findings } from "./findings";

/** What a file's new content means to other files. */
interface Change {
  /** The file was there before, and still is. */
  readonly isEdit: boolean;
  /** Other Scala files may find other names now. */
  readonly movesScala: boolean;
  reaches(use: Use): boolean;
}

const AWAITED_CALLERS = 2;

/** The latest analysis of every known file, and which of them an edit has made stale. */
export class Analyses {
  checker: Checker;
  readonly outcomes = new Map<string, Outcome>();
  baselines = new Baselines([]);
  readonly findings = new Findings(
    () => this.checker.project.configurations.levels(),
    (path, findings) => this.baselines.newAmong(path, findings, this.checker.project),
  );
  private readonly stale = new Set<string>();
  /** Files whose new content the project has not been told of yet. */
  private readonly changed = new Set<string>();
  private readonly overlaid = new Set<string>();

  /** Which files are jobs, or their settings, may have changed. */
  private relaunch = false;
  /** What files write to tables, or look up, has changed since the index was built. */
  private reindex = false;
  /** The files that look up other tables than they were told of. */
  private readonly uninformed = new Set<string>();
  private index = new TableIndex([], (path) => path);
  private tables?: IndexedTable[];
  private outlined?: { readonly outcome?: Outcome; readonly outline: Promise<PlanOutline> };
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly installation: Installation,
    private readonly buffers: Buffers,
    private readonly onOutcome: (outcome: Outcome) => void,
  ) {
    this.checker = new Checker(installation, new DiskProject({ folders: [] }));
  }

  /** Reads all configuration anew. Results of unopened files stay until a scan replaces them. */
  reset(folders: readonly string[], baseline?: string): void {
    this.checker = new Checker(this.installation, new DiskProject({ folders }));
    this.baselines = new Baselines(folders, baseline, this.checker.project.configurations);
    this.findings.reset();
    this.relaunch = this.reindex = true;
    for (const path of this.buffers.paths()) this.changed.add(path);
  }

  /** The file was edited, closed, created, or changed on disk. */
  touch(path: string): void {
    this.changed.add(path);
  }

  /** The known files at or below a path. */
  within(path: string): string[] {
    return [...this.outcomes.keys()].filter((known) => below(path, known) !== undefined);
  }

  /** The known files whose path differs from this one in letter case alone. */
  spellingsOf(path: string): string[] {
    const folded = path.toLowerCase();
    return [...this.outcomes.keys()].filter(
      (known) => known.length === path.length && known !== path && known.toLowerCase() === folded,
    );
  }

  /** Stops reporting on a file. Others may still import it. */
  drop(path: string): void {
    this.relaunch ||= this.outcomes.has(path);
    this.reindex ||= this.outcomes.has(path);
    this.outcomes.delete(path);
    this.stale.delete(path);
    this.findings.set(path, undefined);
  }

  add(path: string): void {
    this.stale.add(path);
    this.touch(path);
  }

  /** Takes over a scan of the disk. `outdated` are the files that changed while it ran. */
  adopt(outcomes: readonly Outcome[], outdated: ReadonlySet<string>): void {
    const differs = (path: string): boolean => outdated.has(path) || this.buffers.at(path) !== undefined;
    for (const path of this.outcomes.keys()) if (!differs(path)) this.drop(path);
    for (const outcome of outcomes) {
      if (differs(outcome.path)) {
        if (!this.outcomes.has(outcome.path)) this.stale.add(outcome.path);
        continue;
      }
      this.store(outcome);
      if (outcome.analysis?.dependencies.some(differs)) this.stale.add(outcome.path);
    }
  }

  /**
   * Whether the findings of `path` are not fit to show yet. A file with many callers does not wait for them: what they
   * turn out to change follows when they are done.
   */
  isStale(path: string): boolean {
    if (this.changed.has(path) || this.stale.has(path)) return true;
    return this.nextFor(path) !== undefined;
  }

  /** Hovers, hints and the plan view all ask for it, so the last one is kept for as long as its analysis stands. */
  outline(path: string): Promise<PlanOutline> {
    const outcome = this.outcomes.get(path);
    if (!this.outlined || this.outlined.outcome !== outcome || !outcome)
      this.outlined = { outcome, outline: this.checker.analyzer.outline(path) };
    return this.outlined.outline;
  }

  /** Runs `work` once `path` is up to date, with no other analysis going on. */
  withFresh<Result>(path: string, work: () => Result | Promise<Result>): Promise<Result> {
    return this.exclusively(async () => {
      this.absorbChanges();
      for (let next = this.nextFor(path); next !== undefined; next = this.nextFor(path)) await this.analyze(next);
      return work();
    });
  }

  /** Analyses stale files, open ones first, for as long as `mayGoOn`. Calls `onSettled` when there is news to show. */
  async catchUp(mayGoOn: () => boolean, onSettled: () => void): Promise<void> {
    let analyzedOpenFile = false;
    for (let more = true; more && mayGoOn(); await nextTurn()) {
      more = await this.exclusively(async () => {
        this.absorbChanges();
        const open = this.buffers
          .paths()
          .map((path) => this.nextFor(path))
          .find(Boolean);
        const next = open ?? this.stale.values().next().value;
        if (next === undefined || analyzedOpenFile) onSettled();
        // The readers of what has been edited follow once its own findings are shown.
        if (next === undefined) return this.absorbTables();
        analyzedOpenFile = open !== undefined;
        await this.analyze(next);
        return true;
      });
    }
  }

  /** What must be analysed before the findings of `path` can be trusted: itself, then its callers if they are few. */
  private nextFor(path: string): string | undefined {
    if (this.stale.has(path)) return path;
    const callers = this.staleCallersOf(path);
    return callers.length <= AWAITED_CALLERS ? callers[0] : undefined;
  }

  private staleCallersOf(path: string): string[] {
    return this.stale.size > 0 ? [...this.findings.callersOf(path)].filter((each) => this.stale.has(each)) : [];
  }

  exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async analyze(path: string): Promise<void> {
    const { project } = this.checker;
    this.stale.delete(path);
    const isLibrary = /\/(site|dist)-packages\//.test(path);
    if (!project.isFile(path) || isLibrary || project.configurations.isExcluded(path)) this.drop(path);
    else this.store(await this.checker.check(path));
    if (this.uninformed.delete(path) && this.buffers.at(path)) await this.absorbTables();
  }

  /** The project's stored tables that `path` can read, by their keys. */
  tablesFor(path: string): ReadonlyMap<string, IndexedTable> {
    const root = this.checker.project.root(path);
    this.tables ??= this.index.tables();
    return new Map(this.tables.flatMap((table) => (table.root === root ? [[table.key, table] as const] : [])));
  }

  /** The plan of a file, and those of its first few callers, which tell what its parameters hold. */
  inspectWithCallers(path: string, toComplete?: TableViews): Promise<Inspection[]> {
    const callers = [...this.findings.callersOf(path)].sort().slice(0, AWAITED_CALLERS);
    return this.checker.analyzer.inspectAll([path, ...callers], toComplete);
  }

  /** Runs `work` while an open file has other content. Nothing of that is kept. */
  withCopy<Result>(
    file: OpenFile,
    copyOf: (document: SourceDocument) => Overlay | undefined,
    work: () => Promise<Result>,
  ): Promise<Result | undefined> {
    return this.exclusively(async () => {
      this.absorbChanges();
      const { project } = this.checker;
      const document = project.document(file.path);
      const copy = document && this.buffers.at(file.path) === file ? copyOf(document) : undefined;
      if (!copy) return undefined;
      project.setOverlay(file.path, copy);
      try {
        return await work();
      } finally {
        project.setOverlay(file.path, overlayOf(file));
      }
    });
  }

  /** Runs `work` once every file is up to date, and the index with them. */
  withAllFresh<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    return this.exclusively(async () => {
      this.absorbChanges();
      do for (const path of this.stale) await this.analyze(path);
      while (await this.absorbTables());
      return work();
    });
  }

  /** Builds the index of tables anew if need be. True if that makes a file stale. */
  private async absorbTables(): Promise<boolean> {
    if (!this.reindex) return false;
    const { project } = this.checker;
    this.reindex = false;
    this.uninformed.clear();
    this.tables = undefined;
    this.index = new TableIndex(analysesOf(this.outcomes.values()), (path) => project.root(path));
    const views = new Map<string, TableViews>();
    for (const path of this.index.waves.flat())
      views.set(path, await viewsFor(this.index, project, this.outcomes.get(path)?.analysis));
    project.setTableViews(views);
    for (const path of views.keys())
      if (project.tablesDigest(path) !== this.outcomes.get(path)?.tables) this.stale.add(path);
    return this.stale.size > 0;
  }

  private store(given: Outcome): void {
    const before = this.outcomes.get(given.path);
    // Half-typed code tells nothing new of what the file writes.
    const writes = given.analysis?.syntaxErrors ? before?.analysis?.writes : undefined;
    const outcome = writes && given.analysis ? { ...given, analysis: { ...given.analysis, writes } } : given;
    const differs = (part: (analysis: FileAnalysis) => unknown): boolean =>
      JSON.stringify(before?.analysis && part(before.analysis)) !==
      JSON.stringify(outcome.analysis && part(outcome.analysis));
    const looksElsewhere = differs(({ lookups = [] }) => lookups.map(({ key }) => key));
    if (looksElsewhere && outcome.analysis?.lookups?.length) this.uninformed.add(outcome.path);
    this.reindex ||= looksElsewhere || differs(({ writes = [], reached }) => [writes, reached]);
    this.relaunch ||=
      !before || JSON.stringify(before.analysis?.launches ?? []) !== JSON.stringify(outcome.analysis?.launches ?? []);
    this.outcomes.set(outcome.path, outcome);
    this.findings.set(outcome.path, outcome.analysis);
    this.onOutcome(outcome);
  }

  /** Hands the project a file's new content. Undefined if that changes nothing for others, as when it is only opened. */
  private absorb(path: string): Change | undefined {
    const { project, analyzer } = this.checker;
    const file = this.buffers.at(path);
    // After a change on disk, what the file held before is no longer known.
    const before = file || this.overlaid.has(path) ? project.document(path)?.text : undefined;
    const defined = before === undefined ? undefined : analyzer.definitions(path);
    project.setOverlay(path, file && overlayOf(file));
    if (file) this.overlaid.add(path);
    else this.overlaid.delete(path);
    if (file || this.outcomes.has(path)) this.stale.add(path);
    const now = before === undefined ? undefined : project.document(path)?.text;
    if (before !== undefined && before === now) return undefined;
    const declaredIn = (text: string): string => scalaDeclarations(text).join();
    const isEdit = before !== undefined && now !== undefined;
    const differs = remembering((name) => defined?.codeOf(name) !== analyzer.definitions(path)?.codeOf(name));
    return {
      isEdit,
      movesScala: kindOf(path) === "scala" && (!isEdit || declaredIn(before) !== declaredIn(now)),
      reaches: ({ names }) => !defined || !names || names.some(differs),
    };
  }

  private absorbLaunches(): void {
    const { project } = this.checker;
    this.relaunch = false;
    const launched = launchedFiles(analysesOf(this.outcomes.values()), (path) => project.root(path));
    for (const job of project.setLaunched(launched)) if (this.outcomes.has(job)) this.stale.add(job);
  }

  private absorbChanges(): void {
    if (this.relaunch) this.absorbLaunches();
    const changes = new Map<string, Change>();
    for (const path of this.changed) {
      const change = this.absorb(path);
      if (change) changes.set(path, change);
    }
    this.changed.clear();
    if (changes.size === 0) return;
    const reached: FileAnalysis[] = [];
    const movesScala = [...changes.values()].some((change) => change.movesScala);
    const onlyEdits = [...changes.values()].every((change) => change.isEdit);
    if (movesScala) this.checker.project.forgetScalaFiles();
    for (const { path, analysis } of this.outcomes.values()) {
      if (
        (movesScala && kindOf(path) === "scala") ||
        analysis?.uses.some((use) => changes.get(use.path)?.reaches(use)) ||
        (!onlyEdits && analysis?.dependencies.some((used) => changes.get(used)?.isEdit === false))
      ) {
        this.stale.add(path);
        if (analysis) reached.push(analysis);
      }
    }
    // Until a caller has been analysed again, what it found in the old text has no place in the new one.
    for (const analysis of reached) {
      const candidates = analysis.candidates.filter(({ path }) => !changes.has(path));
      if (candidates.length < analysis.candidates.length) this.findings.set(analysis.path, { ...analysis, candidates });
    }
  }
}
