/** Imports a log of 1 GB, against unpacking it and parsing each line, which is the least that a reader can do. */
import { spawnSync } from "node:child_process";
import { appendFileSync, copyFileSync, createReadStream, createWriteStream, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { brotliDecompressSync, createGzip } from "node:zlib";
import { record } from "../../test/runs/spark";
import { BIN, HOME, scratchFolder } from "./sparkvet";

const SIZE = Number(process.env.LOG_MEGABYTES ?? 1024) * 2 ** 20;
const PEAK =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS,process.cpuUsage().user+process.cpuUsage().system))';

/** A real run's queries over and over, with new ids and times. `copies` of each task make its stages wider. */
function writeLog(path: string, copies: number): void {
  const lines = brotliDecompressSync(readFileSync(join(HOME, "test/runs/logs/4.3.0/reuse.br")))
    .toString()
    .trim()
    .split("\n");
  const first = lines.findIndex((line) => line.includes("SQLExecutionStart"));
  const body = lines
    .slice(first, -1)
    .map((line) => `${line}\n`.repeat(line.includes("SparkListenerTask") ? copies : 1))
    .join("");
  const ids =
    /("(?:Stage ID|Job ID|executionId|rootExecutionId|spark\.sql\.execution\.id)":"?)(\d+)|("Stage IDs":\[)([\d,]+)|(?<=:)\d{13}\b/g;
  appendFileSync(path, `${lines.slice(0, first).join("\n")}\n`);
  for (let round = 0; statSync(path).size < SIZE; round++) {
    const moved = (numbers: string): string => numbers.replace(/\d+/g, (id) => String(Number(id) + 1000 * round));
    const renumber = (time: string, key?: string, id = "", listKey?: string, list = ""): string =>
      key ? key + moved(id) : listKey ? listKey + moved(list) : String(Number(time) + 60_000 * round);
    appendFileSync(path, body.replace(ids, renumber));
  }
  appendFileSync(path, `${lines.at(-1) ?? ""}\n`);
}

function measured(cwd: string, ...args: string[]): { seconds: number; megabytes: number } {
  const { status, stderr } = spawnSync(process.execPath, ["--import", PEAK, ...args], { cwd, encoding: "utf8" });
  const [, kilobytes, microseconds] = /peak (\d+) (\d+)/.exec(stderr) ?? [];
  if (status !== 0) throw new Error(stderr);
  return { seconds: Number(microseconds) / 1e6, megabytes: Number(kilobytes) / 1024 };
}

export async function readingSpeed(): Promise<void> {
  for (const [shape, copies] of [
    ["many tasks", 200],
    ["many queries", 1],
  ] as const) {
    const folder = scratchFolder();
    const log = join(folder, "log");
    copyFileSync(join(HOME, "test/runs/jobs/reuse.py"), join(folder, "reuse.py"));
    writeLog(log, copies);
    await pipeline(createReadStream(log), createGzip({ level: 1 }), createWriteStream(`${log}.gz`));
    await record("4.3.0", folder, ["--pack", log, "--codec", "zstd"]);
    for (const path of [log, `${log}.gz`, join(folder, "packed/log.zstd")]) {
      const bare = measured(folder, join(__dirname, "bare-read.mjs"), path);
      const ours = measured(folder, BIN, "runs", "import", path, "--keep");
      const ratio = (ours.seconds / bare.seconds).toFixed(2);
      console.log(
        `${shape}, ${/\.(\w+)$/.exec(path)?.[1] ?? "plain"}: ${ours.seconds.toFixed(1)} s of CPU, ${ratio} times the bare read, ${ours.megabytes.toFixed(0)} MB`,
      );
    }
  }
}
