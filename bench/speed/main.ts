// `npm run bench -- DIR [PART…]`: measures speed and memory on the repositories in DIR. See docs/performance.md.
import { existsSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { measureColumns } from "./columns";
import { measurePython, measureScala, measureStart } from "./command-line";
import { measureServerMemory, measureTyping } from "./editing";
import { measureMillionLines, measureScaling } from "./scaling";

const PARTS: Readonly<Record<string, (corpus: string, scratch: string) => void | Promise<void>>> = {
  python: measurePython,
  scala: measureScala,
  start: (_, scratch) => measureStart(scratch),
  typing: measureTyping,
  scaling: (_, scratch) => measureScaling(scratch),
  columns: (_, scratch) => measureColumns(scratch),
  million: measureMillionLines,
  edits: (_, scratch) => measureServerMemory(scratch),
};

async function main([folder, ...chosen]: string[]): Promise<void> {
  const corpus = resolve(process.env.INIT_CWD ?? ".", folder ?? "");
  if (folder === undefined || !existsSync(corpus) || chosen.some((name) => !Object.hasOwn(PARTS, name)))
    throw new Error(`Usage: npm run bench -- DIR [${Object.keys(PARTS).join("|")}]…, where DIR holds repositories`);
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "sparkvet-bench-")));
  process.env.SPARKVET_CACHE_DIR = join(scratch, "cache");
  const machine = `${availableParallelism()} × ${cpus()[0]?.model ?? "unknown CPU"}, ${(totalmem() / 2 ** 30).toFixed(0)} GB`;
  console.log(`${machine}, ${process.platform} ${process.arch}, Node ${process.version}`);
  try {
    for (const [name, measure] of Object.entries(PARTS))
      if (chosen.length === 0 || chosen.includes(name)) await measure(corpus, scratch);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
});
