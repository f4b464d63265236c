/** Offsets in UTF-16 code units; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** What a user sees. Everything counts from 1; with `cell`, lines count within that cell. */
export interface Range {
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly cell?: number;
}

export interface TextEdit extends Span {
  readonly text: string;
}

export type Language = "python" | "scala" | "sql";

/**
 * Code in one language: a module, a cell or an SQL file. `text[i]` stands at `start + i` in the document. What is
 * not code (magics, `# MAGIC` prefixes, shell lines) is masked at the same length, and a lone CR reads as LF.
 */
export interface CodeUnit extends Span {
  readonly language: Language;
  readonly text: string;
  /** What each further line of this unit starts with in the document, such as `# MAGIC `. */
  readonly linePrefix?: string;
  readonly model?: DbtModel;
}

/** One of a dbt model's options, such as `partition_by`. */
export interface ModelOption {
  readonly span: Span;
  /** A single value is a list of one. Absent if a template computes it. */
  readonly values?: readonly (Span & { readonly text: string })[];
}

/** What a dbt model's template says. The unit's text is the query that one rendering of it gives, with all in place. */
export interface DbtModel {
  readonly name: string;
  /** Where findings about its write go: the word `config`, or else the first word of the query. */
  readonly config: Span;
  readonly options: Readonly<Record<string, ModelOption | undefined>>;
  /** Where the names of `ref` and `source` start. These are tables, whatever the query defines. */
  readonly reads: readonly number[];
  readonly tags: readonly Span[];
  /** It has branches or loops, so dbt can render other queries too. */
  readonly varies: boolean;
}

/** A Spark setting given outside code. Flags such as `--executor-memory` appear under their `spark.*` key. */
export interface SettingEntry {
  readonly key: string;
  /** Absent when it is only known at run time (`$MEMORY`). */
  readonly value?: string;
  readonly keySpan: Span;
  readonly valueSpan: Span;
}

/** A job or pipeline of a bundle, which its targets can give more settings. */
export interface Resource {
  readonly name: string;
  readonly target?: string;
}

/** The settings of one application: a properties file, a `spark-submit` command, a `%%configure` cell or a cluster. */
export interface SettingsUnit extends Span {
  readonly language: "settings";
  readonly entries: readonly SettingEntry[];
  /** The code that runs with these settings: paths and class names, as written. */
  readonly jobs?: readonly string[];
  readonly resource?: Resource;
}

/** A setting that reaches a job from the file that starts it. */
export interface LaunchSetting extends SettingEntry {
  readonly path: string;
  /** Suppression comments go by it. */
  readonly statement: Span;
  /** Its file names no job of the project, so it may or may not reach this one. */
  readonly forAnyJob?: boolean;
}

/** A job that a file starts. */
export interface Launch {
  /** A path or a class name, as written; "" if it names none. */
  readonly job: string;
  readonly settings: readonly LaunchSetting[];
  readonly resource?: Resource;
}

export type Unit = CodeUnit | SettingsUnit;

export interface SourceDocument {
  /** Absolute, with forward slashes. */
  readonly path: string;
  /** The decoded file; for a notebook in JSON, the sources of all cells, each followed by a line break. */
  readonly text: string;
  /** In order of execution. */
  readonly units: readonly Unit[];
  /** Cells share one scope, and `spark` may exist without being defined. */
  readonly notebook: boolean;
  /** It carries a Databricks header or Databricks notebook metadata. */
  readonly databricks: boolean;
  /** A Python or SQL model of a dbt project that runs on Spark. */
  readonly dbt?: boolean;
  /** The targets of `%run`, as written, with the offset at which each is run. */
  readonly runs: readonly { readonly target: string; readonly offset: number }[];
  /** Why it has no units: nothing says whose SQL it is, or it is known to have nothing to do with Spark. */
  readonly ignored?: "unmarked-sql" | "not-spark";
  /** Where its YAML or JSON stops making sense. The settings after that may be missing. */
  readonly broken?: { readonly offset: number; readonly reason: string };
  locate(span: Span): Range;
}
