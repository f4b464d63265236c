/** The summaries in `.sparkvet/runs`. */
import { closeSync, openSync, readdirSync, readFileSync, readSync } from "node:fs";
import { type KeptRun, parseRun, type Run } from "../../runs/summary";
import { grouped } from "../../source/groups";
import { isObject } from "../../source/json";
import { reasonOf } from "../errors";
import { statOf } from "../files";
import { absolute, child, parentOf } from "../paths";
import { digest } from "../store";

const RUNS_FOLDER = ".sparkvet/runs";

export function isRunsPath(path: string): boolean {
  return /\/\.sparkvet(\/runs(\/[^/]*\.json)?)?$/.test(path);
}

export function fileOf({ folder, run }: { readonly folder: string; readonly run: Pick<Run, "name"> }): string {
  return child(folder, `${RUNS_FOLDER}/${run.name}.json`);
}

/** What the start of a summary tells, which is enough to list it and to choose it. */
export interface ListedRun {
  readonly folder: string;
  readonly run: Pick<Run, "name" | "applicationId" | "started" | "duration" | "trial">;
  /** The main file of its first step. */
  readonly job?: string;
}

interface Shelf {
  /** The newest first. */
  readonly listed: readonly ListedRun[];
  /** Those that findings and lines go by, the newest first. */
  readonly runs: readonly KeptRun[];
  /** Changes whenever they do. */
  readonly key: string;
}

/** Of each job, this many of the newest runs are in use, and as many trials. */
const IN_USE = 7;
const HEAD_BYTES = 4096;

function headOf(path: string): string {
  const [head, descriptor] = [Buffer.alloc(HEAD_BYTES), openSync(path, "r")];
  try {
    return head.toString("utf8", 0, readSync(descriptor, head));
  } finally {
    closeSync(descriptor);
  }
}

/** Undefined unless the file begins as `printRun` writes it. */
function listedByHead(head: string, folder: string, name: string): ListedRun | undefined {
  const [, fields, job] =
    /^(\{\s*"version": 1,[^]*?),\s*"gaps":[^]*?"steps":\s*\[(?:\]|[^]*?"program":\s*"([^"\\]*)")/.exec(head) ?? [];
  try {
    const value: unknown = JSON.parse(`${fields ?? ""}}`);
    const { applicationId: id, started, duration, trial } = isObject(value) ? value : {};
    if (typeof started !== "number" || typeof duration !== "number" || typeof trial !== "boolean") return undefined;
    return {
      folder,
      job,
      run: { name, applicationId: typeof id === "string" ? id : undefined, started, duration, trial },
    };
  } catch {
    return undefined;
  }
}

/** Each folder is listed once, and each summary read only when it is needed; make a new one when a summary changes. */
export class KeptRuns {
  /** A summary that cannot be read is left out, and listed here. */
  readonly problems: { readonly path: string; readonly reason: string }[] = [];
  private readonly byFolder = new Map<string, Shelf>();
  private readonly opened = new Map<string, (KeptRun & { readonly key: string }) | undefined>();

  /** Those of a folder and of the folders above it. */
  in(folder: string): Shelf {
    let shelf = this.byFolder.get(folder);
    if (!shelf) {
      const above = parentOf(folder) === folder ? { listed: [], runs: [], key: "" } : this.in(parentOf(folder));
      this.byFolder.set(folder, (shelf = this.read(folder, above)));
    }
    return shelf;
  }

  open({ folder, run: { name } }: { folder: string; run: Pick<Run, "name"> }): (KeptRun & { key: string }) | undefined {
    const path = fileOf({ folder, run: { name } });
    if (this.opened.has(path)) return this.opened.get(path);
    const kept = this.attempt(path, () => {
      if (!statOf(path)?.isFile()) throw new Error("it is not a regular file");
      const text = readFileSync(path, "utf8").replace(/^\uFEFF/, "");
      // The file's name counts, so that a run can be renamed.
      const run = { ...parseRun(text), name };
      const programs = new Set(run.steps.map(({ anchor }) => anchor.program));
      const gone = [...programs].filter((program) => !statOf(absolute(program, folder)));
      return { folder, run, gone, key: digest(text + gone.join()) };
    });
    this.opened.set(path, kept);
    return kept;
  }

  /** Whether a run in use has this main file. */
  isJob(path: string): boolean {
    return this.in(parentOf(path)).runs.some(({ run, folder }) =>
      [...new Set(run.steps.map(({ anchor }) => anchor.program))].some((program) => absolute(program, folder) === path),
    );
  }

  private attempt<Result>(path: string, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.problems.push({ path, reason: reasonOf(error) });
      return undefined;
    }
  }

  private list(folder: string, name: string): ListedRun | undefined {
    const path = fileOf({ folder, run: { name } });
    const head = statOf(path)?.isFile() ? this.attempt(path, () => headOf(path)) : "";
    const listed = head === undefined ? undefined : listedByHead(head, folder, name);
    const kept = listed || head === undefined ? undefined : this.open({ folder, run: { name } });
    return listed ?? (kept && { ...kept, job: kept.run.steps[0]?.anchor.program });
  }

  private read(folder: string, above: Shelf): Shelf {
    const home = child(folder, RUNS_FOLDER);
    if (!statOf(home)?.isDirectory()) return above;
    const newestFirst = <Item extends Pick<ListedRun, "run">>(items: Item[]): Item[] =>
      items.sort((a, b) => b.run.started - a.run.started);
    const files = (this.attempt(home, () => readdirSync(home)) ?? []).filter((name) => /^[^.].*\.json$/.test(name));
    const listed = newestFirst(files.sort().flatMap((file) => this.list(folder, file.slice(0, -".json".length)) ?? []));
    const byJob = grouped(listed, ({ job, run }) => `${run.trial} ${job}`);
    const inUse = [...byJob.values()].flatMap((own) => own.slice(0, IN_USE).flatMap((each) => this.open(each) ?? []));
    const isSound = (each: ListedRun): boolean => !this.opened.has(fileOf(each)) || this.open(each) !== undefined;
    return {
      listed: newestFirst([...listed.filter(isSound), ...above.listed]),
      runs: newestFirst([...inUse, ...above.runs]),
      key: digest(above.key + inUse.map(({ key }) => key).join()),
    };
  }
}
