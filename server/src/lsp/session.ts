import { once } from "node:events";
import { pathToFileURL } from "node:url";
import type { ClientCapabilities, Connection, FileEvent } from "vscode-languageserver";
import {
  type ApplyWorkspaceEditResult,
  type WorkspaceEdit,
  FileChangeType,
  MessageType,
  ShowMessageNotification,
} from "vscode-languageserver";
import { countChecked, gapsOf } from "../engine";
import type { Finding } from "../engine/finding";
import type { SourceDocument } from "../source/document";
import { valueAt } from "../source/json";
import { isDataKind, kindOf } from "../source/kind";
import { isBuildFile } from "../workspace/builds";
import { analysesOf, type Outcome } from "../workspace/checker";
import type { ConfigurationError } from "../workspace/config/configuration";
import { isConfigurationFile } from "../workspace/config/lookup";
import { isDbtFile } from "../workspace/dbt";
import { isDiscoverable } from "../workspace/discover";
import { reasonOf } from "../workspace/errors";
import { statOf } from "../workspace/files";
import { type Installation, rulePageOf } from "../workspace/installation";
import { isRunsPath } from "../workspace/runs/kept";
import { Analyses } from "./analyses";
import { Buffers, type OpenFile, pathOf } from "./buffers";
import { Publisher } from "./diagnostics";
import { FoldersAbove } from "./folders-above";
import { type Preferences, readPreferences } from "./preferences";
import { EXPLAIN, type Status, type WorkspaceSummary } from "./protocol";
import { scanWorkspace } from "./scan";

/** An open file with its up-to-date findings. */
export interface Checked {
  readonly file: OpenFile;
  readonly document: SourceDocument;
  readonly findings: readonly Finding[];
}

interface Scan {
  readonly controller: AbortController;
  readonly outdated: Set<string>;
  readonly finished: Promise<void>;
}

/** More changes at once, as after switching branches, are left to a scan in the background. */
const MOST_CHANGES_IN_PLACE = 50;

/** Decides what is analysed when, as files, folders and settings change. */
export class Session {
  readonly buffers = new Buffers();
  readonly analyses: Analyses;
  preferences: Preferences = readPreferences(undefined);
  client: ClientCapabilities = {};
  /** The file of the run that the user has put on the lines. */
  shownRun?: string;
  onStatus?: (status: Status) => void;
  /** For a diagnostic's own link, from which VS Code runs no command. */
  readonly pageOf = (rule: string): string => pathToFileURL(rulePageOf(this.installation, rule)).href;
  readonly linkTo = (rule: string): string =>
    valueAt(this.client.experimental, "sparkvetExplain")
      ? `command:${EXPLAIN}?${encodeURIComponent(JSON.stringify([rule]))}`
      : this.pageOf(rule);
  private readonly above = new FoldersAbove(() => this.startOver());
  private readonly publisher: Publisher;
  folders: readonly string[] = [];
  private workspaceChecked = false;
  private timer?: NodeJS.Timeout;
  private round = 0;
  private scan?: Scan;
  private scanErrors: readonly ConfigurationError[] = [];
  private readonly progressListeners = new Set<(done: number, total: number) => void>();

  constructor(
    readonly connection: Connection,
    readonly installation: Installation,
  ) {
    this.analyses = new Analyses(installation, this.buffers, (outcome) => this.log(outcome));
    this.publisher = new Publisher(connection, this.pageOf, this.buffers, this.analyses);
    this.buffers.listen(connection, (path) => {
      const isEdit = this.analyses.outcomes.has(path);
      this.touch(path);
      if (!this.buffers.at(path) && !this.isInWorkspace(path)) this.analyses.drop(path);
      this.schedule(isEdit ? this.preferences.debounce : 0);
    });
  }

  /** Starts over, as after a change of configuration or of the workspace folders. */
  reload(folders = this.folders): void {
    this.folders = folders;
    this.scanErrors = [];
    this.analyses.reset(folders, this.preferences.baseline);
    this.above.watch(folders);
    this.startScan();
    this.schedule(0);
  }

  setPreferences(preferences: Preferences): void {
    const toggled =
      preferences.enable !== this.preferences.enable || preferences.baseline !== this.preferences.baseline;
    this.preferences = preferences;
    if (toggled) this.reload();
    else this.schedule(0);
  }

  /** Sizes or runs have changed, which the hints show too. */
  startOver(): void {
    this.reload();
    this.refreshHints();
  }

  runShown(): void {
    this.refreshHints();
    this.schedule(0);
  }

  refreshHints(): void {
    if (!this.client.workspace?.inlayHint?.refreshSupport) return;
    this.connection.languages.inlayHint
      .refresh()
      .catch((error: unknown) => this.connection.console.warn(`The editor refused a request: ${reasonOf(error)}`));
  }

