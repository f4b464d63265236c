import type { Comparison } from "../../runs/comparison";
import type { Diagnosis } from "../../runs/diagnoses";
import type { Place } from "../../runs/places";
import { callersOf, type Cost, type Part, type Report, type ReportLine } from "../../runs/report";
import { displayPath } from "../../workspace/paths";
import { unplacedDiagnoses } from "./run";

function costJson({ taskTime, rows, shuffledBytes, spilledBytes }: Cost): object {
  return { coreSeconds: taskTime / 1000, rows, shuffledBytes, spilledBytes };
}

function partJson(part: Part): object {
  return { ...costJson(part), inputBytes: part.inputBytes };
}

function placeJson({ path, cell, line }: Pick<Place, "path" | "cell" | "line">, cwd: string): object {
  return { path: displayPath(path, cwd), cell, line };
}

function findingsJson(diagnoses: readonly Diagnosis[]): object[] {
  return diagnoses.map(({ fault, cause, remedy }) => ({ rule: `measured-${fault}`, cause, remedy }));
}

export function runAsJson(report: Report, cwd: string): object {
  const { run, failure } = report;
  const lineJson = (line: ReportLine): object => ({
    ...placeJson(line, cwd),
    steps: line.labels,
    stale: line.stale,
    ...costJson(line),
    stages: line.stages.map(({ id }) => id),
    findings: findingsJson(line.diagnoses),
  });
  return {
    version: 1,
    name: run.name,
    sparkVersion: run.sparkVersion,
    started: new Date(run.started).toISOString(),
    trial: run.trial,
    failure: failure && {
      kind: failure.kind,
      wentOn: failure.wentOn,
      stage: failure.stage?.id,
      output: failure.output,
      ...(failure.line && placeJson(failure.line, cwd)),
    },
    seconds: run.duration / 1000,
    coreSeconds: report.taskTime / 1000,
    gaps: run.gaps,
    outputs: report.outputs.map((output) => ({
      name: output.name,
      ...partJson(output),
      lines: output.lines.map(lineJson),
    })),
    lines: report.lines.map((line) => ({
      ...lineJson(line),
      callers: callersOf(line, report).map((caller) => ({ output: caller.output, ...costJson(caller) })),
    })),
    removed: report.removed.map(lineJson),
    unplaced: report.unplaced.map((stage) => ({
      description: stage.unplaced?.description,
      output: run.outputs?.[stage.output ?? -1],
      coreSeconds: stage.taskTime / 1000,
      shuffledBytes: stage.feeds === undefined ? stage.shuffleWriteBytes : 0,
      spilledBytes: stage.spilledBytes,
      reason: stage.unplaced?.reason,
      findings: findingsJson(unplacedDiagnoses(report, stage)),
    })),
  };
}

/** A run that lacks a line or an output has cost nothing there. */
export function comparisonAsJson({ before, after, outputs, lines, settings }: Comparison, cwd: string): object {
  const nothing = { taskTime: 0, shuffledBytes: 0, spilledBytes: 0 };
  const runJson = (report: Report): object => ({
    name: report.run.name,
    seconds: report.run.duration / 1000,
    ...partJson(report),
    failure: report.failure?.kind,
    gaps: report.run.gaps,
  });
  const sideJson = (part: Part | undefined): object =>
    part ? partJson(part) : { ...costJson(nothing), inputBytes: 0 };
  return {
    version: 1,
    before: runJson(before),
    after: runJson(after),
    settings: settings.map((each) => ({ name: each.name, before: each.before ?? null, after: each.after ?? null })),
    outputs: outputs.map((each) => ({ name: each.name, before: sideJson(each.before), after: sideJson(each.after) })),
    lines: lines.map((line) => ({
      ...placeJson(line, cwd),
      steps: line.labels,
      removed: line.removed,
      before: costJson(line.before ?? nothing),
      after: costJson(line.after ?? nothing),
    })),
  };
}
