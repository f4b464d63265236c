import type { Span } from "../../source/document";
import type { Bone } from "./skeleton";
import { UnreadableSql } from "./tokens";

export function need<T>(value: T | null | undefined): T {
  if (value === undefined || value === null) throw new UnreadableSql();
  return value;
}

/** Well within the stack, so that what is readable does not depend on how much of it is left. */
const MAX_BRACKETS = 150;
/** What can follow a query in brackets within a larger query. */
const GOES_ON = /^(UNION|LIMIT|OFFSET|\w+ BY)$/;

/** Moves through a skeleton. Where a bone is not the expected one, the query is unreadable. */
export class Cursor {
  at = 0;
  private depth = 0;

  /** The lower-case names that stand before a dot anywhere in the query. */
  readonly qualifiers: ReadonlySet<string>;

  constructor(readonly bones: readonly Bone[]) {
    const names = bones.flatMap((bone) => bone.name?.parts.slice(0, -1) ?? []);
    this.qualifiers = new Set(names.map((name) => name.value.toLowerCase()));
  }

  get next(): Bone | undefined {
    return this.bones[this.at];
  }

  get last(): Bone {
    return need(this.bones[this.at - 1]);
  }

  sees(shape: string): boolean {
    return this.next?.shape === shape;
  }

  accept(shape: string): Bone | undefined {
    return this.sees(shape) ? this.bones[this.at++] : undefined;
  }

  expect(shape: string): Bone {
    return need(this.accept(shape));
  }

  /** From `first` to the bone taken last. */
  since(first: Span | Bone): Span {
    return { start: ("tokens" in first ? first.tokens[0]?.pipe : undefined) ?? first.start, end: this.last.end };
  }

  /** Whether a bracket is next that holds a query, and not an expression or a join that begins with one. */
  seesSubquery(): boolean {
    let at = this.at;
    while (this.bones[at]?.shape === "(") at++;
    if (at === this.at || !/^(SELECT|WITH)$/.test(this.bones[at]?.shape ?? "")) return false;
    // Each further bracket holds a query only if the query in it is all, or goes on as one.
    for (let open = at - this.at, depth = open; open > 1 && at < this.bones.length; at++) {
      const shape = this.bones[at]?.shape;
      depth += shape === "(" ? 1 : shape === ")" ? -1 : 0;
      if (depth >= open) continue;
      const next = this.bones[at + 1]?.shape ?? "";
      if (next !== ")" && !GOES_ON.test(next)) return false;
      open = depth;
    }
    return true;
  }

  /** Reads one or more items, with commas between them. */
  list<R>(read: () => R): R[] {
    const items = [read()];
    while (this.accept(",")) items.push(read());
    return items;
  }

  /** Any number of items in brackets. */
  bracketedList<R>(read: () => R): R[] {
    return this.bracketed(() => (this.sees(")") ? [] : this.list(read)));
  }

  /** With or without `AS`. */
  alias(): Bone | undefined {
    return this.accept("AS") ? this.expect("x") : this.accept("x");
  }

  bracketed<R>(read: () => R): R {
    this.expect("(");
    if (++this.depth > MAX_BRACKETS) throw new UnreadableSql();
    const result = read();
    this.depth--;
    this.expect(")");
    return result;
  }
}
