import { posix } from "node:path";
import type { Application } from "../../runs/log/application";
import { Placer } from "../../runs/placement/placer";
import { summarize } from "../../runs/summarize";
import { sum } from "../../runs/summary";
import { pacer } from "../batch";
import { Checker } from "../checker";
import { configurationFileIn } from "../config/lookup";
import { discover } from "../discover";
import { InputError, reasonOf } from "../errors";
import type { Installation } from "../installation";
import { child, displayPath, parentOf, upwards } from "../paths";
import { DiskProject } from "../project";
import { OtherPacking } from "./codecs";
import { type Imported, keepRun } from "./keep";
import { findLogs } from "./log-files";
import { EmptyLog, NotALog, readLog } from "./read-log";

export interface ImportOptions {
  /** Where the user is. The project is found from here. */
  readonly cwd: string;
  readonly fullData: boolean;
  /** Keeps a run that matches no code, too. */
  readonly keep: boolean;
  /** Told of each log in a folder that is passed over. */
  readonly onSkipped?: (note: string) => void;
  readonly signal?: AbortSignal;
  readonly onProgress?: (phase: "log" | "code", done: number, total: number) => void;
}

/** Beside the nearest configuration, or at the project's root. */
function projectFolder(cwd: string): string {
  const configuration = upwards(cwd).map(configurationFileIn).find(Boolean);
  return configuration ? parentOf(configuration) : new DiskProject({ folders: [cwd], cwd }).root(child(cwd, "job.py"));
}

async function readLogs(
  paths: readonly string[],
  { cwd, signal, onProgress, onSkipped }: ImportOptions,
): Promise<Application[]> {
  const logs = await findLogs(paths);
  const total = sum(logs, (log) => sum(log.parts, (part) => part.size));
  const applications: Application[] = [];
  let done = 0;
  for (const log of logs) {
    try {
      applications.push(
        await readLog(log, { signal, onBytes: (count) => onProgress?.("log", (done += count), total) }),
      );
    } catch (error) {
      signal?.throwIfAborted();
      // A folder of logs can hold other files too.
      const isOther = error instanceof NotALog || error instanceof OtherPacking;
      if (isOther && logs.length > 1 && !log.parts.some((part) => part.named)) {
        if (error instanceof EmptyLog || error instanceof OtherPacking)
          onSkipped?.(`Skipped ${displayPath(log.path, cwd)}: ${error.message}.`);
        continue;
      }
      throw new InputError(`cannot import ${displayPath(log.path, cwd)}: ${reasonOf(error)}`);
    }
  }
  if (applications.length === 0) throw new InputError(`there is no Spark event log in ${paths.join(", ")}.`);
  return applications;
}

/** Matches logs to the code on disk, and keeps a summary of each application. Writes nothing if one cannot be read. */
export async function importRuns(
  paths: readonly string[],
  installation: Installation,
  options: ImportOptions,
): Promise<Imported[]> {
  const { cwd, fullData, keep, signal, onProgress } = options;
  const folder = projectFolder(cwd);
  const project = new DiskProject({ folders: [folder], cwd });
  project.configurations.inFolder(folder);
  if (project.configurations.errors[0]) throw project.configurations.errors[0];
  const placers = (await readLogs(paths, options)).map(
    (application) => [application, new Placer(application)] as const,
  );

  const { analyzer } = new Checker(installation, project);
  const found = [...discover(folder, (path) => project.configurations.isExcluded(path))];
  const files = found.flatMap((entry) => (entry && entry.reason === undefined ? entry.path : [])).sort();
  const pause = pacer();
  for (const [index, path] of files.entries()) {
    project.trim();
    // A test calls the job's functions, and would compete with the job for its own run.
    const plan = project.environment(path).testCode ? undefined : await analyzer.plan(path);
    if (plan)
      for (const [, placer] of placers) placer.consider({ path, plan, text: project.document(path)?.text ?? "" });
    onProgress?.("code", index + 1, files.length);
    await pause();
    signal?.throwIfAborted();
  }
  const relative = (path: string): string => posix.relative(folder, path);
  return placers.map(([application, placer]) =>
    keepRun(folder, summarize(application, placer.finish(), fullData, relative), fullData, keep),
  );
}
