/** What went wrong in a run, why, and what would help. Thresholds are ratios, so that a trial shows the same faults. */
import type { Fault } from "../plan/measured";
import { grouped } from "../source/groups";
import { formatCount, formatSize, MB, parseSize } from "../spark/data/sizes";
import { type MeasuredStep, most, type Run, type Settings, type Stage, taskTimeOf } from "./summary";
import { outputsOf } from "./outputs";
import { counted, percent } from "./wording";

export interface Diagnosis {
  readonly fault: Fault;
  /** An index in the run's steps. Absent if the stage has no line. */
  readonly step?: number;
  readonly stages: readonly Stage[];
  readonly cause: string;
  readonly remedy: string;
}

/** Stages with less of the task time than this are not worth a change. For skew and spill, it is of their output's. */
const LEAST_SHARE = 0.05;
const SKEW_RATIO = 5;
/** A task with fewer rows holds nothing up, whatever the others got. */
const FEWEST_HOT_ROWS = 1000;
const SLOWER_THAN_MEDIAN = 1.5;
/** Of the bytes that a stage read. */
const LEAST_SPILL = 0.05;
const EXPLOSION_RATIO = 5;
/** Lower, since the rows of such a join grow with the square of the data, and are paid for in later stages. */
const LEAST_EXPLOSION_SHARE = 0.01;
const MANY_FILES = 100;
const TINY_FILE = 3 * MB;
const TARGET_FILE = 128 * MB;
const LEAST_REPEATED_SHARE = 0.1;
const GROUPS_ROWS = /^(join|window|aggregate|distinct|drop_?[dD]uplicates|subtract|except\w*|intersect\w*)$/;
const ADAPTIVE = "spark.sql.adaptive";

type Finding = Pick<Diagnosis, "cause" | "remedy">;

export function isSkewed({ largest, median, tasks, shuffleReadBytes }: Stage): boolean {
  return (
    tasks > 1 &&
    shuffleReadBytes > 0 &&
    largest.rows >= Math.max(FEWEST_HOT_ROWS, SKEW_RATIO * median.rows) &&
    largest.time >= SLOWER_THAN_MEDIAN * median.time
  );
}

function hotTask({ largest, median, rows }: Stage): string {
  const against =
    median.rows > 0 ? `${formatCount(largest.rows / median.rows)} times the median` : "and the others none";
  return `One task got ${percent(largest.rows, rows)} of the rows (${formatCount(largest.rows)}, ${against})`;
}

/** Why adaptive execution did not split a join's partition, and the setting that would make it. */
function whyNotSplit({ join, largest }: Stage, settings: Settings): [string, string?] {
  const threshold = `${ADAPTIVE}.skewJoin.skewedPartitionThresholdInBytes`;
  const least = parseSize(settings[threshold] ?? "") ?? 256 * MB;
  const off = [`${ADAPTIVE}.enabled`, `${ADAPTIVE}.skewJoin.enabled`].find((key) => settings[key] === "false");
  const type = join?.type ?? "";
  if (off) return [`\`${off}\` is false`, `Set \`${off}\` to true`];
  if (type === "FullOuter") return ["it cannot split a full outer join"];
  if (type.startsWith(join?.hotSide === 1 ? "Left" : "Right"))
    return [`it cannot split the ${join?.hotSide === 1 ? "right side of a left" : "left side of a right"} join`];
  if (largest.bytes <= least)
    return [
      `its ${formatSize(largest.bytes)} are under the threshold of ${formatSize(least)}`,
      `Lower \`${threshold}\` and \`${ADAPTIVE}.advisoryPartitionSizeInBytes\` below that`,
    ];
  const force = `${ADAPTIVE}.forceOptimizeSkewedJoin`;
  if (settings[force] !== "true")
    return [
      "it leaves a join alone if splitting would take another shuffle, or if a side is not a plain shuffle",
      `Set \`${force}\` to true`,
    ];
  return ["a side of the join is not a plain shuffle"];
}

/** Each of these leaves the result as it is. */
function windowRemedy(ordered: boolean | undefined): string {
  const whole =
    "a window with no order, use `groupBy` instead, and broadcast its result into a join with `eqNullSafe`.";
  const running =
    "a running sum, a count or a rank, partition by ranges of the order too, such as months, and add to each row the total of the earlier ranges.";
  if (ordered === undefined) return `For ${whole} For ${running}`;
  return ordered ? `For ${running} Other windows need all rows of a key in one task.` : `For ${whole}`;
}

