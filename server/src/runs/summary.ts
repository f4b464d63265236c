/**
 * What is kept of a run. Its words come from the project's own code and from fixed lists, but for the names of the
 * tables and paths that it wrote, or read in stages that have no line. Times are milliseconds, from the run's start.
 */
import { isObject } from "../source/json";

export const SUMMARY_VERSION = 1;

export interface Run {
  readonly version: number;
  readonly name: string;
  readonly applicationId?: string;
  readonly sparkVersion?: string;
  /** Since 1970. */
  readonly started: number;
  readonly duration: number;
  /** It ran on a local master, and nobody said that it had all the data. */
  readonly trial: boolean;
  /** What the log lacks, as sentences. */
  readonly gaps: readonly string[];
  /** Why the driver gave up a query or a job, or the application. */
  readonly aborted?: string;
  readonly settings: Settings;
  readonly cluster?: Cluster;
  /** Each time that the number of cores changed, and the new number. */
  readonly cores: readonly (readonly [number, number])[];
  readonly steps: readonly MeasuredStep[];
  readonly stages: readonly Stage[];
  /** The names of the tables and paths that it wrote. `outputsOf` also finds those of a summary that lacks this. */
  readonly outputs?: readonly string[];
}

export interface Cluster {
  readonly kind: "local" | "spark" | "databricks";
  readonly nodeType?: string;
}

export interface KeptRun {
  readonly run: Run;
  /** The project's folder, which the paths in it start from. Absolute. */
  readonly folder: string;
  /** Those of its main files that are no longer there. */
  readonly gone?: readonly string[];
}

export type Settings = Readonly<Record<string, string>>;

/** Finds a step again after edits. The texts are digests, from the loosest to the strictest. */
export interface Anchor {
  /** The file whose plan holds the step, and the file that its code is in; both from the project's folder. */
  readonly program: string;
  readonly path: string;
  /** Where it was when the run was imported. */
  readonly line: number;
  readonly cell?: number;
  /** Which of the step's operators it is, as with the second window of a `select`. */
  readonly part: number;
  readonly signature: string;
  readonly lineage: string;
  readonly text: string;
  /** Among the steps with its signature: its place, and their number. */
  readonly twin: readonly [number, number];
}

export interface MeasuredStep {
  readonly anchor: Anchor;
  /** Such as `join`, `read` or `UDF`. */
  readonly noun: string;
  /** Its keys, or its table or path, as the code spells them. */
  readonly subject?: string;
  /** It is in a loop, so each time it may have had other data. */
  readonly looped?: boolean;
  /** For a window: it has an order. */
  readonly ordered?: boolean;
  /** Those that differed from the run's when it ran. */
  readonly settings?: Settings;
  /** Of the time that it gave most rows. */
  readonly counts: Counts;
}

export interface Counts {
  readonly rows?: number;
  /** Of each side of a join. */
  readonly inputRows?: readonly number[];
  /** Of the files read or written. */
  readonly bytes?: number;
  readonly files?: number;
  readonly folders?: number;
  /** Spark skipped nothing, so that `rows` or `bytes` is the whole size, and not only a part of it. */
  readonly allRows?: boolean;
  readonly allBytes?: boolean;
}

export interface TaskSize {
  readonly rows: number;
  readonly time: number;
}

/** One attempt at a stage. Every task counts as cost, and only the first to succeed on a partition counts as rows. */
export interface StageNumbers {
  readonly id: number;
  readonly start: number;
  readonly end: number;
  readonly tasks: number;
  readonly taskTime: number;
  readonly rows: number;
  readonly inputBytes: number;
  readonly shuffleReadBytes: number;
  readonly shuffleWriteBytes: number;
  readonly spilledBytes: number;
  /** Of the task that needed most: the memory that it had, and what it would have taken not to spill. */
  readonly memory: readonly [number, number];
  /** The task with most rows, and the median of the others that had any. */
  readonly largest: TaskSize & { readonly bytes: number; readonly spilledBytes: number };
  readonly median: TaskSize;
  /** The rows of its tasks, falling; of many tasks, evenly spaced ones from the first to the last. */
  readonly taskRows: readonly number[];
  /** Times of tasks, each with the number of tasks that it stands for, in the order of their launch. */
  readonly taskTimes: readonly (readonly [number, number])[];
  /** How long its first tasks waited for its code to load, which `taskTimes` leaves out. */
  readonly warmUp: number;
  readonly failure?: { readonly kind: string; readonly tasks: number; readonly fatal: boolean };
}

export interface JoinFacts {
  /** Spark's name, such as `LeftOuter`. */
  readonly type: string;
  /** Adaptive execution split its skewed partitions. */
  readonly split: boolean;
  /** The side that sent most rows to one task; 0 is the left. */
  readonly hotSide: number;
}

