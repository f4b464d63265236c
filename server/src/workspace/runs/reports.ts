import { posix } from "node:path";
import type { Analyzer } from "../../engine";
import { likenessTo } from "../../runs/places";
import { type Report, reportOf } from "../../runs/report";
import type { KeptRun } from "../../runs/summary";
import { remembering } from "../../source/strings";
import { discover } from "../discover";
import { InputError } from "../errors";
import { absolute } from "../paths";
import { didYouMean } from "../spelling";
import { fileOf, type KeptRuns, type ListedRun } from "./kept";

type Planner = Pick<Analyzer, "plan">;

const newNames = new WeakMap<KeptRun, Promise<Map<string, string>>>();

/** For each main file that is gone: the file that has most of its steps now. */
async function findNewNames({ run, folder, gone = [] }: KeptRun, analyzer: Planner): Promise<Map<string, string>> {
  const endings = gone.map((program) => posix.extname(program));
  const best = new Map<string, { path: string; share: number }>();
  for (const entry of gone.length > 0 ? discover(folder, () => false) : []) {
    if (!entry || entry.reason !== undefined || !endings.includes(posix.extname(entry.path))) continue;
    const plan = await analyzer.plan(entry.path);
    for (const program of gone) {
      const share = plan ? likenessTo(run, program, plan) : 0;
      if (share > (best.get(program)?.share ?? 0)) best.set(program, { path: entry.path, share });
    }
  }
  return new Map([...best].map(([program, { path }]) => [program, path]));
}

/** Gives the absolute path that a file of the summary has now. */
async function pathsOf(kept: KeptRun, analyzer: Planner): Promise<(path: string) => string> {
  if (!newNames.has(kept)) newNames.set(kept, findNewNames(kept, analyzer));
  const renamed = await newNames.get(kept);
  return (path) => renamed?.get(path) ?? absolute(path, kept.folder);
}

/** A run by the lines of the code as the analyzer has it now. */
export async function currentReport(kept: KeptRun, analyzer: Planner): Promise<Report> {
  const pathOf = await pathsOf(kept, analyzer);
  const programs = [];
  for (const program of new Set(kept.run.steps.map(({ anchor }) => anchor.program))) {
    const plan = await analyzer.plan(pathOf(program));
    if (plan) programs.push([program, { path: pathOf(program), plan }] as const);
  }
  return reportOf(kept.run, new Map(programs), pathOf);
}

/** Of the runs that measured something in one file. One that has no step but those of a newer run is left out. */
export async function currentReports(runs: readonly KeptRun[], path: string, analyzer: Planner): Promise<Report[]> {
  const plan = remembering((program) => analyzer.plan(program));
  const reports: Report[] = [];
  const seen = new Set<string>();
  for (const kept of runs) {
    const pathOf = await pathsOf(kept, { plan });
    const here = kept.run.steps.filter(({ anchor }) => [anchor.path, anchor.program].map(pathOf).includes(path));
    const before = seen.size;
    for (const { anchor } of here) seen.add(`${anchor.program} ${anchor.signature}`);
    if (seen.size > before) reports.push(await currentReport(kept, { plan }));
  }
  return reports;
}

/** Reads the whole of a run that was asked for. */
export function openRun(runs: KeptRuns, listed: ListedRun): KeptRun {
  const kept = runs.open(listed);
  if (kept) return kept;
  const reason = runs.problems.find(({ path }) => path === fileOf(listed))?.reason ?? "it is damaged";
  throw new InputError(`cannot read ${fileOf(listed)}: ${reason}`);
}

/** The run before `newer`: of the same job, if there is one. */
export function runBefore(runs: readonly ListedRun[], newer: ListedRun): ListedRun {
  const older = runs.slice(runs.indexOf(newer) + 1);
  const found = older.find(({ job }) => job === newer.job) ?? older[0];
  if (!found) throw new InputError(`no run before ${newer.run.name} is kept, so there is nothing to compare it with.`);
  return found;
}

/** What is to be removed must be named beyond doubt. */
export function onlyRun(runs: readonly ListedRun[], name: string): ListedRun {
  const chosen = chooseRun(runs, name);
  const alike = runs.filter(({ run }) => run.applicationId === name || run.name.startsWith(name));
  if (name === "" || (alike.length > 1 && ![chosen.run.name, `${chosen.run.name}.json`].includes(name)))
    throw new InputError(`"${name}" can mean ${alike.map(({ run }) => run.name).join(" or ")}. Give the whole name.`);
  return chosen;
}

/** By its name, the start of that, or its application's id. Of several, the newest. */
export function chooseRun(runs: readonly ListedRun[], name: string | undefined): ListedRun {
  const [newest] = runs;
  if (!newest) throw new InputError("no run is kept here. Import one with `sparkvet runs import LOG`.");
  if (name === undefined) return newest;
  const chosen =
    runs.find(({ run }) => [run.name, `${run.name}.json`, run.applicationId].includes(name)) ??
    runs.find(({ run }) => run.name.startsWith(name));
  const names = runs.map(({ run }) => run.name);
  if (!chosen)
    throw new InputError(
      `no run is named "${name}".${didYouMean(name, names) || ` The newest are ${names.slice(0, 5).join(", ")}.`}`,
    );
  return chosen;
}
