/** Plays a run's tasks again on another number of cores. */
import { indexAt } from "../../source/lines";
import type { Run, Stage } from "../summary";

/** The times at which cores become free, the earliest on top. */
class Cores {
  private readonly freeAt: Float64Array;

  constructor(count: number) {
    this.freeAt = new Float64Array(count);
  }

  /** Gives the time at which the task ends. */
  run(ready: number, time: number): number {
    const { freeAt } = this;
    const end = Math.max(ready, freeAt[0] ?? 0) + time;
    let at = 0;
    for (let child = 1; child < freeAt.length; child = 2 * at + 1) {
      if ((freeAt[child + 1] ?? Infinity) < (freeAt[child] ?? 0)) child++;
      if ((freeAt[child] ?? 0) >= end) break;
      freeAt[at] = freeAt[child] ?? 0;
      at = child;
    }
    freeAt[at] = end;
    return end;
  }
}

export function longestTask({ taskTimes }: Stage): number {
  return Math.max(0, ...taskTimes.map(([time]) => time));
}

/**
 * A stage waits for all the stages that had ended before it began, and then for as long as the driver took. The log
 * has no better account: adaptive execution makes each stage a job, and code runs one action after another. Stages get
 * cores in the order in which they began, as with Spark's default scheduler, and tasks keep their times.
 */
export function replay({ stages, duration, cores, settings }: Run): (cores: number) => number {
  const byStart = stages.toSorted((a, b) => a.start - b.start || a.end - b.end);
  const byEnd = stages.toSorted((a, b) => a.end - b.end);
  const ends = [0, ...byEnd.map((stage) => stage.end)];
  const firstExecutor = Math.min(cores.find(([, count]) => count > 0)?.[0] ?? 0, byStart[0]?.start ?? 0);
  const coresPerTask = Math.max(1, Number(settings["spark.task.cpus"] ?? 1));
  return (count) => {
    const slots = new Cores(Math.max(1, Math.floor(count / coresPerTask)));
    const replayed = new Map<Stage | undefined, number>();
    let [waitedFor, clock, last] = [0, 0, 0];
    for (const stage of byStart) {
      const before = indexAt(ends, stage.start);
      for (; waitedFor < before; waitedFor++) clock = Math.max(clock, replayed.get(byEnd[waitedFor]) ?? 0);
      const ready = Math.max(firstExecutor, clock + stage.start - (ends[before] ?? 0)) + stage.warmUp;
      let end = ready;
      for (const [time, tasks] of stage.taskTimes)
        for (let task = 0; task < tasks; task++) end = Math.max(end, slots.run(ready, time));
      replayed.set(stage, end);
      last = Math.max(last, end);
    }
    return last + Math.max(0, duration - (ends.at(-1) ?? 0));
  };
}

/** The time in which no stage ran. */
export function driverTime({ stages, duration }: Run): number {
  let [busy, until] = [0, 0];
  for (const { start, end } of stages.toSorted((a, b) => a.start - b.start)) {
    busy += Math.max(0, end - Math.max(start, until));
    until = Math.max(until, end);
  }
  return Math.max(0, duration - busy);
}
