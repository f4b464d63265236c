import type { TextEdit } from "../source/document";
import type { Finding } from "./finding";

function same(a: TextEdit, b: TextEdit): boolean {
  return a.start === b.start && a.end === b.end && a.text === b.text;
}

/** Picks each finding's first allowed fix. One that touches an earlier one is left for the next pass. */
export function applyFixes(
  text: string,
  findings: readonly Finding[],
  options: { readonly unsafe: boolean },
): { edits: TextEdit[]; fixed: Finding[] } {
  const edits: TextEdit[] = [];
  const fixed: Finding[] = [];
  for (const finding of findings) {
    const fix = finding.fixes.find((each) => options.unsafe || each.safety === "safe");
    // Two fixes can ask for the same import.
    const fresh = fix?.edits.filter((edit) => !edits.some((other) => same(edit, other))) ?? [];
    const clashes = fresh.some(
      (edit) => edit.end > text.length || edits.some((other) => edit.start <= other.end && other.start <= edit.end),
    );
    if (fresh.length === 0 || clashes) continue;
    edits.push(...fresh);
    fixed.push(finding);
  }
  return { edits: edits.sort((a, b) => a.start - b.start), fixed };
}
