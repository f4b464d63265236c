import type { Apply, Column, Windowed } from "../columns/column";
import type { JoinType } from "../columns/operation";
import type { Schema } from "../columns/schema";
import type { DataType } from "../columns/types";
import type { Call, FunctionNode } from "../frontends/ir";
import type { Location, Site } from "../places/site";
import type { Timing } from "../places/timing";
import type { TableFacts } from "../spark/data/environment";
import type { Mistake } from "./mistakes";
import type { Plan } from "./plan";

declare module "../columns/column" {
  interface PlanTypes {
    frame: Step;
    udf: UdfStep;
  }
}

interface Base {
  readonly id: number;
  readonly plan: Plan;
  /** The method that made it, as the user spelled it (in SQL, the DataFrame method that stands for the clause). */
  readonly method: string;
  readonly site: Site;
  readonly timing: Timing;
  readonly inputs: readonly Step[];
  readonly outputs: Step[];

  schema: Schema;
  readonly streaming: boolean;
  /** It gives an RDD, not a DataFrame. */
  readonly rdd: boolean;
  /** The first name that it was bound to. */
  variable?: string;
  /** It was handed to, returned to or stored for code that we cannot see. */
  escapes: boolean;
  /** It escapes by being returned or stored, so it can be used at any later time. */
  outlives: boolean;
  /** Code that we cannot see has it in hand and may release it: a caller, a later call, an unknown object. */
  held: boolean;
  /** How many steps there were when an unknown function last got it as an argument. */
  handedOverAt?: number;
  /** It is called on something that has only some of a DataFrame's methods, such as a DynamicFrame, so no fix suits it. */
  wrapped?: boolean;
  /** Its result was dropped on the spot, as a statement of its own. */
  discarded: boolean;
}

export interface ReadStep extends Base {
  readonly kind: "read";
  /** `parameter` stands for any frame whose origin we cannot see. */
  readonly from: "table" | "path" | "jdbc" | "local" | "catalog" | "parameter";
  /** For a `parameter`: its type is written down, or Spark itself gave it. */
  declared?: boolean;
  /** The table or path; parts known only at run time read as `{name}`. */
  readonly target?: string;
  /** The same for two targets only if they are one, also where parts are known only at run time. */
  readonly targetId?: string;
  /** What a `USE` has put before the name of the table. */
  readonly database?: string;
  /** In `foreachBatch`: the stream of which it is a micro-batch. */
  readonly batchOf?: Step;
  /** The variable or field that gave `target`. */
  readonly targetName?: string;
  /** What shows the path to be a file at the author's hand. */
  readonly atHand?: "the driver opens it too" | "it is in the project" | "it is one text file beside the code";
  /** It may be a view or a query, and not a stored table. */
  readonly indirect?: boolean;
  /** For an `UPDATE` or `DELETE`, which gives a row of counts: the names in it. */
  readonly changesBy?: readonly string[];
  /** For local data: how many rows the code spells out. */
  readonly count?: number;
  readonly format?: string;
  /** Keys in lower case; a value known only at run time is undefined. */
  readonly options: ReadonlyMap<string, string | undefined>;
  /** Some options have names that we cannot see. */
  readonly hiddenOptions: boolean;
  readonly schemaGiven: boolean;
  readonly table?: TableFacts;
  /** For local data: the action whose result it is made of, or the network call. */
  readonly collectedBy?: Step;
  readonly fetchedAt?: Site;
}

export interface ProjectStep extends Base {
  readonly kind: "project";
  /** The expressions that it computes. */
  readonly columns: readonly Column[];
  /** It keeps the other columns, as `withColumn` does. */
  readonly keepsOthers: boolean;
  /** We can read none of its columns, so they may be aggregates. */
  readonly mayAggregate?: boolean;
}

export interface FilterStep extends Base {
  readonly kind: "filter";
  readonly condition: Column;
}

export interface JoinStep extends Base {
  readonly kind: "join";
  readonly type: JoinType;
  /** Either the shared column names, or a condition, or neither. */
  readonly using?: readonly Column[];
  readonly condition?: Column;
}

export interface AggregateStep extends Base {
  readonly kind: "aggregate";
  readonly keys: readonly Column[];
  readonly aggregates: readonly Column[];
  /** For an RDD: its function joins collections, and so keeps every value. */
  readonly concatenates?: boolean;
  readonly closure?: Closure;
  readonly pivot?: { readonly site: Site; readonly valuesGiven: boolean };
}

