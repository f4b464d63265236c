import type { CodeUnit, Span } from "../../source/document";
import { sectionsOf } from "../../syntax/sections";
import type { Program } from "../ir";

type MovableSpan = { -readonly [Key in keyof Span]: Span[Key] };

/** A top-level statement with the comments after it. */
interface Section {
  readonly text: string;
  readonly program: Program;
  start: number;
  /** Everything in `program` that has a position; collected when the section first moves. */
  spans?: readonly MovableSpan[];
}

function spansIn(program: Program): MovableSpan[] {
  // Nodes can be shared, and none may move twice.
  const parts = new Set<object>([program]);
  for (const part of parts) {
    for (const value of Object.values(part) as unknown[]) if (typeof value === "object" && value) parts.add(value);
  }
  return [...parts].filter((part): part is MovableSpan => "start" in part);
}

function move(section: Section, start: number): void {
  const distance = start - section.start;
  if (distance === 0) return;
  for (const span of (section.spans ??= spansIn(section.program))) {
    span.start += distance;
    span.end += distance;
  }
  section.start = start;
}

/** Python code, lowered statement by statement, so that an edit costs only the statement that it touches. */
export class PythonModule {
  readonly program: Program;
  private readonly sections: Section[] = [];

  /** Takes the unchanged statements out of `earlier`, whose program must not be used afterwards. */
  constructor(unit: CodeUnit, lower: (section: CodeUnit) => Program, earlier?: PythonModule) {
    const spare = new Map<string, Section[]>();
    for (const section of earlier?.sections.splice(0).reverse() ?? []) {
      const alike = spare.get(section.text);
      if (alike) alike.push(section);
      else spare.set(section.text, [section]);
    }
    let start = unit.start;
    for (const text of sectionsOf(unit.text)) {
      const end = start + text.length;
      const section = spare.get(text)?.pop() ?? {
        text,
        start,
        program: lower({ language: "python", text, start, end }),
      };
      move(section, start);
      this.sections.push(section);
      start = end;
    }
    const programs = this.sections.map((section) => section.program);
    const first = programs.find(({ body }) => body.end > body.start)?.body.start ?? unit.end;
    this.program = {
      language: "python",
      body: { kind: "block", start: first, end: unit.end, body: programs.flatMap(({ body }) => body.body) },
      comments: programs.flatMap((program) => program.comments),
      errors: programs.flatMap((program) => program.errors),
      packages: [],
    };
  }
}
