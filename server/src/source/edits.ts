import type { Span, TextEdit } from "./document";

/** The edits must not overlap. Insertions at one offset keep their order. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = "";
  let from = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < from) throw new Error("two edits overlap");
    result += text.slice(from, edit.start) + edit.text;
    from = edit.end;
  }
  return result + text.slice(from);
}

/** The edit that hides a span behind spaces, keeping its length and line breaks. `lead` replaces its first spaces. */
export function blank(text: string, span: Span, lead = ""): TextEdit {
  const hidden = text.slice(span.start + lead.length, span.end).replace(/[^\r\n]/g, " ");
  return { start: span.start, end: span.end, text: lead + hidden };
}
