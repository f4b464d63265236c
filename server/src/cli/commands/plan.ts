import { mergeAnalyses } from "../../engine";
import type { SourceDocument } from "../../source/document";
import { linesOf } from "../../source/lines";
import { Checker } from "../../workspace/checker";
import { InputError } from "../../workspace/errors";
import { statOf } from "../../workspace/files";
import type { Installation } from "../../workspace/installation";
import { absolute, displayPath } from "../../workspace/paths";
import { planWithFindings } from "../../workspace/plan-view/findings";
import { leadingTo, type PlacedStep, placedSteps } from "../../workspace/plan-view/graph";
import { withCallersRuns } from "../../workspace/plan-view/measured";
import { largestPart, type Part, partAt, partsOf, wholeFile } from "../../workspace/plan-view/parts";
import { viewOf, whyEmpty } from "../../workspace/plan-view/view";
import { currentReports } from "../../workspace/runs/reports";
import { Arguments } from "../arguments";
import { partsAsText, planAsMermaid, planAsText } from "../formats/plan";
import { findTargets } from "../targets";
import { print, printable } from "../terminal";

/** A file with no more steps than this is shown whole. */
const FITS_A_SCREEN = 30;

function partNamed(wanted: string, parts: readonly Part[]): Part {
  const part = /^\d+$/.test(wanted)
    ? parts[Number(wanted) - 1]
    : (parts.find(({ label }) => label === `${wanted}()`) ?? parts.find(({ label }) => label.includes(wanted)));
  if (!part) throw new InputError(`no action or function is "${wanted}". --list shows those of the file.`);
  return part;
}

function partInLine(
  wanted: string,
  parts: readonly Part[],
  steps: readonly PlacedStep[],
  document: SourceDocument,
): Part {
  const [, cell, number] = /^(?:(\d+):)?(\d+)$/.exec(wanted) ?? [];
  if (number === undefined) throw new InputError(`--line takes a number or CELL:LINE, not "${wanted}".`);
  const line = linesOf(document.text).find((span) => {
    const range = document.locate(span);
    return range.line === Number(number) && range.cell?.toString() === cell;
  });
  const part = line && partAt(parts, steps, line);
  if (!part) throw new InputError(`line ${wanted} leads to no action or function. --list shows those of the file.`);
  return part;
}

function chosenPart(
  options: Arguments,
  parts: readonly Part[],
  steps: readonly PlacedStep[],
  document: SourceDocument,
): Part | undefined {
  const [action, line] = [options.value("--action"), options.value("--line")];
  if (action !== undefined && line !== undefined) throw new InputError("give --action or --line, not both.");
  if (action !== undefined) return action === "all" ? wholeFile(steps) : partNamed(action, parts);
  return line === undefined ? undefined : partInLine(line, parts, steps, document);
}

export async function plan(args: readonly string[], installation: Installation): Promise<number> {
  const options = new Arguments(args, {
    flags: ["--list", "--unfold"],
    values: ["--format", "--config", "--action", "--line"],
  });
  const format = options.choice("--format", ["text", "json", "mermaid"]);
  const given = options.only(
    "plan FILE [--action NUMBER|NAME|all] [--line LINE] [--list] [--unfold] [--format text|json|mermaid]",
  );
  if (statOf(given)?.isDirectory()) throw new InputError(`${given} is a folder, and \`plan\` takes one file.`);
  const { project, skipped } = findTargets([given], options.value("--config"));
  const [path, cwd] = [absolute(given), absolute(".")];
  const checker = new Checker(installation, project);
  const { analysis, failure } = await checker.check(path);
  const reason = skipped[0]?.reason ?? failure ?? analysis?.skipped;
  const document = project.document(path);
  if (!analysis || !document || reason !== undefined) throw new InputError(`${given}: ${reason ?? ""}`);

  const findings = [...mergeAnalyses([analysis], project.configurations.levels()).values()].flat();
  const outline = await checker.analyzer.outline(path);
  const reports = await currentReports(project.runs(path), path, checker.analyzer);
  const plain = withCallersRuns(planWithFindings(outline, findings), path, reports);
  const steps = placedSteps(plain, outline);
  const parts = partsOf(steps, document);
  const chosen = chosenPart(options, parts, steps, document);
  // Programs get all steps unless they ask for a part.
  const isShownWhole = format === "json" || steps.length <= FITS_A_SCREEN;
  const part = chosen ?? (isShownWhole ? undefined : largestPart(parts, steps)) ?? wholeFile(steps);
  const displayed = <Item extends { path: string }>(item: Item): Item => ({
    ...item,
    path: displayPath(item.path, cwd),
  });
  const { cards, ...totals } = viewOf(part, steps, () => options.has("--unfold"));
  const view = { ...totals, cards: cards.map(displayed) };
  const file = displayPath(path, cwd);
  if (format === "json") {
    const shown = new Set(leadingTo(part.ends, steps).map(({ id }) => id));
    const report = {
      version: 1,
      path: file,
      steps: plain.filter(({ id }) => shown.has(id)).map(displayed),
      actions: parts.map(({ kind, label, range }, index) => ({ number: index + 1, kind, label, range })),
      shuffles: view.shuffles,
      cards: view.cards,
    };
    print(`${JSON.stringify(report, null, 2)}\n`);
  } else if (document.ignored && format === "text") print(`${printable(whyEmpty(file, document))}\n`);
  else if (options.has("--list")) print(partsAsText(parts));
  else print(format === "text" ? planAsText(view, file, part, parts) : planAsMermaid(view, file));
  return 0;
}