export interface DistinctStep extends Base {
  readonly kind: "distinct";
  /** Absent when whole rows are compared. */
  readonly keys?: readonly Column[];
}

export interface SortStep extends Base {
  readonly kind: "sort";
  readonly global: boolean;
  readonly keys: readonly Column[];
}

export interface LimitStep extends Base {
  readonly kind: "limit";
  readonly count?: number;
}

export interface WindowStep extends Base {
  readonly kind: "window";
  readonly windows: readonly Windowed[];
}

export interface RepartitionStep extends Base {
  readonly kind: "repartition";
  readonly count?: number;
  readonly keys: readonly Column[];
  /** Where a count is given, known or not. */
  readonly countSite?: Site;
  /** False for `coalesce`. */
  readonly shuffle: boolean;
}

/** `union`, `intersect` or `except`. */
export interface SetStep extends Base {
  readonly kind: "set";
  readonly operation: "union" | "intersect" | "except";
  readonly byName: boolean;
}

export interface HintStep extends Base {
  readonly kind: "hint";
  /** In lower case; `broadcast` stands for all its spellings. */
  readonly name: string;
}

/** Marks its input as cached. Like Spark's own `cache`, it reaches every alias of that input. */
export interface CacheStep extends Base {
  readonly kind: "cache";
  /** Such as `DISK_ONLY`. */
  readonly level?: string;
  /** For `cacheTable` and `CACHE TABLE`. */
  readonly table?: string;
  /** `CACHE TABLE` fills the cache at once. */
  readonly eager: boolean;
  /**
   * Set once the outermost call is over, and `held` is known. It is `open` if that call gives a result which we cannot
   * see into, and so may hold any frame that we lost track of.
   */
  ending?: "open" | "closed";
}

/** `unpersist` or `uncacheTable` of its input; with no input, `clearCache`, `stop` or a release that we cannot place. */
export interface ReleaseStep extends Base {
  readonly kind: "release";
}

/** A user's function that runs on the executors: `map`, `mapInPandas`, an RDD's `filter`. */
export interface MapStep extends Base {
  readonly kind: "map";
  readonly closure?: Closure;
}

/** A step that keeps its input's rows: an alias, a view, a watermark, a checkpoint, a sample, `.rdd`. */
export interface PassStep extends Base {
  readonly kind: "pass";
  /** A `subset` drops rows, a `reshape` can add some, of an `unknown` step nothing is known, and a `library` is taken to keep them. */
  readonly role:
    | "alias"
    | "view"
    | "watermark"
    | "checkpoint"
    | "sample"
    | "subset"
    | "convert"
    | "fill"
    | "reshape"
    | "unknown"
    | "library"
    | "unseen"
    | "other";
  /** The alias or the view. */
  readonly name?: string;
  /** For `fill`: the columns whose nulls become one constant. For `dropna`: those that it tests. For a watermark: its column. */
  readonly keys?: readonly Column[];
  /** A checkpoint that is only made by the next action. */
  readonly lazy?: boolean;
}

/** One of its inputs, depending on a branch. */
export interface ChoiceStep extends Base {
  readonly kind: "choice";
  /** In some branch it is a value that we cannot see. */
  readonly partial: boolean;
}

/** A variable that a loop rebinds: its input in the first round, and `next` in each later one. */
export interface CarryStep extends Base {
  readonly kind: "carry";
  next?: Step;
}

/** The driver takes only the start of a collected list, or only its length. */
export interface ResultUse {
  readonly kind: "prefix" | "first" | "length" | "iterate";
  readonly site: Site;
  /** For `prefix`: the bound, and whether it is known not to be negative. */
  readonly bound?: { readonly site: Site; readonly nonNegative: boolean };
}

export interface ActionStep extends Base {
  readonly kind: "action";
  readonly effect: "collect" | "take" | "count" | "show" | "iterate" | "foreach" | "reduce";
  readonly closure?: Closure;

