/** Lines and indentation of a document's text, whichever line ends it has. */

export function newlineOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

function isBreak(character: string | undefined): boolean {
  return character === "\n" || character === "\r";
}

export function lineStartAt(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && !isBreak(text[start - 1])) start--;
  return start;
}

export function lineEndOf(text: string, offset: number): number {
  let end = offset;
  while (end < text.length && !isBreak(text[end])) end++;
  return end;
}

export function indentAt(text: string, lineStart: number): string {
  let end = lineStart;
  while (text[end] === " " || text[end] === "\t") end++;
  return text.slice(lineStart, end);
}

/** What stands before `offset` on its line, if that is only indentation and a notebook's `MAGIC` prefix. */
export function marginBefore(text: string, offset: number): string | undefined {
  const before = text.slice(lineStartAt(text, offset), offset);
  return /^((#|\/\/|--) MAGIC)?[ \t]*$/.test(before) ? before : undefined;
}
