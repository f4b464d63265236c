import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { sourcesOf } from "./corpus";
import { atMost, count, duration, heading, row, times } from "./report";
import { medians, SPARKVET, timeOf, writeProject } from "./timing";
import { SHAPES } from "./workloads";

export const MEMORY_PROBE = ["--import", pathToFileURL(join(__dirname, "memory-probe.mjs")).href];
const CHECK = ["check", "--no-cache", "."];

export function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(bytes < 1e8 ? 1 : 0)} MB`;
}

export function measureScaling(scratch: string): void {
  heading("Ten times the input");
  for (const shape of SHAPES) {
    const checks = [1, shape.size, shape.size * 10].map((size) => {
      const folder = writeProject(join(scratch, `${shape.name}-${size}`), shape.files(size));
      return (): number => timeOf([...SPARKVET, ...CHECK], folder);
    });
    const [start = NaN, small = NaN, large = NaN] = medians(3, checks);
    // With the start of the process left in, even quadratic growth could pass.
    const ratio = (large - start) / (small - start);
    const name = `${count(shape.size)} → ${count(shape.size * 10)} ${shape.name}`;
    row(name, `${duration(small - start)} → ${duration(large - start)}`, times(ratio), atMost(ratio, 12));
  }
}

export function measureMillionLines(corpus: string, scratch: string): void {
  const { files, lines } = sourcesOf(corpus, ".py");
  if (lines === 0) throw new Error(`${corpus} holds no Python`);
  const copies = Math.ceil(1_000_000 / lines);
  const folder = join(scratch, "million");
  for (let copy = 0; copy < copies; copy++) writeProject(join(folder, `copy${copy}`), files);
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, [...MEMORY_PROBE, SPARKVET[1], ...CHECK], {
    cwd: folder,
    stdio: ["ignore", "ignore", "ignore", "pipe"],
  });
  const time = performance.now() - start;
  if (status !== 0 && status !== 1) throw new Error(`The check ended with exit code ${String(status)}`);
  const peak = Number(String(output[3]));
  heading(`${count(copies * lines)} lines: ${copies} copies of the corpus's Python`);
  row("`sparkvet check --no-cache`", duration(time), "", { text: "≤ 30 s", met: time <= 30_000 });
  row("Peak resident memory, workers included", megabytes(peak), "", { text: "≤ 500 MB", met: peak <= 500e6 });
}
