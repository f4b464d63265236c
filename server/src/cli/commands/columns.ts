import { checkFiles, otherFilesOf } from "../../workspace/batch";
import { analysesOf, Checker } from "../../workspace/checker";
import { InputError } from "../../workspace/errors";
import { statOf } from "../../workspace/files";
import type { Installation } from "../../workspace/installation";
import { absolute, displayPath } from "../../workspace/paths";
import { Arguments } from "../arguments";
import { columnsJson, columnsText } from "../formats/columns";
import { findTargets } from "../targets";
import { print, tell } from "../terminal";

export async function columns(args: readonly string[], installation: Installation): Promise<number> {
  const options = new Arguments(args, { values: ["--format", "--config", "--line"] });
  const format = options.choice("--format", ["text", "json"]);
  const given = options.only("columns FILE [--line LINE] [--format text|json]");
  const wanted = options.value("--line");
  if (wanted !== undefined && !/^(\d+:)?\d+$/.test(wanted))
    throw new InputError(`--line takes a number or CELL:LINE, not "${wanted}".`);
  if (statOf(given)?.isDirectory()) throw new InputError(`${given} is a folder, and \`columns\` takes one file.`);
  const { project, skipped } = findTargets([given], options.value("--config"));
  const path = absolute(given);
  const checker = new Checker(installation, project);
  // Its callers, and the writers of its tables, can be anywhere in the project.
  const outcomes = await checkFiles(checker, [path, ...otherFilesOf(project, project.root(path), new Set([path]))], {
    cache: true,
  });
  const [outcome] = outcomes;
  const callers = analysesOf(outcomes).flatMap((each) => (each.touches.includes(path) ? each.path : []));
  const reason = skipped[0]?.reason ?? outcome?.failure ?? outcome?.analysis?.skipped;
  if (reason !== undefined) throw new InputError(`${given}: ${reason}`);

  const frames = (await checker.analyzer.frames(path, callers)).filter(
    ({ range: { cell, line } }) =>
      wanted === undefined || wanted === (cell === undefined ? `${line}` : `${cell}:${line}`),
  );
  const file = displayPath(path, absolute("."));
  if (frames.length === 0)
    tell(`sparkvet: no frame is assigned or queried in ${file}${wanted ? ` on line ${wanted}` : ""}.`);
  print(format === "json" ? columnsJson(frames, file) : columnsText(frames, file));
  return 0;
}
