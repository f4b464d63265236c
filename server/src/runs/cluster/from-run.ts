import { formatSize, MB, parseSize } from "../../spark/data/sizes";
import { diagnose, isSkewed } from "../diagnoses";
import { failureOf } from "../failure";
import { most, type Run, type Stage, sum, taskTimeOf } from "../summary";
import { counted, formatDuration, percent } from "../wording";
import { type Actual, actualCluster } from "./actual";
import { executorSize, type Layout, layoutFor, layoutOf, onDatabricks, wholeExecutors } from "./layout";
import { driverTime, longestTask, replay } from "./replay";

export interface Option {
  readonly cores: number;
  readonly seconds: number;
  /** The share of the cores' time in which they run no task. */
  readonly idle: number;
  readonly coreHours: number;
  /** `coreHours` times the price; with no price, `coreHours`. */
  readonly cost: number;
}

export interface RunAdvice {
  readonly actual: Actual;
  /** Why the run is a poor base for sizing. They are also the first `notes`. */
  readonly warnings: readonly string[];
  readonly options: readonly Option[];
  /** Absent if the run failed, or no number of cores meets the deadline. */
  readonly recommended?: Option & Layout;
  readonly notes: readonly string[];
}

export interface Wishes {
  /** In milliseconds. */
  readonly deadline?: number;
  readonly price?: number;
}

const MOST_CORES = 16_384;
/** With no deadline, a cluster may take this many times as long as the fastest that is worth its cost. */
const NEAR_FASTEST = 1.25;
/** Speed is not worth more than this many times what the run cost. */
const MOST_COST = 1.25;
const ALWAYS_SHOWN = 64;
const NOTABLE_SHARE = 0.2;

function limitsOf(run: Run, fastest: number, nameOf: (stage: Stage) => string): string[] {
  const onDriver = driverTime(run);
  const slowest = most(run.stages, longestTask);
  const longest = slowest ? longestTask(slowest) : 0;
  const isUneven = slowest && (isSkewed(slowest) || longest > 3 * (slowest.taskTime / slowest.tasks));
  const cause = isUneven ? "because of skew" : `because it has only ${counted(slowest?.tasks ?? 0, "task")}`;
  return [
    onDriver > NOTABLE_SHARE * fastest &&
      `More cores cannot help with the ${formatDuration(onDriver)} on the driver, in which no stage ran: ${percent(onDriver, run.duration)} of this run.`,
    slowest !== undefined &&
      longest > NOTABLE_SHARE * fastest &&
      `More cores cannot shorten ${nameOf(slowest)} below the ${formatDuration(longest)} of its slowest task, ${cause}.`,
  ].filter((note) => note !== false);
}

function warningsOf(run: Run): string[] {
  const failure = failureOf(run);
  if (failure?.wentOn)
    return [`A job of this run failed, with ${failure.kind}, so the sizing may lack some of its work.`];
  if (failure)
    return [
      `This run failed, with ${failure.kind}, so no cluster is recommended. The table covers only the work up to the failure.`,
    ];
  return run.gaps.length > 0
    ? [
        `This log is not whole, so the sizing covers only the part that it has, and the job may need more. ${run.gaps.join(" ")}`,
      ]
    : [];
}

/**
 * A log shows too little of a heap to shrink it: not cached rows, broadcasts or user code, and nothing of Python or
 * Photon. So the executors stay as they were, unless they were short of memory.
 */
