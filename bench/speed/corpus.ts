import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";

/** Real source files of one language, by their paths within the corpus. */
export interface Sources {
  readonly files: Readonly<Record<string, Buffer>>;
  readonly lines: number;
}

export function linesIn(content: Buffer): number {
  return content.toString("latin1").split("\n").length - 1;
}

/**
 * Every tool gets a copy that holds the same files and nothing else: no notebooks, ignore files or configuration.
 * Only the marks of the repositories' roots are kept, since imports are resolved from there.
 */
export function sourcesOf(corpus: string, extension: string): Sources {
  const files: Record<string, Buffer> = {};
  let lines = 0;
  const walk = (folder: string): void => {
    if (existsSync(join(folder, ".git"))) files[relative(corpus, join(folder, ".git/HEAD"))] = Buffer.alloc(0);
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (entry.isDirectory() && !entry.name.startsWith(".")) walk(path);
      else if (entry.isFile() && entry.name.endsWith(extension))
        lines += linesIn((files[relative(corpus, path)] = readFileSync(path)));
    }
  };
  walk(corpus);
  return { files, lines };
}