  /** What is done with the result right where it is made. */
  use?: ResultUse;
  /** The result is compared so as to ask only whether there are rows. */
  emptiness?: {
    readonly site: Site;
    readonly asksEmpty: boolean;
    readonly direct: boolean;
    /** It is an assertion that there are none, or a branch that raises if there are some. */
    readonly expectsNone: boolean;
  };
  /** How often a variable that holds the result is read. */
  reads: number;
  /** What is done with the rows only works for a few: they are broadcast, made into one text or into literals, or each starts a job. */
  usedAsFew?: boolean;
  /** The rows become a mapping, a set, settings or the values of an `isin`. */
  usedAsLookUp?: boolean;
  /** The first row is picked from the result, there or later. */
  firstPicked?: boolean;
  /** Nothing is taken from the result but one value of its first row, as in `collect()[0][0]`. */
  firstCellPicked?: boolean;
  /** The result goes into a print or log call. */
  logged: boolean;
}

export interface Merge {
  readonly on: Column;
  readonly clauses: {
    readonly when: "matched" | "not matched" | "not matched by source";
    readonly condition?: Column;
    deletes: boolean;
  }[];
}

export interface WriteStep extends Base {
  readonly kind: "write";
  /** `insert` adds to a table whose layout is already decided. */
  readonly to: "table" | "path" | "insert" | "external";
  readonly target?: string;
  /** As on a read. */
  readonly targetId?: string;
  readonly database?: string;
  readonly format?: string;
  /** `unknown` when it is given but known only at run time. */
  readonly mode?: string;
  readonly modeSite?: Site;
  readonly options: ReadonlyMap<string, string | undefined>;
  /** The writer went through code that we cannot see, or has options that we cannot name. */
  readonly hiddenOptions: boolean;
  readonly partitionBy?: { readonly site: Site; readonly timing: Timing; readonly columns: readonly Column[] };
  readonly bucketBy?: {
    readonly site: Site;
    readonly timing: Timing;
    readonly count?: number;
    readonly columns: readonly Column[];
  };
  readonly clustered: boolean;
  readonly merge?: Merge;
  /** For an insert that goes by position: the columns that it lists, and the partition columns that it gives a value. */
  readonly byPosition?: { readonly listed?: readonly string[]; readonly fixed: readonly string[] };
  /** When `.write` or `.writeTo` was taken, which a stream does not have. */
  readonly batchWriter?: Timing;
  /** The `.write` or `.writeTo` that began it. */
  readonly writerSite: Site;
}

/** A number of buckets, wherever it is given. */
export interface BucketsStep extends Base {
  readonly kind: "buckets";
  readonly count: number;
  readonly countSite: Site;
}

export interface SettingStep extends Base {
  readonly kind: "setting";
  readonly key: string;
  /** Absent when known only at run time. */
  readonly value?: string;
  readonly keySite: Site;
  readonly valueSite: Site;
  /** The exact characters of the key, where it is written out. */
  readonly keyText?: Location;
  /** `runtime` is `spark.conf.set` or `SET`; `startup` is a builder, a `SparkConf`, a file or a flag. */
  readonly phase: "startup" | "runtime";
  /** The code that sets it runs when the driver's JVM is already there. */
  readonly afterLaunch?: boolean;
  /** Settings of one application share this; a script can submit several. */
  readonly application: number;
}

/** What goes to the executors with a function, and cannot. */
export interface Capture {
  readonly site: Site;
  /** The way to it, such as `self.spark`. */
  readonly path: string;
  /** Its class, or which of Spark's objects it is. */
  readonly what: string;
  readonly doubt?: string;
}

/** What a function that is shipped to the executors does there. */
export interface Closure {
  readonly per: "row" | "partition";
  readonly python: boolean;
  /** How many frames of its timing are those of the code that ships it. */
  readonly depth: number;
  readonly sparkUses: { readonly site: Site; readonly timing: Timing; readonly what: string }[];
  readonly connections: { readonly site: Site; readonly what: string }[];
  /** The libraries and the objects of the driver that it calls. */
  readonly libraries: Set<string>;
  /** It gives a list, or a pair that ends in one. */
  givesList?: boolean;
  /** In Scala: the type of what it gives. */
  gives?: DataType;
  capture?: Capture;
  /** The first call that gives a random value, and whether the function seeds the generator. */
  draws?: string;
  seeded?: boolean;
  /** The names of the functions and methods that it calls. */
  readonly calls: Set<string>;
}

/** What a free name in a UDF's body stands for. */
export type Meaning =
  | { readonly kind: "constant"; readonly value: string | number | boolean | null; readonly fractional?: boolean }
  | { readonly kind: "list"; readonly items: readonly Meaning[] }
  | { readonly kind: "mapping"; readonly entries: readonly (readonly [Meaning, Meaning])[] }
  /** A built-in or imported name, in full: `len`, `math`, `re.sub`. */
  | { readonly kind: "library"; readonly path: string }
  | { readonly kind: "function"; readonly node: FunctionNode; readonly meaningOf: (name: string) => Meaning }
  | { readonly kind: "unknown" };

