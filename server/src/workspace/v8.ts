// Settings of V8. They hold for all threads. Each is made only on need, because any changed setting makes V8 reject
// the code that it has cached, Node's own included.
import type * as V8 from "node:v8";

function v8(): typeof V8 {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a small check cannot spare the time to load it
  return require("node:v8") as typeof V8;
}

/** A query runs little of the SQL parser's 22 MB, so each function is validated when it is first called. */
export function validateWasmLazily(): void {
  v8().setFlagsFromString("--wasm-lazy-validation");
}

/**
 * In a run of seconds, inlining and optimizing the grammars' huge lexers cost more than they save, on cores that we
 * need ourselves. And left alone, each thread's heap grows to four times what it holds.
 */
export function tuneForBatch(): void {
  for (const flag of ["--no-turbo-inlining", "--wasm-tiering-budget=100000000", "--heap-growing-percent=40"])
    v8().setFlagsFromString(flag);
}

/** Calls `save` at exit, unless a batch has changed the settings: the next start would reject what it saves. */
export function cacheCodeAtExit(save: () => void): void {
  const tag = v8().cachedDataVersionTag();
  process.once("exit", () => {
    v8().setFlagsFromString("--no-wasm-lazy-validation");
    if (v8().cachedDataVersionTag() === tag) save();
  });
}
