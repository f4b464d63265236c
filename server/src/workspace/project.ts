import { scalaDeclarations } from "../engine";
import type { Project } from "../engine/project";
import { type TableViews } from "../engine/index";
import type { KeptRun } from "../runs/summary";
import type { LaunchSetting, SourceDocument } from "../source/document";
import { type FileKind, isDataKind, kindOf } from "../source/kind";
import { readDocument, type ReadOptions } from "../source/read";
import { remembering } from "../source/strings";
import type { Environment } from "../spark/data/environment";
import { Builds, type Target } from "./builds";
import { Bundles } from "./bundles";
import { Configurations, type CopyOfCommit } from "./config/lookup";
import { DbtProjects } from "./dbt";
import { discover } from "./discover";
import { reasonOf } from "./errors";
import { checkSize, readSource, readUnlessData, statOf } from "./files";
import { Listings } from "./listings";
import { below, parentOf } from "./paths";
import { Roots, type Scope } from "./roots";
import { KeptRuns } from "./runs/kept";
import { digest } from "./store";

/** Plain data, so that a worker can build the same project. */
export interface ProjectOptions extends Scope {
  readonly configurationFile?: string;
  readonly launched?: Launched;
  /** By the path of each file that has any. */
  readonly tables?: ReadonlyMap<string, TableViews>;
  readonly copy?: CopyOfCommit;
  /** In place of the configuration's. */
  readonly upgradeTo?: readonly string[];
}

/** The files that others start, each with its settings. */
type Launched = ReadonlyMap<string, readonly LaunchSetting[]>;

/** A file's content as an editor or a pending fix has it. A notebook in an editor comes as a ready document. */
export type Overlay = { readonly text: string; readonly kind?: FileKind } | { readonly document: SourceDocument };

interface Loaded {
  readonly document?: SourceDocument;
  readonly failure?: string;
  digest?: string;
}

/** In milliseconds: the coarsest that file systems keep times in. */
const TIME_GRAIN = 2000;
const FABRIC_NOTEBOOK = /\.Notebook\/notebook-content\.\w+$/;
const contextDigest = remembering(digest);

/** How much source text stays in memory. */
const KEPT_CHARACTERS = 4_000_000;

/** The engine's view of the disk, with overlays on top. Configuration is read once; make a new one when it changes. */
export class DiskProject implements Project {
  readonly configurations: Configurations;
  readonly keptRuns = new KeptRuns();
  private readonly roots: Roots;
  private readonly builds = new Builds();
  private readonly bundles = new Bundles();
  private readonly dbt = new DbtProjects();
  private readonly listings = new Listings();
  private readonly overlays = new Map<string, Overlay>();
  /** The least recently used comes first. */
  private readonly loaded = new Map<string, Loaded>();
  private characters = 0;
  private readonly opened = Date.now();
  private readonly signatures = new Map<string, string>();
  private readonly environments = new Map<string, Environment>();
  private readonly fabricByRoot = remembering((root) =>
    [...discover(root, () => false)].flatMap((entry) => entry?.path ?? []).filter((path) => FABRIC_NOTEBOOK.test(path)),
  );
  private readonly scalaByRoot = new Map<string, readonly string[]>();

  constructor(public options: ProjectOptions) {
    this.configurations = new Configurations(options.configurationFile, options.cwd, options.copy);
    this.roots = new Roots(options);
  }

  document(path: string): SourceDocument | undefined {
    return this.load(path).document;
  }

  /** Why `document` gives nothing. */
  failure(path: string): string | undefined {
    return this.load(path).failure;
  }

  isFile(path: string): boolean {
    return this.overlays.has(path) || this.listings.statsOf(path) !== undefined;
  }

  hasOverlay(path: string): boolean {
    return this.overlays.has(path);
  }

  root(path: string): string {
    return this.roots.of(path);
  }

