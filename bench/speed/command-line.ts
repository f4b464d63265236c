import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Sources, sourcesOf } from "./corpus";
import { ANTIPATTERN, installPeers, type Peer, PYRIGHT, PYTHON_PEERS, RUFF, TY } from "./peers";
import { atMost, count, duration, heading, row, type Target, times } from "./report";
import { medians, SPARKVET, timeOf, writeProject } from "./timing";
import { job } from "./workloads";

const COLD = [...SPARKVET, "check", "--no-cache", "."];
const CHANGED_FILES = 3;
const ROUNDS = 7;

function titleOf({ name, version }: Peer): string {
  return `${name} ${version}`;
}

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

/** For what takes less time than sparkvet's cold check. */
function rowAgainst(ours: number, name: string, time: number, limit?: number): void {
  const ratio = ours / time;
  row(name, duration(time), `sparkvet takes ${times(ratio)}`, limit === undefined ? undefined : atMost(ratio, limit));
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
  const [ours = NaN, parse = NaN, rust = NaN, ruff = NaN, ty = NaN, unchanged = NaN, recheck = NaN, named = NaN] =
    medians(ROUNDS, [
      run(COLD),
      bareParse("python", sparkFiles, folder),
      run(ANTIPATTERN.command),
      run(RUFF.command),
      run(TY.command),
      cached,
      () => (change(), cached()),
      () => timeOf([...SPARKVET, "check", ...change()], folder),
    ]);
  heading(`Python: ${count(namesIn(sources, ".py").length)} files, ${count(sources.lines)} lines`);
  row("`sparkvet check --no-cache`", duration(ours));
  rowAgainst(ours, `Bare parse of the ${sparkFiles.length} files that name Spark`, parse, 2);
  rowAgainst(ours, titleOf(ANTIPATTERN), rust, 4);
  rowAgainst(ours, titleOf(RUFF), ruff);
  rowAgainst(ours, titleOf(TY), ty);
  for (const peer of [PYRIGHT, ...PYTHON_PEERS]) {
    const time = timeOf(peer.command, folder, peer.worst);
    const target = peer === PYRIGHT ? undefined : { text: "≥ 10×", met: time / ours >= 10 };
    row(titleOf(peer), duration(time), `takes ${times(time / ours)} sparkvet's`, target);
  }
  const again = (name: string, time: number, target: Target = { text: "< 1×", met: time < rust }): void =>
    row(name, duration(time), `${times(time / rust)} ${ANTIPATTERN.name}`, target);
  again("Re-check, nothing changed", unchanged);
  again(`Re-check, ${CHANGED_FILES} files changed`, recheck, atMost(recheck / rust, 0.7));
  again(`Check of only the ${CHANGED_FILES} changed files`, named);
}

export function measureScala(corpus: string, scratch: string): void {
  const sources = sourcesOf(corpus, ".scala");
  const folder = writeProject(join(scratch, "scala"), sources.files);
  const [all, sparkFiles] = [namesIn(sources, ".scala"), sparkFilesIn(sources, ".scala")];
  const [ours = NaN, parseAll = NaN, parse = NaN] = medians(ROUNDS, [
    () => timeOf(COLD, folder),
    bareParse("scala", all, folder),
    bareParse("scala", sparkFiles, folder),
  ]);
  heading(`Scala: ${count(all.length)} files, ${count(sources.lines)} lines`);
  row("`sparkvet check --no-cache`", duration(ours));
  rowAgainst(ours, "Bare parse of all files", parseAll, 2);
  rowAgainst(ours, `Bare parse of the ${sparkFiles.length} files that name Spark`, parse, 2);
}

export function measureStart(scratch: string): void {
  const query = 'spark.sql("SELECT a, count(*) FROM events GROUP BY a").show()\n';
  const folder = writeProject(join(scratch, "small"), {
    "plain.py": job(25),
    "query.py": job(25) + query,
  });
  const check = (name: string) => (): number => timeOf([...SPARKVET, "check", "--no-cache", name], folder);
  const [node = NaN, plain = NaN, withSql = NaN] = medians(15, [
    () => timeOf([process.execPath, "-e", "0"], folder),
    check("plain.py"),
    check("query.py"),
  ]);
  heading("One small file");
  row("`node -e 0`", duration(node));
  row("A job of 30 lines", duration(plain), times(plain / node), atMost(plain / node, 3));
  row("The same with an SQL query", duration(withSql), times(withSql / node), atMost(withSql / node, 5));
}
