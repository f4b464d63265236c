import { isObject, type JsonObject, valueAt } from "../../source/json";
import { most, type StageNumbers, sum } from "../summary";
import { failureKind } from "./secrets";

const KEPT_SIZES = 24;
const KEPT_TIMES = 64;
/** Of a stage with more tasks than are kept, this many of the slowest stay exact: they decide how long it takes. */
const EXACT_TIMES = 16;
const NOTHING: JsonObject = {};

export function amount(value: unknown): number {
  return typeof value === "number" && value > 0 && value < 1e19 ? value : 0;
}

function part(value: unknown): JsonObject {
  return isObject(value) ? value : NOTHING;
}

function falling(values: readonly number[]): Float64Array {
  return Float64Array.from(values).sort().reverse();
}

function medianOf(values: readonly number[]): number {
  return falling(values)[values.length >> 1] ?? 0;
}

function spaced(values: Float64Array): number[] {
  if (values.length <= KEPT_SIZES) return [...values];
  const stride = (values.length - 1) / (KEPT_SIZES - 1);
  return Array.from({ length: KEPT_SIZES }, (_, index) => values[Math.round(index * stride)] ?? 0);
}

/** Neighbours in the order of launch become one entry, with their mean. */
function condensed(times: readonly number[]): [number, number][] {
  if (times.length <= KEPT_TIMES) return times.map((time) => [time, 1]);
  const slow = falling(times)[EXACT_TIMES] ?? 0;
  const size = Math.ceil(times.length / (KEPT_TIMES - EXACT_TIMES));
  const groups: { total: number; count: number; open: boolean }[] = [];
  for (const time of times) {
    const last = groups.at(-1);
    if (time > slow || !last?.open || last.count === size) groups.push({ total: time, count: 1, open: time <= slow });
    else [last.total, last.count] = [last.total + time, last.count + 1];
  }
  return groups.map(({ total, count }) => [Math.round(total / count), count]);
}

/** The sum of a SQL metric over tasks, and the most that one task gave. */
export interface Metric {
  total: number;
  highest: number;
}

/** Adds up the tasks of one attempt at a stage. */
export class TaskTotals {
  /** By accumulator id, from the tasks that succeeded. */
  readonly metrics = new Map<number, Metric>();
  /** The functions in the Python traceback of its first failure. For matching only. */
  failedFunctions: readonly string[] = [];
  private readonly launches: number[] = [];
  private readonly times: number[] = [];
  /** Of each task, the time in which its own code did not run. */
  private readonly overheads: number[] = [];
  /** -1 for a task that did not succeed, or repeated another. */
  private readonly taskRows: number[] = [];
  private readonly failures = new Map<string, number>();
  private readonly totals = {
    taskTime: 0,
    rows: 0,
    inputBytes: 0,
    shuffleReadBytes: 0,
    shuffleWriteBytes: 0,
    spilledBytes: 0,
  };
  private memory: [number, number] = [0, 0];
  private largest = { rows: -1, time: 0, bytes: 0, spilledBytes: 0, index: -1 };
  firstLaunch = Infinity;
  lastFinish = 0;

  get count(): number {
    return this.times.length;
  }