  scalaFiles(root: string): readonly string[] {
    let files = this.scalaByRoot.get(root);
    if (!files) {
      // A folder that the user named counts even if the repository ignores it.
      const starts = [root, ...this.options.folders.filter((folder) => below(root, folder))];
      const found = starts.flatMap((start) => [...discover(start, () => false)].flatMap((entry) => entry?.path ?? []));
      files = [...new Set(found)].filter((path) => kindOf(path) === "scala");
      this.scalaByRoot.set(root, files);
    }
    return files;
  }

  fabricNotebooks(path: string): readonly string[] {
    return FABRIC_NOTEBOOK.test(path) ? this.fabricByRoot(this.root(path)) : [];
  }

  /** The version and the platform that a file is judged for, and the files that give them. */
  standing(path: string): Target {
    const targets = [...this.configurations.for(path).layers, this.builds.targetFor(parentOf(path), this.root(path))];
    const { sparkVersion, versionFile } = targets.find((target) => target.sparkVersion) ?? {};
    const { platform, platformFile } = targets.find((target) => target.platform) ?? {};
    return { sparkVersion, versionFile, platform, platformFile };
  }

  environment(path: string): Environment {
    let environment = this.environments.get(path);
    if (!environment) {
      const { configuration, layers } = this.configurations.for(path);
      const { sparkVersion, platform } = this.standing(path);
      environment = {
        sparkVersion,
        oldestSpark: this.builds.targetFor(parentOf(path), this.root(path)).oldestSpark,
        platform,
        upgradeTo: this.options.upgradeTo ?? layers.find((layer) => layer.upgradeTo)?.upgradeTo,
        testCode: this.roots.isTestCode(path),
        variables: new Map([...this.bundles.variablesFor(parentOf(path), this.root(path)), ...configuration.variables]),
        // `ref` names a model without its schema.
        table: (name) => configuration.table(name, typeof this.readOptions(path).dbt === "object"),
      };
      this.environments.set(path, environment);
    }
    return environment;
  }

  runs(path: string): readonly KeptRun[] {
    return this.keptRuns.in(parentOf(path)).runs;
  }

  launchSettings(path: string): readonly LaunchSetting[] | undefined {
    return this.options.launched?.get(path);
  }

  tableViews(path: string): TableViews | undefined {
    return this.options.tables?.get(path);
  }

  /** Changes whenever what a file is told of its tables does, but for where they are written. */
  tablesDigest(path: string): string | undefined {
    const views = [...(this.tableViews(path) ?? [])];
    return views.length > 0
      ? digest(JSON.stringify(views.map(([key, view]) => [key, { ...view, link: undefined }])))
      : undefined;
  }

  setTableViews(tables: ReadonlyMap<string, TableViews>): void {
    this.options = { ...this.options, tables };
  }

  private isStarted(path: string): boolean {
    const settings = this.launchSettings(path);
    return settings !== undefined && settings.at(-1)?.forAnyJob !== true;
  }

  /** Tells the project which files are started by others. Gives those that now have to be analysed again. */
  setLaunched(launched: Launched): string[] {
    const changed = [...new Set([...launched.keys(), ...(this.options.launched?.keys() ?? [])])].filter(
      (path) => JSON.stringify(launched.get(path)) !== JSON.stringify(this.launchSettings(path)),
    );
    this.options = { ...this.options, launched };
    for (const path of changed) {
      this.signatures.delete(path);
      this.release(path);
    }
    return changed;
  }

  /** All that the engine can learn about a path, apart from the file's content. */
  context(path: string): string {
    const { sparkVersion, oldestSpark, platform, upgradeTo, testCode, variables = [] } = this.environment(path);
    const facts = [
      this.root(path),
      sparkVersion,
      oldestSpark,
      platform,
      upgradeTo,
      testCode,
      [...variables],
      this.readOptions(path),
      this.launchSettings(path),
      this.fabricNotebooks(path).join(),
      this.keptRuns.in(parentOf(path)).key,
    ];
    return JSON.stringify(facts) + this.configurations.for(path).configuration.factsKey;
  }

