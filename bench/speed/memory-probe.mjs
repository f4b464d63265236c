// Loaded into a measured process with `--import`. Reports its memory, in bytes, to the benchmark.
import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

if (isMainThread && process.send) {
  process.on("message", () => {
    globalThis.gc();
    const { heapUsed, rss } = process.memoryUsage();
    process.send({ heapUsed, rss });
  });
} else if (isMainThread) process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS * 1024)));
