import { compare } from "../../runs/comparison";
import { comparisonText } from "../../runs/comparison-text";
import type { KeptRun } from "../../runs/summary";
import { Checker } from "../../workspace/checker";
import { InputError } from "../../workspace/errors";
import type { Installation } from "../../workspace/installation";
import { absolute, displayPath } from "../../workspace/paths";
import { DiskProject } from "../../workspace/project";
import { outcomeText, removeRun } from "../../workspace/runs/keep";
import { fileOf, KeptRuns } from "../../workspace/runs/kept";
import { chooseRun, currentReport, onlyRun, openRun, runBefore } from "../../workspace/runs/reports";
import { Arguments } from "../arguments";
import { runAsText, whereIs } from "../formats/run";
import { comparisonAsJson, runAsJson } from "../formats/run-json";
import { runAsPage } from "../formats/run-page/page";
import { ProgressBar } from "../progress";
import { tellOfBrokenRuns } from "../targets";
import { print, printable, tell } from "../terminal";

const USAGE =
  "usage: sparkvet runs import LOG... [--full-data] [--keep], or runs show [NAME] [--format text|json|html], or runs compare [OLD NEW] [--format text|json], or runs remove NAME";
const FORMATS = ["text", "json", "html"] as const;

async function printReport(kept: KeptRun, format: (typeof FORMATS)[number], installation: Installation): Promise<void> {
  const cwd = absolute(".");
  const project = new DiskProject({ folders: [kept.folder], cwd });
  const report = await currentReport(kept, new Checker(installation, project).analyzer);
  if (format === "json") print(`${JSON.stringify(runAsJson(report, cwd), null, 2)}\n`);
  else print(format === "text" ? runAsText(report, cwd) : runAsPage(report, cwd, (path) => project.document(path)));
}

async function importLogs(args: readonly string[], installation: Installation): Promise<void> {
  const options = new Arguments(args, { flags: ["--full-data", "--keep"], values: ["--format"] });
  const format = options.choice("--format", FORMATS);
  if (options.positionals.length === 0) throw new InputError(USAGE);
  const { importRuns } = await import("../../workspace/runs/import");
  const cwd = absolute(".");
  const bar = new ProgressBar(0);
  const imported = await importRuns(options.positionals, installation, {
    cwd,
    fullData: options.has("--full-data"),
    keep: options.has("--keep"),
    onSkipped: tell,
    onProgress: (phase, done, total) =>
      phase === "log"
        ? bar.show(Math.round(done / 2 ** 20), Math.ceil(total / 2 ** 20), "MB")
        : bar.show(done, total, "files"),
  }).finally(() => bar.clear());
  // JSON and HTML are one document.
  for (const [index, kept] of (format === "text" ? imported : imported.slice(-1)).entries()) {
    if (index > 0) print("\n");
    await printReport(kept, format, installation);
  }
  for (const each of imported) {
    const advice = each.outcome === "matches-no-code" ? " Import it in the job's project, or give --keep." : "";
    tell(outcomeText(each, displayPath(fileOf(each), cwd)) + advice);
  }
  if (imported.some(({ run, outcome }) => run.trial && outcome !== "matches-no-code"))
    tell(
      "A local run may be a trial on a sample, so what it measured is only an info, and its sizes quiet no finding. If it had all the data, import it with --full-data.",
    );
}

async function show(args: readonly string[], installation: Installation): Promise<void> {
  const options = new Arguments(args, { values: ["--format"] });
  const format = options.choice("--format", FORMATS);
  const [name, ...more] = options.positionals;
  if (more.length > 0) throw new InputError(USAGE);
  const cwd = absolute(".");
  const project = new DiskProject({ folders: [], cwd });
  const { listed } = project.keptRuns.in(cwd);
  tellOfBrokenRuns(project);
  await printReport(openRun(project.keptRuns, chooseRun(listed, name)), format, installation);
}

async function compareRuns(args: readonly string[], installation: Installation): Promise<void> {
  const options = new Arguments(args, { values: ["--format"] });
  const format = options.choice("--format", ["text", "json"]);
  const [oldName, newName, ...more] = options.positionals;
  if (more.length > 0 || (oldName !== undefined && newName === undefined)) throw new InputError(USAGE);
  const cwd = absolute(".");
  const runs = new KeptRuns();
  const { listed } = runs.in(cwd);
  const newer = chooseRun(listed, newName);
  const older = oldName === undefined ? runBefore(listed, newer) : chooseRun(listed, oldName);
  if (older === newer) throw new InputError(`both names mean ${newer.run.name}. Give those of two runs.`);
  const project = new DiskProject({ folders: [newer.folder], cwd });
  project.keptRuns.in(cwd);
  tellOfBrokenRuns(project);
  const { analyzer } = new Checker(installation, project);
  const before = await currentReport(openRun(runs, older), analyzer);
  const comparison = compare(before, await currentReport(openRun(runs, newer), analyzer));
  if (format === "json") print(`${JSON.stringify(comparisonAsJson(comparison, cwd), null, 2)}\n`);
  else
    print(
      `${comparisonText(comparison, (line) => whereIs(line, cwd))
        .map(printable)
        .join("\n")}\n`,
    );
}

function remove(args: readonly string[]): void {
  const [name, ...more] = new Arguments(args, {}).positionals;
  if (name === undefined || more.length > 0) throw new InputError(USAGE);
  const cwd = absolute(".");
  const kept = onlyRun(new KeptRuns().in(cwd).listed, name);
  removeRun(kept);
  tell(`Removed ${displayPath(fileOf(kept), cwd)}.`);
}

export async function runs([action, ...args]: readonly string[], installation: Installation): Promise<number> {
  if (action === "import") await importLogs(args, installation);
  else if (action === "show") await show(args, installation);
  else if (action === "compare") await compareRuns(args, installation);
  else if (action === "remove") remove(args);
  else throw new InputError(USAGE);
  return 0;
}
