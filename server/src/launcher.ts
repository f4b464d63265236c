// `bin.sparkvet`. It loads only the bundle that the command needs, with the code that V8 compiled on an earlier run.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { isMainThread } from "node:worker_threads";
import type { Installation } from "./workspace/installation";
import { loadCached, saveCached } from "./workspace/store";
import { tuneFor } from "./workspace/v8";

interface Bundle {
  exports: { main?: (args: string[], installation: Installation) => void };
}

const args = process.argv.slice(2);
const isServer = isMainThread && args[0] === "lsp" && !args.some((arg) => arg === "--help" || arg === "-h");
if (isMainThread) tuneFor(isServer ? "server" : "command");
const filename = join(__dirname, isServer ? "server.js" : "cli.js");
const source = readFileSync(filename, "utf8");
const [version = "", build = ""] = source.slice(2, source.indexOf("\n")).split(" ");
const key = [filename, build, process.version, process.arch].join("\n");
const cachedData = loadCached("code", key);
const script = new Script(`(function (module, require, __filename, __dirname) {${source}\n})`, {
  filename,
  cachedData,
});
// Saved after a check, when the functions that matter have been compiled.
if (isMainThread && (args[0] === "check" || isServer) && (!cachedData || script.cachedDataRejected)) {
  process.once("exit", () => saveCached("code", key, script.createCachedData()));
}

const bundle: Bundle = { exports: {} };
(script.runInThisContext() as (...scope: unknown[]) => void)(bundle, require, filename, __dirname);
bundle.exports.main?.(args, { home: dirname(__dirname), version, build });
