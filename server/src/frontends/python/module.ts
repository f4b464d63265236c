import type { CodeUnit, Span } from "../../source/document";
import { detached } from "../../source/strings";
import { endOfSection } from "../../syntax/sections";
import type { Node, Program } from "../ir";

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

function standsAt(text: string, section: Section | undefined, offset: number): boolean {
  return section !== undefined && text.slice(offset, offset + section.text.length) === section.text;
}

function joined(sections: readonly Section[], unit: Span): Program {
  const body: Node[] = [];
  const comments: Span[] = [];
  const errors: Span[] = [];
  for (const { program } of sections) {
    for (const node of program.body.body) body.push(node);
    for (const span of program.comments) comments.push(span);
    for (const span of program.errors) errors.push(span);
  }
  const start = sections.find(({ program }) => program.body.end > program.body.start)?.program.body.start ?? unit.end;
  return { language: "python", body: { kind: "block", start, end: unit.end, body }, comments, errors, packages: [] };
}

/** Python code, lowered statement by statement, so that an edit costs only the statement that it touches. */
export class PythonModule {
  readonly program: Program;
  private readonly sections: Section[] = [];

  /** Takes the unchanged statements out of `earlier`, whose program must not be used afterwards. */
  constructor(unit: CodeUnit, lower: (section: CodeUnit) => Program, earlier?: PythonModule) {
    const old = earlier?.sections.splice(0) ?? [];
    const { sections } = this;
    const { text } = unit;
    // Where a section ends depends on the first word after it, so the one before a change is cut anew too.
    let kept = 0;
    for (let at = 0; kept < old.length && standsAt(text, old[kept], at); kept++) at += old[kept]?.text.length ?? 0;
    let offset = 0;
    const add = (section: Section): void => {
      move(section, unit.start + offset);
      sections.push(section);
      offset += section.text.length;
    };
    old.splice(0, Math.max(kept - 2, 0)).forEach(add);
    const tails = new Map<number, number>();
    for (let [index, at] = [old.length - 1, text.length]; index >= 0; index--) {
      at -= old[index]?.text.length ?? 0;
      if (at < offset || !standsAt(text, old[index], at)) break;
      tails.set(at, index);
    }
    const spare = new Map<string, Section[]>();
    for (const section of old.slice(0, old.length - tails.size).reverse()) {
      const alike = spare.get(section.text);
      if (alike) alike.push(section);
      else spare.set(section.text, [section]);
    }
    while (offset < text.length && !tails.has(offset)) {
      const cut = text.slice(offset, endOfSection(text, offset));
      const start = unit.start + offset;
      // While a file is edited, each section would hold on to another version of it.
      const own = earlier ? detached(cut) : cut;
      add(
        spare.get(cut)?.pop() ?? {
          text: own,
          start,
          program: lower({ language: "python", text: own, start, end: start + own.length }),
        },
      );
    }
    old.slice(tails.get(offset) ?? old.length).forEach(add);
    this.program = joined(sections, unit);
  }
}