  /** `isRepeat` is asked of a task that succeeded: whether another has given the same rows. */
  add(event: JsonObject, isRepeat: () => boolean): void {
    const info = part(event["Task Info"]);
    const metrics = part(event["Task Metrics"]);
    const [read, input] = [part(metrics["Shuffle Read Metrics"]), part(metrics["Input Metrics"])];
    const [launch, finish] = [amount(info["Launch Time"]), amount(info["Finish Time"])];
    const time = launch > 0 ? Math.max(0, finish - launch) : 0;
    const bytes = amount(read["Local Bytes Read"]) + amount(read["Remote Bytes Read"]);
    const spilledBytes = amount(metrics["Disk Bytes Spilled"]);
    const { totals } = this;
    totals.taskTime += time;
    totals.inputBytes += amount(input["Bytes Read"]);
    totals.shuffleReadBytes += bytes;
    totals.shuffleWriteBytes += amount(part(metrics["Shuffle Write Metrics"])["Shuffle Bytes Written"]);
    totals.spilledBytes += spilledBytes;
    const peak = amount(metrics["Peak Execution Memory"]);
    const needed = Math.max(peak, amount(metrics["Memory Bytes Spilled"]));
    if (needed > this.memory[1]) this.memory = [peak, needed];
    if (launch > 0) this.firstLaunch = Math.min(this.firstLaunch, launch);
    this.lastFinish = Math.max(this.lastFinish, finish);

    const succeeded = valueAt(event, "Task End Reason", "Reason") === "Success";
    const counts = succeeded && !isRepeat();
    const rows = counts ? amount(read["Total Records Read"]) + amount(input["Records Read"]) : -1;
    if (rows > this.largest.rows) this.largest = { rows, time, bytes, spilledBytes, index: this.count };
    this.launches.push(launch);
    this.times.push(time);
    this.overheads.push(Math.max(0, time - (amount(metrics["Executor Run Time"]) || time)));
    this.taskRows.push(rows);
    if (!succeeded) return this.addFailure(event["Task End Reason"]);
    if (counts) totals.rows += rows;
    if (Array.isArray(info.Accumulables)) for (const each of info.Accumulables) this.addMetric(part(each), counts);
  }

  numbers(id: number, start: number, end: number, fatal: boolean): StageNumbers {
    const { index: hottest, ...largest } = this.largest;
    const { launches, times, taskRows } = this;
    const isOther = (_: number, index: number): boolean => index !== hottest && (taskRows[index] ?? 0) > 0;
    const order = [...times.keys()].sort((a, b) => (launches[a] ?? 0) - (launches[b] ?? 0));
    const [kind] = most(this.failures, ([, count]) => count) ?? [];
    const failed = sum([...this.failures.values()], (count) => count);
    const { steady, warmUp } = this.withoutWarmUp();
    return {
      id,
      start,
      end,
      tasks: this.count,
      ...this.totals,
      memory: this.memory,
      largest: { ...largest, rows: Math.max(0, largest.rows) },
      median: { rows: medianOf(taskRows.filter(isOther)), time: medianOf(times.filter(isOther)) },
      taskRows: spaced(falling(taskRows.filter((rows) => rows >= 0))),
      taskTimes: condensed(order.map((index) => steady[index] ?? 0)),
      warmUp,
      failure: kind === undefined ? undefined : { kind, tasks: failed, fatal },
    };
  }

  /** The tasks of the first wave all wait for the stage's code to load. More or fewer cores would wait as long. */
  private withoutWarmUp(): { steady: readonly number[]; warmUp: number } {
    const { launches, times, overheads } = this;
    const firstFinish = times.reduce((least, time, index) => Math.min(least, (launches[index] ?? 0) + time), Infinity);
    const isLater = (_: number, index: number): boolean => (launches[index] ?? 0) >= firstFinish;
    const later = overheads.filter(isLater);
    if (later.length === 0) return { steady: times, warmUp: 0 };
    const usual = medianOf(later);
    const waits = overheads.map((overhead, index) => (isLater(overhead, index) ? 0 : Math.max(0, overhead - usual)));
    const warmUp = Math.round(sum(waits, (wait) => wait) / Math.max(1, times.length - later.length));
    return { steady: times.map((time, index) => time - (waits[index] ?? 0)), warmUp };
  }

  /** The metrics of a repeat add nothing, and still tell which operators its stage ran. */
  private addMetric({ ID: id, Update: update }: JsonObject, counts: boolean): void {
    // Only SQL metrics come as text.
    if (typeof id !== "number" || typeof update !== "string") return;
    const value = counts ? amount(Number(update)) : 0;
    const metric = this.metrics.get(id);
    if (!metric) return void this.metrics.set(id, { total: value, highest: value });
    metric.total += value;
    if (value > metric.highest) metric.highest = value;
  }

  private addFailure(end: unknown): void {
    const kind = failureKind(end);
    if (kind === undefined) return;
    if (this.failures.size === 0) {
      const trace = String(valueAt(end, "Full Stack Trace"));
      this.failedFunctions = Array.from(trace.matchAll(/, line \d+, in (\w+)/g), ([, name = ""]) => name.toLowerCase());
    }
    this.failures.set(kind, (this.failures.get(kind) ?? 0) + 1);
  }
}
