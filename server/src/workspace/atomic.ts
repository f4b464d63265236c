import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { threadId } from "node:worker_threads";

/** Beside its target, so that a rename can put it in place. */
export function temporaryFor(target: string, writer = `${process.pid}-${threadId}`): string {
  return join(dirname(target), `.${basename(target).slice(0, 50)}.${writer}.tmp`);
}

/**
 * Replaces a file's content so that a reader, a full disk or a kill finds either the old bytes or the new ones.
 * A symbolic link stays a link, and the file keeps its mode and, where we may set it, its owner. The user's files go through
 * `updateFile`, and only the cache calls this itself.
 */
export function writeAtomically(path: string, content: Uint8Array | string, { durable = true } = {}): void {
  const before = fs.statSync(path, { throwIfNoEntry: false });
  const target = before ? fs.realpathSync(path) : path;
  if (before) {
    // A rename would replace a read-only file without complaint.
    if ((before.mode & 0o222) === 0) throw new Error("the file is read-only");
    fs.accessSync(target, fs.constants.W_OK);
  }
  const temporary = temporaryFor(target);
  fs.rmSync(temporary, { force: true });
  const descriptor = fs.openSync(temporary, "wx", before ? 0o600 : 0o666);
  try {
    try {
      fs.writeFileSync(descriptor, content);
      if (before) copyOwnership(descriptor, before);
      if (durable) fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(temporary, target);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

function copyOwnership(descriptor: number, from: fs.Stats): void {
  try {
    fs.fchownSync(descriptor, from.uid, from.gid);
  } catch {
    // Only root may give a file away; any editor's save has the same limit.
  }
  fs.fchmodSync(descriptor, from.mode & 0o7777);
}
