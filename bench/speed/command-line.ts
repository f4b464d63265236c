import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Sources, sourcesOf } from "./corpus";
import { ANTIPATTERN, installPeers, PYTHON_PEERS, RUFF } from "./peers";
import { atMost, count, duration, heading, row, times } from "./report";
import { medians, SPARKVET, timeOf, writeProject } from "./timing";
import { job } from "./workloads";

const COLD = [...SPARKVET, "check", "--no-cache", "."];
const CHANGED_FILES = 3;

function namesIn({ files }: Sources, extension: string): string[] {
  return Object.keys(files).filter((name) => name.endsWith(extension));
}

function sparkFilesIn(sources: Sources, extension: string): string[] {
  return namesIn(sources, extension).filter((name) => /spark/i.test(String(sources.files[name])));
}

function bareParse(language: string, names: readonly string[], folder: string): () => number {
  const list = `${folder}-${names.length}.json`;
  writeFileSync(list, JSON.stringify(names));
  return () => timeOf([process.execPath, join(__dirname, "bare-parse.mjs"), language, list], folder);
}

export function measurePython(corpus: string, scratch: string): void {
  installPeers();
  const sources = sourcesOf(corpus, ".py");
  const folder = writeProject(join(scratch, "python"), sources.files);
  const sparkFiles = sparkFilesIn(sources, ".py");
  const run = (command: readonly string[]) => (): number => timeOf(command, folder);
  const cached = run([...SPARKVET, "check", "."]);
  cached();
  let changes = 0;
  // Files that were never changed before, from all over the corpus, as a series of commits would have them.
  const change = (): string[] =>
    Array.from({ length: CHANGED_FILES }, () => {
      const name = sparkFiles[(++changes * 37) % sparkFiles.length] ?? "";
      appendFileSync(join(folder, name), `\nchange = ${changes}\n`);
      return name;
    });
  const [ours = NaN, parse = NaN] = medians(3, [run(COLD), bareParse("python", sparkFiles, folder)]);
  const [rust = NaN, ruff = NaN, unchanged = NaN, recheck = NaN, named = NaN] = medians(5, [
    run(ANTIPATTERN.command),
    run(RUFF.command),
    cached,
    () => (change(), cached()),
    () => timeOf([...SPARKVET, "check", ...change()], folder),
  ]);
  heading(`Python: ${count(namesIn(sources, ".py").length)} files, ${count(sources.lines)} lines`);
  row("`sparkvet check --no-cache`", duration(ours));
  row(
    `${ANTIPATTERN.name} ${ANTIPATTERN.version}`,
    duration(rust),
    `sparkvet takes ${times(ours / rust)}`,
    atMost(ours / rust, 2),
  );
  for (const { name, version, command, worst } of PYTHON_PEERS) {
    const time = timeOf(command, folder, worst);
    row(`${name} ${version}`, duration(time), `takes ${times(time / ours)} sparkvet's`, {
      text: "≥ 10×",
      met: time / ours >= 10,
    });
  }
  row(`${RUFF.name} ${RUFF.version}`, duration(ruff), `sparkvet takes ${times(ours / ruff)}`);
  row(
    `Bare parse of the ${sparkFiles.length} files that name Spark`,
    duration(parse),
    `sparkvet takes ${times(ours / parse)}`,
  );
  for (const [name, time] of [
    ["Re-check, nothing changed", unchanged],
    [`Re-check, ${CHANGED_FILES} files changed`, recheck],
    [`Check of only the ${CHANGED_FILES} changed files`, named],
  ] as const)
    row(name, duration(time), `${times(time / rust)} ${ANTIPATTERN.name}`, { text: "< 1×", met: time < rust });
}

export function measureScala(corpus: string, scratch: string): void {
  const sources = sourcesOf(corpus, ".scala");
  const folder = writeProject(join(scratch, "scala"), sources.files);
  const [all, sparkFiles] = [namesIn(sources, ".scala"), sparkFilesIn(sources, ".scala")];
  const [ours = NaN, ...parses] = medians(3, [
    () => timeOf(COLD, folder),
    bareParse("scala", all, folder),
    bareParse("scala", sparkFiles, folder),
  ]);
  heading(`Scala: ${count(all.length)} files, ${count(sources.lines)} lines`);
  row("`sparkvet check --no-cache`", duration(ours));
  for (const [index, name] of ["all files", `the ${sparkFiles.length} files that name Spark`].entries()) {
    const parse = parses[index] ?? NaN;
    row(`Bare parse of ${name}`, duration(parse), `sparkvet takes ${times(ours / parse)}`, atMost(ours / parse, 2));
  }
}

export function measureStart(scratch: string): void {
  const query = 'spark.sql("SELECT a, count(*) FROM events GROUP BY a").show()\n';
  const folder = writeProject(join(scratch, "small"), {
    "plain.py": job(25),
    "query.py": job(25) + query,
  });
  const check = (name: string) => (): number => timeOf([...SPARKVET, "check", "--no-cache", name], folder);
  const [node = NaN, ...ours] = medians(15, [
    () => timeOf([process.execPath, "-e", "0"], folder),
    check("plain.py"),
    check("query.py"),
  ]);
  heading("One small file");
  row("`node -e 0`", duration(node));
  for (const [index, name] of ["A job of 30 lines", "The same with an SQL query"].entries()) {
    const time = ours[index] ?? NaN;
    row(name, duration(time), times(time / node), atMost(time / node, 3));
  }
}
