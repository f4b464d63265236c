/** The grammar is Scala 3's, and rejects a few things that Scala 2 allows. */

/** Names in Scala 2, and keywords in Scala 3. */
const RESERVED = /\b(?:export|given|enum|then|using)\b/g;
/** A line break before the brace of a `match`, or before the type parameters of a class. */
const EARLY_BREAK = /\bmatch\s+(?=\{)|\b(?:class|trait)[ \t]+\w+\s+(?=\[)/g;
/** A symbol that is made of signs, as in `select('*)`. A character has a second quote. */
const SIGN_SYMBOL = /(?<![\w'\\])'[-*+<>=!&|^%#?@~]+(?=\s*[,).]|\s+\w)/g;

/** A text of the same length and with the same tree, in which the grammar finds none of those things. */
export function asScalaThree(text: string): string {
  return text
    .replace(RESERVED, (found) => `${found.slice(0, -1)}X`)
    .replace(SIGN_SYMBOL, (found) => "'".padEnd(found.length, "x"))
    .replace(EARLY_BREAK, (found) => found.replace(/\s/g, " "));
}
