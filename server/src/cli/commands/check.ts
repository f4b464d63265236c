import { isatty } from "node:tty";
import { countChecked, type Gap, gapsOf, mergeAnalyses } from "../../engine";
import type { Finding, RuleLevels } from "../../engine/finding";
import { Baseline } from "../../workspace/baseline";
import { checkFiles } from "../../workspace/batch";
import { analysesOf, Checker, type Outcome } from "../../workspace/checker";
import { selectorNamed, unknownSelector } from "../../workspace/config/selectors";
import { InputError, reasonOf } from "../../workspace/errors";
import { statOf } from "../../workspace/files";
import type { Installation } from "../../workspace/installation";
import { absolute, below, displayPath } from "../../workspace/paths";
import { Arguments } from "../arguments";
import { formatGithub } from "../formats/github";
import { formatJson } from "../formats/json";
import { formatSarif } from "../formats/sarif";
import { describeGaps, formatText } from "../formats/text";
import { ProgressBar } from "../progress";
import type { Skipped } from "../report";
import { findTargets, requireValidConfiguration, type Targets } from "../targets";
import { plural, print, printable, tell } from "../terminal";

const FORMATS = { text: formatText, json: formatJson, sarif: formatSarif, github: formatGithub };
const RANK = { info: 1, warning: 2, error: 3, never: Infinity };

interface Run {
  readonly checker: Checker;
  readonly targets: Targets;
  readonly levels: RuleLevels;
  readonly baseline?: Baseline;
  readonly cache: boolean;
  readonly cwd: string;
}

interface Results {
  readonly outcomes: readonly Outcome[];
  /** Without those of the baseline. */
  readonly byFile: ReadonlyMap<string, readonly Finding[]>;
  readonly accepted: number;
}

function selectors(options: Arguments, name: string): string[] | undefined {
  return options.list(name)?.map((written) => {
    const selector = selectorNamed(written);
    if (selector === undefined) throw new InputError(`${name}: ${unknownSelector(written)}`);
    return selector;
  });
}

async function analyze({ checker, targets, levels, baseline, cache }: Run): Promise<Results> {
  const progress = new ProgressBar(targets.files.length);
  const outcomes = await checkFiles(checker, targets.files, { cache, onOutcome: () => progress.advance() });
  progress.clear();
  requireValidConfiguration(targets.project);
  const merged = mergeAnalyses(analysesOf(outcomes), levels);
  const byFile = new Map<string, readonly Finding[]>();
  let accepted = 0;
  for (const path of targets.files) {
    const all = merged.get(path) ?? [];
    const findings = baseline && all.length > 0 ? baseline.newAmong(all, targets.project.document(path)) : all;
    const forBulk = findings.map((each) => ({ ...each, fixes: each.fixes.filter((fix) => !fix.dropsRows) }));
    if (findings.length > 0) byFile.set(path, forBulk);
    accepted += all.length - findings.length;
  }
  return { outcomes, byFile, accepted };
}

/** How many of the fixed findings only came up once others were fixed. */
function beyond(fixed: readonly Finding[], reported: readonly Finding[]): number {
  const left = new Map<string, number>();
  for (const { rule } of reported) left.set(rule, (left.get(rule) ?? 0) + 1);
  for (const { rule } of fixed) left.set(rule, (left.get(rule) ?? 0) - 1);
  return [...left.values()].reduce((sum, count) => sum + Math.max(-count, 0), 0);
}

/** Writes the fixes, or prints them as a patch. */
async function fixAll(
  run: Run,
  results: Results,
  unsafe: boolean,
  dryRun: boolean,
): Promise<{ fixed: number; uncovered: number; failed: boolean }> {
  const { fixFile, patchOf } = await import("../fix");
  const analyses = analysesOf(results.outcomes);
  let [fixed, uncovered, failed] = [0, 0, false];
  for (const [path, findings] of results.byFile) {
    if (!findings.some((finding) => finding.fixes.some((fix) => unsafe || fix.safety === "safe"))) continue;
    const name = displayPath(path, run.cwd);
    try {
      const fix = await fixFile(
        run.checker,
        { path, unsafe, levels: run.levels, choose: (all, document) => run.baseline?.newAmong(all, document) ?? all },
        analyses,
        dryRun,
      );
      for (const refusal of fix.refused) tell(`${name}: ${refusal}`);
      fixed += fix.fixed.length;
      uncovered += beyond(fix.fixed, findings);
      if (!dryRun || fix.fixed.length === 0) continue;
      const patch = patchOf(name, fix, isatty(1));
      print(isatty(1) ? patch.toString().split(/\r?\n/).map(printable).join("\n") : patch);
    } catch (error) {
      failed = true;
      tell(`sparkvet: cannot fix ${name}: ${reasonOf(error)}. The file is unchanged.`);
    }
  }
  return { fixed, uncovered, failed };
}

