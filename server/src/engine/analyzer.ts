import type { Program } from "../frontends/ir";
import type { Host } from "../interpreter/machine";
import { locationOf } from "../places/site";
import { FOREIGN_ROOT } from "../places/timing";
import type { Plan } from "../plan/plan";
import { layoutsIn, type TableViews } from "../plan/tables";
import { bucketedTables } from "../rules/storage/bucket-count-mismatch";
import { measure } from "../runs/measure";
import type { SourceDocument } from "../source/document";
import { remembering } from "../source/strings";
import { buildPlan, type BuiltPlan, type Purpose } from "../spark/build-plan";
import type { GrammarSource } from "../syntax/grammars";
import { LimitError } from "../syntax/tree";
import type { FileAnalysis } from "./analysis";
import { checkPlan } from "./check";
import { definitionsOf, isPlainModule, patternName, type Definitions } from "./definitions";
import { describePlan } from "./describe";
import { namesAddedIn } from "./extensions";
import { type FrameColumns, framesIn } from "./frames";
import { gapsIn } from "./gaps";
import type { Inspection } from "./inspection";
import { mentions } from "./mentions";
import type { PlanOutline } from "./outline";
import { type Lowered, Programs } from "./programs";
import type { Project } from "./project";
import { mayHoldSpark } from "./relevance";
import { LIBRARY_PACKAGE, ScalaIndex } from "./scala-index";
import { suppressionsIn } from "./suppression";
import { tableEntries } from "./table-entries";
import { inTemplate } from "./templates";
import { Usage } from "./usage";
import { findRule } from "../rules/index";

const KEPT_PLANS = 4;
const INSPECTED_PLANS = 100;

function reasonToSkip(error: unknown): string {
  if (error instanceof LimitError) return error.message;
  if (error instanceof RangeError) return "nested too deeply to analyse";
  return `internal error: ${error instanceof Error ? error.message : String(error)}`;
}

/** Takes files from source to findings. It does no I/O of its own. */
export class Analyzer {
  private readonly programs: Programs;
  private readonly scalaIndexes = new Map<string, ScalaIndex>();
  /** Of the open files that were analysed last. */
  private readonly kept = new Map<string, Inspection>();
  /** Those that the editor has asked for since the last analysis of any file. */
  private readonly inspected = new Map<string, Inspection>();
  private started = false;

  constructor(
    grammars: GrammarSource,
    private readonly project: Project,
  ) {
    this.programs = new Programs(grammars);
  }

  /** Must have finished before `definitions` can tell anything. */
  async start(): Promise<void> {
    await this.programs.start();
    this.started = true;
  }

