import { Edit, type Point } from "web-tree-sitter";

/** Comparing slices is native, and much quicker than a loop over characters. */
const BLOCK = 512;

function pointAt(text: string, offset: number): Point {
  let [row, lineStart] = [0, 0];
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) {
    row++;
    lineStart = at + 1;
  }
  return { row, column: offset - lineStart };
}

/** The one edit that turns `before` into `after`: all that lies between their common start and their common end. */
export function differenceOf(before: string, after: string): Edit {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start + BLOCK <= shorter && before.slice(start, start + BLOCK) === after.slice(start, start + BLOCK))
    start += BLOCK;
  while (start < shorter && before[start] === after[start]) start++;
  let [oldEnd, newEnd] = [before.length, after.length];
  for (const step of [BLOCK, 1]) {
    while (
      Math.min(oldEnd, newEnd) - step >= start &&
      before.slice(oldEnd - step, oldEnd) === after.slice(newEnd - step, newEnd)
    ) {
      oldEnd -= step;
      newEnd -= step;
    }
  }
  return new Edit({
    startIndex: start,
    oldEndIndex: oldEnd,
    newEndIndex: newEnd,
    startPosition: pointAt(before, start),
    oldEndPosition: pointAt(before, oldEnd),
    newEndPosition: pointAt(after, newEnd),
  });
}
