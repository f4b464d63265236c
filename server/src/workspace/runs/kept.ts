/** The summaries in `.sparkvet/runs`. */
import { readdirSync, readFileSync } from "node:fs";
import { type KeptRun, parseRun } from "../../runs/summary";
import { reasonOf } from "../errors";
import { statOf } from "../files";
import { child, parentOf } from "../paths";
import { digest } from "../store";

const RUNS_FOLDER = ".sparkvet/runs";

export function isRunsPath(path: string): boolean {
  return /\/\.sparkvet(\/runs(\/[^/]*\.json)?)?$/.test(path);
}

export function fileOf({ folder, run }: KeptRun): string {
  return child(folder, `${RUNS_FOLDER}/${run.name}.json`);
}

interface Shelf {
  /** The newest first. */
  readonly runs: readonly KeptRun[];
  /** Changes whenever they do. */
  readonly key: string;
}

/** Each folder is read once; make a new one when a summary changes. */
export class KeptRuns {
  /** A summary that cannot be read is left out, and listed here. */
  readonly problems: { readonly path: string; readonly reason: string }[] = [];
  private readonly byFolder = new Map<string, Shelf>();

  /** Those of a folder and of the folders above it. */
  in(folder: string): Shelf {
    let shelf = this.byFolder.get(folder);
    if (!shelf) {
      const above = parentOf(folder) === folder ? { runs: [], key: "" } : this.in(parentOf(folder));
      this.byFolder.set(folder, (shelf = this.read(folder, above)));
    }
    return shelf;
  }

  private read(folder: string, above: Shelf): Shelf {
    const home = child(folder, RUNS_FOLDER);
    if (!statOf(home)?.isDirectory()) return above;
    const attempt = <Item>(path: string, work: () => Item[]): Item[] => {
      try {
        return work();
      } catch (error) {
        this.problems.push({ path, reason: reasonOf(error) });
        return [];
      }
    };
    const names = attempt(home, () => readdirSync(home)).filter((name) => /^[^.].*\.json$/.test(name));
    const found = names.sort().flatMap((name) =>
      attempt(child(home, name), () => {
        if (!statOf(child(home, name))?.isFile()) throw new Error("it is not a regular file");
        const text = readFileSync(child(home, name), "utf8").replace(/^\uFEFF/, "");
        // The file's name counts, so that a run can be renamed.
        return [{ folder, run: { ...parseRun(text), name: name.slice(0, -".json".length) }, key: digest(text) }];
      }),
    );
    const runs = [...found, ...above.runs].sort((a, b) => b.run.started - a.run.started);
    return { runs, key: digest(above.key + found.map(({ key }) => key).join()) };
  }
}
