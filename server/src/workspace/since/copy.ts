/** A copy of a commit's files outside the project, so that all that reads a project can read an earlier one too. */
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDataKind, kindOf } from "../../source/kind";
import { readIfPresent, statOf } from "../files";
import { absolute, child, parentOf } from "../paths";
import { cachedFolder, digest } from "../store";
import { isRunning } from "../update-file";
import type { Repository, TreeEntry } from "./git";

/** A file of the copy: one of the commit, or one that is taken from the work tree. */
export type Wanted = TreeEntry | { readonly path: string; readonly kind: "borrowed"; readonly content: Buffer };

const MEGABYTE = 1024 * 1024;
/** Git's answer is held in memory, so it is asked for about this much at a time. */
const BATCH_BYTES = 32 * MEGABYTE;

/** Code at any size that can be checked, and of the rest what may be settings or small data. */
function isWorthCopying(entry: Wanted): boolean {
  // Git itself refuses to check out such a path.
  if (entry.path.split(/[/\\]/).some((name) => /^(\.{0,2}|\.git)$/i.test(name))) return false;
  const kind = kindOf(entry.path);
  return (
    entry.kind !== "file" || (entry.size ?? 0) <= (kind && (kind === "json" || !isDataKind(kind)) ? 200 : 5) * MEGABYTE
  );
}

function markOf(entry: Wanted): string {
  return `${entry.kind} ${entry.kind === "borrowed" ? digest(entry.content) : entry.id}`;
}

function* batchesOf(entries: readonly TreeEntry[]): Generator<TreeEntry[]> {
  let [batch, bytes] = [[] as TreeEntry[], 0];
  for (const entry of entries) {
    batch.push(entry);
    bytes += entry.size ?? 0;
    if (bytes < BATCH_BYTES) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** Whether `folder` is now this process's alone. */
function claim(folder: string): boolean {
  const lock = child(folder, "lock");
  try {
    const owner = Number(readIfPresent(lock));
    if (owner > 0 && !isRunning(owner)) fs.rmSync(lock);
    fs.writeFileSync(lock, String(process.pid), { flag: "wx" });
    return true;
  } catch {
    return false;
  }
}

function heldIn(manifest: string): Map<string, string> {
  try {
    return new Map(JSON.parse(fs.readFileSync(manifest, "utf8")) as [string, string][]);
  } catch {
    return new Map();
  }
}

export class Copy {
  /** Stands for the top of the repository. */
  readonly top: string;

  private constructor(
    private readonly repository: Repository,
    private readonly home: string,
    /** It stays in the cache, so that the next run writes and analyses only what differs. */
    readonly isKept: boolean,
  ) {
    this.top = child(home, "tree");
  }

  static of(repository: Repository, keep: boolean): Copy {
    const kept = keep ? cachedFolder(repository.top) : undefined;
    if (kept !== undefined && claim(kept)) return new Copy(repository, absolute(kept), true);
    return new Copy(repository, absolute(fs.mkdtempSync(join(tmpdir(), "sparkvet-since-"))), false);
  }

  /** Makes it hold these files and no others. */
  fill(files: readonly Wanted[]): void {
    const manifest = child(this.home, "manifest.json");
    const wanted = files.filter(isWorthCopying);
    const marks = new Map(wanted.map((entry) => [entry.path, markOf(entry)]));
    const held = heldIn(manifest);
    const stale = [...held].flatMap(([path, mark]) => (marks.get(path) === mark ? [] : path));
    // A file may be new where a link or a folder was, so a copy that loses a file or has links is made anew.
    const isFresh = held.size === 0 || stale.some((path) => !marks.has(path));
    const isLink = ({ kind }: Wanted): boolean => kind === "link" || kind === "submodule";
    const absent = wanted.filter(
      (entry) => held.get(entry.path) !== markOf(entry) || (!isLink(entry) && !statOf(child(this.top, entry.path))),
    );
    if (!isFresh && absent.length === 0) return;

    // Without a manifest, a copy that was left half made is not trusted.
    fs.rmSync(manifest, { force: true });
    const isRebuilt = isFresh || wanted.some(isLink);
    for (const path of isRebuilt ? [""] : stale) fs.rmSync(child(this.top, path), { recursive: true, force: true });
    // It marks the project's root, as in the repository.
    fs.mkdirSync(child(this.top, ".git"), { recursive: true });
    this.write(isRebuilt ? wanted : absent);
    fs.writeFileSync(manifest, JSON.stringify([...marks]));
  }

  close(): void {
    fs.rmSync(this.isKept ? child(this.home, "lock") : this.home, { recursive: true, force: true });
  }

  /** Links come last, after all folders, so that nothing is written through one. */
  private write(entries: readonly Wanted[]): void {
    const links: [target: string, path: string][] = [];
    for (const folder of new Set(entries.map(({ path }) => parentOf(child(this.top, path)))))
      fs.mkdirSync(folder, { recursive: true });
    for (const entry of entries) {
      if (entry.kind === "borrowed") fs.writeFileSync(child(this.top, entry.path), entry.content);
      // A submodule's history is its own, so it counts as it is now.
      if (entry.kind === "submodule") links.push([child(this.repository.top, entry.path), child(this.top, entry.path)]);
    }
    const blobs = entries.filter((entry): entry is TreeEntry => entry.kind === "file" || entry.kind === "link");
    for (const batch of batchesOf(blobs)) {
      const contents = this.repository.contentsOf(batch.map(({ id }) => id));
      for (const [index, { kind, path }] of batch.entries()) {
        if (kind === "link") links.push([String(contents[index]), child(this.top, path)]);
        else fs.writeFileSync(child(this.top, path), contents[index] ?? "");
      }
    }
    for (const [target, path] of links) {
      try {
        fs.symlinkSync(target, path);
      } catch {
        // Where links cannot be made, the findings behind this one count as new.
      }
    }
  }
}
