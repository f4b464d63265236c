import { checkFiles, pacer } from "../workspace/batch";
import { Checker, type Outcome } from "../workspace/checker";
import type { ConfigurationError } from "../workspace/config/configuration";
import { discover } from "../workspace/discover";
import type { Installation } from "../workspace/installation";
import { DiskProject } from "../workspace/project";

export interface ScanResult {
  readonly outcomes: readonly Outcome[];
  readonly errors: readonly ConfigurationError[];
}

/** Analyses the workspace as it is on disk, in worker threads, so that typing never waits for it. */
export async function scanWorkspace(
  installation: Installation,
  folders: readonly string[],
  signal: AbortSignal,
  onProgress: (done: number, total: number) => void,
): Promise<ScanResult> {
  const project = new DiskProject({ folders });
  const files = new Set<string>();
  const unreadable: Outcome[] = [];
  const pause = pacer();
  for (const folder of folders) {
    for (const found of discover(folder, (path) => project.configurations.isExcluded(path))) {
      if (found?.reason !== undefined) unreadable.push({ path: found.path, failure: found.reason });
      else if (found) files.add(found.path);
      await pause();
      if (signal.aborted) return { outcomes: [], errors: [] };
    }
  }
  let done = 0;
  const outcomes = await checkFiles(new Checker(installation, project), [...files], {
    cache: true,
    background: true,
    signal,
    onOutcome: () => onProgress(++done, files.size),
  });
  return { outcomes: [...outcomes, ...unreadable], errors: project.configurations.errors };
}
