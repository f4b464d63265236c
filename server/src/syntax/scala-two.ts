/** The grammar is Scala 3's, and rejects a few things that Scala 2 allows. */

/** A word that Scala 3 reserves, where it can only be a name. */
const RESERVED =
  /(?:\b(?:def|val|var)[ \t]+|\.)(?:export|given|enum|then)\b|\b(?:export|given|enum|using)(?=[ \t]*(?:=[^=>]|:[ \t]*[A-Z]))|\bexport(?=\()/g;
/** A line break before the brace of a `match`, or before the type parameters of a class. */
const EARLY_BREAK = /\bmatch\s+(?=\{)|\b(?:class|trait)[ \t]+\w+\s+(?=\[)/g;

/** A text of the same length and with the same tree, in which the grammar finds none of those things. */
export function asScalaThree(text: string): string {
  return text
    .replace(RESERVED, (found) => `${found.slice(0, -1)}X`)
    .replace(EARLY_BREAK, (found) => found.replace(/\s/g, " "));
}