function skew(stage: Stage, step: MeasuredStep | undefined, settings: Settings): Finding {
  const key = step?.subject === undefined ? "the key" : `\`${step.subject}\``;
  if (!stage.join) {
    const noun = step?.noun ?? stage.unplaced?.begins;
    const remedy =
      noun === "window"
        ? windowRemedy(step?.ordered)
        : step || noun === "aggregate"
          ? `Aggregate in two steps: first by ${key} and a salt, such as a hash of another column, and then without the salt.`
          : "Find the value that most rows share in the key of this shuffle, and add a column that spreads its rows.";
    return { cause: `${hotTask(stage)}; adaptive execution did not split it because it splits only joins.`, remedy };
  }
  const salt = `add a salt to the hot values of ${key}, and repeat the other side's rows with those values for each salt.`;
  const keepsOther =
    stage.join.type === "FullOuter" || stage.join.type.startsWith(stage.join.hotSide === 1 ? "Left" : "Right");
  // Spark broadcasts no side whose unmatched rows are kept, and a salt would repeat them.
  const byHand = keepsOther
    ? `join the rows with the hot value of ${key} apart, as an inner join with a broadcast, and add them with a union.`
    : `broadcast the smaller side if it fits in memory, or ${salt}`;
  // No setting is sure to split it finer: a piece is at least what one task before the join sent.
  const [reason, setting] = stage.join.split ? [] : whyNotSplit(stage, settings);
  return {
    cause: `${hotTask(stage)}; adaptive execution ${reason ? `did not split it because ${reason}` : "split it, but not finely enough"}.`,
    remedy: setting ? `${setting}. Or ${byHand}` : byHand.charAt(0).toUpperCase() + byHand.slice(1),
  };
}

/** A size as Spark's settings take it: with no fraction. */
function asSetting(bytes: number): string {
  return `${Math.max(1, Math.floor(bytes / 1024))}k`;
}

function spill(stage: Stage, settings: Settings): Finding {
  const { spilledBytes, tasks, largest, memory, shuffleReadBytes } = stage;
  const spilled = `It spilled ${formatSize(spilledBytes)} to disk`;
  if (isSkewed(stage) && 2 * largest.spilledBytes >= spilledBytes)
    return {
      cause: `${spilled}, ${percent(largest.spilledBytes, spilledBytes)} of it in one task: the cause is skew.`,
      remedy: "More partitions will not help. Spread the rows of the hot key, or give each core more memory.",
    };
  // Spark counts the pages that it released, so the ratio is rough, and it is rounded up.
  const factor = Math.min(64, Math.ceil(1 + memory[1] / Math.max(1, memory[0])));
  const cause = `${spilled}: its rows are spread over too few partitions (${formatCount(tasks)}) to fit in memory.`;
  if (shuffleReadBytes === 0) {
    // Spark may already cut files finer than its setting, to use all cores, so the size comes from the tasks.
    const size = asSetting(stage.inputBytes / (tasks * factor));
    const how =
      stage.shuffleWriteBytes === 0
        ? `call \`repartition(${tasks * factor})\` before the sort or the write`
        : `if the files can be split (gzip and a single row group cannot), set \`spark.sql.files.maxPartitionBytes\` to ${size}`;
    return {
      cause,
      remedy: `About ${formatCount(tasks * factor)} partitions would fit: ${how}. Or give each core more memory.`,
    };
  }
  const configured = Number(settings["spark.sql.shuffle.partitions"] ?? 200);
  const wasMerged =
    tasks < configured &&
    ![`${ADAPTIVE}.enabled`, `${ADAPTIVE}.coalescePartitions.enabled`].some((key) => settings[key] === "false");
  const advisory = `lower \`${ADAPTIVE}.advisoryPartitionSizeInBytes\` to ${asSetting(shuffleReadBytes / (tasks * factor))}`;
  const how =
    tasks === 1 && configured > 1 && !wasMerged
      ? "with no key all rows go to one task, so partition by one if the result allows it"
      : wasMerged && tasks * factor <= configured
        ? `${advisory}, since adaptive execution merged them`
        : `raise \`spark.sql.shuffle.partitions\`, or the count of its \`repartition\`, to that`;
  return {
    cause,
    remedy: `About ${formatCount(tasks * factor)} partitions would fit: ${how}. Or give each core more memory.`,
  };
}

