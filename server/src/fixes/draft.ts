import type { Node, Program } from "../frontends/ir";
import type { Location, Site } from "../places/site";
import type { SourceDocument, Span, TextEdit } from "../source/document";

/** The change cannot be made without a risk of damage, so its fix is not offered. */
export class Unfixable extends Error {}

export function need<T>(value: T | undefined | false): T {
  if (value === undefined || value === false) throw new Unfixable();
  return value;
}

/** The edits of one fix, as they are collected. */
export class Draft {
  readonly edits: TextEdit[] = [];
  /** The functions of Spark's that the new code calls, and how each is written in this file. */
  readonly spellings = new Map<string, string>();
  /** The statements that it removes, by their block. */
  readonly removed = new Map<readonly Node[], number>();
  /** Stretches of the old text that the new text repeats. */
  private readonly kept: Span[] = [];

  constructor(
    readonly document: SourceDocument,
    readonly programs: readonly Program[],
  ) {}

  get text(): string {
    return this.document.text;
  }

  exact(at: Location): Span {
    need(at.document === this.document && !at.approximate);
    return at;
  }

  /** Where a span of a site's own code stands in the document. */
  locate(site: Site, span: Span = site.node): Span {
    return this.exact(site.origin.locate(span));
  }

  quote(span: Span): string {
    this.kept.push(span);
    return this.text.slice(span.start, span.end);
  }

  replace({ start, end }: Span, text: string): void {
    this.edits.push({ start, end, text });
  }

  insert(offset: number, text: string): void {
    this.replace({ start: offset, end: offset }, text);
  }

  commentsIn({ start, end }: Span): Span[] {
    return this.programs.flatMap((program) =>
      program.language === "sql" ? [] : program.comments.filter((each) => each.start >= start && each.end <= end),
    );
  }

  /** The edits in order, provided that they do not overlap and lose no comment. */
  finish(): TextEdit[] {
    const edits: TextEdit[] = [];
    // What is added to a line comes before a new line at the same place.
    const breaks = ({ text }: TextEdit): number => Number(/^[\r\n]/.test(text));
    for (const edit of this.edits.toSorted((a, b) => a.start - b.start || a.end - b.end || breaks(a) - breaks(b))) {
      const last = edits.at(-1);
      need(!last || last.end <= edit.start);
      const lost = this.commentsIn(edit).filter(
        ({ start, end }) => !edit.text.includes(this.text.slice(start, end).trimEnd()),
      );
      need(lost.every(({ start, end }) => this.kept.some((span) => span.start <= start && end <= span.end)));
      if (last?.end === edit.start)
        edits[edits.length - 1] = { start: last.start, end: edit.end, text: last.text + edit.text };
      else edits.push(edit);
    }
    return edits;
  }
}