  /** Changes whenever anything that the engine can learn about this path does. */
  stamp(path: string): string {
    // A user may name a file in another letter case, where the file system allows that.
    if (!this.isFile(path) && !statOf(path)?.isFile()) return "missing";
    const loaded = this.load(path);
    if (loaded.digest !== undefined) return loaded.digest;
    const { document, failure } = loaded;
    const layout = document?.units.map((unit) => [unit.language, unit.start, unit.end]);
    const cells = document && "cells" in document ? document.cells : undefined;
    const form = JSON.stringify([failure, layout, cells, document?.databricks]);
    return (loaded.digest = digest(form + this.context(path) + (document?.text ?? "")));
  }

  /**
   * Changes whenever `stamp` does, and is found without reading the file. Undefined for a file that was written so
   * lately that a second write could get the same times, or that may differ from what we have read of it.
   */
  signature(path: string): string | undefined {
    const stats = this.overlays.has(path) ? undefined : this.listings.statsOf(path);
    if (!stats || Math.max(stats.mtimeMs, stats.ctimeMs) > this.opened - TIME_GRAIN) return undefined;
    if (this.loaded.get(path)?.failure !== undefined) return undefined;
    let signature = this.signatures.get(path);
    if (signature === undefined) {
      const context = this.context(path);
      const times = [stats.size, stats.mtimeMs, stats.ctimeMs, stats.ino].join(" ");
      this.signatures.set(path, (signature = `${times} ${contextDigest(context)}`));
    }
    return signature;
  }

  /** Changes when the Scala files below a root, or the names that they declare, do. */
  scalaStamp(root: string): string {
    const declared = this.scalaFiles(root).map((path) => [path, scalaDeclarations(this.document(path)?.text ?? "")]);
    return digest(JSON.stringify(declared));
  }

  /** Without an overlay, the disk counts again, and is read anew. */
  setOverlay(path: string, overlay: Overlay | undefined): void {
    // Typing changes nothing on disk.
    if (!overlay || !this.overlays.has(path)) this.listings.forget();
    if (overlay) this.overlays.set(path, overlay);
    else this.overlays.delete(path);
    this.signatures.delete(path);
    this.release(path);
  }

  private release(path: string): void {
    this.characters -= this.loaded.get(path)?.document?.text.length ?? 0;
    this.loaded.delete(path);
  }

  /** Call when Scala files have come or gone. */
  forgetScalaFiles(): void {
    this.scalaByRoot.clear();
  }

  /** Lets go of documents that have not been used lately. Call between analyses, never during one. */
  trim(): void {
    for (const path of this.loaded.keys()) {
      if (this.characters <= KEPT_CHARACTERS) return;
      if (!this.overlays.has(path)) this.release(path);
    }
  }

  private load(path: string): Loaded {
    let loaded = this.loaded.get(path);
    if (loaded) this.loaded.delete(path);
    else {
      try {
        loaded = { document: this.read(path) };
      } catch (error) {
        loaded = { failure: reasonOf(error) };
      }
      this.characters += loaded.document?.text.length ?? 0;
    }
    this.loaded.set(path, loaded);
    return loaded;
  }

  private read(path: string): SourceDocument {
    const overlay = this.overlays.get(path);
    if (overlay && "document" in overlay) return overlay.document;
    if (overlay) checkSize(path, overlay.text.length);
    const text = overlay?.text ?? (isDataKind(kindOf(path)) ? readUnlessData(path) : readSource(path).text);
    return readDocument(path, text, { ...this.readOptions(path), kind: overlay?.kind });
  }

  private readOptions(path: string): ReadOptions {
    const { configuration, relativePath } = this.configurations.for(path);
    const kind = kindOf(path);
    return {
      sparkSql: configuration.isSparkSql(relativePath) || this.isStarted(path),
      dbt: kind === "sql" || kind === "python" ? this.dbt.roleOf(path, this.root(path)) : undefined,
    };
  }
}
