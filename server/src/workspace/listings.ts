import { readdirSync } from "node:fs";
import { statOf } from "./files";
import { parentOf } from "./paths";

/** Some file systems tell neither cases nor Unicode forms apart. */
function folded(name: string): string {
  return name.normalize().toLowerCase();
}

/** Tells whether files exist. Imports are looked for in many places where nothing is, so folders are listed once. */
export class Listings {
  /** Undefined for a folder that cannot be listed, though it may be entered. */
  private readonly names = new Map<string, ReadonlySet<string> | undefined>();
  private readonly files = new Map<string, boolean>();

  isFile(path: string): boolean {
    let known = this.files.get(path);
    if (known === undefined) this.files.set(path, (known = this.mayExist(path) && statOf(path)?.isFile() === true));
    return known;
  }

  forget(): void {
    this.names.clear();
    this.files.clear();
  }

  private mayExist(path: string): boolean {
    const folder = parentOf(path);
    const name = path.slice(path.lastIndexOf("/") + 1);
    if (folder === path || /^\.{0,2}$/.test(name)) return true;
    if (!this.names.has(folder)) this.names.set(folder, this.list(folder));
    return this.names.get(folder)?.has(folded(name)) ?? true;
  }

  private list(folder: string): ReadonlySet<string> | undefined {
    try {
      const isAbsent = this.names.has(parentOf(folder)) && !this.mayExist(folder);
      return new Set(isAbsent || !statOf(folder) ? [] : readdirSync(folder).map(folded));
    } catch {
      return undefined;
    }
  }
}
