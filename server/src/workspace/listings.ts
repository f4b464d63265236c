import { readdirSync, type Stats } from "node:fs";
import { statOf } from "./files";
import { parentOf } from "./paths";

type Times = Pick<Stats, "size" | "mtimeMs" | "ctimeMs" | "ino">;

/** Some file systems do not tell Unicode forms apart. */
function folded(name: string): string {
  return /[^ -~]/.test(name) ? name.normalize() : name;
}

/**
 * Tells whether files exist. A file's name counts in its own letter case only, on every file system: that is how
 * Python imports, and a file whose case was changed is gone under its old name. Imports are looked for in many
 * places where nothing is, so folders are listed once.
 */
export class Listings {
  /** Null for a folder that cannot be listed, though it may be entered. */
  private readonly names = new Map<string, ReadonlySet<string> | null>();
  private readonly files = new Map<string, Times | null>();

  /** Undefined if no file is there. */
  statsOf(path: string): Times | undefined {
    let known = this.files.get(path);
    if (known === undefined) {
      const stats = this.mayExist(path) ? statOf(path) : undefined;
      known = stats?.isFile()
        ? { size: stats.size, mtimeMs: stats.mtimeMs, ctimeMs: stats.ctimeMs, ino: stats.ino }
        : null;
      this.files.set(path, known);
    }
    return known ?? undefined;
  }

  forget(): void {
    this.names.clear();
    this.files.clear();
  }

  private mayExist(path: string): boolean {
    const slash = path.lastIndexOf("/");
    const name = path.slice(slash + 1);
    if (slash < 0 || name === "" || name === "." || name === "..") return true;
    const folder = parentOf(path);
    let names = this.names.get(folder);
    if (names === undefined) this.names.set(folder, (names = this.list(folder)));
    return names === null || (names.size > 0 && names.has(folded(name)));
  }

  private list(folder: string): ReadonlySet<string> | null {
    try {
      return new Set(statOf(folder) ? readdirSync(folder).map(folded) : []);
    } catch {
      return null;
    }
  }
}