function explosion({ noun, subject, counts: { rows = 0, inputRows } }: MeasuredStep): Finding | undefined {
  const [left, right] = inputRows ?? [];
  if (noun !== "join" || left === undefined || right === undefined) return undefined;
  const larger = Math.max(1, left, right);
  if (rows < EXPLOSION_RATIO * larger) return undefined;
  const sizes = `It made ${counted(rows, "row")} from ${formatCount(left)} and ${formatCount(right)}, ${formatCount(rows / larger)} times its larger input`;
  return subject === undefined
    ? {
        cause: `${sizes}: no equality limits the pairs.`,
        remedy: "If not all pairs are meant, join on a key. If they are aggregated later, aggregate the sides first.",
      }
    : {
        cause: `${sizes}: \`${subject}\` repeats on both sides.`,
        remedy:
          "If not all pairs are meant, add the missing key. If they are aggregated later, aggregate one side first.",
      };
}

function smallFiles({ noun, counts: { files = 0, bytes, folders = 0 } }: MeasuredStep): Finding | undefined {
  if (files < MANY_FILES || bytes === undefined || bytes / files >= TINY_FILE) return undefined;
  const amount = `${counted(files, "file")} of ${formatSize(bytes / files)} on average`;
  const enough = Math.ceil(bytes / TARGET_FILE);
  if (noun !== "write")
    return {
      cause: `It read ${amount}.`,
      remedy: `Compact them into about ${counted(enough, "file")}, or fix the job that writes them.`,
    };
  if (folders === 0)
    return {
      cause: `It wrote ${amount}.`,
      remedy: `Call \`coalesce(${enough})\` or \`repartition(${enough})\` before the write.`,
    };
  return {
    cause: `It wrote ${amount}, into ${counted(folders, "folder")}.`,
    remedy:
      files >= 2 * folders
        ? "Repartition by the `partitionBy` columns before the write, so that each folder gets one file."
        : "Partition by a column with fewer values, or compact the table.",
  };
}

function failure({ failure: failed }: Stage): Finding | undefined {
  if (!failed) return undefined;
  const { kind, tasks, fatal } = failed;
  const remedy = /Memory/.test(kind)
    ? "Use more partitions, look for skew, or give each core more memory."
    : /lost|fetch/.test(kind)
      ? "Executors are mostly lost for lack of memory overhead, or because their machines were taken back: see the cluster's log."
      : "The message is in the Spark UI and the driver's log.";
  return { cause: `${counted(tasks, "task")} failed with ${kind}${fatal ? ", and so did the stage" : ""}.`, remedy };
}

/** Stages that an action ran again, for the same step and with the same rows, go to the last costly step among them. */
function recomputes({ stages, steps }: Run, total: number): Diagnosis[] {
  const firstAction = new Map<string, number>();
  const repeated = stages.filter(({ step, rows, action, failure, tableLog }) => {
    if (step === undefined || tableLog || steps[step]?.looped || rows === 0 || failure) return false;
    const key = `${step} ${rows}`;
    if (!firstAction.has(key)) firstAction.set(key, action);
    return firstAction.get(key) !== action;
  });
  const costlyIn = ({ step = -1, members }: Stage): number | undefined =>
    /^(read|cache)$/.test(steps[step]?.noun ?? "")
      ? undefined
      : members.includes(step) || members.length === 0
        ? step
        : undefined;
  const runsOf = (index: number): number =>
    new Set(stages.filter(({ members }) => members.includes(index)).map(({ action }) => action)).size;
  const sharedWork = ({ members }: Stage): number | undefined =>
    members.find(
      (index) => /^(UDF|function|join)$/.test(steps[index]?.noun ?? "") && !steps[index]?.looped && runsOf(index) > 1,
    );
  const byAction = [...grouped(repeated, ({ action }) => action).values()];
  const byStep = grouped(byAction, (own) =>
    own.map((stage) => costlyIn(stage) ?? sharedWork(stage)).findLast((step) => step !== undefined),
  );
  return [...byStep].flatMap(([step, actions]) => {
    const again = actions.flat();
    if (step === undefined || taskTimeOf(again) < LEAST_REPEATED_SHARE * total) return [];
    return {
      fault: "recompute" as const,
      step,
      stages: again,
      cause: `It was computed again for ${counted(actions.length, "more action")}.`,
      remedy: "Cache its result, or write it once and read it back.",
    };
  });
}

