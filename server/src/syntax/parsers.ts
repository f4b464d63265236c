import { Language, Parser, type Tree } from "web-tree-sitter";
import { differenceOf } from "./difference";
import type { GrammarSource } from "./grammars";
import { TreeReader } from "./heap";
import type { SyntaxTree } from "./tree";

export type TreeLanguage = "python" | "scala";

interface Grammar {
  readonly parser: Parser;
  readonly reader: TreeReader;
}

interface Parsed {
  readonly text: string;
  readonly tree: Tree;
}

/** How many of the files that are being edited keep their last tree. */
const KEPT_TREES = 4;
/** In pages of 64 KB: the runtime's own defaults. */
const MEMORY = { initial: 512, maximum: 32768 };

/** web-tree-sitter has one instance in each thread, whoever starts it. */
let runtime: Promise<WebAssembly.Memory> | undefined;

async function startRuntime(grammars: GrammarSource): Promise<WebAssembly.Memory> {
  const wasmMemory = new WebAssembly.Memory(MEMORY);
  const module = new WebAssembly.Module(grammars("runtime"));
  // Done in place: Node would first wait for every job of the background compilers.
  const instantiateWasm = (
    imports: WebAssembly.Imports,
    done: (instance: WebAssembly.Instance, module: WebAssembly.Module) => void,
  ): void => done(new WebAssembly.Instance(module, imports), module);
  const options = { wasmMemory, instantiateWasm };
  await Parser.init({ ...options, locateFile: (name: string) => name });
  return wasmMemory;
}

function treeOf(parser: Parser, text: string, earlier?: Tree): Tree {
  const tree = parser.parse(text, earlier);
  if (!tree) throw new Error("The parser gave no tree");
  return tree;
}

/** Parses `text` with what can be reused of an earlier tree, and frees that tree. */
function updated(parser: Parser, earlier: Parsed, text: string): Tree {
  try {
    // How tree-sitter recovers from an error depends on what it could reuse, and findings must not.
    if (earlier.tree.rootNode.hasError) return treeOf(parser, text);
    earlier.tree.edit(differenceOf(earlier.text, text));
    const tree = treeOf(parser, text, earlier.tree);
    if (!tree.rootNode.hasError) return tree;
    tree.delete();
    return treeOf(parser, text);
  } finally {
    earlier.tree.delete();
  }
}

/** Owns the tree-sitter parsers and every tree. */
export class Parsers {
  private memory?: WebAssembly.Memory;
  private readonly loaded = new Map<TreeLanguage, Grammar>();
  /** The least recently used comes first. */
  private readonly kept = new Map<string, Parsed>();

  constructor(private readonly grammars: GrammarSource) {}

  /** Must have finished before the first `parse`. */
  async start(): Promise<void> {
    this.memory ??= await (runtime ??= startRuntime(this.grammars));
  }

  parse(language: TreeLanguage, text: string, offset: number): SyntaxTree {
    const { parser, reader } = this.grammar(language);
    const tree = treeOf(parser, text);
    try {
      return reader.read(tree, offset);
    } finally {
      tree.delete();
    }
  }

  /** Gives what `parse` gives, but starts from the tree of the last text that came under this `name`. */
  reparse(name: string, language: TreeLanguage, text: string, offset: number): SyntaxTree {
    const { parser, reader } = this.grammar(language);
    const key = `${language}:${name}`;
    const earlier = this.kept.get(key);
    this.kept.delete(key);
    const tree = earlier ? updated(parser, earlier, text) : treeOf(parser, text);
    this.kept.set(key, { text, tree });
    for (const [oldest, entry] of this.kept) {
      if (this.kept.size <= KEPT_TREES) break;
      this.kept.delete(oldest);
      entry.tree.delete();
    }
    return reader.read(tree, offset);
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
