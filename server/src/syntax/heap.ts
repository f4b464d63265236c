// Reads a tree straight from tree-sitter's memory. Its cursor crosses into WASM several times for each node, which
// costs more than the parse. The offsets are those of the pinned web-tree-sitter (`subtree.h`, `parser.h`), and
// test/syntax/heap.test.ts fails if the result ever differs from the cursor's.
import type { Language, Tree } from "web-tree-sitter";
import type { Span } from "../source/document";
import { interned } from "../source/strings";
import type { SyntaxNode, SyntaxTree } from "./tree";

/** Byte offsets in `TSLanguage`. */
const LANGUAGE = {
  symbolCount: 4,
  aliasCount: 8,
  productionCount: 28,
  longestAliasSequence: 36,
  fieldSlices: 64,
  fieldEntries: 68,
  publicSymbols: 76,
  aliasSequences: 84,
} as const;

/** Offsets in `SubtreeHeapData`, in 32-bit words. */
const PADDING = 1;
const SIZE = 4;
const CHILD_COUNT = 9;
const SYMBOL = 10;
const FLAGS = 11;
const PRODUCTION = 17;
/** A `Subtree` is two words: a pointer, or with the lowest bit set, a small leaf itself. */
const SUBTREE_WORDS = 2;

const VISIBLE = 1;
const EXTRA = 4;
const INLINE_MISSING = 1 << 4;
const HEAP_MISSING = 1 << 9;

const PUNCTUATION = new Set(["(", ")", "[", "]", "{", "}", ",", ".", ";", "arguments"]);

interface NodeType {
  readonly type: string;
  readonly named: boolean;
  readonly role: "node" | "comment" | "dropped" | "arguments";
}

/** By the position of a child among those that are not extras. */
interface Production {
  readonly aliases: readonly number[];
  readonly fields: readonly (string | undefined)[];
}

/** A subtree whose children are being read. */
interface Frame {
  /** The word of the next child, and the word after the last. */
  next: number;
  last: number;
  position: number;
  production: Production;
  /** What a hidden node hands down to the nodes in it. */
  field: string | undefined;
  siblings: SyntaxNode[];
}

const ERROR: NodeType = { type: "ERROR", named: true, role: "node" };
const PLAIN: Production = { aliases: [], fields: [] };
/** Most nodes are leaves. Nothing is ever added to this. */
const NO_CHILDREN: SyntaxNode[] = [];

/** web-tree-sitter keeps each object's address under the key 0. */
function addressOf(object: Language | Tree): number {
  return (object as unknown as readonly [number])[0];
}

function roleOf(type: string, named: boolean): NodeType["role"] {
  if (type === "line_continuation" || (!named && PUNCTUATION.has(type))) return "dropped";
  if (type === "comment" || type === "block_comment") return "comment";
  return type === "arguments" ? "arguments" : "node";
}

/** Copies the trees of one language out of WASM. */
export class TreeReader {
  private readonly types: NodeType[] = [];
  private readonly productions: Production[] = [PLAIN];

  constructor(
    private readonly memory: WebAssembly.Memory,
    language: Language,
  ) {
    const view = new DataView(memory.buffer);
    const base = addressOf(language);
    const word = (offset: number): number => view.getUint32(base + offset, true);
    const item = (table: number, index: number): number => view.getUint16(word(table) + 2 * index, true);
    for (let symbol = 0; symbol < word(LANGUAGE.symbolCount) + word(LANGUAGE.aliasCount); symbol++) {
      const id = item(LANGUAGE.publicSymbols, symbol);
      const type = interned(language.types[id] ?? "ERROR");
      const named = type === "ERROR" || language.nodeTypeIsNamed(id);
      this.types.push({ type, named, role: roleOf(type, named) });
    }
    const names = language.fields.map((name) => (name === null ? undefined : interned(name)));
    const length = view.getUint16(base + LANGUAGE.longestAliasSequence, true);
    for (let id = 1; id < word(LANGUAGE.productionCount); id++) {
      const aliases = Array.from({ length }, (_, index) => item(LANGUAGE.aliasSequences, id * length + index));
      const fields = Array.from({ length }, (): string | undefined => undefined);
      const first = item(LANGUAGE.fieldSlices, 2 * id);
      for (let entry = first; entry < first + item(LANGUAGE.fieldSlices, 2 * id + 1); entry++) {
        const place = item(LANGUAGE.fieldEntries, 2 * entry + 1);
        // The high byte marks a field that belongs to a node further down.
        if (place < 256) fields[place] ??= names[item(LANGUAGE.fieldEntries, 2 * entry)];
      }
      this.productions.push({ aliases, fields });
    }
  }

