import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { Analyzer, mergeAnalyses } from "../../server/src/engine/index";
import { LogReader } from "../../server/src/runs/log/reader";
import { Placer } from "../../server/src/runs/placement/placer";
import { summarize } from "../../server/src/runs/summarize";
import { parseRun, printRun } from "../../server/src/runs/summary";
import { readDocument } from "../../server/src/source/read";
import { currentReport } from "../../server/src/workspace/runs/reports";
import { grammars } from "../harness";

export const VERSIONS = ["3.5.10", "4.3.0"];
const FOLDER = "/project";

function filesIn(name) {
  const folder = join(__dirname, name);
  return Object.fromEntries(
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path.replaceAll("\\", "/"), readFileSync(join(folder, path), "utf8")]),
  );
}

/** The jobs that `npm run bench:runs -- record` ran on real Spark, by path. */
export const JOBS = filesIn("jobs");
/** Those that `npm run bench:runs -- lakes` ran with Delta Lake, on two days. */
export const LAKES = filesIn("lakes");

export function logOf(job, version = "3.5.10") {
  return brotliDecompressSync(readFileSync(join(__dirname, "logs", version, `${job}.br`))).toString();
}

export function eventsOf(job, version) {
  return logOf(job, version)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

export function applicationOf(events) {
  const reader = new LogReader();
  for (const event of events) reader.add(event);
  return reader.finish();
}

/** A project and its runs, all in memory. */
export class Project {
  runs = [];
  tables = {};
  private documents = new Map();
  readonly analyzer = new Analyzer(grammars, {
    document: (path) => this.documents.get(path),
    isFile: (path) => this.documents.has(path),
    root: () => FOLDER,
    scalaFiles: () => [...this.documents.keys()].filter((path) => path.endsWith(".scala")),
    environment: () => ({ testCode: false, table: (name) => this.tables[name] }),
    runs: () => this.runs,
  });

  constructor(files = JOBS) {
    for (const [name, text] of Object.entries(files)) this.write(name, text);
  }

  write(name, text) {
    this.documents.set(`${FOLDER}/${name}`, readDocument(`${FOLDER}/${name}`, text, { sparkSql: true }));
    return this;
  }

  async import(events, { fullData = false } = {}) {
    const application = applicationOf(events);
    const placer = new Placer(application);
    for (const [path, { text }] of this.documents) {
      const plan = await this.analyzer.plan(path);
      if (plan) placer.consider({ path, text, plan });
    }
    const run = summarize(application, placer.finish(), fullData, (path) => path.slice(FOLDER.length + 1));
    this.runs = [{ folder: FOLDER, run: parseRun(printRun(run)) }, ...this.runs];
    return this.report();
  }

  report() {
    return currentReport(this.runs[0], this.analyzer);
  }

  async findings(rule) {
    const analyses = [];
    for (const path of this.documents.keys()) analyses.push(await this.analyzer.analyze(path));
    const all = [...mergeAnalyses(analyses, () => "default").values()].flat();
    return all.filter((finding) => rule.test(finding.rule));
  }
}

/** A project of one of the jobs. */
export function projectOf(job) {
  return new Project({ [`${job}.py`]: JOBS[`${job}.py`] });
}

export function placeOf({ path, cell, line }) {
  return `${path.slice(FOLDER.length + 1)}:${cell === undefined ? "" : `${cell}:`}${line}`;
}
