import { parentPort, workerData } from "node:worker_threads";
import { Checker } from "./checker";
import type { Installation } from "./installation";
import { DiskProject, type ProjectOptions } from "./project";

export interface WorkerSetup {
  readonly installation: Installation;
  readonly options: ProjectOptions;
  readonly stamped: boolean;
}

/** Takes lists of paths, and answers with one outcome for each path, in order. */
export function serveWorker(): void {
  const { installation, options, stamped } = workerData as WorkerSetup;
  const checker = new Checker(installation, new DiskProject(options));
  let queue = Promise.resolve();
  parentPort?.on("message", (paths: readonly string[]) => {
    queue = queue.then(async () => {
      for (const path of paths) parentPort?.postMessage(await checker.check(path, { stamped }));
    });
  });
}
