import type { Span } from "../../source/document";
import { HOLE, type Node } from "../ir";
import { builtIn, clause, nameText, numberOf, text } from "./nodes";
import { isName, joined, spanOf, splitAtCommas, tokenize, TokenStream, type Token } from "./tokens";

/** One hint of a hint comment. */
export interface Hint {
  readonly name: Token;
  readonly operands: readonly (readonly Token[])[];
  /** What to delete to be rid of it: the whole comment, if it is the only one there. */
  readonly removal: Span;
}

export function hintsIn(comment: Token): Hint[] {
  const stream = new TokenStream(tokenize(comment.value, comment.start + "/*+".length).tokens);
  const found: (Omit<Hint, "removal"> & Span)[] = [];
  while (isName(stream.peek())) {
    const name = stream.take();
    const operands = stream.sees("(") ? splitAtCommas(stream.group()) : [];
    found.push({ name, operands, ...spanOf(name, stream.last) });
    stream.accept(",");
  }
  return found.map((hint, index) => ({ ...hint, removal: removalOf(found, index) ?? spanOf(comment) }));
}

/** An item of a list with the comma that goes with it; undefined if there is no other item. */
function removalOf(items: readonly Span[], index: number): Span | undefined {
  const [before, item, after] = [items[index - 1], items[index], items[index + 1]];
  if (item && after) return { start: item.start, end: after.start };
  return item && before ? { start: before.end, end: item.end } : undefined;
}

/** Applies the hints that name a relation. */
export function hintRelation(frame: Node, relation: string, hints: readonly Hint[]): Node {
  let result = frame;
  for (const { name, operands, removal } of hints) {
    const broadcast = /^(BROADCAST|BROADCASTJOIN|MAPJOIN)$/.test(name.key);
    if (!broadcast && name.key !== "SKEW") continue;
    const named = operands.map((tokens) => tokens.at(-1)?.value.toLowerCase());
    const index = named.indexOf(relation.toLowerCase());
    if (index < 0 || (!broadcast && index > 0)) continue;
    const spans = operands.map((tokens) => spanOf(tokens[0] ?? name, tokens.at(-1)));
    const whole = (broadcast ? removalOf(spans, index) : undefined) ?? removal;
    result = clause(result, "hint", [text(broadcast ? "broadcast" : "skew", name)], name, whole);
  }
  return result;
}

/** Applies the hints that partition a query's result. */
export function hintResult(frame: Node, hints: readonly Hint[]): Node {
  let result = frame;
  for (const { name, operands, removal } of hints) {
    if (!/^(COALESCE|REPARTITION|REPARTITION_BY_RANGE)$/.test(name.key)) continue;
    const values = operands.map((tokens) => {
      const stream = new TokenStream(tokens);
      if (!isName(stream.peek())) return numberOf(stream.take());
      const column = stream.name();
      return joined(column).includes(HOLE) ? numberOf(stream.last) : builtIn("col", [nameText(column)], column);
    });
    result = clause(result, name.key === "COALESCE" ? "coalesce" : "repartition", values, name, removal);
  }
  return result;
}
