import { applyFixes, type FileAnalysis, mergeAnalyses } from "../engine";
import type { Finding, RuleLevels } from "../engine/finding";
import type { SourceDocument, TextEdit } from "../source/document";
import type { Checker } from "./checker";
import type { Overlay } from "./project";

export interface FixRequest {
  readonly path: string;
  readonly levels: RuleLevels;
  readonly unsafe: boolean;
  /** The analyses of other files that touch this one. */
  readonly others: readonly FileAnalysis[];
  /** Narrows down which findings are fixed. */
  readonly choose: (findings: Finding[], document: SourceDocument) => Finding[];
  /** The file's content after some edits. */
  readonly edit: (current: Overlay, document: SourceDocument, edits: readonly TextEdit[]) => Overlay;
}

export interface FixResult {
  readonly content: Overlay;
  readonly fixed: readonly Finding[];
  /** Fixes that were tried and taken back, with the reason. */
  readonly refused: readonly string[];
}

/** A fix can uncover another finding, or overlap one; real files settle in two or three rounds. */
const MOST_ROUNDS = 25;

/** Fixes until nothing is left to fix, and leaves the result as the project's overlay. Writes nothing. */
export async function fixRepeatedly(checker: Checker, original: Overlay, request: FixRequest): Promise<FixResult> {
  const { project } = checker;
  const { path, levels, unsafe } = request;
  const analyze = async (content: Overlay): Promise<FileAnalysis | undefined> => {
    project.setOverlay(path, content);
    return (await checker.check(path)).analysis;
  };
  const fixed: Finding[] = [];
  const refused = new Map<string, string>();
  let others = request.others;
  let content = original;
  let analysis = await analyze(content);
  let oneRuleAtATime = false;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const document = project.document(path);
    if (!analysis || !document) break;
    const findings = request
      .choose(mergeAnalyses([analysis, ...others], levels).get(path) ?? [], document)
      .filter((finding) => !refused.has(finding.rule) && finding.fixes.some((fix) => unsafe || fix.safety === "safe"));
    const tried = oneRuleAtATime ? findings.filter((finding) => finding.rule === findings[0]?.rule) : findings;
    const applied = applyFixes(document.text, tried, { unsafe });
    if (applied.edits.length === 0) break;

    let problem = "the result would not parse";
    try {
      const candidate = request.edit(content, document, applied.edits);
      const after = await analyze(candidate);
      if (after && after.skipped === undefined && after.syntaxErrors <= analysis.syntaxErrors) {
        [content, analysis] = [candidate, after];
        fixed.push(...applied.fixed);
        // What other files say about this one is tied to offsets that have just moved.
        const again: FileAnalysis[] = [];
        for (const other of others) again.push(...[(await checker.check(other.path)).analysis ?? []].flat());
        others = again;
        continue;
      }
    } catch (error) {
      problem = error instanceof Error ? error.message : String(error);
    }
    const rules = new Set(applied.fixed.map((finding) => finding.rule));
    if (rules.size === 1) for (const rule of rules) refused.set(rule, `the fix for ${rule} was left out: ${problem}`);
    oneRuleAtATime = true;
    project.setOverlay(path, content);
  }
  return { content, fixed, refused: [...refused.values()] };
}
