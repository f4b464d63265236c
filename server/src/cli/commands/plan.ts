import { mergeAnalyses } from "../../engine";
import { Checker } from "../../workspace/checker";
import { InputError } from "../../workspace/errors";
import { statOf } from "../../workspace/files";
import type { Installation } from "../../workspace/installation";
import { absolute, displayPath } from "../../workspace/paths";
import { planWithFindings } from "../../workspace/plan";
import { Arguments } from "../arguments";
import { planAsMermaid, planAsText } from "../formats/plan";
import { findTargets } from "../targets";
import { print } from "../terminal";

export async function plan(args: readonly string[], installation: Installation): Promise<number> {
  const options = new Arguments(args, { values: ["--format", "--config"] });
  const format = options.choice("--format", ["text", "json", "mermaid"]);
  const given = options.only("plan FILE [--format text|json|mermaid]");
  if (statOf(given)?.isDirectory()) throw new InputError(`${given} is a folder, and \`plan\` takes one file.`);
  const { project, skipped } = findTargets([given], options.value("--config"));
  const [path, cwd] = [absolute(given), absolute(".")];
  const checker = new Checker(installation, project);
  const { analysis, failure } = await checker.check(path);
  const reason = skipped[0]?.reason ?? failure ?? analysis?.skipped;
  if (!analysis || reason !== undefined) throw new InputError(`${given}: ${reason ?? ""}`);

  const findings = mergeAnalyses([analysis], project.configurations.levels()).get(path) ?? [];
  const steps = planWithFindings(await checker.analyzer.outline(path), findings).map((step) => {
    return { ...step, path: displayPath(step.path, cwd) };
  });
  const file = displayPath(path, cwd);
  if (format === "json") print(`${JSON.stringify({ version: 1, path: file, steps }, null, 2)}\n`);
  else print((format === "text" ? planAsText : planAsMermaid)(steps, file));
  return 0;
}
