/** A string's opening quotes, a comment, a bracket, a continued line, or the first word of a line that is not indented. */
const LANDMARK = /"""|'''|["'()[\]{}]|#.*|\\\r?\n|\n(?:@|[A-Za-z_]\w*)/g;
const STRING_ENDS = new Map([
  ['"""', /\\[^]|"""/g],
  ["'''", /\\[^]|'''/g],
  ['"', /\\\r?[^]|["\n]/g],
  ["'", /\\\r?[^]|['\n]/g],
]);
const CLAUSE = /^(else|elif|except|finally)$/;
const DEFINITION = /^(def|class)$/;

/** A string that its line or the file does not close ends there. */
function endOfString(text: string, from: number, end: RegExp): number {
  end.lastIndex = from;
  for (let match = end.exec(text); match; match = end.exec(text)) {
    if (match[0] === "\n") return match.index;
    if (!match[0].startsWith("\\")) return end.lastIndex;
  }
  return text.length;
}

/**
 * Where the section of Python that begins at `start` ends: before the next top-level statement. Each section is parsed
 * by itself, so an edit costs only its own section, and a syntax error cannot swallow the definitions after it.
 */
export function endOfSection(text: string, start: number): number {
  let depth = 0;
  let decorated = text.startsWith("@", start);
  LANDMARK.lastIndex = start;
  for (let match = LANDMARK.exec(text); match; match = LANDMARK.exec(text)) {
    const found = match[0];
    const first = found.charAt(0);
    if (first === "(" || first === "[" || first === "{") depth++;
    else if (first === ")" || first === "]" || first === "}") depth = Math.max(depth - 1, 0);
    else if (first === "\n") {
      const word = found.slice(1);
      // These words cannot stand inside brackets, so one was left open.
      if (DEFINITION.test(word)) depth = 0;
      if (depth > 0 || CLAUSE.test(word)) continue;
      if (!decorated) return match.index + 1;
      decorated = word === "@";
    } else {
      const end = STRING_ENDS.get(found);
      if (end) LANDMARK.lastIndex = endOfString(text, LANDMARK.lastIndex, end);
    }
  }
  return text.length;
}
