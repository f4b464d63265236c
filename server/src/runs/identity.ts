/** Whether two summaries are of one run, and which has more of it. */
import { type Run, type Stage, sum } from "./summary";

/** A log that is cut at its start names neither its application nor when it began, so its stages tell. */
export function isSameRun(a: Run, b: Run): boolean {
  if (a.applicationId !== undefined && b.applicationId !== undefined)
    return a.applicationId === b.applicationId && a.started === b.started;
  const overlap = (one: Stage, other: Stage): boolean =>
    a.started + one.start <= b.started + other.end && b.started + other.start <= a.started + one.end;
  const ids = new Set(b.stages.map(({ id }) => id));
  const shared = a.stages.filter(({ id }) => ids.has(id));
  return (
    shared.length > 0 &&
    shared.some((one) => b.stages.some((other) => other.id === one.id && overlap(one, other))) &&
    (a.sparkVersion ?? b.sparkVersion) === (b.sparkVersion ?? a.sparkVersion)
  );
}

export function isMoreComplete(run: Run, than: Run): boolean {
  const tasksOf = ({ stages }: Run): number => sum(stages, (stage) => stage.tasks);
  return (tasksOf(run) - tasksOf(than) || than.gaps.length - run.gaps.length) > 0;
}
