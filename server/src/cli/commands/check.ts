import { buffer } from "node:stream/consumers";
import { countChecked, type Gap, gapsOf, RANK } from "../../engine";
import type { Finding } from "../../engine/finding";
import { decodeFile } from "../../source/encoding";
import { Accepted, entryOf } from "../../workspace/accepted";
import { requireWritableBaseline, writeBaseline } from "../../workspace/baseline";
import { analysesOf, Checker, type Outcome } from "../../workspace/checker";
import { InputError, reasonOf } from "../../workspace/errors";
import { statOf } from "../../workspace/files";
import type { Installation } from "../../workspace/installation";
import { absolute, below, displayPath, parentOf } from "../../workspace/paths";
import type { Earlier } from "../../workspace/since/earlier";
import { changedTables } from "../../workspace/since/tables";
import { checkOptions, type Format } from "../check/options";
import { analyze, type Results, type Run } from "../check/run";
import { Sieve } from "../check/sieve";
import { formatGithub } from "../formats/github";
import { formatGitlab } from "../formats/gitlab";
import { formatJson } from "../formats/json";
import { formatSarif } from "../formats/sarif";
import { formatStatistics, formatStatisticsAsJson } from "../formats/statistics";
import { describeGaps, describeTables, formatConcise, formatText, summaryOf } from "../formats/text";
import type { Report, Skipped } from "../report";
import { findTargets, type Piped } from "../targets";
import { plural, print, tell } from "../terminal";

const FORMATS: Record<Format, (report: Report) => string> = {
  text: formatText,
  concise: formatConcise,
  json: formatJson,
  sarif: formatSarif,
  github: formatGithub,
  gitlab: formatGitlab,
};

async function readPiped(name: string): Promise<Piped> {
  try {
    return { path: absolute(name), content: decodeFile(await buffer(process.stdin)) };
  } catch (error) {
    throw new InputError(`standard input: ${reasonOf(error)}`);
  }
}

async function stateAt(ref: string, { options, checker, targets, levels, cwd }: Run): Promise<Earlier> {
  const [{ Repository }, { checkEarlier }] = await Promise.all([
    import("../../workspace/since/git"),
    import("../../workspace/since/earlier"),
  ]);
  const [folder, file] = [targets.project.options.folders[0], targets.files[0]];
  const repository = Repository.around(folder ?? (file === undefined ? cwd : parentOf(file)));
  const outside = targets.files.find((path) => below(repository.top, path) === undefined);
  if (outside !== undefined) throw new InputError(`--since: ${outside} is outside the repository ${repository.top}.`);
  const commit = repository.mergeBase(ref);
  return checkEarlier({ repository, commit, checker, files: targets.files, levels, cache: options.cache });
}

/** What was not checked. A whole file counts as skipped if it could not be read, or the user asked for it by name. */
function leftOut({ targets }: Run, outcomes: readonly Outcome[]): { skipped: Skipped[]; gaps: Gap[] } {
  const gaps = gapsOf(analysesOf(outcomes));
  const isSkipped = ({ path, range }: Gap): boolean => !range && targets.named.has(path);
  const unread = outcomes.flatMap(({ path, failure, analysis }) => {
    const isForeign = analysis?.ignored === "not-spark" && targets.named.has(path);
    const reason = failure ?? analysis?.skipped ?? (isForeign ? "it holds no code or settings for Spark" : undefined);
    return reason === undefined ? [] : [{ path, reason, harmless: isForeign }];
  });
  return {
    skipped: [...targets.skipped, ...unread, ...gaps.filter(isSkipped)],
    gaps: gaps.filter((gap) => !isSkipped(gap)),
  };
}

function accept(path: string, { targets, levels }: Run, { byFile, outcomes }: Results): void {
  const { project } = targets;
  const accepted = new Accepted();
  for (const [file, findings] of byFile)
    for (const finding of findings) accepted.add(file, entryOf(finding, project.document(file)));
  const read = new Set(analysesOf(outcomes).flatMap(({ path, skipped }) => (skipped === undefined ? path : [])));
  const configured = project.configurations.levels();
  const kept = writeBaseline(absolute(path), accepted, (file, rule) =>
    read.has(file)
      ? levels(rule, file) !== "off" || configured(rule, file) === "off"
      : !statOf(file) && project.options.folders.some((folder) => below(folder, file) !== undefined),
  );
  const others = kept > 0 ? `, and kept ${kept} for files and rules that were not checked` : "";
  tell(`Accepted ${plural([...byFile.values()].flat().length, "finding")} in ${path}${others}.`);
}

