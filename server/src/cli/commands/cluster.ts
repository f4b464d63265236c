import { adviseFromRun, type Wishes } from "../../runs/cluster/from-run";
import { adviseFromTables } from "../../runs/cluster/from-tables";
import type { KeptRun, Stage } from "../../runs/summary";
import { formatDuration } from "../../runs/wording";
import { Checker } from "../../workspace/checker";
import { InputError } from "../../workspace/errors";
import { statOf } from "../../workspace/files";
import type { Installation } from "../../workspace/installation";
import { absolute, displayPath, parentOf } from "../../workspace/paths";
import { chooseRun, currentReport, currentReports, openRun } from "../../workspace/runs/reports";
import { Arguments } from "../arguments";
import { runAdviceAsText, tableAdviceAsText } from "../formats/cluster";
import { whereIs } from "../formats/run";
import { findTargets, tellOfBrokenRuns } from "../targets";
import { print, tell } from "../terminal";

const USAGE =
  "usage: sparkvet cluster [FILE | --run NAME] [--deadline 30m] [--price PER_CORE_HOUR] [--format text|json]";
const UNITS: Readonly<Record<string, number>> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const TIME_PART = /(\d+(?:\.\d+)?) *(s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:ours?)?|d(?:ays?)?) */gi;

function wishesOf(options: Arguments): Wishes {
  const [time, amount] = [options.value("--deadline"), options.value("--price")];
  const parts = [...(time ?? "").matchAll(TIME_PART)];
  const deadline = parts.reduce(
    (total, [, count, unit = ""]) => total + Number(count) * (UNITS[unit.charAt(0).toLowerCase()] ?? 0),
    0,
  );
  if (time !== undefined && (deadline === 0 || time.replace(TIME_PART, "") !== ""))
    throw new InputError(`--deadline must be a time such as 90s, 30m or 1h30m, not "${time}".`);
  if (amount !== undefined && !/^\d*\.?\d+$/.test(amount))
    throw new InputError(`--price must be the price of one core for an hour, such as 0.05, not "${amount}".`);
  return { deadline: deadline || undefined, price: amount === undefined ? undefined : Number(amount) };
}

function printJson(fields: object): void {
  print(`${JSON.stringify({ version: 1, ...fields }, null, 2)}\n`);
}

async function fromRun(kept: KeptRun, wishes: Wishes, json: boolean, { analyzer }: Checker): Promise<void> {
  const { run } = kept;
  if (run.stages.length === 0) throw new InputError(`the run ${run.name} has no tasks to replay.`);
  const { lines } = await currentReport(kept, analyzer);
  const nameOf = (stage: Stage): string => {
    const line = lines.find(({ stages }) => stages.includes(stage));
    return line ? `the stage of ${whereIs(line, absolute("."))}` : `stage ${stage.id}`;
  };
  const advice = adviseFromRun(run, wishes, nameOf);
  const title = `${run.name} took ${formatDuration(run.duration)}.`;
  if (json) printJson({ basis: "run", run: run.name, ...advice, recommended: advice.recommended ?? null });
  else print(runAdviceAsText(advice, title, wishes));
}

async function fromTables(path: string, wishes: Wishes, json: boolean, { analyzer }: Checker): Promise<void> {
  const file = displayPath(path, absolute("."));
  const plan = await analyzer.plan(path);
  const advice = plan ? adviseFromTables(plan) : "it has no Spark operations";
  if (typeof advice === "string")
    throw new InputError(
      `cannot size a cluster for ${file}: ${advice}. Import a run with \`sparkvet runs import\`, or sizes with \`sparkvet tables import\`.`,
    );
  if (wishes.deadline !== undefined || wishes.price !== undefined)
    tell("--deadline and --price need a run, and are not used.");
  if (json) printJson({ basis: "tables", ...advice });
  else print(tableAdviceAsText(advice, `${file} has no imported run. From the sizes of its tables:`));
}

export async function cluster(args: readonly string[], installation: Installation): Promise<number> {
  const options = new Arguments(args, { values: ["--run", "--deadline", "--price", "--format"] });
  const json = options.choice("--format", ["text", "json"]) === "json";
  const wishes = wishesOf(options);
  const [given, ...more] = options.positionals;
  if (more.length > 0 || (given !== undefined && options.has("--run"))) throw new InputError(USAGE);
  if (given !== undefined && statOf(given)?.isDirectory())
    throw new InputError(`${given} is a folder, and \`cluster\` takes one file.`);
  const { project, skipped } = findTargets(options.positionals, undefined);
  if (skipped[0]) throw new InputError(`${given ?? ""}: ${skipped[0].reason}`);
  const checker = new Checker(installation, project);
  const path = given === undefined ? undefined : absolute(given);
  const { runs, listed } = project.keptRuns.in(path === undefined ? absolute(".") : parentOf(path));
  tellOfBrokenRuns(project);
  if (path === undefined) {
    if (listed.length === 0)
      throw new InputError(
        "no run is kept here. Import one with `sparkvet runs import LOG`, or name a job's file to go by its table sizes.",
      );
    await fromRun(openRun(project.keptRuns, chooseRun(listed, options.value("--run"))), wishes, json, checker);
    return 0;
  }
  const reports = await currentReports(runs, path, checker.analyzer);
  const own = runs.find(({ run }) => reports.some((report) => report.run === run && report.plans.has(path)));
  await (own ? fromRun(own, wishes, json, checker) : fromTables(path, wishes, json, checker));
  return 0;
}
