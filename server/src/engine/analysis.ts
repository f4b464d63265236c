import type { TableChange } from "../columns/stored";
import type { Link } from "../places/site";
import type { DataFile, TableLayout } from "../plan/tables";
import type { AddedName, BucketedTable } from "../rules/rule";
import type { Launch, Range, SourceDocument } from "../source/document";
import type { Finding } from "./finding";
import type { Grounds } from "./level";
import type { Suppression } from "./suppression";

/** A finding before levels, suppressions and other files have had their say. */
export interface Candidate extends Omit<Finding, "severity" | "size" | "feeds"> {
  readonly grounds: Grounds;
  /** The function that was run without a known caller. Once a caller is known, its findings replace these. */
  readonly root?: string;
  /** The function under `root` that it is in. A known caller that stops short of this one replaces nothing. */
  readonly within?: string;
  /** The first and last line that a suppression comment can stand on, counted through the whole document. */
  readonly lines: readonly [number, number];
  /** The more specific rules that report the same cause. */
  readonly supersededBy?: readonly string[];
  readonly pending?: readonly string[];
}

/** Something that was not checked, so that no finding there does not mean no fault. */
export interface Gap {
  readonly kind:
    "syntax-error" | "sql-statement" | "size-comment" | "columns-comment" | "run" | "budget" | "unmarked-sql";
  readonly path: string;
  /** Absent if it is the whole file. */
  readonly range?: Range;
  readonly reason: string;
}

/** Another file that an analysis read. */
export interface Use {
  readonly path: string;
  /** The analysis stands while these have the same `Definitions`. Absent if any change of the file counts. */
  readonly names?: readonly string[];
}

/** Something that a file does to the columns of a stored table. */
export interface TableWrite extends Pick<Candidate, "root" | "within"> {
  readonly key: string;
  readonly name: string;
  readonly change: TableChange;
  /** For each of its columns in lower case, each table and column that it is computed from. */
  readonly sources?: readonly (readonly [column: string, table: string, itsColumn: string])[];
  readonly at: Link;
}

/** A table whose columns a file has looked up. */
export interface TableLookup {
  readonly key: string;
  /** Where it is first read; absent if it is only written to. */
  readonly at?: Link;
  readonly data?: DataFile;
  /** How many uses of names its columns would let us check. */
  readonly unchecked: number;
}

/** What one file's analysis gives. It is plain data, so it can be cached and passed between threads. */
export interface FileAnalysis {
  readonly path: string;
  /** The other paths whose content or existence it depends on. */
  readonly dependencies: string[];
  /** Those of them whose content it depends on. */
  readonly uses: readonly Use[];
  /** The other files whose findings it can add to or silence. */
  readonly touches: string[];
  /** Those of them whose top-level frames or UDFs it uses. */
  readonly borrows?: readonly string[];
  /** Its plan has steps. */
  readonly usesSpark?: boolean;
  readonly skipped?: string;
  readonly ignored?: SourceDocument["ignored"];
  readonly gaps?: readonly Gap[];
  /** The SQL files that its code loads and hands to Spark. */
  readonly sqlFiles?: readonly string[];
  /** The jobs that it starts, and with which settings. */
  readonly launches?: readonly Launch[];
  readonly problems: string[];
  readonly syntaxErrors: number;
  readonly candidates: readonly Candidate[];
  readonly suppressions: readonly Suppression[];
  /** For each root ("" is the top level), the functions that it calls. */
  readonly reached: readonly (readonly [string, readonly string[]])[];
  /** What other files' findings can depend on: the tables that it makes, and the names that it adds to Spark. */
  readonly tables: readonly (BucketedTable | TableLayout | AddedName)[];
  /** Its entries in the index of tables. */
  readonly writes?: readonly TableWrite[];
  readonly lookups?: readonly TableLookup[];
}
