import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { writeAtomically } from "./atomic";

const DIGEST_LENGTH = 40;
const KEPT_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;
const ENTRY_NAME = /^(code|results|commit)-[0-9a-f]{40}$|^\.(code|results)-.*\.tmp$/;

export function digest(content: Uint8Array | string): string {
  return createHash("sha1").update(content).digest("hex");
}

/** Outside every project, so that sparkvet leaves nothing in the trees that it checks. */
function cacheFolder(): string {
  const { SPARKVET_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (SPARKVET_CACHE_DIR) return SPARKVET_CACHE_DIR;
  const usual = join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
  return join(XDG_CACHE_HOME || LOCALAPPDATA || usual, "sparkvet");
}

/** Undefined if the entry is missing, unreadable or damaged in any byte. */
export function loadCached(kind: "code" | "results", key: string): Buffer | undefined {
  try {
    const stored = readFileSync(join(cacheFolder(), `${kind}-${digest(key)}`));
    const content = stored.subarray(DIGEST_LENGTH);
    return stored.toString("latin1", 0, DIGEST_LENGTH) === digest(content) ? content : undefined;
  } catch {
    return undefined;
  }
}

export function saveCached(kind: "code" | "results", key: string, content: Uint8Array): void {
  try {
    const folder = cacheFolder();
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const stored = Buffer.concat([Buffer.from(digest(content)), content]);
    writeAtomically(join(folder, `${kind}-${digest(key)}`), stored, { durable: false });
    // Code is saved once for each new version, which is often enough to clear out old entries.
    if (kind === "code") dropOldEntries(folder);
  } catch {
    // A cache that cannot be written only costs time.
  }
}

/** A folder of the cache for the copy of a commit. Undefined if it cannot be made. */
export function cachedFolder(key: string): string | undefined {
  try {
    const folder = join(cacheFolder(), `commit-${digest(key)}`);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    return folder;
  } catch {
    return undefined;
  }
}

function dropOldEntries(folder: string): void {
  for (const name of readdirSync(folder).filter((entry) => ENTRY_NAME.test(entry))) {
    if (Date.now() - statSync(join(folder, name)).mtimeMs > KEPT_MILLISECONDS)
      rmSync(join(folder, name), { recursive: true });
  }
}
