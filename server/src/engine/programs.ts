import type { Program } from "../frontends/ir";
import { lowerPython } from "../frontends/python/lower";
import { lowerScala } from "../frontends/scala/lower";
import { Sectioned } from "../frontends/sectioned";
import { parseSqlExpression, parseSqlScript } from "../frontends/sql/parse";
import type { CodeUnit, SourceDocument } from "../source/document";
import { remembering } from "../source/strings";
import type { GrammarSource } from "../syntax/grammars";
import { Parsers } from "../syntax/parsers";
import { cutPython } from "../syntax/python-sections";
import { cutScala } from "../syntax/scala-sections";
import { asScalaThree } from "../syntax/scala-two";

/** How much source text stays lowered in memory. The room grows by each file that is dropped and needed repeatedly. */
const ROOM = { usual: 1_200_000, most: 4_000_000 };

/** A code unit: whole, and as an importer sees it. Each is parsed when it is first asked for. */
type Views = Pick<Sectioned, "program" | "declarations">;

interface LoweredUnit {
  readonly unit: CodeUnit;
  readonly views: Views;
}

/** A document's programs, one for each code unit. A list stays the same object, since facts are kept by it. */
export class Lowered {
  private whole?: readonly Program[];
  private declared?: readonly Program[];

  constructor(
    readonly document: SourceDocument,
    readonly units: readonly LoweredUnit[],
  ) {}

  get programs(): readonly Program[] {
    return (this.whole ??= this.units.map(({ views }) => views.program));
  }

  get declarations(): readonly Program[] {
    return (this.declared ??= this.units.map(({ views }) => views.declarations));
  }
}

/** Lowers documents and queries, and keeps the most recently used. */
export class Programs {
  private readonly parsers: Parsers;
  private readonly byPath = new Map<string, Lowered>();
  readonly script = remembering(parseSqlScript);
  readonly expression = remembering(parseSqlExpression);
  /** How often each file has been dropped. */
  private readonly drops = new Map<string, number>();
  private characters = 0;
  private room = ROOM.usual;

  constructor(grammars: GrammarSource) {
    this.parsers = new Parsers(grammars);
  }

  start(): Promise<void> {
    return this.parsers.start();
  }

  /** The programs of a file's earlier document become invalid: their parts are reused. */
  of(document: SourceDocument): Lowered {
    const kept = this.byPath.get(document.path);
    this.byPath.delete(document.path);
    this.characters -= kept?.document.text.length ?? 0;
    if (!kept && (this.drops.get(document.path) ?? 0) > 1)
      this.room = Math.min(this.room + document.text.length, ROOM.most);
    const lowered = kept?.document === document ? kept : this.lowerAll(document, kept);
    this.byPath.set(document.path, lowered);
    this.characters += document.text.length;
    for (const [path, oldest] of this.byPath) {
      if (this.characters <= this.room || oldest === lowered) break;
      this.characters -= oldest.document.text.length;
      this.byPath.delete(path);
      this.drops.set(path, (this.drops.get(path) ?? 0) + 1);
    }
    return lowered;
  }

  private lowerAll(document: SourceDocument, earlier: Lowered | undefined): Lowered {
    const units = document.units
      .filter((unit) => unit.language !== "settings")
      .map((unit, index) => this.lower(unit, earlier?.units[index]));
    return new Lowered(document, units);
  }

  private lower(unit: CodeUnit, earlier: LoweredUnit | undefined): LoweredUnit {
    if (unit.language === "sql") {
      const program = this.script(unit.text);
      return { unit, views: { program, declarations: program } };
    }
    const old = earlier?.unit.language === unit.language ? earlier : undefined;
    if (old?.unit.start === unit.start && old.unit.text === unit.text) return old;
    const kept = old?.views instanceof Sectioned ? old.views : undefined;
    const [cut, lower] = unit.language === "scala" ? [cutScala, this.scala] : [cutPython, this.python];
    return { unit, views: new Sectioned(unit, cut, lower, kept) };
  }

  private readonly python = (part: CodeUnit): Program =>
    lowerPython(part, this.parsers.parse("python", part.text, part.start));

  /** Code with errors gets a second reading, as Scala 2. */
  private readonly scala = (part: CodeUnit): Program => {
    const { text, start } = part;
    const tree = this.parsers.parse("scala", text, start);
    const respelled = tree.errors.length > 0 ? asScalaThree(text) : text;
    const second = respelled === text ? tree : this.parsers.parse("scala", respelled, start);
    return lowerScala(part, second.errors.length < tree.errors.length ? second : tree);
  };
}
