import { setImmediate as nextTurn } from "node:timers/promises";
import { mergeAnalyses, scalaDeclarations } from "../engine";
import type { Finding } from "../engine/finding";
import type { PlanOutline } from "../engine/outline";
import { kindOf } from "../source/kind";
import { analysesOf, Checker, type Outcome } from "../workspace/checker";
import type { Installation } from "../workspace/installation";
import { below } from "../workspace/paths";
import { DiskProject } from "../workspace/project";
import { type Buffers, overlayOf } from "./buffers";

/** The latest analysis of every known file, and which of them an edit has made stale. */
export class Analyses {
  checker: Checker;
  readonly outcomes = new Map<string, Outcome>();
  private readonly stale = new Set<string>();
  /** Files whose new content the project has not been told of yet. */
  private readonly changed = new Set<string>();
  private readonly overlaid = new Set<string>();
  private merged?: Map<string, Finding[]>;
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
  reset(folders: readonly string[]): void {
    this.checker = new Checker(this.installation, new DiskProject({ folders }));
    this.merged = undefined;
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

  /** Stops reporting on a file. Others may still import it. */
  drop(path: string): void {
    this.outcomes.delete(path);
    this.stale.delete(path);
    this.merged = undefined;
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
    this.merged = undefined;
  }

  isStale(path: string): boolean {
    return this.changed.has(path) || this.nextFor(path) !== undefined;
  }

  findings(): ReadonlyMap<string, readonly Finding[]> {
    const { configurations } = this.checker.project;
    return (this.merged ??= mergeAnalyses(analysesOf(this.outcomes.values()), configurations.levels()));
  }

  /** Hovers, hints and the plan view all ask for it, so the last one is kept for as long as its analysis stands. */
  outline(path: string): Promise<PlanOutline> {
    const outcome = this.outcomes.get(path);
    if (!this.outlined || this.outlined.outcome !== outcome)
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
        const [next = open] = open === undefined ? this.stale : [];
        if (next === undefined || analyzedOpenFile) onSettled();
        if (next === undefined) return false;
        analyzedOpenFile = open !== undefined;
        await this.analyze(next);
        return true;
      });
    }
  }

  /** What must be analysed before the findings of `path` can be trusted: itself, then callers that report into it. */
  private nextFor(path: string): string | undefined {
    if (this.stale.has(path)) return path;
    for (const other of this.stale) if (this.outcomes.get(other)?.analysis?.touches.includes(path)) return other;
    return undefined;
  }

  private exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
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
  }

  private store(outcome: Outcome): void {
    this.outcomes.set(outcome.path, outcome);
    this.merged = undefined;
    this.onOutcome(outcome);
  }

  private absorbChanges(): void {
    if (this.changed.size === 0) return;
    const { project } = this.checker;
    const declaredIn = (text: string | undefined): string | undefined => text && scalaDeclarations(text).join();
    const different = new Set<string>();
    let scalaChanged = false;
    for (const path of this.changed) {
      const file = this.buffers.at(path);
      // After a change on disk, what the file held before is no longer known.
      const before = file || this.overlaid.has(path) ? project.document(path)?.text : undefined;
      project.setOverlay(path, file && overlayOf(file));
      if (file) this.overlaid.add(path);
      else this.overlaid.delete(path);
      if (file || this.outcomes.has(path)) this.stale.add(path);
      // Merely opening or closing a file changes nothing for others.
      if (before !== undefined && before === project.document(path)?.text) continue;
      different.add(path);
      if (kindOf(path) !== "scala") continue;
      scalaChanged ||= before === undefined || declaredIn(before) !== declaredIn(project.document(path)?.text);
    }
    this.changed.clear();
    if (scalaChanged) project.forgetScalaFiles();
    for (const { path, analysis } of this.outcomes.values()) {
      if ((scalaChanged && kindOf(path) === "scala") || analysis?.dependencies.some((used) => different.has(used)))
        this.stale.add(path);
    }
  }
}
