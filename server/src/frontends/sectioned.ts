import type { CodeUnit, Span } from "../source/document";
import { detached } from "../source/strings";
import type { Cut, Cutter } from "../syntax/sections";
import type { ClassNode, Node, Program } from "./ir";

type Movable<T> = { -readonly [Key in keyof T]: T[Key] };

type Lower = (section: CodeUnit) => Program;

interface Section {
  readonly text: string;
  readonly cut: Omit<Cut, "end">;
  readonly program: Program;
  start: number;
  /** Everything in `program` that has a position; collected when the section first moves. */
  spans?: readonly Movable<Span>[];
  /** The class that it begins, as it was last put together. What is known of a node is kept while the node is. */
  whole?: { readonly node: Movable<ClassNode>; readonly members: readonly Section[] };
}

function spansIn(program: Program): Movable<Span>[] {
  // Nodes can be shared, and none may move twice.
  const parts = new Set<object>([program]);
  for (const part of parts) {
    for (const value of Object.values(part) as unknown[]) if (typeof value === "object" && value) parts.add(value);
  }
  return [...parts].filter((part): part is Movable<Span> => "start" in part);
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

const STAND_IN = "class C {\n";

/** Braces are closed, and members in braces are put in a class, since the grammar reads indentation in its context. */
function lowered({ text, start, language }: CodeUnit, cut: Cut, lower: Lower): Program {
  const before = cut.isMember && language === "scala" ? STAND_IN : "";
  const code = before + text + (cut.opens === true || (before && cut.closesAt === undefined) ? "}" : "");
  const program = lower({
    language,
    text: code,
    start: start - before.length,
    end: start - before.length + code.length,
  });
  if (!before) return program;
  const within = ({ start: from, end }: Span): Span => ({
    start: Math.min(Math.max(from, start), start + text.length),
    end: Math.min(Math.max(end, start), start + text.length),
  });
  const body = program.body.body.flatMap((node) =>
    node.start >= start ? node : node.kind === "class" ? node.body : { ...node, ...within(node) },
  );
  return { ...program, body: { kind: "block", ...within(program.body), body }, errors: program.errors.map(within) };
}

/** The class that `head` ends with, and in it the statements of the sections that go on with it. */
function wholeClass(head: Section, begun: ClassNode, members: readonly Section[]): ClassNode {
  const known = head.whole?.members;
  if (!head.whole || known?.length !== members.length || members.some((member, index) => member !== known[index])) {
    const body = [...begun.body, ...members.flatMap(({ program }) => program.body.body)];
    head.whole = { node: { ...begun, body }, members };
  }
  const { node } = head.whole;
  const last = members.at(-1);
  node.start = begun.start;
  node.end = last?.cut.closesAt === undefined ? (node.body.at(-1) ?? begun).end : last.start + last.cut.closesAt + 1;
  return node;
}

function joined(sections: readonly Section[], unit: CodeUnit): Program {
  const body: Node[] = [];
  const comments: Span[] = [];
  const errors: Span[] = [];
  const packages: string[] = [];
  let taken = 0;
  let isOpen = false;
  for (const [index, section] of sections.entries()) {
    const { program, cut } = section;
    for (const span of program.comments) comments.push(span);
    for (const span of program.errors) errors.push(span);
    const outer = packages.slice(-1);
    for (const name of program.packages) packages.push([...outer, name].join("."));
    if (cut.closesAt !== undefined && !isOpen)
      errors.push({ start: section.start + cut.closesAt, end: section.start + cut.closesAt + 1 });
    isOpen = cut.opens === true || (isOpen && cut.closesAt === undefined);
    if (index < taken) continue;
    for (const node of program.body.body) body.push(node);
    const begun = program.body.body.at(-1);
    if (begun?.kind !== "class" || cut.isMember) continue;
    for (taken = index + 1; sections[taken]?.cut.isMember;) taken++;
    if (taken > index + 1) body[body.length - 1] = wholeClass(section, begun, sections.slice(index + 1, taken));
  }
  if (isOpen) errors.push({ start: unit.end, end: unit.end });
  const start = sections.find(({ program }) => program.body.end > program.body.start)?.program.body.start ?? unit.end;
  return { language: unit.language, body: { kind: "block", start, end: unit.end, body }, comments, errors, packages };
}

/** Code that is lowered section by section, so that an edit costs only the section that it touches. */
export class Sectioned {
  readonly program: Program;
  private readonly sections: Section[] = [];

  /** Takes the unchanged sections out of `earlier`, whose program must not be used afterwards. */
  constructor(unit: CodeUnit, cutter: Cutter, lower: Lower, earlier?: Sectioned) {
    const old = earlier?.sections.splice(0) ?? [];
    const { sections } = this;
    const { text, language } = unit;
    // Where a section ends depends on the line after it, so the one before a change is cut anew too.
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
      const cut = cutter(text, offset);
      const start = unit.start + offset;
      // While a file is edited, each section would hold on to another version of it.
      const own = earlier ? detached(text.slice(offset, cut.end)) : text.slice(offset, cut.end);
      const same = spare.get(own)?.pop();
      const part = { language, text: own, start, end: start + own.length };
      add(same && same.cut.opens === cut.opens ? same : { text: own, cut, start, program: lowered(part, cut, lower) });
    }
    old.slice(tails.get(offset) ?? old.length).forEach(add);
    this.program = joined(sections, unit);
  }
}