const known = new WeakMap<Run, Diagnosis[]>();

export function diagnose(run: Run): Diagnosis[] {
  const cached = known.get(run);
  if (cached) return cached;
  const total = taskTimeOf(run.stages);
  const found: Diagnosis[] = [];
  const matters = (stages: readonly Stage[], share = LEAST_SHARE): boolean =>
    stages.length > 0 && taskTimeOf(stages) >= share * total;
  const add = (
    fault: Fault,
    step: number | undefined,
    stages: readonly Stage[],
    finding: Finding | undefined,
  ): void => {
    if (finding) found.push({ fault, step, stages, ...finding });
  };
  const outputs = outputsOf(run);
  const byOutput = grouped(run.stages, (stage) => outputs.get(stage));
  const byStep = [...byOutput].flatMap(([name, stages]) => {
    const least = LEAST_SHARE * (name === undefined ? total : taskTimeOf(stages));
    const groups = grouped(
      stages.filter(({ tableLog }) => !tableLog),
      (stage) => stage.step ?? stage,
    );
    return [...groups.values()].map((own) => ({ own, least }));
  });
  for (const { own, least } of byStep) {
    const index = own[0]?.step;
    const step = run.steps[index ?? -1];
    const settings = { ...run.settings, ...step?.settings };
    const skewed = own.filter((stage) => isSkewed(stage) && (!step || GROUPS_ROWS.test(step.noun)));
    const hottest = most(skewed, (stage) => stage.largest.time);
    if (hottest && taskTimeOf(skewed) >= least) add("skew", index, skewed, skew(hottest, step, settings));
    const spilled = own.filter(
      (stage) => stage.spilledBytes > LEAST_SPILL * (stage.inputBytes + stage.shuffleReadBytes),
    );
    const fullest = most(spilled, (stage) => stage.spilledBytes);
    if (fullest && taskTimeOf(spilled) >= least) add("spill", index, spilled, spill(fullest, settings));
  }
  for (const [index, step] of run.steps.entries()) {
    const [exploded, scattered] = [explosion(step), smallFiles(step)];
    const stages =
      exploded || scattered ? run.stages.filter((stage) => stage.step === index || stage.members.includes(index)) : [];
    if (matters(stages, exploded ? LEAST_EXPLOSION_SHARE : LEAST_SHARE))
      add(exploded ? "row-explosion" : "small-files", index, stages, exploded ?? scattered);
  }
  const failed = run.stages.filter((stage) => stage.failure);
  for (const own of grouped(failed, (stage) => stage.failedIn ?? stage.step ?? stage).values()) {
    const worst = most(own, ({ failure }) => (failure?.fatal ? Infinity : (failure?.tasks ?? 0)));
    if (worst) add("failure", worst.failedIn ?? worst.step, own, failure(worst));
  }
  found.push(...recomputes(run, total));
  known.set(run, found);
  return found;
}

/** The share of the time, and the cause. `where` can name the run. */
export function explain({ fault, step, stages, cause }: Diagnosis, run: Run, where = ""): string {
  const noun = run.steps[step ?? -1]?.noun;
  const share = percent(taskTimeOf(stages), taskTimeOf(run.stages));
  const which = fault === "recompute" ? "repeated stages" : stages.length > 1 ? `${stages.length} stages` : "stage";
  const outputs = outputsOf(run);
  const [output, other] = new Set(stages.map((stage) => outputs.get(stage)));
  const own = run.stages.filter((stage) => outputs.get(stage) === output);
  const isOneOfSeveral = output !== undefined && other === undefined && new Set(outputs.values()).size > 1;
  const part = isOneOfSeveral ? `, and ${percent(taskTimeOf(stages), taskTimeOf(own))} of that for \`${output}\`` : "";
  return `The ${which}${noun === undefined ? "" : ` of this ${noun}`} took ${share} of the task time${where}${part}. ${cause}`;
}
