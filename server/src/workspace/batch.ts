import { availableParallelism } from "node:os";
import { launchedFiles } from "../engine";
import { relinked, TableIndex, type TableViews } from "../engine/index";
import { isDataKind, kindOf } from "../source/kind";
import { ResultCache } from "./cache";
import { analysesOf, type Checker, type Outcome } from "./checker";
import { discover } from "./discover";
import { below } from "./paths";
import { drainInWorker } from "./pool";
import { DiskProject } from "./project";
import { viewsFor } from "./table-views";

export interface BatchOptions {
  readonly cache: boolean;
  /** Leaves this thread free: all analysis runs in workers. */
  readonly background?: boolean;
  readonly signal?: AbortSignal;
  readonly onIndex?: (index: TableIndex) => void;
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

export function otherFilesOf(project: DiskProject, root: string, known: ReadonlySet<string>): string[] {
  const found = [...discover(root, (path) => project.configurations.isExcluded(path))];
  return found.flatMap((entry) => (entry && entry.reason === undefined && !known.has(entry.path) ? entry.path : []));
}

/** The other files of the projects that `outcomes` look up tables of. Any of them may write those. */
function neighboursOf(project: DiskProject, outcomes: readonly Outcome[]): string[] {
  const known = new Set(outcomes.map(({ path }) => path));
  const roots = new Set(
    analysesOf(outcomes).flatMap(({ path, lookups }) => (lookups?.length ? project.root(path) : [])),
  );
  const unseen = [...roots].filter(
    (root) => !project.options.folders.some((folder) => below(folder, root) !== undefined),
  );
  return unseen.flatMap((root) => otherFilesOf(project, root, known));
}

/** Analyses files as they are on disk, from the cache where it can. Outcomes come in the order of `paths`. */
export async function checkFiles(
  checker: Checker,
  paths: readonly string[],
  options: BatchOptions,
): Promise<Outcome[]> {
  const { project } = checker;
  const outcomes = new Map<string, Outcome>();
  const quietly = { ...options, onOutcome: undefined };
  /** Each pass has a shelf of its own in the cache, since it gives other results for the same text. */
  const onShelf = async (
    shelf: string,
    work: (check: (files: readonly string[], how: BatchOptions) => Promise<Outcome[]>) => Promise<unknown>,
  ): Promise<void> => {
    const cache = options.cache ? new ResultCache(checker, shelf) : undefined;
    await work(async (files, how) => {
      const done = await checkOnce(checker, files, how, cache);
      for (const outcome of done) outcomes.set(outcome.path, outcome);
      return done;
    });
    cache?.save();
  };

  project.setTableViews(new Map());
  await onShelf("", async (check) => check(neighboursOf(project, await check(paths, options)), quietly));
  // Only now is it known which files are jobs that others start, and with which settings.
  const jobs = project.setLaunched(launchedFiles(analysesOf(outcomes.values()), (path) => project.root(path)));
  await onShelf("\nlaunched", (check) => check(jobs.sort(), quietly));

  const index = new TableIndex(analysesOf(outcomes.values()), (path) => project.root(path));
  const views = new Map<string, TableViews>();
  project.setTableViews(views);
  await onShelf("\ntables", async (check) => {
    const needed = index.upstreamOf(paths);
    for (const wave of index.waves.map((all) => all.filter((path) => needed.has(path)))) {
      for (const path of wave) views.set(path, await viewsFor(index, project, outcomes.get(path)?.analysis));
      const done = await check(
        wave.filter((path) => views.get(path)?.size),
        quietly,
      );
      for (const { path, analysis, ...rest } of done) {
        if (!analysis) continue;
        index.update(analysis);
        outcomes.set(path, { ...rest, path, analysis: relinked(analysis, views.get(path) ?? new Map()) });
      }
    }
  });
  options.onIndex?.(index);
  return paths.flatMap((path) => outcomes.get(path) ?? []);
}

async function checkOnce(
  checker: Checker,
  paths: readonly string[],
  options: BatchOptions,
  cache: ResultCache | undefined,
): Promise<Outcome[]> {
  if (paths.length === 0) return [];
  const { installation, project } = checker;
  const { background = false, signal } = options;
  const outcomes = new Map<string, Outcome>();
  const report = (outcome: Outcome): void => {
    const { path, analysis, failure, tables } = outcome;
    // Only a server asks what depends on what, and in a large project these lists are most of the memory.
    outcomes.set(path, {
      path,
      failure,
      tables,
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
    // A worker would read the file from the disk.
    else if (project.hasOverlay(path)) learn(await checker.check(path));
    else pending.push(path);
    project.trim();
    await pause();
  }

  const stamped = cache !== undefined;
  const toParse = pending.filter((path) => !isDataKind(kindOf(path))).length;
  const worthwhile = Math.min(Math.floor(toParse / FILES_PER_WORKER), availableParallelism() - 1, MOST_WORKERS);
  const isWanted = (): boolean => background || process.memoryUsage.rss() < MEMORY_FOR_WORKERS;
  const workers = Array.from({ length: Math.max(worthwhile, background && pending.length > 0 ? 1 : 0) }, () =>
    drainInWorker({ installation, options: project.options, stamped, background }, pending, learn, signal, isWanted),
  );
  while (!background && !signal?.aborted) {
    const path = pending.shift();
    if (path === undefined) break;
    learn(await checker.check(path, { stamped }));
    await pause();
  }
  await Promise.all(workers);
  return paths.flatMap((path) => outcomes.get(path) ?? []);
}