  async analyze(path: string): Promise<FileAnalysis> {
    const empty = {
      path,
      touches: [],
      problems: [],
      syntaxErrors: 0,
      candidates: [],
      suppressions: [],
      reached: [],
      tables: [],
    };
    const document = this.project.document(path);
    if (!document) return { ...empty, dependencies: [], uses: [] };
    const { ignored } = document;
    // Code that loads an SQL file reports into it, so its suppressions count.
    if (ignored)
      return {
        ...empty,
        dependencies: [],
        uses: [],
        ignored,
        suppressions: ignored === "unmarked-sql" ? suppressionsIn(document, []) : [],
      };
    const { host, usage, documents } = this.hostFor(document);
    this.kept.delete(path);
    this.inspected.clear();
    const { testCode } = this.project.environment(path);
    if (!mayHoldSpark(host, document, !testCode)) return { ...empty, ...usage.summary(true) };
    await this.start();
    try {
      const programs = host.programs(document);
      const isOpen = this.project.hasOverlay?.(path) === true;
      const built = this.interpret(host, document, isOpen ? "editor" : "check");
      if (isOpen) this.keep({ built, document, documents, usage });
      const { plan, reached, launches, sqlFiles } = built;
      const gaps = gapsIn(document, programs, built);
      // Their positions move with any edit of the files that they are in.
      for (const each of [...gaps, ...launches.flatMap(({ settings }) => settings)]) usage.text(each.path);
      const { candidates: all, problems } = checkPlan(plan, document, (each) => host.programs(each));
      // A job can call into a test's helpers.
      const candidates = all
        .filter((each) => !this.project.environment(each.path).testCode || findRule(each.rule)?.inTests)
        .map((each) => inTemplate(each, document));
      for (const candidate of candidates) usage.positions(candidate);
      const lasting = remembering((key) => usage.lasting(key));
      const calls = [...reached].filter(([root]) => root !== FOREIGN_ROOT);
      const foreign = plan.all.filter(({ timing, kind }) => timing.root === FOREIGN_ROOT && kind !== "setting");
      const borrows = [...new Set(foreign.map(({ site }) => locationOf(site).document.path))];
      const touched = [
        ...borrows,
        ...[...candidates, ...gaps].map((each) => each.path),
        ...sqlFiles,

        ...calls.flatMap(([, keys]) => keys.map((key) => key.slice(0, key.lastIndexOf("#")))),
      ];
      return {
        path,
        candidates: candidates.map((each) =>
          each.root === undefined
            ? each
            : { ...each, root: lasting(each.root), within: each.within && lasting(each.within) },
        ),
        problems,
        usesSpark: plan.all.length > 0,
        borrows,
        touches: [...new Set(touched)].filter((each) => each !== path),
        syntaxErrors: programs.reduce((sum, program) => sum + program.errors.length, 0),
        gaps,
        sqlFiles,
        launches: testCode ? [] : launches,
        suppressions: suppressionsIn(document, programs),
        reached: calls.map(([root, keys]) => [lasting(root), keys.map(lasting)]),
        tables: testCode ? [] : [...bucketedTables(plan), ...layoutsIn(plan), ...namesAddedIn(document)],
        ...(testCode
          ? {}
          : tableEntries(
              plan,
              path,
              lasting,
              gaps.some((gap) => gap.kind === "syntax-error" && gap.path === path),
            )),
        ...usage.summary(true),
      };
    } catch (error) {
      return { ...empty, ...usage.summary(false), skipped: reasonToSkip(error) };
    }
  }

  /** Of the file as it is now. Undefined if importers have to take any change of it as a change of all. */
  definitions(path: string): Definitions | undefined {
    const document = this.started ? this.project.document(path) : undefined;
    try {
      return document && definitionsOf(document, () => this.programs.of(document).declarations);
    } catch {
      // The file's own analysis says why it cannot be read.
      return undefined;
    }
  }

  /** Undefined for a file that has no Spark operations, or that cannot be analysed. */
  async plan(path: string): Promise<Plan | undefined> {
    const document = this.project.document(path);
    if (!document || document.ignored) return undefined;
    const { host } = this.hostFor(document);
    if (!mayHoldSpark(host, document, true)) return undefined;
    await this.start();
    try {
      const { plan } = this.interpret(host, document, "check");
      return plan.all.length > 0 ? plan : undefined;
    } catch {
      // The file's own analysis says why.
      return undefined;
    }
  }

  /** Nothing is parsed for this. */
  mayHoldSpark(path: string): boolean {
    const document = this.project.document(path);
    return document !== undefined && mayHoldSpark(this.hostFor(document).host, document, true);
  }

  async outline(path: string): Promise<PlanOutline> {
    const seen = await this.inspect(path);
    return seen ? describePlan(seen.built, seen.document) : { steps: [], references: [] };
  }

  /** `callers` are the files that call its functions. */
  async frames(path: string, callers: readonly string[] = []): Promise<FrameColumns[]> {
    return framesIn(await this.inspectAll([path, ...callers]), path);
  }

  /** Files that cannot be read are left out. */
  async inspectAll(paths: readonly string[], toComplete?: TableViews): Promise<Inspection[]> {
    const plans: Inspection[] = [];
    for (const path of paths) {
      const plan = await this.inspect(path, toComplete);
      if (plan) plans.push(plan);
    }
    return plans;
  }

