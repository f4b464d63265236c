import type { Program } from "../frontends/ir";
import { lowerPython } from "../frontends/python/lower";
import { lowerScala } from "../frontends/scala/lower";
import { Sectioned } from "../frontends/sectioned";
import { lowerSqlExpression, lowerSqlModel, lowerSqlScript } from "../frontends/sql/lower";
import type { CodeUnit, SourceDocument } from "../source/document";
import { remembering } from "../source/strings";
import type { GrammarSource } from "../syntax/grammars";
import { Parsers, type TreeLanguage } from "../syntax/parsers";
import { cutPython } from "../syntax/python-sections";
import { cutScala } from "../syntax/scala-sections";
import { asScalaThree } from "../syntax/scala-two";
import type { SyntaxTree } from "../syntax/tree";

/** How much source text stays lowered in memory. The room grows by each file that is dropped and needed repeatedly. */
const ROOM = { usual: 1_200_000, most: 4_000_000 };

interface LoweredUnit {
  readonly unit: CodeUnit;
  readonly program: Program;
  readonly sectioned?: Sectioned;
}

interface Lowered {
  readonly document: SourceDocument;
  readonly units: readonly LoweredUnit[];
  readonly programs: readonly Program[];
}

/** Lowers documents and queries, and keeps the most recently used. */
export class Programs {
  private readonly parsers: Parsers;
  private readonly byPath = new Map<string, Lowered>();
  readonly script = remembering(lowerSqlScript);
  readonly expression = remembering(lowerSqlExpression);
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
  of(document: SourceDocument): readonly Program[] {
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
    return lowered.programs;
  }

  private lowerAll(document: SourceDocument, earlier: Lowered | undefined): Lowered {
    const units = document.units
      .filter((unit) => unit.language !== "settings")
      .map((unit, index) => this.lower(unit, document.path, earlier?.units[index]));
    return { document, units, programs: units.map(({ program }) => program) };
  }

  /** Code that was lowered before is being edited, so its tree is worth keeping. */
  private lower(unit: CodeUnit, path: string, earlier: LoweredUnit | undefined): LoweredUnit {
    if (unit.language === "sql")
      return { unit, program: unit.model ? lowerSqlModel(unit.text, unit.model) : this.script(unit.text) };
    const old = earlier?.unit;
    if (earlier && old?.start === unit.start && old.language === unit.language && old.text === unit.text)
      return earlier;
    const parse = (language: TreeLanguage, { text, start }: CodeUnit): SyntaxTree =>
      earlier ? this.parsers.reparse(path, language, text, start) : this.parsers.parse(language, text, start);
    const isScala = unit.language === "scala";
    const lower = (part: CodeUnit): Program =>
      isScala ? lowerScala(part, this.scalaTree(part, parse("scala", part))) : lowerPython(part, parse("python", part));
    const kept = old?.language === unit.language ? earlier?.sectioned : undefined;
    const sectioned = new Sectioned(unit, isScala ? cutScala : cutPython, lower, kept);
    return { unit, sectioned, program: sectioned.program };
  }

  /** Code with errors gets a second reading, as Scala 2. */
  private scalaTree({ text, start }: CodeUnit, tree: SyntaxTree): SyntaxTree {
    const respelled = tree.errors.length > 0 ? asScalaThree(text) : text;
    const second = respelled === text ? tree : this.parsers.parse("scala", respelled, start);
    return second.errors.length < tree.errors.length ? second : tree;
  }
}
