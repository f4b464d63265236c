import { homedir } from "node:os";
import { statOf } from "./files";
import { absolute, below, child, parentOf, upwards } from "./paths";

/** What the user pointed at: the paths on the command line, or an editor's workspace folders. */
export interface Scope {
  readonly folders: readonly string[];
  /** The working directory, which files that are named one by one are taken to belong to. */
  readonly cwd?: string;
}

const PROJECT_FILES = ["sparkvet.json", "pyproject.toml", "setup.py", "build.sbt", "pom.xml", "databricks.yml"];
const TEST_FOLDER = /(^|\/)(tests?|(unit|integration)[-_]?tests?|src\/it)\//i;
const TEST_FILE =
  /(^|\/)(test_[^/]*|[^/]*_tests?|tests|conftest)\.(py|PY)$|(Spec|Suite|Tests?)\.(scala|SCALA)$|(Test|(^|[/_])test_?)([Kk]it|[Uu]tils?|[Hh]elpers?|[Bb]ase)(?![a-z])[^/]*$/;

/** Finds the project that a file belongs to. */
export class Roots {
  private readonly byFolder = new Map<string, string>();
  private readonly existing = new Map<string, boolean>();
  private readonly home = absolute(homedir());

  constructor(private readonly scope: Scope) {}

  of(path: string): string {
    const folder = parentOf(path);
    let root = this.byFolder.get(folder);
    if (root === undefined) this.byFolder.set(folder, (root = this.find(folder)));
    return root;
  }

  /** Folders above the project, or above a folder that the user named, say nothing about the code in it. */
  isTestCode(path: string): boolean {
    const named = this.namedFolder(path);
    const base = named === undefined ? (this.workingFolder(path) ?? parentOf(path)) : parentOf(named);
    const root = this.of(path);
    return TEST_FILE.test(path) || TEST_FOLDER.test(below(base.length > root.length ? base : root, path) ?? "");
  }

  private namedFolder(path: string): string | undefined {
    return this.scope.folders.filter((folder) => below(folder, path) !== undefined).sort()[0];
  }

  private workingFolder(path: string): string | undefined {
    const { cwd } = this.scope;
    return cwd !== undefined && this.canBeProject(cwd) && below(cwd, path) !== undefined ? cwd : undefined;
  }

  /** A home folder may be a repository of dot files, but is no project. */
  private canBeProject(folder: string): boolean {
    return folder !== this.home && parentOf(folder) !== folder;
  }

  private exists(path: string): boolean {
    let known = this.existing.get(path);
    if (known === undefined) this.existing.set(path, (known = statOf(path) !== undefined));
    return known;
  }

  private find(start: string): string {
    const folders = upwards(start).filter((folder) => this.canBeProject(folder));
    const has = (folder: string, name: string): boolean => this.exists(child(folder, name));
    const repository = folders.find((folder) => has(folder, ".git"));
    if (repository !== undefined) return repository;
    const named = this.namedFolder(start) ?? this.workingFolder(start);
    const built = folders.find((folder) => PROJECT_FILES.some((name) => has(folder, name)));
    if (named !== undefined) return built !== undefined && built.length < named.length ? built : named;
    const sources = /^.*\/src\/\w+\/scala(?=\/|$)/.exec(start)?.[0];
    return built ?? sources ?? folders.find((folder) => !has(folder, "__init__.py")) ?? start;
  }
}
