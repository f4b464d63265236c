import type { Finding } from "../engine/finding";
import type { SourceDocument } from "../source/document";
import type { Accepted } from "../workspace/accepted";
import { readBaseline } from "../workspace/baseline";
import type { Configurations } from "../workspace/config/lookup";
import { reasonOf } from "../workspace/errors";
import { statOf } from "../workspace/files";
import { absolute, below, displayPath } from "../workspace/paths";
import type { DiskProject } from "../workspace/project";

/** The baseline of each workspace folder: its configuration's, or else `fallback`. Without a `fallback`, no finding is hidden. */
export class Baselines {
  /** What a user should know while findings may be hidden. */
  readonly note?: string;
  private readonly files: { folder: string; path: string; baseline?: Accepted }[];

  constructor(folders: readonly string[], fallback?: string, configurations?: Configurations) {
    const pathIn = (folder: string): string =>
      configurations?.inFolder(folder).baseline ?? absolute(fallback ?? "", folder);
    this.files = fallback === undefined ? [] : folders.map((folder) => ({ folder, path: pathIn(folder) }));
    if (fallback === undefined) return;
    const [first] = this.files;
    const name = first ? displayPath(first.path, first.folder) : fallback;
    const present = this.files.filter(({ path }) => statOf(path));
    this.note =
      present.length > 0
        ? `Only what is new since ${name}.`
        : `All findings show, since there is no ${name}. "sparkvet check --write-baseline ${name}" makes it.`;
    for (const file of present) {
      try {
        file.baseline = readBaseline(file.path);
      } catch (error) {
        this.note = `Old findings show too: ${reasonOf(error)}`;
      }
    }
  }

  includes(path: string): boolean {
    return this.files.some((file) => file.path === path);
  }

  newAmong(path: string, findings: readonly Finding[], project: DiskProject): readonly Finding[] {
    const document = (): SourceDocument | undefined => project.document(path);
    const { baseline } = this.files.find((file) => file.baseline && below(file.folder, path) !== undefined) ?? {};
    if (!baseline || findings.length === 0) return findings;
    const fresh = baseline.newAmong(path, findings, document());
    if (fresh.length === 0) return fresh;
    // Files are judged one at a time here, so entries follow only from files that are gone.
    baseline.follow(new Map([[path, findings]]), document, (other) => !project.isFile(other));
    return baseline.newAmong(path, findings, document());
  }
}
