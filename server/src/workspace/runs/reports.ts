import type { Analyzer } from "../../engine";
import { type Report, reportOf } from "../../runs/report";
import type { KeptRun } from "../../runs/summary";
import { remembering } from "../../source/strings";
import { InputError } from "../errors";
import { absolute } from "../paths";
import { didYouMean } from "../spelling";

/** A run by the lines of the code as the analyzer has it now. */
export async function currentReport({ run, folder }: KeptRun, analyzer: Pick<Analyzer, "plan">): Promise<Report> {
  const plans = [];
  for (const program of new Set(run.steps.map(({ anchor }) => anchor.program))) {
    const plan = await analyzer.plan(absolute(program, folder));
    if (plan) plans.push([program, plan] as const);
  }
  return reportOf(run, new Map(plans), (path) => absolute(path, folder));
}

/** Of the runs that measured something in one file. */
export async function currentReports(runs: readonly KeptRun[], path: string, analyzer: Analyzer): Promise<Report[]> {
  const plan = remembering((program) => analyzer.plan(program));
  const reports: Report[] = [];
  for (const kept of runs) {
    const files = new Set(kept.run.steps.flatMap(({ anchor }) => [anchor.path, anchor.program]));
    if ([...files].some((file) => absolute(file, kept.folder) === path))
      reports.push(await currentReport(kept, { plan }));
  }
  return reports;
}

/** What is to be removed must be named beyond doubt. */
export function onlyRun(runs: readonly KeptRun[], name: string): KeptRun {
  const chosen = chooseRun(runs, name);
  const alike = runs.filter(({ run }) => run.applicationId === name || run.name.startsWith(name));
  if (name === "" || (alike.length > 1 && ![chosen.run.name, `${chosen.run.name}.json`].includes(name)))
    throw new InputError(`"${name}" can mean ${alike.map(({ run }) => run.name).join(" or ")}. Give the whole name.`);
  return chosen;
}

/** By its name, the start of that, or its application's id. Of several, the newest. */
export function chooseRun(runs: readonly KeptRun[], name: string | undefined): KeptRun {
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
