import type { Fact } from "../columns/attribute";
import type { Proposal } from "../fixes/intent";
import type { Plan } from "../plan/plan";
import type { Location, Site } from "../places/site";
import type { Step } from "../plan/steps";
import type { TableLayout } from "../plan/tables";
import type { Rows } from "../size/rows";
import type { TableFacts } from "../spark/data/environment";

export const CATEGORIES = [
  "driver",
  "serialization",
  "shuffle",
  "storage",
  "cache",
  "correctness",
  "upgrade",
  "config",
  "measured",
  "suppression",
] as const;

export type Category = (typeof CATEGORIES)[number];
export type Severity = "error" | "warning" | "info";

export interface RuleDocs {
  /** One line: what it flags. */
  readonly summary: string;
  readonly why: string;
  /**
   * Whole programs, given `spark` and the tables `events`, `users` and `countries`. Tests check that `bad` is
   * flagged and `good` is not, and the proof suite runs both on real Spark.
   */
  readonly bad: string;
  readonly good: string;
  /** Of `bad` and `good`; Python if absent. */
  readonly language?: "python" | "scala" | "sql" | "properties";
  /** The configuration that the examples need to be flagged. */
  readonly assumes?: {
    readonly sparkVersion?: string;
    readonly platform?: "spark";
    readonly upgradeTo?: readonly string[];
    readonly tables?: Readonly<Record<string, TableFacts>>;
  };
  readonly ignoreWhen: string;
  readonly fixes?: string;
  /** Set when the rule is convention rather than fact: says which part. */
  readonly convention?: string;
}

/** A table's buckets, as one file creates it. Other files' findings can depend on it. */
export interface BucketedTable {
  readonly name: string;
  readonly count: number;
  readonly columns: readonly string[];
}

/** A method that a file adds to one of Spark's classes, or an SQL function that it defines. In lower case; `*` for any. */
export interface AddedName {
  readonly added: string;
}

/** What the files of a project show of its tables, by name. */
export interface ProjectTables {
  readonly bucketed: ReadonlyMap<string, BucketedTable>;
  readonly layouts: ReadonlyMap<string, TableLayout>;
  readonly added: ReadonlySet<string>;
}

export interface Report {
  /** The step at fault. Its name is marked, unless `at` says otherwise. */
  readonly step: Step;
  /** A site marks its name or operator; a location marks exactly itself. */
  readonly at?: Site | Location;
  /** What goes wrong, and what to do. */
  readonly message: string;
  /** It is a fault only if all of these give many rows: a warning with evidence of that, and otherwise an info. */
  readonly ifLarge?: readonly Step[];
  /** The size that matters, if it is not that of a step's rows but of the table that they go to. */
  readonly size?: Rows;
  /** It is a warning without such evidence: a core rule in its plain form, or a mistake on any table. */
  readonly plain?: boolean;
  /** It is a fault at any size, unless all of these give few rows. */
  readonly unlessFew?: readonly Step[];
  /** Why it does little harm here, if so. */
  readonly harmless?: string | false;
  /** Why an error is not certain here, if so. */
  readonly doubt?: string | false;
  /** What a caller has done before can make it right, so a known caller's verdict replaces this one. */
  readonly restsOnCaller?: boolean;
  readonly evidence?: readonly (readonly [Site | Location | undefined, string])[];
  /** Something outside the code at hand that it rests on. */
  readonly fact?: Fact;
  /** The preferred one first. */
  readonly fixes?: readonly (Proposal | undefined | false)[];
  /** Other steps that this finding explains; the rules that this one `supersedes` say nothing of them. */
  readonly covers?: readonly Step[];
  /** Leaves the verdict to the rule's `settle`, once all files are read. Plain data. */
  readonly pending?: readonly string[];
}

export interface Rule {
  readonly name: string;
  /** Former names. */
  readonly aliases?: readonly string[];
  readonly category: Category;
  readonly core?: boolean;
  readonly level: Severity | "off";
  /** It is about being wrong, not about scale, so it also applies to test code. */
  readonly inTests?: boolean;
  /** The fault is an exception, which a `try` can catch. */
  readonly raises?: boolean;
  /** Less specific rules, which stay silent on the steps that this one reports. */
  readonly supersedes?: readonly string[];
  readonly docs: RuleDocs;
  check?(plan: Plan, report: (finding: Report) => void): void;
  /** Gives the message of a pending finding, or undefined to drop it. */
  settle?(pending: readonly string[], tables: ProjectTables): string | undefined;
}

export function defineRule(rule: Rule): Rule {
  return rule;
}
