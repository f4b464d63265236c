import type { CodeUnit, Language, Span } from "../source/document";
import type { Cut } from "../syntax/sections";
import { LimitError } from "../syntax/tree";
import type { Node, Program, Unread } from "./ir";

type Movable<T> = { -readonly [Key in keyof T]: T[Key] };

export type Lower = (section: CodeUnit) => Program;

const STAND_IN = "class C {\n";

function spansIn(program: Program): Movable<Span>[] {
  // Nodes can be shared, and none may move twice.
  const parts = new Set<object>([program]);
  for (const part of parts) {
    for (const value of Object.values(part) as unknown[]) if (typeof value === "object" && value) parts.add(value);
  }
  return [...parts].filter((part): part is Movable<Span> => "start" in part);
}

/** A piece of a file that is parsed by itself, on need, and keeps its nodes for as long as its text is the same. */
export class Section {
  private lowered?: Program;
  private overLimit?: LimitError;
  /** Everything in `lowered` that has a position; collected when the section first moves. */
  private spans?: readonly Movable<Span>[];

  constructor(
    private readonly language: Language,
    readonly text: string,
    readonly cut: Omit<Cut, "end">,
    public start: number,
    private readonly lower: Lower,
  ) {}

  get program(): Program {
    if (this.overLimit) throw this.overLimit;
    try {
      return (this.lowered ??= this.parse());
    } catch (error) {
      if (error instanceof LimitError) this.overLimit = error;
      throw error;
    }
  }

  /** What an importer has to know of it. A function is known by its head alone. */
  get declarations(): Program {
    const { language, text, cut } = this;
    if (!cut.defines) return this.program;
    const [start, end] = [this.start + text.length - text.trimStart().length, this.start + text.trimEnd().length];
    const node: Unread = { kind: "unread", start, end, ...cut.defines, read: () => this.statements() };
    return { language, body: { kind: "block", start, end, body: [node] }, comments: [], errors: [], packages: [] };
  }

  moveTo(start: number): void {
    const distance = start - this.start;
    this.start = start;
    if (distance === 0 || !this.lowered) return;
    for (const span of (this.spans ??= spansIn(this.lowered))) {
      span.start += distance;
      span.end += distance;
    }
  }

  private statements(): readonly Node[] {
    try {
      return this.program.body.body;
    } catch (error) {
      // An imported file that is over the limits is reported when it is checked itself.
      if (error instanceof LimitError) return [];
      throw error;
    }
  }

  /** Braces are closed, and members in braces are put in a class, since the grammar reads indentation in its context. */
  private parse(): Program {
    const { language, text, cut, start } = this;
    const before = cut.isMember && language === "scala" ? STAND_IN : "";
    const code = before + text + (cut.opens === true || (before && cut.closesAt === undefined) ? "}" : "");
    const from = start - before.length;
    const program = this.lower({ language, text: code, start: from, end: from + code.length });
    if (!before) return program;
    const within = (span: Span): Span => ({
      start: Math.min(Math.max(span.start, start), start + text.length),
      end: Math.min(Math.max(span.end, start), start + text.length),
    });
    const body = program.body.body.flatMap((node) =>
      node.start >= start ? node : node.kind === "class" ? node.body : { ...node, ...within(node) },
    );
    return { ...program, body: { kind: "block", ...within(program.body), body }, errors: program.errors.map(within) };
  }
}
