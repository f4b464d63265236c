import { isatty } from "node:tty";
import type { Finding } from "../../engine/finding";
import type { SourceDocument } from "../../source/document";
import { analysesOf } from "../../workspace/checker";
import { reasonOf } from "../../workspace/errors";
import { displayPath } from "../../workspace/paths";
import { fixFile, patchOf } from "../fix";
import type { Piped } from "../targets";
import { print, printable, tell } from "../terminal";
import type { Results, Run } from "./run";

export interface Fixed {
  readonly fixed: number;
  /** How many of those only came up once others were fixed. */
  readonly uncovered: number;
  readonly failed: boolean;
}

function beyond(fixed: readonly Finding[], reported: readonly Finding[]): number {
  const left = new Map<string, number>();
  for (const { rule } of reported) left.set(rule, (left.get(rule) ?? 0) + 1);
  for (const { rule } of fixed) left.set(rule, (left.get(rule) ?? 0) - 1);
  return [...left.values()].reduce((sum, count) => sum + Math.max(-count, 0), 0);
}

/** Writes the fixes, or prints them as a patch. Text that was piped in is printed, fixed or not. */
export async function fixAll(run: Run, results: Results, piped?: Piped): Promise<Fixed> {
  const { unsafe, diff } = run.options;
  const analyses = analysesOf(results.outcomes);
  let [fixed, uncovered, failed, text] = [0, 0, false, piped?.content.text ?? ""];
  for (const [path, findings] of results.byFile) {
    if (!findings.some((finding) => finding.fixes.some((fix) => unsafe || fix.safety === "safe"))) continue;
    const name = displayPath(path, run.cwd);
    const choose = (all: Finding[], document: SourceDocument): Finding[] =>
      run.sieve.sift(path, all, () => document).shown;
    try {
      const fix = await fixFile(
        run.checker,
        { path, unsafe, levels: run.levels, choose },
        analyses,
        diff,
        piped?.content,
      );
      for (const refusal of fix.refused) tell(`${name}: ${refusal}`);
      fixed += fix.fixed.length;
      uncovered += beyond(fix.fixed, findings);
      text = fix.after;
      if (!diff || fix.fixed.length === 0) continue;
      const patch = patchOf(name, fix, isatty(1));
      print(isatty(1) ? patch.toString().split(/\r?\n/).map(printable).join("\n") : patch);
    } catch (error) {
      failed = true;
      tell(`sparkvet: cannot fix ${name}: ${reasonOf(error)}. The file is unchanged.`);
    }
  }
  if (piped && !diff) print(piped.content.encode(text));
  return { fixed, uncovered, failed };
}
