import { type Diagnosis, diagnose, explain } from "../../runs/diagnoses";
import type { Place } from "../../runs/places";
import { costText, type Part, type Report, type ReportLine } from "../../runs/report";
import { type Stage, sum, taskTimeOf } from "../../runs/summary";
import { counted, formatDuration, labelsText, percent, runTitle } from "../../runs/wording";
import { displayPath } from "../../workspace/paths";
import { painter, printable } from "../terminal";

const MOST_OUTPUTS = 20;
const MOST_LINES = 12;
const MOST_UNPLACED = 5;
/** Of the task time of its output. */
const NOTABLE_SHARE = 0.02;

/** An output, or the work that was run for none. */
export interface Section {
  readonly title: string;
  readonly part: Part;
  readonly rows: readonly Row[];
  /** What is left out, in words. */
  readonly more?: string;
}

/** A line of code, or a stage that has none. */
export interface Row {
  readonly taskTime: number;
  readonly line?: ReportLine;
  readonly text: string;
  readonly details: string;
  readonly diagnoses: readonly Diagnosis[];
}

export function whereIs({ path, line, cell }: Pick<Place, "path" | "line" | "cell">, cwd: string): string {
  return `${displayPath(path, cwd)}:${cell === undefined ? "" : `cell ${cell}:`}${line}`;
}

export function headline({ run, taskTime, unplaced }: Report): string {
  const spark = run.sparkVersion === undefined ? "" : `, on Spark ${run.sparkVersion}`;
  const share = percent(taskTime - taskTimeOf(unplaced), taskTime);
  const placed = run.steps.length === 0 ? ". No code here matches it" : `, ${share} of it placed on lines`;
  return `T${runTitle(run).slice(1)}${spark}, took ${formatDuration(run.duration)}. Its ${counted(run.stages.length, "stage")} had ${formatDuration(taskTime)} of task time${placed}.`;
}

export function failureText({ failure }: Report, cwd: string): string | undefined {
  if (!failure) return undefined;
  const { kind, line, stage, output, wentOn } = failure;
  const place = line
    ? `, at ${whereIs(line, cwd)} (${line.labels.join("; ")})`
    : stage && `, in ${stage.unplaced?.description ?? `stage ${stage.id}`}`;
  const what = `failed with ${kind}${place ?? ""}${output === undefined ? "" : `, while it wrote ${output}`}`;
  return wentOn ? `A job ${what}. The application went on.` : `The run ${what}.`;
}

export function unplacedDiagnoses({ run }: Report, stage: Stage): Diagnosis[] {
  return diagnose(run).filter(({ step, stages }) => step === undefined && stages[0] === stage);
}

function lineRow(line: ReportLine, report: Report, cwd: string): Row {
  const { taskTime, stages, labels, stale, removed, diagnoses } = line;
  const onLog = taskTimeOf(stages.filter(({ tableLog }) => tableLog));
  const failed = stages.find(({ failure, failedIn }) => failure && failedIn !== undefined);
  const culprit =
    failed &&
    report.lines.find((other) =>
      other.diagnoses.some((each) => each.fault === "failure" && each.stages.includes(failed)),
    );
  const details = [
    costText(line, report.taskTime),
    onLog > 0 && `${formatDuration(onLog)} of it to read the table's log`,
    culprit &&
      !diagnoses.some(({ fault }) => fault === "failure") &&
      `its tasks failed with ${failed.failure?.kind ?? ""}, at ${whereIs(culprit, cwd)}`,
  ];
  const state = removed ? " (removed: it was on this line)" : stale ? " (stale: the step has changed since)" : "";
  return { taskTime, line, diagnoses, text: labelsText(labels) + state, details: details.filter(Boolean).join(" · ") };
}

