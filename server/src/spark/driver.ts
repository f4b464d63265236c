import type { Column } from "../columns/column";
import type { Schema } from "../columns/schema";
import type { Unparsed } from "../frontends/ir";
import { Machine, type Host } from "../interpreter/machine";
import type { Model } from "../interpreter/model";
import { CORE } from "../interpreter/run";
import type { Invocation, Str, Unknown, Value } from "../interpreter/values";
import type { Location, Site } from "../places/site";
import type { Plan } from "../plan/plan";
import type { Step } from "../plan/steps";
import type { TableViews } from "../plan/tables";
import type { DbtModel, Launch, SourceDocument } from "../source/document";
import { APIS, type Api } from "./apis";
import { Catalog } from "./catalog";

/** DataFrame code runs SQL, which makes its steps with the same code. So the one reaches the other through this. */
export interface SqlRunner {
  /** `spark.sql`. */
  run(call: Invocation): Value;
  /** A column given as SQL text, as in `expr` and `filter`. A subquery in it can use `rows`, if those are known. */
  column(text: Value, site: Site, rows?: Schema): Column;
}

/** The interpreter's state, with that of the Spark session which the program drives. */
export class Driver extends Machine {
  readonly model: Model;
  readonly sql: SqlRunner;
  readonly catalog: Catalog;
  /** The notebooks that `%run` has brought in. */
  readonly included: string[] = [];
  /** Each `%run` of a notebook that is not there. */
  readonly unfollowedRuns: Location[] = [];
  /** What the last statement of a cell or file of SQL gave. */
  lastResult?: Step;
  /** The absolute imports that have been run, each with the file that it stands in. */
  readonly imports: { readonly document: SourceDocument; readonly path: string }[] = [];

  /** The paths that the driver has opened itself, as texts or as the very values. */
  readonly opened = new Set<string | Value>();
  /** The UDFs that are registered for SQL, by lower-case name. */
  readonly sqlUdfs = new Map<string, Value>();
  /** The files that import a library which copies Spark's names. */
  readonly lookAlikes = new Set<SourceDocument>();
  /** The jobs that this code starts on a cluster. */
  readonly launches: Launch[] = [];
  /** The SQL files that it has run, and the statements of any SQL text that could not be read. */
  readonly sqlFiles = new Set<string>();
  readonly unreadSql: (Location & Pick<Unparsed, "limit">)[] = [];
  /** The SQL text that is running, if it is a string of the program, with the frames that are given for its placeholders. */
  sqlText?: { readonly text: Str; readonly frames: ReadonlyMap<string, Step> };
  /** The dbt model that is running. */
  dbtModel?: DbtModel;
  /** The variables that SQL scripts have declared, in lower case. */
  readonly sqlVariables = new Set<string>();
  /** In a subquery: the rows of the queries around it, the innermost first. */
  outerRows: readonly Schema[] = [];
  /** Unknown values that are likely to be frames, each with a way to make its step once a use shows that it is one. */
  readonly likelyFrames = new Map<Unknown, () => Step>();
  /** The values that are one `Row` of what an action gave. */
  readonly collectedRows = new Map<Value, Step>();
  /** The dotted name of the library's call that made an object. */
  readonly madeBy = new Map<Value, string>();
  /** A number for each part of a name or path that is only known at run time. */
  readonly runTimeParts = new Map<object, number>();
  /** What the rest of the project tells of the tables that this file looks up. */
  tables: TableViews = new Map();
  /** SQL with errors is run as far as it could be read, as completion needs it. */
  isLenient = false;
  /** A launcher or a platform has started the JVM before the code runs. */
  launched = false;
  /** The names in the checked file that stand for a step; only kept for an outline. */
  references?: { site: Site; step: Step }[];
  /** The frames that are assigned to a variable, and those of an SQL file's queries; only kept for an outline too. */
  namedFrames?: { name: string | undefined; site: Site; step: Step }[];

  constructor(
    host: Host,
    document: SourceDocument,
    readonly plan: Plan,
    modelOf: (driver: Driver) => Model,
    sqlOf: (driver: Driver) => SqlRunner,
  ) {
    // Tests only get the rules that need no more than their own text.
    super(CORE, host, document, !plan.environment.testCode);
    this.catalog = new Catalog(plan);
    this.model = modelOf(this);
    this.sql = sqlOf(this);
  }

  /** Which of Spark's APIs the running code uses. */
  get api(): Api {
    return APIS[this.at.origin.language];
  }
}
