import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { GrammarSource } from "../syntax/grammars";

/** The copy of sparkvet that is running. */
export interface Installation {
  /** The folder that holds `dist`, `grammars` and `docs`. */
  readonly home: string;
  readonly version: string;
  /** Differs between any two builds, so that no cached result outlives the code that made it. */
  readonly build: string;
}

/** Tells the launcher which parts of the engine this run has had compiled. */
export const loadedGrammars = new Set<string>();

export function grammarsOf({ home }: Pick<Installation, "home">): GrammarSource {
  return (name) => {
    loadedGrammars.add(name);
    return readFileSync(join(home, "grammars", `${name}.wasm`));
  };
}

export function rulePageOf({ home }: Installation, rule: string): string {
  return join(home, "docs", "rules", `${rule}.md`);
}
