// Settings of V8. They hold for all threads. V8 rejects code that was cached under other settings, Node's own
// included, so they are made once, before our bundle is loaded and after the modules of Node that it needs.
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";

/** Loaded by name, since the bundler drops an import of Node's that nothing uses. */
const NEEDED = ["node:crypto", "node:os", "node:process", "node:tty", "node:worker_threads"];

const ALWAYS = [
  // The first plan outlives a small young generation. V8 would conclude that all plans do, and keep dead ones for long.
  "--no-allocation-site-pretenuring",
  // Code that has not run for a while would be missing from the code cache, and from the keystroke after a pause.
  "--no-flush-bytecode",
];

const COMMAND = [
  // Node waits at exit for a function that is being optimized, and the parser's largest takes longer than a small check.
  "--wasm-tiering-budget=400000000",
  // Left alone, each thread's heap grows to four times what it holds.
  "--heap-growing-percent=70",
  // Most of the engine's functions are too lukewarm to repay the optimizer within one run.
  "--invocation-count-for-turbofan=30000",
];

/** V8 prints an error for a setting that it does not have, so other versions are left alone. */
const KNOWN = { oldest: 12, newest: 14 };

export function tuneFor(use: "command" | "server"): void {
  const version = parseInt(process.versions.v8, 10);
  if (version < KNOWN.oldest || version > KNOWN.newest) return;
  const load = createRequire(__filename);
  for (const name of NEEDED) load(name);
  for (const flag of use === "command" ? [...ALWAYS, ...COMMAND] : ALWAYS) setFlagsFromString(flag);
}
