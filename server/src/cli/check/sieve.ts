import { RANK } from "../../engine";
import type { Finding } from "../../engine/finding";
import type { SourceDocument } from "../../source/document";
import type { Accepted } from "../../workspace/accepted";
import { readBaseline } from "../../workspace/baseline";
import { absolute } from "../../workspace/paths";
import type { DiskProject } from "../../workspace/project";
import type { Hidden } from "../report";
import type { CheckOptions } from "./options";

/** Holds back the findings that the user did not ask to see: old ones, accepted ones, and those of a low level. */
export class Sieve {
  /** The findings of the commit that `--since` names. */
  earlier?: Accepted;
  private readonly baselines = new Map<string, Accepted>();

  /** Throws if a baseline of these files cannot be read. */
  constructor(
    private readonly options: CheckOptions,
    private readonly project: DiskProject,
    files: readonly string[],
  ) {
    for (const path of files.length > 0 ? files : [absolute("-")]) this.baselineOf(path);
  }

  /** To be called with the findings of all checked files, before any are sifted. */
  follow(findings: ReadonlyMap<string, readonly Finding[]>): void {
    const { project } = this;
    const documentOf = (path: string): SourceDocument | undefined => (project.trim(), project.document(path));
    for (const accepted of [this.earlier ?? [], ...this.baselines.values()].flat())
      accepted.follow(findings, documentOf, (path) => !project.isFile(path));
  }

  sift(
    path: string,
    all: readonly Finding[],
    documentOf: () => SourceDocument | undefined,
  ): { shown: Finding[] } & Hidden {
    const { minLevel, newBaseline } = this.options;
    // Each is asked about all findings, or its entries would go to further copies of the old code.
    const fresh = this.earlier?.newAmong(path, all, documentOf()) ?? all;
    const unaccepted = new Set(this.baselineOf(path)?.newAmong(path, all, documentOf()) ?? all);
    const open = fresh.filter((finding) => unaccepted.has(finding));
    const shown = open.filter(({ severity }) => newBaseline !== undefined || RANK[severity] >= RANK[minLevel]);
    return {
      shown,
      old: all.length - fresh.length,
      accepted: fresh.length - open.length,
      minor: open.length - shown.length,
    };
  }

  private baselineOf(path: string): Accepted | undefined {
    const { baseline, withoutBaseline } = this.options;
    if (withoutBaseline) return undefined;
    const file =
      baseline === undefined ? this.project.configurations.for(path).configuration.baseline : absolute(baseline);
    if (file === undefined) return undefined;
    if (!this.baselines.has(file)) this.baselines.set(file, readBaseline(file));
    return this.baselines.get(file);
  }
}
