import type { Gap } from "../engine";
import type { Finding } from "../engine/finding";
import type { SourceDocument } from "../source/document";
import type { Target } from "../workspace/builds";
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

/** The move that `upgradeTo` names. */
export interface Upgrade {
  readonly targets: readonly string[];
  /** All that stand, the hidden ones too. */
  readonly findings: readonly Finding[];
  /** Each file with Spark code, with itself and the files whose code it runs. */
  readonly jobs: readonly { readonly path: string; readonly files: readonly string[] }[];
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
  /** What each file with Spark code was judged for. */
  readonly standings: readonly Target[];
  readonly upgrade?: Upgrade;
  /** The revision that `--since` named. */
  readonly since?: string;
  readonly tables?: readonly ChangedTable[];
  document(path: string): SourceDocument | undefined;
}
