import { Language, Parser } from "web-tree-sitter";
import type { GrammarSource } from "./grammars";
import { copyTree, type SyntaxTree } from "./tree";

export type TreeLanguage = "python" | "scala";

/** Owns the tree-sitter parsers. No tree outlives a call to `parse`. */
export class Parsers {
  private runtime?: Promise<void>;
  private readonly parsers = new Map<TreeLanguage, Parser>();

  constructor(private readonly grammars: GrammarSource) {}

  /** Must have finished before the first `parse`. */
  start(): Promise<void> {
    return (this.runtime ??= Parser.init({
      wasmBinary: new Uint8Array(this.grammars("runtime")).buffer,
      locateFile: (name: string) => name,
    }));
  }

  parse(language: TreeLanguage, text: string, offset: number): SyntaxTree {
    const tree = this.parser(language).parse(text);
    if (!tree) throw new Error(`The ${language} parser gave no tree`);
    try {
      return copyTree(tree, offset);
    } finally {
      tree.delete();
    }
  }

  private parser(language: TreeLanguage): Parser {
    let parser = this.parsers.get(language);
    if (!parser) {
      parser = new Parser().setLanguage(Language.loadSync(new WebAssembly.Module(this.grammars(language))));
      this.parsers.set(language, parser);
    }
    return parser;
  }
}
