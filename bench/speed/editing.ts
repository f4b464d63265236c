import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { linesIn, type Sources, sourcesOf } from "./corpus";
import { count, duration, heading, row, times } from "./report";
import { megabytes } from "./scaling";
import { percentile, writeProject } from "./timing";
import { Typist } from "./typist";
import { job } from "./workloads";

/** Typed a character at a time, so the file has a syntax error after about half of the keystrokes. */
const TYPED = 'recent = orders.where(F.col("day") > start).limit(10)';
/** A fast typist's pause between two keys. */
const PAUSE = 30;
const EDITS = 10_000;
const REAL_FILES = 5;

/** Types a line into the middle of a file, over and over. The first time is not counted: V8 is still compiling. */
async function keystrokes(path: string, text: string, rounds: number, workspace?: string): Promise<number[]> {
  const lines = text.split("\n");
  const line = lines.findIndex((each, index) => index >= lines.length / 2 && /^ +(val )?\w+ = /.test(each));
  const typed = path.endsWith(".scala") ? `val ${TYPED}` : TYPED;
  const margin = /^ */.exec(lines[line] ?? "")?.[0] ?? "";
  const typist = new Typist();
  await typist.open(path, text, workspace);
  await typist.edit(line, 0, 0, `${margin}\n`);
  const latencies: number[] = [];
  for (let round = 0; round <= rounds; round++) {
    for (let index = 0; index < typed.length; index++) {
      const latency = await typist.edit(line, margin.length + index, 0, typed.charAt(index));
      if (round > 0) latencies.push(latency);
      await sleep(PAUSE);
    }
    await typist.edit(line, margin.length, typed.length, "");
  }
  await typist.close();
  return latencies;
}

function report(name: string, latencies: readonly number[], limit: number): void {
  const slow = percentile(latencies, 0.95);
  const result = `median ${duration(percentile(latencies, 0.5))}, p95 ${duration(slow)}`;
  row(name, result, "", { text: `p95 ≤ ${limit} ms`, met: slow <= limit });
}

/** Types into the Spark files, tests aside, that come closest to 1,000 lines. */
async function reportRealFiles(language: string, files: Sources["files"], folder: string): Promise<void> {
  const chosen = Object.entries(files)
    .filter(([name, content]) => !/test/i.test(name) && /pyspark|org\.apache\.spark/.test(String(content)))
    .sort(([, a], [, b]) => Math.abs(linesIn(a) - 1000) - Math.abs(linesIn(b) - 1000))
    .slice(0, REAL_FILES);
  if (chosen.length === 0) return;
  const latencies: number[] = [];
  for (const [name, content] of chosen) latencies.push(...(await keystrokes(join(folder, name), String(content), 1)));
  const lines = chosen.map(([, content]) => linesIn(content));
  const range = `${count(Math.min(...lines))} to ${count(Math.max(...lines))} lines`;
  report(`${chosen.length} real ${language} files of ${range}`, latencies, 20);
}

export async function measureTyping(corpus: string, scratch: string): Promise<void> {
  const [python, scala] = [sourcesOf(corpus, ".py").files, sourcesOf(corpus, ".scala").files];
  const folder = writeProject(join(scratch, "typing"), python);
  const path = join(writeProject(join(scratch, "jobs"), {}), "job.py");
  heading("From a keystroke to its diagnostics");
  await reportRealFiles("Python", python, folder);
  await reportRealFiles("Scala", scala, writeProject(join(scratch, "typing-scala"), scala));
  report("Generated job, 1,000 lines", await keystrokes(path, job(1000), 2), 20);
  report("The same during a workspace check", await keystrokes(path, job(1000), 1, folder), 20);
  report("Generated job, 10,000 lines", await keystrokes(path, job(10_000), 1), 50);
}

export async function measureServerMemory(scratch: string): Promise<void> {
  const typist = new Typist();
  await typist.open(join(writeProject(join(scratch, "edits"), {}), "job.py"), `\n${job(50)}`);
  let length = 0;
  // No text comes twice, so that whatever the server remembers by text has to be let go of.
  const edit = async (from: number, to: number): Promise<void> => {
    for (let index = from; index < to; index++) {
      const text = `v${index} = spark.sql("SELECT c${index} FROM t").collect(${index % 2 ? ")" : ""}`;
      await typist.edit(0, 0, length, text);
      length = text.length;
    }
  };
  await edit(0, EDITS / 5);
  const early = await typist.memory();
  await edit(EDITS / 5, EDITS);
  const late = await typist.memory();
  await typist.close();
  heading(`The server's memory after ${count(EDITS / 5)} and ${count(EDITS)} edits`);
  for (const [name, key] of [
    ["JavaScript heap", "heapUsed"],
    ["Resident, with WASM", "rss"],
  ] as const) {
    const ratio = late[key] / early[key];
    row(name, `${megabytes(early[key])} → ${megabytes(late[key])}`, times(ratio), {
      text: "flat (≤ 1.1×)",
      met: ratio <= 1.1,
    });
  }
}
