import type { Span } from "../../source/document";
import { Cursor } from "./cursor";
import { isName, spanOf, tokenize, type Token } from "./tokens";
import type { Expression, Hint } from "./tree";

/** An item of a list with the comma that goes with it; undefined if there is no other item. */
export function removalOf(items: readonly Span[], index: number): Span | undefined {
  const [before, item, after] = [items[index - 1], items[index], items[index + 1]];
  if (item && after) return { start: item.start, end: after.start };
  return item && before ? { start: before.end, end: item.end } : undefined;
}

/** Spark ignores a hint that it does not know, so what cannot be read here is no fault. */
export function hintsIn(comment: Token, text: string): Hint[] {
  const cursor = new Cursor(tokenize(comment.value, comment.start + "/*+".length).tokens, text);
  const operand = (): Expression => {
    const first = cursor.next;
    const kind = cursor.peek()?.kind;
    const value = isName(cursor.peek()) ? cursor.name().parts : [cursor.value()];
    cursor.skipUntil(() => cursor.sees(","));
    if (kind === "number") return { kind, text: value[0]?.text ?? "", ...cursor.since(first) };
    return { kind: "name", parts: value, ...cursor.since(first) };
  };
  const found: Hint[] = [];
  while (isName(cursor.peek())) {
    const name = cursor.key();
    const keywords = spanOf(cursor.take());
    const operands = cursor.sees("(") ? cursor.bracketedList(operand) : [];
    found.push({ name, keywords, operands, ...cursor.since(keywords) });
    cursor.accept(",");
  }
  return found.map((hint, index) => ({ ...hint, ...(removalOf(found, index) ?? spanOf(comment)) }));
}