function show(report: Report, { options: { format, statistics, fix, stdinFile } }: Run): void {
  const formatted = statistics ? (format === "json" ? formatStatisticsAsJson : formatStatistics) : FORMATS[format];
  const text = formatted(report);
  // Standard output has the fixed text.
  if (fix && stdinFile !== undefined) for (const line of text.trimEnd().split("\n")) tell(line);
  else print(text);
  // These formats have no summary of their own.
  if (format === "github" || format === "gitlab")
    for (const line of [...describeGaps(report), ...describeTables(report)]) tell(line);
  if (format === "sarif") for (const line of describeTables(report)) tell(line);
  if (format === "concise" && !statistics) for (const line of summaryOf(report).split("\n")) tell(line);
}

function fails({ severity, path }: Finding, { options, targets }: Run): boolean {
  const level = options.failOn ?? targets.project.configurations.for(path).configuration.failOn ?? "warning";
  return level !== "never" && RANK[severity] >= RANK[level];
}

export async function check(args: readonly string[], installation: Installation): Promise<number> {
  const options = checkOptions(args);
  const { diff, newBaseline, since, stdinFile } = options;
  if (newBaseline !== undefined) requireWritableBaseline(absolute(newBaseline));
  const piped = stdinFile === undefined ? undefined : await readPiped(stdinFile);
  const targets = findTargets(options.paths, options.configurationFile, { piped, upgradeTo: options.upgradeTo });
  const { project } = targets;
  const run: Run = {
    options,
    checker: new Checker(installation, project),
    targets,
    levels: project.configurations.levels(options.selection),
    sieve: new Sieve(options, project, targets.files),
    cwd: absolute("."),
  };
  const earlier = since === undefined ? undefined : await stateAt(since, run);
  run.sieve.earlier = earlier?.findings;
  let results = await analyze(run);
  const { fixed, uncovered, failed } =
    diff || options.fix
      ? await (await import("../check/fix-all")).fixAll(run, results, piped)
      : { fixed: 0, uncovered: 0, failed: false };
  if (fixed > 0 && !diff) results = await analyze(run);

  const { skipped, gaps } = leftOut(run, results.outcomes);
  for (const { path, reason } of skipped) tell(`Skipped ${displayPath(path, run.cwd)}: ${reason}`);
  const problems = analysesOf(results.outcomes).flatMap(({ path, problems }) =>
    problems.map((problem) => `sparkvet: internal error in ${displayPath(path, run.cwd)}: ${problem}`),
  );
  for (const problem of problems) tell(problem);
  let findings = [...results.byFile.values()].flat();
  let { hidden } = results;
  if (newBaseline !== undefined) {
    accept(newBaseline, run, results);
    [findings, hidden] = [[], { ...hidden, accepted: findings.length }];
  }
  if (diff) {
    for (const line of describeGaps({ gaps, cwd: run.cwd })) tell(line);
    const more = uncovered > 0 ? `, and ${uncovered} more that the fixes bring to light` : "";
    tell(`Would fix ${plural(fixed - uncovered, "finding")} of ${findings.length}${more}.`);
  } else {
    const document: Report["document"] = (path) => (project.trim(), project.document(path));
    const tables = earlier && changedTables(earlier.tables, results.index?.tables() ?? []);
    const files = countChecked(analysesOf(results.outcomes));
    const [{ version }, { upgrade }] = [installation, results];
    const standings = analysesOf(results.outcomes).flatMap(({ path, usesSpark }) =>
      usesSpark ? project.standing(path) : [],
    );
    show(
      {
        version,
        cwd: run.cwd,
        files,
        findings,
        skipped,
        gaps,
        fixed,
        tables,
        hidden,
        since,
        standings,
        upgrade,
        document,
      },
      run,
    );
  }
  if (failed) return 2;
  const unread = gaps.length + problems.length + skipped.filter(({ harmless }) => !harmless).length;
  if (options.failOnUnchecked && unread > 0) {
    tell(`sparkvet: not all was checked, and --fail-on-unchecked is given.`);
    return 1;
  }
  return findings.some((finding) => fails(finding, run)) ? 1 : 0;
}
