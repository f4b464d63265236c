/** Checks the project as it was at an earlier commit. */
import { readdirSync, readFileSync } from "node:fs";
import { type IndexedTable, mergeAnalyses } from "../../engine";
import type { RuleLevels } from "../../engine/finding";
import { kindOf } from "../../source/kind";
import { Accepted, entryOf } from "../accepted";
import { checkFiles } from "../batch";
import { analysesOf, Checker } from "../checker";
import { discover } from "../discover";
import { statOf } from "../files";
import { below, child, moved, parentOf, upwards } from "../paths";
import { DiskProject } from "../project";
import { Copy, type Wanted } from "./copy";
import type { Repository, TreeEntry } from "./git";

export interface Comparison {
  readonly repository: Repository;
  readonly commit: string;
  /** Of the project as it is now. */
  readonly checker: Checker;
  readonly files: readonly string[];
  /** Today's levels hold for both, so that turning a rule on makes no old finding new. */
  readonly levels: RuleLevels;
  readonly cache: boolean;
}

export interface Earlier {
  /** Under the paths of the work tree. */
  readonly findings: Accepted;
  readonly tables: readonly IndexedTable[];
}

/** The runs that the commit lacks, being new or not committed. Their sizes would make old findings look new. */
function borrowed({ repository: { top }, files }: Comparison, entries: readonly TreeEntry[]): Wanted[] {
  const committed = new Set(entries.map(({ path }) => path));
  const folders = new Set([...new Set(files.map(parentOf))].flatMap(upwards));
  const runs = [...folders]
    .map((folder) => child(folder, ".sparkvet/runs"))
    .flatMap((folder) => (statOf(folder)?.isDirectory() ? readdirSync(folder).map((name) => child(folder, name)) : []));
  return runs.flatMap((file) => {
    const path = below(top, file);
    if (path === undefined || committed.has(path) || !statOf(file)?.isFile()) return [];
    return { path, kind: "borrowed", content: readFileSync(file) } as const;
  });
}

/** What was named, as far as it was there, and each file that has gone since, whose code may have moved. */
function filesOf(project: DiskProject, others: readonly string[]): string[] {
  const isExcluded = (path: string): boolean => project.configurations.isExcluded(path);
  const found = project.options.folders.flatMap((folder) =>
    [...discover(folder, isExcluded)].flatMap((each) => (each && each.reason === undefined ? each.path : [])),
  );
  return [...new Set([...found, ...others.filter((path) => project.isFile(path) && !isExcluded(path))])].sort();
}

export async function checkEarlier(comparison: Comparison): Promise<Earlier> {
  const { repository, checker, levels } = comparison;
  const entries = repository.entriesOf(comparison.commit);
  const copy = Copy.of(repository, comparison.cache);
  const toCopy = (path: string): string => moved(path, repository.top, copy.top);
  const fromCopy = (path: string): string => moved(path, copy.top, repository.top);
  try {
    copy.fill([...entries, ...borrowed(comparison, entries)]);
    const now = checker.project;
    const { folders, cwd, configurationFile, upgradeTo } = now.options;
    const gone = entries
      .map(({ path }) => child(repository.top, path))
      .filter((path) => kindOf(path) && !now.isFile(path));
    const project = new DiskProject({
      // A folder that holds the repository stands for all of it.
      folders: folders.map((folder) => (below(folder, repository.top) ? copy.top : toCopy(folder))),
      cwd: cwd && toCopy(cwd),
      configurationFile,
      upgradeTo,
      copy: { top: copy.top, of: repository.top },
    });
    const files = filesOf(project, [...comparison.files, ...gone].map(toCopy));
    let tables: IndexedTable[] = [];
    const outcomes = await checkFiles(new Checker(checker.installation, project), files, {
      cache: copy.isKept,
      onIndex: (index) => (tables = index.tables()),
    });
    const findings = new Accepted();
    for (const [path, found] of mergeAnalyses(analysesOf(outcomes), (rule, file) => levels(rule, fromCopy(file)))) {
      project.trim();
      for (const finding of found)
        findings.add(fromCopy(path), { ...entryOf(finding, project.document(path)), severity: finding.severity });
    }
    return { findings, tables: tables.map((table) => ({ ...table, root: fromCopy(table.root) })) };
  } finally {
    copy.close();
  }
}
