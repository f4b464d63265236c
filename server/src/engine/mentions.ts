import type { SourceDocument } from "../source/document";

const answers = new WeakMap<SourceDocument, Map<string, boolean>>();

export function mentions(document: SourceDocument, pattern: RegExp): boolean {
  let known = answers.get(document);
  if (!known) answers.set(document, (known = new Map<string, boolean>()));
  let answer = known.get(pattern.source);
  if (answer === undefined) known.set(pattern.source, (answer = pattern.test(document.text)));
  return answer;
}