  /**
   * A file's plan for the editor. That of an open file's last analysis serves while all that it read is unchanged.
   * Half-typed code can name tables that no analysis has looked up, so `toComplete` it, all of them are given.
   */
  async inspect(path: string, toComplete?: TableViews): Promise<Inspection | undefined> {
    const kept = this.inspected.get(path) ?? this.kept.get(path);
    if (kept && !toComplete && [...kept.documents].every(([each, read]) => this.project.document(each) === read))
      return kept;
    const document = this.project.document(path);
    if (!document) return undefined;
    await this.start();
    const { host, usage, documents } = this.hostFor(document);
    const built = this.interpret(host, document, toComplete ? "completion" : "editor", toComplete);
    const inspection = { built, document, documents, usage };
    if (!toComplete && this.inspected.size < INSPECTED_PLANS) this.inspected.set(path, inspection);
    return inspection;
  }

  private keep(inspection: Inspection): void {
    this.kept.set(inspection.document.path, inspection);
    for (const path of [...this.kept.keys()].slice(0, -KEPT_PLANS)) this.kept.delete(path);
  }

  private interpret(host: Host, document: SourceDocument, purpose: Purpose, more: TableViews = new Map()): BuiltPlan {
    const [{ project }, { path }] = [this, document];
    const built = buildPlan(
      host,
      document,
      project.environment(path),
      purpose,
      project.launchSettings?.(path),
      new Map([...more, ...(project.tableViews?.(path) ?? [])]),
    );
    measure(built.plan, path, project.runs?.(path) ?? []);
    return built;
  }

  /** One analysis sees each file in one state, and notes every file that it asks about. */
  private hostFor(checked: SourceDocument): Pick<Inspection, "usage" | "documents"> & { host: Host } {
    const { project, programs } = this;
    const documents = new Map<string, SourceDocument | undefined>([[checked.path, checked]]);
    let index: ScalaIndex | undefined;
    this.scalaIndexes
      .get(project.root(checked.path))
      ?.update(checked.path, /\.scala$/i.test(checked.path) ? checked.text : "");
    const read = (path: string): SourceDocument | undefined => {
      if (!documents.has(path)) documents.set(path, project.document(path));
      return documents.get(path);
    };
    const usage = new Usage(checked.path, (path) => {
      const document = read(path);
      return document && definitionsOf(document, () => host.declarations(document));
    });
    // Programs may be dropped at any time, and the nodes of a file must stay the same.
    const lowered = new Map<SourceDocument, Lowered>();
    const programsOf = (document: SourceDocument, view: "programs" | "declarations"): readonly Program[] => {
      let known = lowered.get(document);
      if (!known) lowered.set(document, (known = programs.of(document)));
      try {
        return known[view];
      } catch (error) {
        // An imported file that is over the limits is reported when it is checked itself.
        if (document === checked || !(error instanceof LimitError)) throw error;
        return [];
      }
    };
    const host: Host = {
      programs: (document) => programsOf(document, "programs"),
      declarations: (document) => programsOf(document, "declarations"),
      sqlScript: (text) => programs.script(text),
      sqlExpression: (text) => programs.expression(text),
      root: (path) => project.root(path),
      fabricNotebooks: (path) => project.fabricNotebooks?.(path) ?? [],
      mentions(document, pattern) {
        if (document !== checked) usage.namesIn(document.path).add(patternName(pattern));
        return mentions(document, pattern);
      },
      document(path) {
        usage.text(path);
        return read(path);
      },
      module(path) {
        const document = read(path);
        if (!document || !isPlainModule(document)) usage.text(path);
        return document && { document, asked: usage.namesIn(path) };
      },
      isFile(path) {
        usage.existence(path);
        return project.isFile(path);
      },
      scalaFilesDeclaring: (packageName, name) => {
        if (!index && LIBRARY_PACKAGE.test(packageName)) return [];
        const files = (index ??= this.scalaIndex(checked.path)).declaring(packageName, name);
        return files.length > 0 && LIBRARY_PACKAGE.test(packageName) ? [] : files;
      },
    };
    return { host, usage, documents };
  }

  private scalaIndex(path: string): ScalaIndex {
    const root = this.project.root(path);
    const files = this.project.scalaFiles(root);
    let index = this.scalaIndexes.get(root);
    if (index?.files !== files) this.scalaIndexes.set(root, (index = new ScalaIndex(this.project, files)));
    return index;
  }
}
