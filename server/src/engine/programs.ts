import type { Node, Program } from "../frontends/ir";
import { lowerPython } from "../frontends/python/lower";
import { lowerScala } from "../frontends/scala/lower";
import { SqlFrontend } from "../frontends/sql/lower";
import type { CodeUnit, SourceDocument } from "../source/document";
import type { GrammarSource } from "../syntax/grammars";
import { Parsers } from "../syntax/parsers";

/** How much source text, and how many queries, stay lowered in memory. */
const MAX_CHARACTERS = 6_000_000;
const MAX_QUERIES = 4000;

interface Lowered {
  readonly document: SourceDocument;
  readonly programs: readonly Program[];
}

function codeOf({ units }: SourceDocument): CodeUnit[] {
  return units.filter((unit) => unit.language !== "settings");
}

/** Lowers documents and queries, and keeps the most recently used. */
export class Programs {
  private readonly parsers: Parsers;
  private readonly sql: SqlFrontend;
  private readonly byPath = new Map<string, Lowered>();
  private readonly scripts = new Map<string, Program>();
  private readonly expressions = new Map<string, Node | undefined>();
  private characters = 0;

  constructor(grammars: GrammarSource) {
    this.parsers = new Parsers(grammars);
    this.sql = new SqlFrontend(grammars);
  }

  start(): Promise<void> {
    return this.parsers.start();
  }

  of(document: SourceDocument): readonly Program[] {
    const kept = this.byPath.get(document.path);
    const programs = kept?.document === document ? kept.programs : this.lowerAll(document, kept);
    this.characters += document.text.length - (kept?.document.text.length ?? 0);
    this.byPath.delete(document.path);
    this.byPath.set(document.path, { document, programs });
    for (const [path, oldest] of this.byPath) {
      if (this.characters <= MAX_CHARACTERS || oldest.document === document) break;
      this.characters -= oldest.document.text.length;
      this.byPath.delete(path);
    }
    return programs;
  }

  script(text: string): Program {
    return remembered(this.scripts, text, () => this.sql.script(text));
  }

  expression(text: string): Node | undefined {
    return remembered(this.expressions, text, () => this.sql.expression(text));
  }

  /** A file that was lowered before is being edited: the cells above the edit stay, and a module's tree is reused. */
  private lowerAll(document: SourceDocument, earlier: Lowered | undefined): Program[] {
    const units = codeOf(document);
    const before = earlier ? codeOf(earlier.document) : [];
    return units.map((unit, index) => {
      const old = before[index];
      const isSame = old?.start === unit.start && old.language === unit.language && old.text === unit.text;
      const name = earlier && units.length === 1 ? document.path : undefined;
      return (isSame ? earlier?.programs[index] : undefined) ?? this.lower(unit, name);
    });
  }

  private lower(unit: CodeUnit, editedFile: string | undefined): Program {
    if (unit.language === "sql") return this.script(unit.text);
    const tree =
      editedFile === undefined
        ? this.parsers.parse(unit.language, unit.text, unit.start)
        : this.parsers.reparse(editedFile, unit.language, unit.text, unit.start);
    return unit.language === "python" ? lowerPython(unit, tree) : lowerScala(unit, tree);
  }
}

function remembered<T>(known: Map<string, T>, key: string, compute: () => T): T {
  if (known.has(key)) return known.get(key) as T;
  if (known.size >= MAX_QUERIES) known.clear();
  const value = compute();
  known.set(key, value);
  return value;
}
