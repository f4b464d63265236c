import { constants, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { Checker } from "./checker";
import type { Installation } from "./installation";
import { DiskProject, type ProjectOptions } from "./project";

export interface WorkerSetup {
  readonly installation: Installation;
  readonly options: ProjectOptions;
  readonly stamped: boolean;
  /** Someone is typing meanwhile. */
  readonly background?: boolean;
}

/** On Linux a priority belongs to one thread. Elsewhere this would slow the whole server. */
function giveWay(): void {
  try {
    if (process.platform === "linux") setPriority(constants.priority.PRIORITY_LOW);
  } catch {
    // A sandbox may forbid it, which only costs latency.
  }
}

/** Takes lists of paths, and answers with one outcome for each path, in order. */
export function serveWorker(): void {
  const { installation, options, stamped, background } = workerData as WorkerSetup;
  if (background) giveWay();
  const checker = new Checker(installation, new DiskProject(options));
  let queue = Promise.resolve();
  parentPort?.on("message", (paths: readonly string[]) => {
    queue = queue.then(async () => {
      for (const path of paths) parentPort?.postMessage(await checker.check(path, { stamped }));
    });
  });
}