/** A `fraction` is a float or a `Decimal`. */
export type PythonResult = "int" | "float" | "fraction" | "str" | "bool" | "list" | "numpy" | "unknown";

export interface UdfStep extends Base {
  readonly kind: "udf";
  readonly runtime: "python" | "pandas" | "jvm";
  /** `udf(f)`, `@udf` or `spark.udf.register(name, f)`. The step's site is that call or decorator. */
  readonly form: "call" | "decorator" | "register";
  readonly call?: Call;
  /** `useArrow`, where it is given; `unknown` for a value known only at run time. */
  readonly arrow?: boolean | "unknown";
  readonly returnType: DataType;
  /** Where the type is given. */
  readonly typeSite?: Site;
  /** For a plain Python function: what its `return`s are sure to give. */
  readonly results?: () => readonly PythonResult[];
  /** It may be one that aggregates its arguments. */
  readonly mayAggregate: boolean;
  readonly body?: { readonly node: FunctionNode; readonly site: Site; readonly meaningOf: (name: string) => Meaning };
  readonly closure?: Closure;
  /** Each call that we saw, with the steps that compute it, and the types of its arguments where a schema tells them. */
  readonly calls: {
    readonly site: Site;
    readonly column: Column;
    readonly steps: Step[];
    types: readonly DataType[];
  }[];
  /** It is also used as more than a function: registered for SQL, or `asNondeterministic`. */
  usedAsObject: boolean;
  /** It is marked `asNondeterministic`. */
  nondeterministic?: boolean;
  /** For a plain Python function: whether it surely raises when an argument is null. */
  readonly failsOnNull?: (position: number) => boolean;
}

/** A column expression that is wrong in itself. */
export interface MisuseStep extends Base {
  readonly kind: "misuse";
  readonly misuse: "null-comparison" | "column-as-boolean" | "precedence";
  /** The operator, or `if` for a condition. */
  readonly operator: string;
  /** For `null-comparison`: the side that is a column. */
  readonly operand?: Site;
}

/** A call that is wrong in itself. Its `method` is the name at fault. */
export interface MistakeStep extends Base {
  readonly kind: "mistake";
  readonly mistake: Mistake;
  /** The frame that the call is on, or that its column is taken from. */
  readonly frame?: Step;
  /** What to mark, if not the call's name. */
  readonly at?: Site | Location;
}

/** A pattern of dates and times, given to a function or as an option. */
export interface PatternStep extends Base {
  readonly kind: "pattern";
  readonly pattern: string;
  /** Where it is written out. */
  readonly text?: Location;
  readonly parses: boolean;
  /** The function's result; absent for an option. */
  readonly column?: Apply;
}

/** The code asks for a kind of session. That of Databricks connects, unless it runs on a classic cluster. */
export interface SessionStep extends Base {
  readonly kind: "session";
  readonly type: "classic" | "connect" | "databricks" | "serverless";
}

/** A use of a member that only a classic session has. It is noted only in a program that asks for Connect, or moves there. */
export interface ClassicStep extends Base {
  readonly kind: "classic";
}

/** A reading of the clock. */
export interface ClockStep extends Base {
  readonly kind: "clock";
}

export type Step =
  | ReadStep
  | ProjectStep
  | FilterStep
  | JoinStep
  | AggregateStep
  | DistinctStep
  | SortStep
  | LimitStep
  | WindowStep
  | RepartitionStep
  | SetStep
  | HintStep
  | CacheStep
  | ReleaseStep
  | MapStep
  | PassStep
  | ChoiceStep
  | CarryStep
  | ActionStep
  | WriteStep
  | BucketsStep
  | SettingStep
  | UdfStep
  | MisuseStep
  | MistakeStep
  | PatternStep
  | SessionStep
  | ClassicStep
  | ClockStep;

export type StepKind = Step["kind"];
export type StepOf<K extends StepKind> = Extract<Step, { kind: K }>;

/** What tells one kind of step from another, without what the graph works out. */
export type StepDetails<K extends StepKind> = Omit<StepOf<K>, keyof Base | "kind">;
