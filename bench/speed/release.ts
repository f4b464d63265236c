// `npm run bench:release -- DIR OTHER`: measures this build in turns with the one in the checkout OTHER. See docs/performance.md.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { linesIn, sourcesOf } from "./corpus";
import { duration, times } from "./report";
import { medians, percentile, SPARKVET, timeOf } from "./timing";
import { Typist } from "./typist";

const TYPED = 'recent = orders.where(F.col("day") > start).limit(10)';
const [FILES, PAUSE, ROUNDS, PLACES] = [4, 30, 3, 12];

/** By what is measured, its samples. Those of the other build end in " before". */
const samples = new Map<string, number[]>();
const note = (name: string, value: number): unknown => samples.get(name)?.push(value) ?? samples.set(name, [value]);

/** Types into one file in both servers, a key in each by turns, and then asks about its columns. */
async function edit(corpus: string, name: string, other: string): Promise<void> {
  const text = readFileSync(join(corpus, name), "utf8");
  const lines = text.split("\n");
  const line = lines.findIndex((each, index) => index >= lines.length / 2 && /^ +\w+ = /.test(each));
  const margin = /^ */.exec(lines[line] ?? "")?.[0] ?? "";
  const own = new Typist();
  const typists = new Map([
    [own, ""],
    [new Typist(other), " before"],
  ]);
  for (const typist of typists.keys()) {
    await typist.open(join(corpus, name), text, join(corpus, name.split("/")[0] ?? ""));
    await typist.settled();
    await typist.edit(line, 0, 0, `${margin}\n`);
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (let index = 0; index < TYPED.length; index++) {
      for (const [typist, suffix] of typists) {
        const latency = await typist.edit(line, margin.length + index, 0, TYPED.charAt(index));
        if (round > 0) note(`Keystroke${suffix}`, latency);
        await sleep(PAUSE);
      }
    }
    for (const typist of typists.keys()) await typist.edit(line, margin.length, TYPED.length, "");
  }
  // The edits have made the files that import this one stale.
  await own.settled();
  const places = lines.flatMap((each, at) =>
    at < line && each.includes('col("') ? [[at, each.indexOf('col("') + 6] as const] : [],
  );
  for (const [label, method] of [
    ["Hover", "hover"],
    ["Definition", "definition"],
    ["Completion", "completion"],
  ] as const)
    for (const [at, character] of places.slice(-PLACES)) note(label, await own.ask(method, at, character));
  for (const typist of typists.keys()) await typist.close();
}

async function main([folder, checkout]: string[]): Promise<void> {
  if (folder === undefined || checkout === undefined) throw new Error("Usage: npm run bench:release -- DIR OTHER");
  const [corpus = "", other = ""] = [folder, join(checkout, "dist/sparkvet.js")].map((path) =>
    resolve(process.env.INIT_CWD ?? ".", path),
  );
  const [now = NaN, before = NaN] = medians(
    3,
    [SPARKVET[1], other].map((entry) => () => timeOf([SPARKVET[0], entry, "check", ".", "--no-cache"], corpus)),
  );
  console.log(`Cold check: ${duration(now)}, ${times(now / before)} the other's ${duration(before)}`);

  const jobs = Object.entries(sourcesOf(corpus, ".py").files)
    .filter(([name, content]) => !/test/i.test(name) && String(content).includes('col("'))
    .sort(([, a], [, b]) => Math.abs(linesIn(a) - 1000) - Math.abs(linesIn(b) - 1000));
  for (const [name] of jobs.slice(0, FILES)) await edit(corpus, name, other);
  for (const [name, values] of samples)
    console.log(`${name}: median ${duration(percentile(values, 0.5))}, p95 ${duration(percentile(values, 0.95))}`);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
});
