import { Language, Parser } from "web-tree-sitter";
import type { GrammarSource } from "./grammars";
import { TreeReader } from "./heap";
import { parseInLinearTime } from "./python-sections";
import type { SyntaxTree } from "./tree";

export type TreeLanguage = "python" | "scala";

interface Grammar {
  readonly parser: Parser;
  readonly reader: TreeReader;
}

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

/** Owns the tree-sitter parsers and every tree. */
export class Parsers {
  private memory?: WebAssembly.Memory;
  private readonly loaded = new Map<TreeLanguage, Grammar>();

  constructor(private readonly grammars: GrammarSource) {}

  /** Must have finished before the first `parse`. */
  async start(): Promise<void> {
    this.memory ??= await (runtime ??= startRuntime(this.grammars));
  }

  parse(language: TreeLanguage, text: string, offset: number): SyntaxTree {
    if (language !== "python") return this.read(language, text, offset);
    return parseInLinearTime(text, offset, (code) => this.read(language, code, offset));
  }

  private read(language: TreeLanguage, text: string, offset: number): SyntaxTree {
    const { parser, reader } = this.grammar(language);
    const tree = parser.parse(text);
    if (!tree) throw new Error("The parser gave no tree");
    try {
      return reader.read(tree, offset);
    } finally {
      tree.delete();
    }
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