export interface Stage extends StageNumbers {
  /** Stages that one action ran share this. */
  readonly action: number;
  /** Indexes in `steps`: the one that begins it, the one that its shuffle is for, and all that ran in it. */
  readonly step?: number;
  readonly feeds?: number;
  readonly members: readonly number[];
  /** An index in `outputs`. */
  readonly output?: number;
  /** It read the log of a table, such as Delta Lake keeps, and not its rows. */
  readonly tableLog?: boolean;
  /** The UDF that its tasks failed in. */
  readonly failedIn?: number;
  readonly join?: JoinFacts;
  readonly unplaced?: { readonly description: string; readonly reason: string; readonly begins?: string };
}

export function sum<Item>(items: readonly Item[], amountOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}

/** The first of the items with the highest amount. */
export function most<Item>(items: Iterable<Item>, amountOf: (item: Item) => number): Item | undefined {
  let best: Item | undefined;
  let highest = -Infinity;
  for (const item of items) {
    const amount = amountOf(item);
    if (amount > highest) [best, highest] = [item, amount];
  }
  return best;
}

export function taskTimeOf(stages: readonly Stage[]): number {
  return sum(stages, (stage) => stage.taskTime);
}

/** A type's name; `[form]` for a list and `[form, form]` for a pair; in an object, `?` ends an optional key. */
type Form = "number" | "string" | "boolean" | "settings" | readonly Form[] | { readonly [key: string]: Form };

function fields(form: Form, names: string): Record<string, Form> {
  return Object.fromEntries(names.split(" ").map((name) => [name, form]));
}

const PAIR: Form = ["number", "number"];
const RUN: Form = {
  ...fields("string", "name applicationId? sparkVersion? aborted?"),
  ...fields("number", "started duration"),
  trial: "boolean",
  ...fields(["string"], "gaps outputs?"),
  settings: "settings",
  "cluster?": fields("string", "kind nodeType?"),
  cores: [PAIR],
  steps: [
    {
      anchor: {
        ...fields("string", "program path signature lineage text"),
        ...fields("number", "line cell? part"),
        twin: PAIR,
      },
      ...fields("string", "noun subject?"),
      ...fields("boolean", "looped? ordered?"),
      "settings?": "settings",
      counts: {
        ...fields("number", "rows? bytes? files? folders?"),
        ...fields("boolean", "allRows? allBytes?"),
        "inputRows?": ["number"],
      },
    },
  ],
  stages: [
    {
      ...fields("number", "id start end tasks taskTime warmUp rows action step? feeds? failedIn? output?"),
      "tableLog?": "boolean",
      ...fields("number", "inputBytes shuffleReadBytes shuffleWriteBytes spilledBytes"),
      ...fields(["number"], "taskRows members"),
      memory: PAIR,
      largest: fields("number", "rows time bytes spilledBytes"),
      median: fields("number", "rows time"),
      taskTimes: [PAIR],
      "failure?": { kind: "string", tasks: "number", fatal: "boolean" },
      "join?": { type: "string", split: "boolean", hotSide: "number" },
      "unplaced?": fields("string", "description reason begins?"),
    },
  ],
};

/** The path of the first part of `value` that lacks its form. */
function misfit(value: unknown, form: Form): string | undefined {
  if (form === "settings") return isObject(value) ? misfit(Object.values(value), ["string"]) : "";
  if (form === "number") return typeof value === "number" && value >= 0 && value < 1e21 ? undefined : "";
  if (typeof form === "string") return typeof value === form ? undefined : "";
  if (Array.isArray(form)) {
    if (!Array.isArray(value) || (form.length > 1 && value.length !== form.length)) return "";
    for (const [index, item] of value.entries()) {
      const path = misfit(item, form[0] as Form);
      if (path !== undefined) return `[${index}]${path}`;
    }
    return undefined;
  }
  if (!isObject(value)) return "";
  for (const [key, inner] of Object.entries(form)) {
    const name = key.replace("?", "");
    const path = name !== key && value[name] === undefined ? undefined : misfit(value[name], inner);
    if (path !== undefined) return `.${name}${path}`;
  }
  return undefined;
}

/** Throws, with the reason, for whatever is not a whole summary. */
export function parseRun(text: string): Run {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new Error("it is not valid JSON");
  }
  if (!isObject(value) || typeof value.version !== "number") throw new Error("it is not the summary of a run");
  if (value.version !== SUMMARY_VERSION)
    throw new Error(`it has version ${value.version}, and this sparkvet reads version ${SUMMARY_VERSION}`);
  const path = misfit(value, RUN);
  if (path !== undefined) throw new Error(`its ${path.slice(1)} is missing or wrong`);
  return value as unknown as Run;
}

/** One line for each step and stage, so that it reads and compares well. */
export function printRun(run: Run): string {
  const entries = Object.entries(run).flatMap(([key, value]: [string, unknown]) => {
    if (value === undefined) return [];
    const text =
      Array.isArray(value) && isObject(value[0])
        ? `[\n${value.map((item) => `    ${JSON.stringify(item)}`).join(",\n")}\n  ]`
        : JSON.stringify(value);
    return `  "${key}": ${text}`;
  });
  return `{\n${entries.join(",\n")}\n}\n`;
}
