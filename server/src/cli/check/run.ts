import { mergeAnalyses, type TableIndex } from "../../engine";
import type { Finding, RuleLevels } from "../../engine/finding";
import { checkFiles } from "../../workspace/batch";
import { analysesOf, type Checker, type Outcome } from "../../workspace/checker";
import { ProgressBar } from "../progress";
import type { Hidden, Upgrade } from "../report";
import { requireValidConfiguration, type Targets } from "../targets";
import type { CheckOptions } from "./options";
import type { Sieve } from "./sieve";
import { buildFindings, upgradeOf } from "./upgrade";

export interface Run {
  readonly options: CheckOptions;
  readonly checker: Checker;
  readonly targets: Targets;
  readonly levels: RuleLevels;
  readonly sieve: Sieve;
  readonly cwd: string;
}

export interface Results {
  readonly outcomes: readonly Outcome[];
  readonly index?: TableIndex;
  /** Without those that the sieve holds back. */
  readonly byFile: ReadonlyMap<string, readonly Finding[]>;
  readonly hidden: Hidden;
  readonly upgrade?: Upgrade;
}

export async function analyze({ options: { cache }, checker, targets, levels, sieve }: Run): Promise<Results> {
  const { project, files } = targets;
  let index: TableIndex | undefined;
  const progress = new ProgressBar(files.length);
  const outcomes = await checkFiles(checker, files, {
    cache,
    onOutcome: () => progress.advance(),
    onIndex: (made) => (index = made),
  });
  progress.clear();
  requireValidConfiguration(project);
  const merged = mergeAnalyses(analysesOf(outcomes), levels);
  const builds = buildFindings(targets, levels);
  for (const [path, found] of builds) merged.set(path, [...(merged.get(path) ?? []), ...found]);
  sieve.follow(merged);
  const byFile = new Map<string, readonly Finding[]>();
  const hidden = { old: 0, accepted: 0, minor: 0 };
  for (const path of [...new Set([...files, ...builds.keys()])].sort()) {
    const all = merged.get(path) ?? [];
    if (all.length === 0) continue;
    const { shown, old, accepted, minor } = sieve.sift(path, all, () => project.document(path));
    const forBulk = shown.map((each) => ({ ...each, fixes: each.fixes.filter((fix) => !fix.dropsRows) }));
    if (shown.length > 0) byFile.set(path, forBulk);
    hidden.old += old;
    hidden.accepted += accepted;
    hidden.minor += minor;
  }
  return {
    outcomes,
    index,
    byFile,
    hidden,
    upgrade: upgradeOf(targets, analysesOf(outcomes), [...merged.values()].flat()),
  };
}
