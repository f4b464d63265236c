import type { Gap } from "../engine";
import type { Finding } from "../engine/finding";
import type { SourceDocument } from "../source/document";
import type { ChangedTable } from "../workspace/since/tables";

export interface Skipped {
  readonly path: string;
  readonly reason: string;
  /** It was left out on purpose, or is nothing that Spark runs, so no fault can hide in it. */
  readonly harmless?: boolean;
}

/** How many findings are not shown, by cause. */
export interface Hidden {
  /** They were there at the commit of `--since`. */
  readonly old: number;
  /** They are in the baseline. */
  readonly accepted: number;
  /** They are below `--min-level`. */
  readonly minor: number;
}

/** What `check` found, for a format to print. */
export interface Report {
  readonly version: string;
  /** Paths are shown relative to it. */
  readonly cwd: string;
  readonly files: number;
  /** Sorted by path, then by place. */
  readonly findings: readonly Finding[];
  readonly skipped: readonly Skipped[];
  /** What was not checked in the files that were not skipped. */
  readonly gaps: readonly Gap[];
  readonly fixed: number;
  readonly hidden: Hidden;
  /** The revision that `--since` named. */
  readonly since?: string;
  readonly tables?: readonly ChangedTable[];
  document(path: string): SourceDocument | undefined;
}