function layoutAfter(run: Run, actual: Actual, cores: number): Layout {
  const diskBytes = sum(run.stages, (stage) => stage.shuffleWriteBytes + stage.spilledBytes);
  const spilled = sum(run.stages, (stage) => stage.spilledBytes);
  const isShort =
    diagnose(run).some(({ fault, stages }) => fault === "spill" && !stages.every(isSkewed)) ||
    run.stages.some(({ failure }) => failure?.kind.includes("OutOfMemory"));
  const { local, databricks, nodeType } = actual;
  const executorCores = actual.executorCores ?? executorSize(cores);
  const heap = parseSize(actual.executorMemory ?? "", MB);
  // An executor with more cores than the local master had runs more tasks at once.
  const had = heap && heap * (local ? Math.ceil(executorCores / (actual.cores ?? executorCores)) : 1);
  const why = isShort
    ? `${spilled > 0 ? `it spilled ${formatSize(spilled)}` : "tasks ran out of memory"} with half that memory; more partitions may do instead`
    : "the run was not short of memory, which stays as it was";
  const held = most(run.stages, ({ memory }) => memory[0])?.memory[0] ?? 0;
  const evidence = isShort ? "tasks spilled, and twice what the largest held is" : "the largest task held";
  const layout = had
    ? layoutOf(cores, { executorCores, memory: isShort ? 2 * had : had, why }, diskBytes)
    : layoutFor(cores, { taskMemory: isShort ? 2 * held : held, diskBytes, evidence }, executorCores);
  if (!databricks) return layout;
  if (isShort) return onDatabricks({ ...layout, why, machine: "memory optimized" });
  return onDatabricks(nodeType === undefined ? layout : { ...layout, why }, nodeType);
}

export function adviseFromRun(run: Run, { deadline, price = 1 }: Wishes, nameOf: (stage: Stage) => string): RunAdvice {
  const durationOn = replay(run);
  const actual = actualCluster(run);
  const size = actual.executorCores;
  const whole = (cores: number): number => wholeExecutors(cores, size);
  const coresPerTask = Math.max(1, Math.round(Number(run.settings["spark.task.cpus"] ?? 1)));
  const busy = taskTimeOf(run.stages) * coresPerTask;
  const optionOf = (cores: number): Option => {
    const duration = durationOn(cores);
    const coreHours = (cores * duration) / 3_600_000;
    const idle = duration > 0 ? Math.max(0, 1 - busy / (cores * duration)) : 0;
    return { cores, seconds: duration / 1000, idle, coreHours, cost: coreHours * price };
  };
  const enough = whole(
    Math.min(
      MOST_CORES,
      Math.max(
        1,
        sum(run.stages, (stage) => stage.tasks),
      ) * coresPerTask,
    ),
  );
  const fastest = durationOn(enough);
  const fewestWithin = (limit: number): number => {
    let [low, high] = [coresPerTask, enough];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (durationOn(whole(middle)) <= limit) high = middle;
      else low = middle + 1;
    }
    return whole(low);
  };
  const useful = fewestWithin(1.01 * fastest);
  const counts = new Set([actual.cores ?? 0]);
  for (let cores = size ?? 1; cores < 2 * Math.max(ALWAYS_SHOWN, useful); cores *= 2) counts.add(cores);
  const budget = actual.cores === undefined ? Infinity : MOST_COST * optionOf(actual.cores).coreHours;
  const affordable = [...counts, enough].filter((cores) => cores > 0 && optionOf(cores).coreHours <= budget);
  const limit = deadline ?? NEAR_FASTEST * Math.min(...affordable.map(durationOn));
  counts.add(fewestWithin(Math.max(limit, fastest)));
  const options = [...counts]
    .filter((cores) => cores >= coresPerTask && cores <= MOST_CORES)
    .sort((a, b) => a - b)
    .map(optionOf);
  const isFailed = failureOf(run)?.wentOn === false;
  const chosen = most(
    options.filter(({ cores, seconds }) => !isFailed && seconds <= limit / 1000 && cores % (size ?? 1) === 0),
    ({ coreHours }) => -coreHours,
  );
  const warnings = warningsOf(run);
  const notes = [
    ...warnings,
    !chosen && !isFailed && `No number of cores meets the deadline of ${formatDuration(limit)}.`,
    `It cannot take less than ${formatDuration(fastest)}, and more than ${counted(useful, "core")} gain nothing.`,
    ...limitsOf(run, fastest, nameOf),
    run.trial && "This was a local run. If it was on a sample, the full job needs more.",
    chosen !== undefined &&
      chosen.cores > 2 * (actual.cores ?? Infinity) &&
      "The replay keeps each task's time. On so many more cores, storage and the network may slow them down.",
  ];
  return {
    actual,
    warnings,
    options,
    recommended: chosen && { ...chosen, ...layoutAfter(run, actual, chosen.cores) },
    notes: notes.filter((note) => note !== false),
  };
}
