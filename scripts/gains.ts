import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Gains } from "../server/src/cli/manual";

/** The speed-ups that `npm run bench:gains` has measured, if it has been run. */
export function readGains(home: string): Gains {
  const path = join(home, "bench/gains.json");
  return existsSync(path) ? (JSON.parse(readFileSync(path, "utf8")) as Gains) : { method: "", rules: {} };
}
