import { NONE, type Attribute } from "./attribute";

const CHUNK = 48;

/** A list that shares all but the changed chunk with the one that it is made from, so that a long chain of steps on a wide frame stays small. */
export class AttributeList {
  static readonly EMPTY = new AttributeList([], 0);

  private constructor(
    private readonly chunks: readonly (readonly Attribute[])[],
    readonly length: number,
  ) {}

  static of(attributes: readonly Attribute[]): AttributeList {
    if (attributes.length <= CHUNK) return new AttributeList([attributes], attributes.length);
    const chunks: Attribute[][] = [];
    for (let start = 0; start < attributes.length; start += CHUNK) chunks.push(attributes.slice(start, start + CHUNK));
    return new AttributeList(chunks, attributes.length);
  }

  all(): readonly Attribute[] {
    return this.chunks.length === 1 ? (this.chunks[0] ?? NONE) : this.chunks.flat();
  }

  /** `key` is a name in lower case. */
  withKey(key: string): readonly Attribute[] {
    let found: Attribute[] | undefined;
    for (const chunk of this.chunks) for (const each of chunk) if (each.key === key) (found ??= []).push(each);
    return found ?? NONE;
  }

  plus(attribute: Attribute): AttributeList {
    const last = this.chunks.at(-1);
    const chunks =
      last && last.length < CHUNK ? this.chunks.with(-1, [...last, attribute]) : [...this.chunks, [attribute]];
    return new AttributeList(chunks, this.length + 1);
  }

  /** With `by` in place of each of `replaced`; without it, they are left out. */
  replacing(replaced: readonly Attribute[], by?: (attribute: Attribute) => Attribute): AttributeList {
    if (replaced.length === 0) return this;
    const isReplaced = (each: Attribute): boolean => replaced.includes(each);
    const chunks = this.chunks.map((chunk) => {
      if (!chunk.some(isReplaced)) return chunk;
      return by ? chunk.map((each) => (isReplaced(each) ? by(each) : each)) : chunk.filter((each) => !isReplaced(each));
    });
    return new AttributeList(
      chunks,
      chunks.reduce((sum, chunk) => sum + chunk.length, 0),
    );
  }
}
