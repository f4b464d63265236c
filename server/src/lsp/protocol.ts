// What the server adds to the Language Server Protocol. The VS Code client imports this file too.
import type { Location, Position, Range } from "vscode-languageserver";
import type { Severity } from "../engine/finding";
import type { PlanStep } from "../workspace/plan-view/findings";
import type { Card } from "../workspace/plan-view/cards";
import type { Part } from "../workspace/plan-view/parts";

export const FIX_ALL = "source.fixAll.sparkvet";
export const FIX_NOTEBOOK = `notebook.${FIX_ALL}`;

/** The client's command that shows a rule's page. Links go to it for clients that set `experimental.sparkvetExplain`. */
export const EXPLAIN = "sparkvet.explain";

/** A place that a client can open. In a closed notebook, `range` counts within the cell, and `cell` from 0. */
export interface Place extends Location {
  readonly cell?: number;
}

/** The `data` of a diagnostic in a closed notebook, whose cells have no address. */
export interface InCell {
  readonly cell: number;
  readonly range: Range;
}

/** A `workspace/executeCommand` that reports progress, can be cancelled, and gives a `WorkspaceSummary`. */
export const CHECK_WORKSPACE = "sparkvet.server.checkWorkspace";

/** What a client without code action literals gets in their place. Its argument is the `WorkspaceEdit` to ask for. */
export const APPLY_EDIT = "sparkvet.server.applyEdit";

/** A `workspace/executeCommand` with a `Source` and its `size`. Without a size, the server asks for one. */
export const GIVE_SIZE = "sparkvet.server.giveSize";

/** A table or path whose size nobody has given. */
export interface Source {
  readonly name: string;
  /** A file that reads it. The size goes to that file's configuration. */
  readonly path: string;
  /** Where the name is known only at run time: the statements that get a size comment, while their text has `stamp`. */
  readonly reads?: readonly {
    readonly path: string;
    readonly offset: number;
    readonly stamp: string;
    readonly table?: string;
  }[];
}

export const SIZE_ANSWERS: readonly { readonly title: string; readonly size?: string }[] = [
  { title: "This table is small", size: "10MB" },
  { title: "This table is large", size: "100GB" },
  { title: "Enter its size…" },
];

/** What both `tables` and a size comment take. */
export const SIZE_FORM = /^\d+(\.\d+)? ?([kmgtp]i?)?b$/i;

/** A `workspace/executeCommand` with `{ name, path }`. It takes a table's size out of the configuration of that file. */
export const FORGET_SIZE = "sparkvet.server.forgetSize";

/** A `workspace/executeCommand` with `{ name, path, text }`: DDL, or what `printSchema` or `DESCRIBE` printed. */
export const DESCRIBE_COLUMNS = "sparkvet.server.describeColumns";

/** A `workspace/executeCommand` with `{ rule, path }`. It turns the rule off in the configuration of that file. */
export const TURN_OFF = "sparkvet.server.turnOff";

export interface WorkspaceSummary {
  readonly files: number;
  readonly findings: number;
  readonly skipped: number;
  /** How many places, and SQL files without a mark, were not checked. Absent if none. */
  readonly unchecked?: number;
  readonly cancelled: boolean;
}

/** A `workspace/executeCommand` with an `ImportRequest`. It reports progress, can be cancelled, and gives `ImportedRun`s. */
export const IMPORT_RUN = "sparkvet.server.importRun";

export interface ImportRequest {
  /** Paths or `file:` addresses. */
  readonly logs: readonly string[];
  /** Where to look for the project; the first workspace folder if absent. */
  readonly folder?: string;
  readonly fullData?: boolean;
  /** Keeps a run that matches no code, too. */
  readonly keep?: boolean;
}

/** A `workspace/executeCommand` with `{ file }`, as the overview gives it for a run. */
export const REMOVE_RUN = "sparkvet.server.removeRun";

/** A `workspace/executeCommand` with the `{ before, after }` files of two runs. It gives their comparison, as text. */
export const COMPARE_RUNS = "sparkvet.server.compareRuns";

/** A `workspace/executeCommand` with `{ file }`. That run's numbers then stand on the lines; with no file, the newest's. */
export const SHOW_RUN = "sparkvet.server.showRun";

export interface ImportedRun {
  readonly name: string;
  readonly kept: boolean;
  /** Whether it is new, replaces an earlier import or leaves that as it is, as a sentence. */
  readonly outcome: string;
  readonly trial: boolean;
  readonly gaps: readonly string[];
  /** The share of its task time that is on lines, from 0 to 1. */
  readonly placed: number;
  readonly findings: number;
  /** What it failed with. */
  readonly failure?: string;
  /** The failure, or else the costliest fault, in a few words. */
  readonly cause?: string;
  /** The line of that cause, or else the costliest. */
  readonly costliest?: Place;
}

/** A request with `{ uri }`, of a file or a notebook cell. Gives a `Plan`, or null for a file that is not open. */
export const PLAN_REQUEST = "sparkvet/plan";

export interface Plan {
  readonly name: string;
  readonly steps: readonly (PlanStep & { readonly location: Location })[];
}

/** A request with a `PlanViewRequest`. Gives a `PlanView`, or null for a file that cannot be read. */
export const PLAN_VIEW_REQUEST = "sparkvet/planView";

export interface PlanViewRequest {
  readonly uri: string;
  /** The key of a part. Without it, or if it is gone, the part at `position` is shown. */
  readonly part?: string;
  readonly position?: Position;
  /** The keys of the folds to open. */
  readonly opened?: readonly string[] | "all";
}

export interface PlanView {
  readonly name: string;
  readonly parts: readonly { readonly key: string; readonly kind: Part["kind"]; readonly title: string }[];
  readonly part: string;
  /** Its numbers of steps and shuffles or, with no cards, the reason for that. */
  readonly summary: string;
  /** The key of the card at the request's `position`. */
  readonly atCursor?: string;
  /** In all open files. While there are more than before, code is being typed. */
  readonly syntaxErrors: number;
  /** The keys of the folds that are open. */
  readonly opened: readonly string[];
  /** `where` gives the line, and the file if it is another. */
  readonly cards: readonly (Card & { readonly place: Place; readonly where: string })[];
}

/** A request without parameters. Gives an `Overview`. */
export const OVERVIEW_REQUEST = "sparkvet/overview";

/** All that is known of the workspace. */
export interface Overview {
  /** The worst first. */
  readonly findings: readonly {
    readonly rule: string;
    readonly severity: Severity;
    readonly message: string;
    /** The path within the project, and the line in words. */
    readonly file: string;
    readonly line: string;
    readonly path: string;
    readonly place: Place;
  }[];
  /** Those that settle most findings first. */
  readonly sources: readonly (Source & { readonly findings: number; readonly place?: Place })[];
  /** The newest first. */
  readonly runs: readonly {
    readonly name: string;
    readonly file: string;
    readonly description: string;
    /** The user has put it on the lines. */
    readonly shown?: boolean;
    /** Its costliest line, for the newest run of each job. */
    readonly place?: Place;
  }[];
  /** What the baseline hides, or why it hides nothing. */
  readonly note?: string;
}

/** A notification with a `Status`, to clients that set `experimental.sparkvetStatus`. */
export const STATUS_NOTIFICATION = "sparkvet/status";

export interface Status {
  readonly indexing: boolean;
  /** Why results may be wrong, such as a broken configuration. */
  readonly problem?: string;
  /** For each open file that was not checked in full, what was left out. A notebook has the address of its file. */
  readonly unchecked?: readonly { readonly uri: string; readonly reasons: readonly string[] }[];
}
