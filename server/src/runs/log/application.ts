/** A log as it is read: numbers, and the names that placing needs. It lives in memory only. */
import type { Cluster, Counts, JoinFacts, Settings, StageNumbers } from "../summary";
import type { Operator } from "./operators";

/** Such as `collect at /jobs/daily.py:10`. PySpark gives no file for a write, a `count` or a `show`. */
export interface CallSite {
  readonly method: string;
  readonly file?: string;
  readonly line?: number;
}

/** Executions of the same code share one of these. */
export interface Query {
  readonly operators: readonly Operator[];
  readonly filtered: readonly string[];
}

/** An operator of one of an execution's queries. */
export type OperatorRef = readonly [query: number, operator: number];

export interface LoggedStage {
  readonly numbers: StageNumbers;
  /** The call that ends it, and the calls that end the stages before it. For jobs with no query. */
  readonly callSite?: CallSite;
  readonly parents: readonly (CallSite | undefined)[];
  readonly failedFunctions: readonly string[];
  begins?: OperatorRef;
  feeds?: OperatorRef;
  members?: readonly OperatorRef[];
  join?: JoinFacts;
}

/** One write, with all the executions that it takes. A `change` is a `DELETE`, an `UPDATE` or an `OPTIMIZE`. */
export interface Command {
  readonly kind: "write" | "merge" | "change";
  readonly stream?: boolean;
  /** A stream names it only after its first batch, and a `DELETE` only in its queries. */
  target?: Pick<Operator, "table" | "path">;
}

/** A SQL execution, or a job that belongs to none. */
export interface Execution {
  /** The executions that one action starts share this. */
  readonly action: number;
  readonly callSite?: CallSite;
  /** It was started by a `DataFrameWriter`, or by a reader. */
  readonly caller?: "writer" | "reader";
  readonly command?: Command;
  /** It is a table format's own work, and no code describes its query. It reads the log of the table at `logOf`. */
  readonly upkeep?: { readonly logOf?: string };
  readonly settings: Settings;
  /** The last plan, then those that adaptive execution pruned branches from. None for a job with no query. */
  readonly queries: readonly Query[];
  /** For each operator of each query, if it ran. */
  readonly counts: readonly (readonly (Counts | undefined)[])[];
  readonly resultRows?: number;
  readonly stages: readonly LoggedStage[];
}

export interface Application {
  readonly id?: string;
  readonly sparkVersion?: string;
  /** Its name, script and main class, which help to tell its program. */
  readonly names: readonly string[];
  readonly local: boolean;
  readonly cluster?: Cluster;
  readonly aborted?: string;
  readonly started: number;
  readonly ended: number;
  readonly settings: Settings;
  readonly cores: readonly (readonly [number, number])[];
  readonly executions: readonly Execution[];
  readonly gaps: readonly string[];
}

const CALL_SITE = /^(\w+) at (.{1,500}):(\d+)$/;
const NOT_THE_USERS = /\.java$|^<unknown>$|\/pyspark(\.zip)?\//;

export function callSiteOf(text: string | undefined): CallSite | undefined {
  const [, method, file = "", line] = CALL_SITE.exec(text ?? "") ?? [];
  if (method === undefined) return undefined;
  return NOT_THE_USERS.test(file) ? { method } : { method, file: file.replaceAll("\\", "/"), line: Number(line) };
}