function stageRow(stage: Stage, report: Report): Row {
  const { taskTime, shuffleWriteBytes: shuffledBytes, spilledBytes, rows, tasks, unplaced } = stage;
  const cost = costText({ taskTime, shuffledBytes, spilledBytes, rows: rows || undefined }, report.taskTime);
  // With no code at all, each stage would give the same reason.
  const reason = report.run.steps.length > 0 && unplaced && `unplaced: ${unplaced.reason}`;
  return {
    taskTime,
    text: unplaced?.description ?? `stage ${stage.id}`,
    details: [cost, counted(tasks, "task"), reason].filter(Boolean).join(" · "),
    diagnoses: unplacedDiagnoses(report, stage),
  };
}

/** The rows with a fault, and the costliest of the rest. */
function sectionOf(title: string, part: Part, report: Report, cwd: string): Section {
  const notable = (rows: readonly Row[], most: number): Row[] =>
    rows.filter(
      (row, rank) => row.diagnoses.length > 0 || (rank < most && row.taskTime >= NOTABLE_SHARE * part.taskTime),
    );
  const stages = notable(
    part.unplaced.map((stage) => stageRow(stage, report)),
    MOST_UNPLACED,
  );
  const lines = [part.lines, part.removed].flatMap((all) =>
    notable(
      all.map((line) => lineRow(line, report, cwd)),
      MOST_LINES,
    ),
  );
  const hidden = part.unplaced.length - stages.length;
  const rest = taskTimeOf(part.unplaced) - sum(stages, (row) => row.taskTime);
  const rows = [...lines, ...stages].sort((a, b) => b.taskTime - a.taskTime);
  return {
    title,
    part,
    rows,
    more:
      hidden > 0
        ? `and ${counted(hidden, "smaller stage")} with no line: ${percent(rest, report.taskTime)}`
        : undefined,
  };
}

/** The outputs, and the work for none, by their task time. `more` stands for the outputs that are left out. */
export function sectionsOf(report: Report, cwd: string): { sections: Section[]; more?: string } {
  const { outputs, rest, failure } = report;
  const all = outputs.map((output) =>
    sectionOf(output.name + (output.name === failure?.output ? " (failed)" : ""), output, report, cwd),
  );
  const shown = all.filter(({ rows }, rank) => rank < MOST_OUTPUTS || rows.some((row) => row.diagnoses.length > 0));
  const other = sectionOf("No output: counts, collects and the like", rest, report, cwd);
  return {
    sections: [...shown, ...(other.rows.length > 0 ? [other] : [])],
    more: shown.length < all.length ? `and ${counted(all.length - shown.length, "smaller output")}` : undefined,
  };
}

export function runAsText(report: Report, cwd: string): string {
  const { run, taskTime } = report;
  const paint = painter();
  const indent = " ".repeat(12);
  const rowText = ({ taskTime: time, line, text, details, diagnoses }: Row): string[] => [
    `${percent(time, taskTime).padStart(10)}  ${line ? `${paint("bold", printable(whereIs(line, cwd)))}  ` : ""}${printable(text)}`,
    ...(details === "" ? [] : [indent + paint("dim", printable(details))]),
    ...diagnoses.flatMap((diagnosis) => [
      `${indent}${paint("yellow", `measured-${diagnosis.fault}`)} ${printable(explain(diagnosis, run))}`,
      indent + printable(diagnosis.remedy),
    ]),
  ];
  const { sections, more } = sectionsOf(report, cwd);
  const failure = failureText(report, cwd);
  const blocks = [
    [
      paint("bold", printable(run.name)),
      ...(failure === undefined ? [] : [paint("red", printable(failure))]),
      printable(headline(report)),
      ...run.gaps.map((gap) => paint("yellow", printable(gap))),
    ],
    ["Share of the task time, by output and by the step that begins each stage:"],
    ...sections.map(({ title, part, rows, more: hidden }) => [
      `${percent(part.taskTime, taskTime).padStart(4)}  ${paint("bold", printable(title))}  ${costText(part, taskTime)}`,
      ...rows.flatMap(rowText),
      ...(hidden === undefined ? [] : [indent + hidden]),
    ]),
    ...(more === undefined ? [] : [[more]]),
  ];
  return `${blocks.map((block) => block.join("\n")).join("\n\n")}\n`;
}
