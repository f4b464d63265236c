import type { TextEdit } from "../source/document";
import type { Finding, Fix } from "./finding";

function same(a: TextEdit, b: TextEdit): boolean {
  return a.start === b.start && a.end === b.end && a.text === b.text;
}

/** How many of the sorted `edits` start at or before `offset`. */
function countUpTo(offset: number, edits: readonly TextEdit[]): number {
  let [low, high] = [0, edits.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((edits[middle]?.start ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Those of `edits`, which are sorted and do not overlap, that overlap or adjoin `edit`. */
function touchedBy(edit: TextEdit, edits: readonly TextEdit[]): TextEdit[] {
  const end = countUpTo(edit.end, edits);
  let start = end;
  while ((edits[start - 1]?.end ?? -1) >= edit.start) start--;
  return edits.slice(start, end);
}

/** The fix that is applied in bulk, if any. */
export function firstFix({ fixes }: Finding, unsafe: boolean): Fix | undefined {
  return fixes.find((fix) => !fix.dropsRows && (unsafe || fix.safety === "safe"));
}

/** Picks each finding's first allowed fix. One that touches an earlier one is left for the next pass. */
export function applyFixes(
  text: string,
  findings: readonly Finding[],
  options: { readonly unsafe: boolean },
): { edits: TextEdit[]; fixed: Finding[] } {
  const edits: TextEdit[] = [];
  const fixed: Finding[] = [];
  const thinned = new Set<number>();
  for (const finding of findings) {
    const fix = firstFix(finding, options.unsafe);
    // Two fixes can ask for the same import.
    const fresh = fix?.edits.filter((edit) => !touchedBy(edit, edits).some((other) => same(edit, other))) ?? [];
    const clashes = fresh.some((edit) => edit.end > text.length || touchedBy(edit, edits).length > 0);
    if (fresh.length === 0 || clashes || fix?.blocks?.some((block) => thinned.has(block))) continue;
    for (const block of fix?.blocks ?? []) thinned.add(block);
    for (const edit of fresh) edits.splice(countUpTo(edit.start, edits), 0, edit);
    fixed.push(finding);
  }
  return { edits, fixed };
}

/** The same edits, no longer called safe. */
export function doubted(fix: Fix, doubt: string): Fix {
  return fix.safety === "safe" ? { ...fix, safety: "unsafe", title: `${fix.title} (${doubt})` } : fix;
}
