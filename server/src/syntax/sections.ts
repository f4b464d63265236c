/**
 * A section is a top-level statement, or a method of a top-level class with the statements after it. Each is parsed by
 * itself, so an edit costs only its own section, and a syntax error cannot swallow the definitions after it.
 */
export interface Cut {
  readonly end: number;
  /** It goes on with the class of the section before it. */
  readonly isMember: boolean;
  /** It leaves the brace of a class open. */
  readonly opens?: boolean;
  /** Where in the section that brace is closed. */
  readonly closesAt?: number;
  /** It holds this one function, with these plain decorators, and nothing else. */
  readonly defines?: { readonly name: string; readonly decorators: readonly string[] };
}

/** Finds the section that begins at `start`. It looks at no text before that, nor past the next section's first line. */
export type Cutter = (text: string, start: number) => Cut;

/** The text that a sticky pattern matches at `offset`. */
export function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/** `end` finds escapes and the closing quotes. A string that its line or the file does not close ends there. */
export function endOfString(text: string, from: number, end: RegExp): number {
  end.lastIndex = from;
  for (let match = end.exec(text); match; match = end.exec(text)) {
    if (match[0] === "\n") return match.index;
    if (!match[0].startsWith("\\")) return end.lastIndex;
  }
  return text.length;
}
