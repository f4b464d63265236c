/** `runtime` is web-tree-sitter's own module. */
export type GrammarName = "runtime" | "python" | "scala";

/** Hands in the bytes of a grammar's `.wasm`. Called at most once for each, and only on need. */
export type GrammarSource = (name: GrammarName) => Uint8Array<ArrayBuffer>;
