import { statSync } from "node:fs";
import type { DecodedFile } from "../source/encoding";
import { kindOf } from "../source/kind";
import { discover } from "../workspace/discover";
import { InputError, reasonOf } from "../workspace/errors";
import { absolute, below, displayPath } from "../workspace/paths";
import { DiskProject } from "../workspace/project";
import type { Skipped } from "./report";
import { tell } from "./terminal";

const EXCLUDED = "excluded by the configuration";

export interface Targets {
  readonly project: DiskProject;
  readonly files: readonly string[];
  /** The files that the user named one by one. */
  readonly named: ReadonlySet<string>;
  readonly skipped: readonly Skipped[];
}

/** Standard input, and the file that it stands for. That need not exist. */
export interface Piped {
  readonly path: string;
  readonly content: DecodedFile;
}

export function requireValidConfiguration(project: DiskProject): void {
  const [error] = project.configurations.errors;
  if (error) throw error;
  for (const { path, line, problem } of project.configurations.notes.splice(0))
    tell(`sparkvet: ${displayPath(path, absolute("."))}:${line}: ${problem}`);
}

/** A summary that cannot be read stops nothing. */
export function tellOfBrokenRuns({ keptRuns }: DiskProject): void {
  for (const { path, reason } of keptRuns.problems.splice(0))
    tell(`sparkvet: ${displayPath(path, absolute("."))} is left out: ${reason}.`);
}

/** The files behind the paths on the command line. Throws if a path is missing or a configuration is broken. */
export function findTargets(
  paths: readonly string[],
  configurationFile: string | undefined,
  { piped, upgradeTo }: { readonly piped?: Piped; readonly upgradeTo?: readonly string[] } = {},
): Targets {
  const folders = new Set<string>();
  const named = new Set<string>(piped && [piped.path]);
  for (const path of paths) {
    try {
      (statSync(path).isDirectory() ? folders : named).add(absolute(path));
    } catch (error) {
      throw new InputError(`${path}: ${reasonOf(error)}`);
    }
  }
  const project = new DiskProject({
    folders: [...folders],
    upgradeTo,
    cwd: absolute("."),
    configurationFile: configurationFile === undefined ? undefined : absolute(configurationFile),
  });
  if (piped) project.setOverlay(piped.path, { text: piped.content.text });
  const isExcluded = (path: string): boolean => project.configurations.isExcluded(path);
  const files = new Set<string>();
  const skipped: Skipped[] = [];
  for (const folder of folders) {
    const configuration = project.configurations.inFolder(folder);
    const relative = below(configuration.folder, folder);
    if (relative && configuration.excludes(relative)) skipped.push({ path: folder, reason: EXCLUDED, harmless: true });
    for (const found of discover(folder, isExcluded)) {
      if (found?.reason !== undefined) skipped.push({ path: found.path, reason: found.reason });
      else if (found) files.add(found.path);
    }
  }
  for (const path of named) {
    // `exclude` holds for named files too, since pre-commit names every file that changed.
    if (isExcluded(path)) skipped.push({ path, reason: EXCLUDED, harmless: true });
    else if (kindOf(path)) files.add(path);
    else
      skipped.push({
        path,
        reason: "not Python, Scala, SQL, a notebook, a shell script, YAML, JSON or spark-defaults.conf",
        harmless: true,
      });
  }
  requireValidConfiguration(project);
  for (const path of files) project.runs(path);
  tellOfBrokenRuns(project);
  return { project, files: [...files].sort(), named, skipped };
}