  filesChanged(events: readonly FileEvent[]): void {
    let startOver = false;
    let changes = 0;
    for (const { uri, type } of events) {
      const path = pathOf(uri);
      if (/\/(\.git|node_modules|__pycache__)\//.test(path)) continue;
      const isExtended = this.analyses.checker.project.configurations.files.has(path);
      if (type === FileChangeType.Deleted) for (const gone of this.buffers.forgetNotebooksIn(path)) this.touch(gone);
      if (isRunsPath(path) || isExtended || this.analyses.baselines.includes(path)) startOver = true;
      else if (isConfigurationFile(path) || isBuildFile(path) || isDbtFile(path) || path.endsWith("/.gitignore")) {
        startOver ||= isConfigurationFile(path) || this.isInWorkspace(path);
      } else if (kindOf(path)) {
        // A run looks for its main file under another name while that is gone.
        startOver ||= type !== FileChangeType.Changed && this.analyses.checker.project.keptRuns.isJob(path);
        // Some watchers report only the new name of a file whose letter case has changed.
        if (type === FileChangeType.Created) for (const old of this.analyses.spellingsOf(path)) this.touch(old);
        // While a file is open, its buffer counts and not the disk.
        if (this.buffers.at(path)) {
          startOver ||= type !== FileChangeType.Changed && kindOf(path) === "scala";
          continue;
        }
        this.touch(path);
        if (type === FileChangeType.Deleted || !this.isInWorkspace(path)) continue;
        this.analyses.add(path);
        // Jobs and builds write JSON by the thousand, and each costs no more than a look.
        startOver ||= !isDataKind(kindOf(path)) && ++changes > MOST_CHANGES_IN_PLACE;
      } else if (type === FileChangeType.Deleted) {
        // Editors report a deleted or renamed folder, and not the files in it.
        for (const inner of this.analyses.within(path)) this.touch(inner);
      } else if (type === FileChangeType.Created && statOf(path)?.isDirectory()) {
        startOver ||= this.isInWorkspace(path, true);
      }
    }
    if (startOver) this.startOver();
    else this.schedule(this.preferences.debounce);
  }

  /** Reads the whole workspace anew, and from then on shows the findings of unopened files too. */
  async checkWorkspace(
    signal: AbortSignal,
    onProgress: (done: number, total: number) => void,
  ): Promise<WorkspaceSummary> {
    // Cancelling ends only the wait: the findings of open files need the scan too.
    const cancelled = once(signal, "abort");
    this.progressListeners.add(onProgress);
    this.reload();
    // A change of configuration can replace the scan with a newer one.
    while (this.scan && !signal.aborted) await Promise.race([this.scan.finished, cancelled]);
    this.progressListeners.delete(onProgress);
    this.workspaceChecked ||= !signal.aborted;
    await this.analyses.catchUp(
      () => !signal.aborted,
      () => this.publish(),
    );
    const outcomes = [...this.analyses.outcomes.values()];
    const skipped = outcomes.filter((outcome) => outcome.failure ?? outcome.analysis?.skipped).length;
    const paths = [...this.analyses.outcomes.keys()];
    this.analyses.findings.prepare(paths);
    const findings = paths.flatMap((path) => this.analyses.findings.of(path) ?? []).length;
    const analyses = analysesOf(outcomes);
    const unchecked = gapsOf(analyses).length || undefined;
    return { files: countChecked(analyses), findings, skipped, unchecked, cancelled: signal.aborted };
  }

  /** Answers a request about an open file. Undefined if the file changed meanwhile: a stale answer is never given. */
  async withChecked<Result>(
    uri: string,
    answer: (checked: Checked) => Result | Promise<Result>,
  ): Promise<Result | undefined> {
    const file = this.buffers.owning(uri);
    if (!file || !this.preferences.enable) return undefined;
    const { analyses } = this;
    const isCurrent = (): boolean => this.buffers.at(file.path) === file;
    const result = await analyses.withFresh(file.path, () => {
      const document = analyses.checker.project.document(file.path);
      const analysis = analyses.outcomes.get(file.path)?.analysis;
      if (!document || !isCurrent() || !analysis || analysis.skipped !== undefined) return undefined;
      return answer({ file, document, findings: analyses.findings.of(file.path) ?? [] });
    });
    return isCurrent() ? result : undefined;
  }

  async applyEdit(edit: WorkspaceEdit): Promise<ApplyWorkspaceEditResult> {
    if (this.client.workspace?.applyEdit) return this.connection.workspace.applyEdit(edit);
    return { applied: false, failureReason: "It takes no edits from a server." };
  }

  /** Resolves once the workspace has been read. */
  async scanned(): Promise<void> {
    while (this.scan) await this.scan.finished;
  }

  /** Says something in the editor's own way, since many do not show the error of a command. */
  tell(type: MessageType, message: string): void {
    // A notification makes a link of `[text](address)`, and a table's name can have that form.
    void this.connection.sendNotification(ShowMessageNotification.type, {
      type,
      message: message.replaceAll("](", "] ("),
    });
  }

  stop(): void {
    this.round++;
    this.above.watch([]);
    clearTimeout(this.timer);
    this.scan?.controller.abort();
  }

  private touch(path: string): void {
    this.analyses.touch(path);
    this.scan?.outdated.add(path);
  }

  private isInWorkspace(path: string, isFolder = false): boolean {
    return this.folders.some((folder) => isDiscoverable(folder, path, isFolder));
  }

  /** A later call ends the work of an earlier one after its current file. */
  private schedule(delay: number): void {
    const round = ++this.round;
    clearTimeout(this.timer);
    const work = (): void => {
      if (!this.preferences.enable) return this.publish();
      this.analyses
        .catchUp(
          () => this.round === round,
          () => this.publish(),
        )
        .catch((error: unknown) => this.connection.console.error(`Internal error: ${reasonOf(error)}`));
    };
    if (delay > 0) this.timer = setTimeout(work, delay);
    else setImmediate(work);
  }

  private startScan(): void {
    this.scan?.controller.abort();
    this.scan = undefined;
    if (!this.preferences.enable) return;
    const controller = new AbortController();
    const outdated = new Set<string>();
    const finished = scanWorkspace(this.installation, this.folders, controller.signal, (done, total) => {
      for (const listener of this.progressListeners) listener(done, total);
    })
      .then(({ outcomes, errors }) => {
        if (controller.signal.aborted) return;
        this.analyses.adopt(outcomes, outdated);
        this.scanErrors = errors;
        this.connection.console.info(`Read ${outcomes.length} files.`);
      })
      .catch((error: unknown) => this.connection.console.error(`Could not read the workspace: ${reasonOf(error)}`))
      .finally(() => {
        if (this.scan?.controller !== controller) return;
        this.scan = undefined;
        this.schedule(0);
      });
    this.scan = { controller, outdated, finished };
  }

  private publish(): void {
    const { enable, reportUnopenedFiles } = this.preferences;
    const unopened = reportUnopenedFiles || this.workspaceChecked ? this.analyses.outcomes.keys() : [];
    const errors = enable ? [...this.analyses.checker.project.configurations.errors, ...this.scanErrors] : [];
    this.publisher.publish(enable ? [...this.buffers.paths(), ...unopened] : [], errors);
    for (const { path, reason } of this.analyses.checker.project.keptRuns.problems.splice(0))
      this.connection.console.warn(`Skipped ${path}: ${reason}`);
    for (const { path, line, problem } of this.analyses.checker.project.configurations.notes.splice(0))
      this.tell(MessageType.Warning, `${path}:${line}: ${problem}`);
    this.onStatus?.({
      indexing: this.scan !== undefined,
      problem: errors[0]?.message,
      unchecked: enable ? this.unchecked() : [],
    });
  }

  private unchecked(): Status["unchecked"] {
    const { outcomes, findings } = this.analyses;
    return this.buffers.paths().flatMap((path) => {
      const outcome = outcomes.get(path);
      const speakers = [path, ...findings.callersOf(path)].flatMap((each) => outcomes.get(each)?.analysis ?? []);
      const gaps = gapsOf(speakers).filter((gap) => gap.path === path);
      const reasons = [
        outcome?.failure ?? outcome?.analysis?.skipped ?? [],
        gaps.map(({ range, reason }) =>
          range ? `${range.cell === undefined ? "Line" : `Cell ${range.cell}, line`} ${range.line}: ${reason}` : reason,
        ),
      ].flat();
      return reasons.length > 0 ? { uri: this.buffers.at(path)?.uri ?? "", reasons } : [];
    });
  }

  private log({ path, failure, analysis }: Outcome): void {
    const reason = failure ?? analysis?.skipped;
    if (reason !== undefined) this.connection.console.warn(`Skipped ${path}: ${reason}`);
    for (const gap of analysis && !this.buffers.at(path) ? (analysis.gaps ?? []) : [])
      this.connection.console.info(`Not checked: ${gap.path}:${gap.range?.line ?? 1}: ${gap.reason}`);
    for (const problem of analysis?.problems ?? [])
      this.connection.console.error(`Internal error in ${path}: ${problem}`);
  }
}
