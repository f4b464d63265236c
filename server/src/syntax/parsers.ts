import { Language, Parser, type Tree } from "web-tree-sitter";
import { differenceOf } from "./difference";
import type { GrammarSource } from "./grammars";
import { TreeReader } from "./heap";
import { sectionsOf } from "./sections";
import type { SyntaxTree } from "./tree";

export type TreeLanguage = "python" | "scala";

interface Grammar {
  readonly parser: Parser;
  readonly reader: TreeReader;
}

/** How many of the files that are being edited keep their last trees. */
const KEPT_FILES = 4;
/** In pages of 64 KB: the runtime's own defaults. */
const MEMORY = { initial: 512, maximum: 32768 };

/** web-tree-sitter has one instance in each thread, whoever starts it. */
let runtime: Promise<WebAssembly.Memory> | undefined;

async function startRuntime(grammars: GrammarSource): Promise<WebAssembly.Memory> {
  const wasmMemory = new WebAssembly.Memory(MEMORY);
  const options = { wasmMemory, wasmBinary: new Uint8Array(grammars("runtime")).buffer };
  await Parser.init({ ...options, locateFile: (name: string) => name });
  return wasmMemory;
}

function treeOf(parser: Parser, text: string, earlier?: Tree): Tree {
  const tree = parser.parse(text, earlier);
  if (!tree) throw new Error("The parser gave no tree");
  return tree;
}

/** Parses `text` with what can be reused of an earlier text's tree, and frees that tree. */
function updated(parser: Parser, text: string, earlier: readonly [string, Tree] | undefined): Tree {
  if (!earlier) return treeOf(parser, text);
  const [before, old] = earlier;
  try {
    // How tree-sitter recovers from an error depends on what it could reuse, and findings must not.
    if (old.rootNode.hasError) return treeOf(parser, text);
    old.edit(differenceOf(before, text));
    const tree = treeOf(parser, text, old);
    if (!tree.rootNode.hasError) return tree;
    tree.delete();
    return treeOf(parser, text);
  } finally {
    old.delete();
  }
}

function sectionsIn(language: TreeLanguage, text: string): string[] {
  return language === "python" ? sectionsOf(text) : [text];
}

function joined(
  sections: readonly string[],
  offset: number,
  read: (section: string, start: number) => SyntaxTree,
): SyntaxTree {
  let end = offset;
  const trees = sections.map((section) => read(section, (end += section.length) - section.length));
  if (trees.length === 1 && trees[0]) return trees[0];
  const children = trees.flatMap(({ root }) => root.children);
  const comments = trees.flatMap((tree) => tree.comments);
  // A root starts at its first token.
  const start = trees.find(({ root }) => root.end > root.start)?.root.start ?? end;
  const root = { type: "module", named: true, field: undefined, start, end, children };
  return { root, comments, errors: trees.flatMap((tree) => tree.errors) };
}

/** Owns the tree-sitter parsers and every tree. */
export class Parsers {
  private memory?: WebAssembly.Memory;
  private readonly loaded = new Map<TreeLanguage, Grammar>();
  /** By file, the least recently used first, and then by the text of a section. */
  private readonly kept = new Map<string, Map<string, Tree>>();

  constructor(private readonly grammars: GrammarSource) {}

  /** Must have finished before the first `parse`. */
  async start(): Promise<void> {
    this.memory ??= await (runtime ??= startRuntime(this.grammars));
  }

  parse(language: TreeLanguage, text: string, offset: number): SyntaxTree {
    const { parser, reader } = this.grammar(language);
    return joined(sectionsIn(language, text), offset, (section, start) => {
      const tree = treeOf(parser, section);
      try {
        return reader.read(tree, start);
      } finally {
        tree.delete();
      }
    });
  }

  /** Gives what `parse` gives, but starts from the trees of the last text that came under this `name`. */
  reparse(name: string, language: TreeLanguage, text: string, offset: number): SyntaxTree {
    const { parser, reader } = this.grammar(language);
    const key = `${language}:${name}`;
    const sections = sectionsIn(language, text);
    const trees = this.kept.get(key) ?? new Map<string, Tree>();
    this.kept.delete(key);
    this.kept.set(key, trees);
    const wanted = new Set(sections);
    const outdated = [...trees].filter(([section]) => !wanted.has(section));
    for (const [section] of outdated) trees.delete(section);
    try {
      for (const section of wanted) {
        if (!trees.has(section)) trees.set(section, updated(parser, section, outdated.shift()));
      }
    } finally {
      for (const [, tree] of outdated) tree.delete();
    }
    for (const [oldest, others] of this.kept) {
      if (this.kept.size <= KEPT_FILES) break;
      this.kept.delete(oldest);
      for (const tree of others.values()) tree.delete();
    }
    return joined(sections, offset, (section, start) =>
      reader.read(trees.get(section) ?? treeOf(parser, section), start),
    );
  }

  private grammar(name: TreeLanguage): Grammar {
    let grammar = this.loaded.get(name);
    if (!grammar) {
      if (!this.memory) throw new Error("The parsers have not been started");
      const language = Language.loadSync(new WebAssembly.Module(this.grammars(name)));
      grammar = { parser: new Parser().setLanguage(language), reader: new TreeReader(this.memory, language) };
      this.loaded.set(name, grammar);
    }
    return grammar;
  }
}
