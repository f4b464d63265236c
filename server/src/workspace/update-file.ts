/** The one way in which a file of the user's is written. */
import * as fs from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { threadId } from "node:worker_threads";
import { temporaryFor, writeAtomically } from "./atomic";
import { codeOf } from "./errors";
import { statOf } from "./files";

/** A lock is held for one write. One that is older than this was left behind. */
const STALE_MILLISECONDS = 30_000;
const PAUSE_MILLISECONDS = 10;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function obey(signal: NodeJS.Signals): void {
  process.off(signal, obey);
  process.kill(process.pid, signal);
}

/**
 * From now on Ctrl-C waits until the event loop turns, by when a write is over and has cleared up after itself. The
 * handlers stay, since a signal that came just before their removal would be lost.
 */
function holdSignals(): void {
  for (const each of SIGNALS) if (!process.listeners(each).includes(obey)) process.on(each, obey);
}

function bytesAt(path: string): Buffer | undefined {
  try {
    return fs.readFileSync(path);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

/** Clears away the lock and the half-written file of a writer that was killed. */
function clearIfStale(lock: string, target: string): void {
  const [, writer, pid, host] = /^((\d+)-\d+) (.*)$/.exec(bytesAt(lock)?.toString() ?? "") ?? [];
  const age = Date.now() - (statOf(lock)?.mtimeMs ?? Date.now());
  const isDead = host === hostname() && !isRunning(Number(pid));
  // A writer that has just ended may have made way for another.
  if (
    isDead
      ? !bytesAt(lock)
          ?.toString()
          .startsWith(`${writer ?? ""} `)
      : Math.abs(age) < STALE_MILLISECONDS
  )
    return;
  if (writer !== undefined) fs.rmSync(temporaryFor(target, writer), { force: true });
  fs.rmSync(lock, { force: true });
}

function locked<Result>(target: string, work: () => Result): Result {
  const lock = join(dirname(target), `.${basename(target).slice(0, 50)}.sparkvet-lock`);
  holdSignals();
  let descriptor: number | undefined;
  while (descriptor === undefined) {
    try {
      descriptor = fs.openSync(lock, "wx");
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
      clearIfStale(lock, target);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MILLISECONDS);
    }
  }
  try {
    fs.writeFileSync(descriptor, `${process.pid}-${threadId} ${hostname()}`);
    return work();
  } finally {
    fs.closeSync(descriptor);
    fs.rmSync(lock, { force: true });
  }
}

/**
 * Gives `change` what the file holds, or undefined if there is none, and stores its answer. `change` throws to refuse a
 * file that is not its own kind. If another process writes in between, it is asked again, so no update is lost.
 */
export function updateFile(path: string, change: (old: Buffer | undefined) => Uint8Array | string): void {
  const stats = statOf(path);
  // A device or a pipe, such as /dev/stdout, must be written to and never replaced.
  if (stats && !stats.isFile()) return fs.writeFileSync(path, change(undefined));
  const target = stats ? fs.realpathSync(path) : path;
  for (let isStored = false; !isStored;) {
    const old = bytesAt(target);
    const content = change(old);
    if (old?.equals(Buffer.from(content))) return;
    isStored = locked(target, () => {
      const now = bytesAt(target);
      if (old && now ? !old.equals(now) : old !== now) return false;
      writeAtomically(target, content);
      return true;
    });
  }
}