/** What was not checked. A whole file counts as skipped if it could not be read, or the user asked for it by name. */
function leftOut({ targets }: Run, outcomes: readonly Outcome[]): { skipped: Skipped[]; gaps: Gap[] } {
  const gaps = gapsOf(analysesOf(outcomes));
  const isSkipped = ({ path, range }: Gap): boolean => !range && targets.named.has(path);
  const unread = outcomes.flatMap(({ path, failure, analysis }) => {
    const isForeign = analysis?.ignored === "not-spark" && targets.named.has(path);
    const reason = failure ?? analysis?.skipped ?? (isForeign ? "it holds no code or settings for Spark" : undefined);
    return reason === undefined ? [] : [{ path, reason }];
  });
  return {
    skipped: [...targets.skipped, ...unread, ...gaps.filter(isSkipped)],
    gaps: gaps.filter((gap) => !isSkipped(gap)),
  };
}

function writeBaseline(path: string, { targets, levels }: Run, { byFile, outcomes }: Results): void {
  const { project } = targets;
  const baseline = new Baseline(absolute(path));
  for (const [file, findings] of byFile) baseline.add(findings, project.document(file));
  const read = new Set(analysesOf(outcomes).flatMap(({ path, skipped }) => (skipped === undefined ? path : [])));
  const configured = project.configurations.levels();
  const kept = baseline.write((file, rule) =>
    read.has(file)
      ? levels(rule, file) !== "off" || configured(rule, file) === "off"
      : !statOf(file) && project.options.folders.some((folder) => below(folder, file) !== undefined),
  );
  const others = kept > 0 ? `, and kept ${kept} for files and rules that were not checked` : "";
  tell(`Accepted ${plural([...byFile.values()].flat().length, "finding")} in ${path}${others}.`);
}

export async function check(args: readonly string[], installation: Installation): Promise<number> {
  const options = new Arguments(args, {
    flags: ["--fix", "--unsafe-fixes", "--diff", "--no-cache"],
    values: ["--format", "--select", "--ignore", "--fail-on", "--config", "--baseline", "--write-baseline"],
  });
  const format = options.choice("--format", ["text", "json", "sarif", "github"]);
  const failOn = options.choice("--fail-on", ["warning", "error", "info", "never"]);
  const selection = { select: selectors(options, "--select"), ignore: selectors(options, "--ignore") };
  const [oldBaseline, newBaseline] = [options.value("--baseline"), options.value("--write-baseline")];
  const [diff, unsafe] = [options.has("--diff"), options.has("--unsafe-fixes")];
  if (diff && format !== "text")
    throw new InputError(`--diff prints a patch, so it cannot go with --format ${format}.`);
  if (diff && newBaseline !== undefined)
    throw new InputError("--diff changes nothing, so it cannot go with --write-baseline.");
  if (unsafe && !diff && !options.has("--fix")) tell("sparkvet: --unsafe-fixes does nothing without --fix or --diff.");

  if (newBaseline !== undefined) Baseline.requireWritable(absolute(newBaseline));
  const baseline =
    oldBaseline === undefined || newBaseline !== undefined ? undefined : Baseline.read(absolute(oldBaseline));
  const targets = findTargets(options.positionals.length > 0 ? options.positionals : ["."], options.value("--config"));
  const { project } = targets;
  const run: Run = {
    checker: new Checker(installation, project),
    targets,
    levels: project.configurations.levels(selection),
    baseline,
    cache: !options.has("--no-cache"),
    cwd: absolute("."),
  };
  let results = await analyze(run);
  const { fixed, uncovered, failed } =
    diff || options.has("--fix") ? await fixAll(run, results, unsafe, diff) : { fixed: 0, uncovered: 0, failed: false };
  if (fixed > 0 && !diff) results = await analyze(run);

  const { skipped, gaps } = leftOut(run, results.outcomes);
  // Annotations and a patch have no summary of their own.
  if (diff || format === "github") for (const line of describeGaps({ gaps, cwd: run.cwd })) tell(line);
  for (const { path, reason } of skipped) tell(`Skipped ${displayPath(path, run.cwd)}: ${reason}`);
  for (const { path, problems } of analysesOf(results.outcomes)) {
    for (const problem of problems) tell(`sparkvet: internal error in ${displayPath(path, run.cwd)}: ${problem}`);
  }
  let findings = [...results.byFile.values()].flat();
  let { accepted } = results;
  if (newBaseline !== undefined) {
    writeBaseline(newBaseline, run, results);
    [findings, accepted] = [[], findings.length];
  }
  if (diff) {
    const more = uncovered > 0 ? `, and ${uncovered} more that the fixes bring to light` : "";
    tell(`Would fix ${plural(fixed - uncovered, "finding")} of ${findings.length}${more}.`);
  } else {
    const document = (path: string): ReturnType<typeof project.document> => (project.trim(), project.document(path));
    const files = countChecked(analysesOf(results.outcomes));
    print(
      FORMATS[format]({
        version: installation.version,
        cwd: run.cwd,
        files,
        findings,
        skipped,
        gaps,
        fixed,
        accepted,
        document,
      }),
    );
  }
  if (failed) return 2;
  return findings.some((finding) => RANK[finding.severity] >= RANK[failOn]) ? 1 : 0;
}
