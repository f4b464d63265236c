// Settings of V8's compilers. They hold for all threads. Each is made only on need, because any changed setting makes
// V8 reject the code that it has cached, Node's own included.
function set(flag: string): void {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loading it takes longer than a small check can spare
  (require("node:v8") as typeof import("node:v8")).setFlagsFromString(flag);
}

/** A query runs little of the SQL parser's 22 MB, so each function is validated when it is first called. */
export function validateWasmLazily(): void {
  set("--wasm-lazy-validation");
}

/** Inlining makes the optimizer's work cost more than it saves in a run of seconds, on cores that we need ourselves. */
export function optimizeCheaply(): void {
  set("--no-turbo-inlining");
}

/** Code that is cached under other settings than those at the start would never be accepted. */
export function restoreCompilers(): void {
  set("--no-wasm-lazy-validation");
  set("--turbo-inlining");
}
