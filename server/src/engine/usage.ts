import type { Candidate, Use } from "./analysis";
import { ALWAYS, type Definitions } from "./definitions";

/** Notes what one analysis learns of other files. */
export class Usage {
  /** Every path that was asked about. */
  private readonly paths = new Set<string>();
  private readonly names = new Map<string, Set<string>>();
  private readonly whole = new Set<string>();

  constructor(
    private readonly checked: string,
    private readonly definitionsAt: (path: string) => Definitions | undefined,
  ) {}

  existence(path: string): void {
    this.paths.add(path);
  }

  text(path: string): void {
    this.paths.add(path);
    this.whole.add(path);
  }

  /** The names that are looked up in a module, for the caller to add to. */
  namesIn(path: string): Set<string> {
    let names = this.names.get(path);
    if (!names) this.names.set(path, (names = new Set([ALWAYS])));
    this.paths.add(path);
    return names;
  }

  /** A finding's positions move with any edit of the files that they are in. */
  positions({ path, related, grounds }: Candidate): void {
    // The index of tables keeps its own links up to date.
    const places = [...related.filter(({ table }) => table === undefined), ...(grounds.size?.reads ?? [])];
    for (const each of [path, ...places.map((place) => place.path)]) this.text(each);
  }

  /** Turns a `rootKey`, which holds an offset, into a key that stays as it is while other code is edited. */
  lasting(key: string): string {
    const mark = key.lastIndexOf("#");
    const path = key.slice(0, mark);
    const anchor = mark < 0 ? undefined : this.definitionsAt(path)?.anchor(Number(key.slice(mark + 1)));
    if (!anchor) return key;
    this.namesIn(path).add(anchor.name);
    return `${path}#${anchor.place}`;
  }

  /** An analysis that broke off has `complete` false, and depends on all of each file that it read. */
  summary(complete: boolean): { dependencies: string[]; uses: Use[] } {
    const isOther = (path: string): boolean => path !== this.checked;
    const read = [...new Set([...this.whole, ...this.names.keys()])].filter(isOther);
    return {
      dependencies: [...this.paths].filter(isOther),
      uses: read.map((path) =>
        complete && !this.whole.has(path) ? { path, names: [...(this.names.get(path) ?? [])].sort() } : { path },
      ),
    };
  }
}
