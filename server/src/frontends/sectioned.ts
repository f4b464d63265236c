import type { CodeUnit, Span } from "../source/document";
import { detached } from "../source/strings";
import type { Cutter } from "../syntax/sections";
import type { Node, Program } from "./ir";
import { type Lower, Section } from "./section";

function standsAt(text: string, section: Section | undefined, offset: number): boolean {
  return section !== undefined && text.slice(offset, offset + section.text.length) === section.text;
}

/** Puts the members of each class back into it. */
function joined(sections: readonly Section[], unit: CodeUnit, programOf: (section: Section) => Program): Program {
  const parts = sections.map((section) => ({ cut: section.cut, start: section.start, program: programOf(section) }));
  const body: Node[] = [];
  const comments: Span[] = [];
  const errors: Span[] = [];
  const packages: string[] = [];
  let taken = 0;
  let isOpen = false;
  for (const [index, section] of parts.entries()) {
    const { cut, program } = section;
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
    for (taken = index + 1; parts[taken]?.cut.isMember;) taken++;
    const members = parts.slice(index + 1, taken);
    const last = members.at(-1);
    if (!last) continue;
    const whole = [...begun.body, ...members.flatMap((member) => member.program.body.body)];
    const end = last.cut.closesAt === undefined ? (whole.at(-1) ?? begun).end : last.start + last.cut.closesAt + 1;
    body[body.length - 1] = { ...begun, end, body: whole };
  }
  if (isOpen) errors.push({ start: unit.end, end: unit.end });
  const start = parts.find(({ program }) => program.body.end > program.body.start)?.program.body.start ?? unit.end;
  return { language: unit.language, body: { kind: "block", start, end: unit.end, body }, comments, errors, packages };
}

/** Code that is lowered section by section, so that an edit costs only the section that it touches. */
export class Sectioned {
  private readonly sections: Section[] = [];
  private whole?: Program;
  private declared?: Program;

  /** Takes the unchanged sections out of `earlier`, whose programs must not be used afterwards. */
  constructor(
    private readonly unit: CodeUnit,
    cutter: Cutter,
    lower: Lower,
    earlier?: Sectioned,
  ) {
    const old = earlier?.sections.splice(0) ?? [];
    const { sections } = this;
    const { text, language } = unit;
    // Where a section ends depends on the line after it, so the one before a change is cut anew too.
    let kept = 0;
    for (let at = 0; kept < old.length && standsAt(text, old[kept], at); kept++) at += old[kept]?.text.length ?? 0;
    let offset = 0;
    const add = (section: Section): void => {
      section.moveTo(unit.start + offset);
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
      add(same && same.cut.opens === cut.opens ? same : new Section(language, own, cut, start, lower));
    }
    old.slice(tails.get(offset) ?? old.length).forEach(add);
  }

  get program(): Program {
    return (this.whole ??= joined(this.sections, this.unit, (section) => section.program));
  }

  /** The program with its functions unread, and so without their comments and errors. */
  get declarations(): Program {
    return (this.declared ??= joined(this.sections, this.unit, (section) => section.declarations));
  }
}
