import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { Outcome } from "./checker";
import { reasonOf } from "./errors";
import type { WorkerSetup } from "./worker";

/** Neighbouring files import the same modules, so a worker takes several at once. */
const BATCH = 8;

/** Batches shrink towards the end, or the other threads would wait for this one. */
function batchSize(pending: number): number {
  return Math.min(BATCH, 1 + Math.ceil(pending / (2 * BATCH)));
}

/**
 * Works off `pending` from its end in a worker thread, until it is empty or `signal` aborts. A worker that dies is
 * replaced; a file that kills two in a row is given up, with the reason. Once `isWanted` says no, the worker ends
 * with the files that it has taken, and the rest are left to the caller.
 */
export async function drainInWorker(
  setup: WorkerSetup,
  pending: string[],
  report: (outcome: Outcome) => void,
  signal?: AbortSignal,
  isWanted: () => boolean = () => true,
): Promise<void> {
  const taken: string[] = [];
  let suspect: string | undefined;
  while (taken.length + pending.length > 0 && !signal?.aborted) {
    const crash = await runWorker(setup, pending, taken, report, isWanted, signal);
    if (crash === undefined) return;
    // A worker that cannot even start must still use up the files, or this would never end.
    if (taken.length === 0) taken.push(...pending.splice(-1));
    const [path] = taken;
    if (path !== undefined && path === suspect)
      report({ path: taken.shift() ?? path, failure: `the analysis crashed: ${crash}` });
    suspect = path;
  }
}

/** Resolves with the reason if the worker dies; `taken` then starts with the file that it was on. */
function runWorker(
  setup: WorkerSetup,
  pending: string[],
  taken: string[],
  report: (outcome: Outcome) => void,
  isWanted: () => boolean,
  signal?: AbortSignal,
): Promise<string | undefined> {
  return new Promise((resolve) => {
    const worker = new Worker(join(setup.installation.home, "dist", "sparkvet.js"), {
      workerData: setup,
      resourceLimits: { maxOldGenerationSizeMb: 2048, maxYoungGenerationSizeMb: 24 },
    });
    const stop = (): void => {
      resolve(undefined);
      void worker.terminate();
    };
    const feed = (): void => {
      const size = batchSize(pending.length);
      // Topped up before it runs dry, since this thread may be busy when the worker asks.
      if (taken.length < size && isWanted()) {
        const batch = pending.splice(-size);
        taken.push(...batch);
        if (batch.length > 0) worker.postMessage(batch);
      }
      if (taken.length === 0) stop();
    };
    let crash: string | undefined;
    signal?.addEventListener("abort", stop, { once: true });
    worker.on("message", (outcome: Outcome) => {
      if (signal?.aborted) return;
      taken.shift();
      report(outcome);
      feed();
    });
    worker.on("error", (error) => (crash = reasonOf(error)));
    worker.on("exit", (code) => {
      signal?.removeEventListener("abort", stop);
      resolve(crash ?? `exit code ${code}`);
    });
    if (taken.length > 0) worker.postMessage([...taken]);
    feed();
  });
}
