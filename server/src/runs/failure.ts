/** Whether a run failed. Tasks and stages that succeeded on a later attempt do not fail it. */
import { grouped } from "../source/groups";
import type { Run, Stage } from "./summary";

export interface Failure {
  /** Such as `ValueError in Python`. */
  readonly kind: string;
  /** Absent if the driver gave up, and no task failed. */
  readonly stage?: Stage;
  /** The program caught it, and ran other actions. */
  readonly wentOn: boolean;
}

export function failureOf({ stages, aborted }: Run): Failure | undefined {
  const lastAttempts = [...grouped(stages, ({ id }) => id).values()].map((attempts) => attempts.at(-1));
  // After a failed fetch Spark tries the stage again, unless adaptive execution no longer needs it.
  const stage = lastAttempts.findLast(
    (each) => each?.failure?.fatal && (aborted !== undefined || !each.failure.kind.includes("fetch")),
  );
  const kind = stage?.failure?.kind ?? aborted;
  const wentOn = stage !== undefined && stages.some(({ action, start }) => action > stage.action && start >= stage.end);
  return kind === undefined ? undefined : { kind, stage, wentOn };
}