  /** `offset` is added to every position. */
  read(tree: Tree, offset: number): SyntaxTree {
    const { types, productions } = this;
    const words = new Int32Array(this.memory.buffer);
    const comments: Span[] = [];
    const errors: Span[] = [];
    const top: SyntaxNode[] = [];
    // A `TSTree` starts with its root.
    const root = addressOf(tree) >>> 2;
    let frame: Frame | undefined = {
      next: root,
      last: root + SUBTREE_WORDS,
      position: 0,
      production: PLAIN,
      field: undefined,
      siblings: top,
    };
    const frames = [frame];
    let depth = 0;
    // Where the last subtree ended. Sizes count bytes of UTF-16.
    let at = offset;
    while (frame) {
      if (frame.next === frame.last) {
        frame = depth > 0 ? frames[--depth] : undefined;
        continue;
      }
      const head: number = words[frame.next] ?? 0;
      const data: number = head >>> 2;
      let flags: number, symbol: number, start: number, end: number, missing: number;
      let count = 0;
      if (head & 1) {
        const sizes = words[frame.next + 1] ?? 0;
        flags = head >> 1;
        missing = flags & INLINE_MISSING;
        symbol = (head >> 8) & 0xff;
        start = at + (((sizes >> 16) & 0xff) >> 1);
        end = start + (sizes >>> 25);
      } else {
        flags = words[data + FLAGS] ?? 0;
        missing = flags & HEAP_MISSING;
        symbol = (words[data + SYMBOL] ?? 0) & 0xffff;
        start = at + ((words[data + PADDING] ?? 0) >> 1);
        end = start + ((words[data + SIZE] ?? 0) >> 1);
        count = words[data + CHILD_COUNT] ?? 0;
      }
      frame.next += SUBTREE_WORDS;
      let field: string | undefined;
      let alias = 0;
      if (!(flags & EXTRA)) {
        const position = frame.position++;
        const { aliases, fields } = frame.production;
        field = frame.field;
        if (position < aliases.length) {
          alias = aliases[position] ?? 0;
          field = fields[position] ?? field;
        }
      }
      let siblings: SyntaxNode[] = frame.siblings;
      if (alias !== 0 || flags & VISIBLE) {
        const nodeType = (alias || symbol) < types.length ? (types[alias || symbol] ?? ERROR) : ERROR;
        const { type, named, role } = nodeType;
        if (missing || nodeType === ERROR) errors.push({ start, end });
        if (role === "comment") comments.push({ start, end });
        // The Scala grammar gives an opening bracket the name of the node that it can open.
        const isKept = role === "node" || (role === "arguments" && end - start !== 1);
        if (!isKept || !named) count = 0;
        if (isKept) {
          const children = count > 0 ? [] : NO_CHILDREN;
          siblings.push({ type, named, field, start, end, children });
          siblings = children;
        }
        field = undefined;
      }
      if (count === 0) {
        at = end;
        continue;
      }
      // The children lie just before their parent, and the first one's padding is the parent's.
      const next: number = data - count * SUBTREE_WORDS;
      const production: Production = productions[(words[data + PRODUCTION] ?? 0) & 0xffff] ?? PLAIN;
      frame = ++depth < frames.length ? frames[depth] : undefined;
      if (frame) {
        frame.next = next;
        frame.last = data;
        frame.position = 0;
        frame.production = production;
        frame.field = field;
        frame.siblings = siblings;
      } else frames.push((frame = { next, last: data, position: 0, production, field, siblings }));
    }
    const [first = { type: "", named: true, field: undefined, start: offset, end: offset, children: [] }] = top;
    return { root: first, comments, errors };
  }
}
