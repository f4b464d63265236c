import type { Range, Span } from "./document";

/** A line without its line break. */
export interface Line extends Span {
  readonly text: string;
}

/** The lines of `text` within `span`. LF, CRLF and a lone CR all end a line. */
export function linesOf(text: string, span: Span = { start: 0, end: text.length }): Line[] {
  const lines: Line[] = [];
  const part = text.slice(span.start, span.end);
  let from = 0;
  for (const match of part.matchAll(/\r\n?|\n/g)) {
    lines.push({ start: span.start + from, end: span.start + match.index, text: part.slice(from, match.index) });
    from = match.index + match[0].length;
  }
  lines.push({ start: span.start + from, end: span.end, text: part.slice(from) });
  return lines;
}

/** The index of the last of the sorted `offsets` that is at or before `offset`. */
export function indexAt(offsets: readonly number[], offset: number): number {
  let low = 0;
  let high = offsets.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((offsets[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function lineStartsOf(text: string): number[] {
  if (text.includes("\r"))
    return [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return starts;
}

/** Turns offsets into lines and columns. Most files have no finding, so the table is built on first use. */
export function locator(text: string): (span: Span) => Range {
  let starts: number[] | undefined;
  return ({ start, end }) => {
    starts ??= lineStartsOf(text);
    const first = indexAt(starts, start);
    const last = indexAt(starts, end);
    return {
      line: first + 1,
      column: start - (starts[first] ?? 0) + 1,
      endLine: last + 1,
      endColumn: end - (starts[last] ?? 0) + 1,
    };
  };
}
