// `bin.sparkvet`. It loads only the bundle that the command needs, with the code that V8 compiled on an earlier run.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { isMainThread } from "node:worker_threads";
import type { Installation } from "./workspace/installation";
import { loadCached, saveCached } from "./workspace/store";
import { tuneFor } from "./workspace/v8";

interface Bundle {
  exports: { main?: (args: string[], installation: Installation) => void; loadedGrammars?: ReadonlySet<string> };
}

const args = process.argv.slice(2);
const isServer = isMainThread && args[0] === "lsp" && !args.some((arg) => arg === "--help" || arg === "-h");
if (isMainThread) tuneFor(isServer ? "server" : "command");
const filename = join(__dirname, isServer ? "server.js" : "cli.js");
const source = readFileSync(filename, "utf8");
const [version = "", build = ""] = source.slice(2, source.indexOf("\n")).split(" ");
const key = [filename, build, process.version, process.arch].join("\n");
// The entry's first line names the grammars of the runs that made it.
const entry = loadCached("code", key);
const cachedData = entry?.subarray(entry.indexOf("\n") + 1);
const script = new Script(source, { filename, cachedData });
const bundle: Bundle = { exports: {} };

/** V8 compiles only what runs, so the code is saved again after the first run that reads another language. */
function saveCode(): void {
  const covered = script.cachedDataRejected ? undefined : entry?.toString("latin1", 0, entry.indexOf("\n")).split(" ");
  const all = new Set([...(covered ?? [""]), ...(bundle.exports.loadedGrammars ?? [])]);
  if (all.size !== covered?.length)
    saveCached("code", key, Buffer.concat([Buffer.from(`${[...all].join(" ")}\n`), script.createCachedData()]));
}

if (isMainThread && (args[0] === "check" || isServer)) process.once("exit", saveCode);
(script.runInThisContext() as (...scope: unknown[]) => void)(bundle, require, filename, __dirname);
bundle.exports.main?.(args, { home: dirname(__dirname), version, build });
