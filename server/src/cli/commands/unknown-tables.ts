import { mergeAnalyses } from "../../engine";
import { checkFiles } from "../../workspace/batch";
import { analysesOf, Checker } from "../../workspace/checker";
import type { Installation } from "../../workspace/installation";
import { sizesScript } from "../../workspace/tables/script";
import { type UnknownSource, unknownSources } from "../../workspace/tables/unknown";
import { Arguments } from "../arguments";
import { ProgressBar } from "../progress";
import { findTargets, requireValidConfiguration } from "../targets";
import { plural, print, printable, tell } from "../terminal";

const NONE = "No finding rests on a named table or path of unknown size.";

async function sourcesIn(options: Arguments, installation: Installation): Promise<UnknownSource[]> {
  const { project, files } = findTargets(
    options.positionals.length > 0 ? options.positionals : ["."],
    options.value("--config"),
  );
  const progress = new ProgressBar(files.length);
  const outcomes = await checkFiles(new Checker(installation, project), files, {
    cache: !options.has("--no-cache"),
    onOutcome: () => progress.advance(),
  });
  progress.clear();
  requireValidConfiguration(project);
  const analyses = analysesOf(outcomes);
  return unknownSources([...mergeAnalyses(analyses, project.configurations.levels()).values()].flat(), analyses);
}

function describe(sources: readonly UnknownSource[]): string {
  if (sources.length === 0) return NONE;
  return [
    "Findings  Names  Source",
    ...sources.map(
      ({ name, findings, mentions }) =>
        `${String(findings).padStart(8)}  ${String(mentions).padStart(5)}  ${printable(name)}`,
    ),
    "",
    `${plural(sources.length, "source")} of unknown size or columns, with the findings that rest on each, and the uses of its columns that are not checked. \`sparkvet tables script\` prints a cell that measures them on your cluster.`,
  ].join("\n");
}

/** `sparkvet tables unknown`. */
export async function listUnknown(args: readonly string[], installation: Installation): Promise<number> {
  const options = new Arguments(args, { flags: ["--no-cache"], values: ["--format", "--config"] });
  const format = options.choice("--format", ["text", "json"]);
  const sources = await sourcesIn(options, installation);
  const listed = sources.map(({ name, findings, mentions }) => ({ name, findings, mentions }));
  print(`${format === "json" ? JSON.stringify({ version: 1, sources: listed }, null, 2) : describe(sources)}\n`);
  return 0;
}

/** `sparkvet tables script`. */
export async function printScript(args: readonly string[], installation: Installation): Promise<number> {
  const sources = await sourcesIn(new Arguments(args, { flags: ["--no-cache"], values: ["--config"] }), installation);
  for (const { name } of sources.filter(({ varies }) => varies))
    tell(`Left out ${name}: part of its name is known only at run time. Give that part a value under "variables".`);
  if (sources.length === 0) tell(NONE);
  print(sizesScript(sources.flatMap(({ name, varies }) => (varies ? [] : name))));
  return 0;
}
