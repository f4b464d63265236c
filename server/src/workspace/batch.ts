import { availableParallelism } from "node:os";
import { launchedFiles } from "../engine";
import { isDataKind, kindOf } from "../source/kind";
import { ResultCache } from "./cache";
import { analysesOf, type Checker, type Outcome } from "./checker";
import { drainInWorker } from "./pool";

export interface BatchOptions {
  readonly cache: boolean;
  /** Leaves this thread free: all analysis runs in workers. */
  readonly background?: boolean;
  readonly signal?: AbortSignal;
  readonly onOutcome?: (outcome: Outcome) => void;
}

/** A worker loads and warms up its own engine, which only pays with this many files to do. */
const FILES_PER_WORKER = 150;
/** Each thread holds an engine of its own. Past this size of the process, this thread goes on alone. */
const MEMORY_FOR_WORKERS = 440_000_000;
const MOST_WORKERS = 3;
const SLICE_MILLISECONDS = 5;

/** Gives a function to await in long loops; now and then it lets waiting messages through. */
export function pacer(): () => Promise<void> | undefined {
  let since = Date.now();
  return () => {
    if (Date.now() - since < SLICE_MILLISECONDS) return undefined;
    return new Promise((resolve) => {
      setImmediate(() => {
        since = Date.now();
        resolve();
      });
    });
  };
}

/** Analyses files as they are on disk, from the cache where it can. Outcomes come in the order of `paths`. */
export async function checkFiles(
  checker: Checker,
  paths: readonly string[],
  options: BatchOptions,
): Promise<Outcome[]> {
  const { project } = checker;
  const outcomes = await checkOnce(checker, paths, options);
  // Only now is it known which files are jobs that others start, and with which settings.
  const jobs = project.setLaunched(launchedFiles(analysesOf(outcomes), (path) => project.root(path)));
  if (jobs.length === 0) return outcomes;
  const again = await checkOnce(checker, jobs.sort(), { ...options, onOutcome: undefined }, "\nlaunched");
  const byPath = new Map(again.map((outcome) => [outcome.path, outcome]));
  return outcomes.map((outcome) => byPath.get(outcome.path) ?? outcome);
}

async function checkOnce(
  checker: Checker,
  paths: readonly string[],
  options: BatchOptions,
  shelf?: string,
): Promise<Outcome[]> {
  const { installation, project } = checker;
  const { background = false, signal } = options;
  const cache = options.cache ? new ResultCache(checker, shelf) : undefined;
  const outcomes = new Map<string, Outcome>();
  const report = (outcome: Outcome): void => {
    const { path, analysis, failure } = outcome;
    // Only a server asks what depends on what, and in a large project these lists are most of the memory.
    outcomes.set(path, {
      path,
      failure,
      analysis: analysis && !background ? { ...analysis, dependencies: [], uses: [] } : analysis,
    });
    options.onOutcome?.(outcome);
  };
  const learn = (outcome: Outcome): void => {
    cache?.set(outcome);
    report(outcome);
  };
  const pause = pacer();
  const pending: string[] = [];
  for (const path of paths) {
    if (signal?.aborted) return [];
    const cached = await cache?.get(path, background);
    if (cached) report(cached);
    else pending.push(path);
    project.trim();
    await pause();
  }

  const stamped = cache !== undefined;
  const toParse = pending.filter((path) => !isDataKind(kindOf(path))).length;
  const worthwhile = Math.min(Math.floor(toParse / FILES_PER_WORKER), availableParallelism() - 1, MOST_WORKERS);
  const isWanted = (): boolean => background || process.memoryUsage.rss() < MEMORY_FOR_WORKERS;
  const workers = Array.from({ length: Math.max(worthwhile, background ? 1 : 0) }, () =>
    drainInWorker({ installation, options: project.options, stamped, background }, pending, learn, signal, isWanted),
  );
  while (!background && !signal?.aborted) {
    const path = pending.shift();
    if (path === undefined) break;
    learn(await checker.check(path, { stamped }));
    await pause();
  }
  await Promise.all(workers);
  cache?.save();
  return paths.flatMap((path) => outcomes.get(path) ?? []);
}
