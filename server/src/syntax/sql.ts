import type { GrammarSource } from "./grammars";

/** A node of the parser's tree: one key, which names its kind. */
export type SqlTree = Readonly<Record<string, SqlFields | null>>;

/** The fields that we read, of all kinds of node together. */
export interface SqlFields {
  readonly this?: SqlTree;
  readonly left?: SqlTree;
  readonly right?: SqlTree;
  readonly low?: SqlTree;
  readonly high?: SqlTree;
  readonly index?: SqlTree;
  readonly query?: SqlTree | null;
  readonly operand?: SqlTree | null;
  readonly else_?: SqlTree | null;
  readonly whens?: readonly (readonly [SqlTree, SqlTree])[];
  readonly args?: readonly SqlTree[];
  readonly expressions?: readonly SqlTree[];
  readonly over?: { readonly partition_by: readonly SqlTree[]; readonly order_by: readonly Holder[] };
  readonly with?: { readonly ctes: readonly Holder[] } | null;
  readonly from?: List<SqlTree> | null;
  readonly joins?: readonly (Holder & { readonly on?: SqlTree | null })[];
  readonly lateral_views?: readonly Holder[];
  readonly where_clause?: Holder | null;
  readonly group_by?: List<SqlTree> | null;
  readonly having?: Holder | null;
  readonly qualify?: Holder | null;
  readonly order_by?: List<Holder> | null;
  readonly sort_by?: List<Holder> | null;
  readonly cluster_by?: List<Holder> | null;
  readonly distribute_by?: List<SqlTree> | null;
}

export interface Holder {
  readonly this: SqlTree;
}

interface List<T> {
  readonly expressions: readonly T[];
}

/** The module's wasm-bindgen exports. The SDK's own loader is asynchronous and cannot start afresh after a trap. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  parse(result: number, sql: number, sqlLength: number, dialect: number, dialectLength: number): void;
  __wbindgen_add_to_stack_pointer(bytes: number): number;
  /** Allocates. */
  __wbindgen_export(bytes: number, alignment: number): number;
  /** Frees. */
  __wbindgen_export4(pointer: number, bytes: number, alignment: number): void;
}

const DIALECT = "databricks";
const REMEMBERED_TREES = 500;

/** Parses queries with `@polyglot-sql/sdk`, whose module is compiled when the first one comes. */
export class SqlParser {
  private module?: WebAssembly.Module;
  private exports?: Exports;
  private readonly trees = new Map<string, SqlTree | undefined>();

  constructor(private readonly grammars: GrammarSource) {}

  /** The tree of one query, or undefined if it is not one. */
  parse(sql: string): SqlTree | undefined {
    if (this.trees.has(sql)) return this.trees.get(sql);
    const exports = (this.exports ??= this.instantiate());
    let tree: SqlTree | undefined;
    try {
      const answer = JSON.parse(callParse(exports, sql)) as { success: boolean; ast?: string };
      const statements = answer.success && answer.ast ? (JSON.parse(answer.ast) as SqlTree[]) : [];
      if (statements.length === 1) tree = statements[0];
    } catch {
      // A trap leaves the instance's stack and heap in an unknown state.
      this.exports = undefined;
    }
    if (this.trees.size >= REMEMBERED_TREES) this.trees.clear();
    this.trees.set(sql, tree);
    return tree;
  }

  private instantiate(): Exports {
    this.module ??= new WebAssembly.Module(this.grammars("sql"));
    const imports: Record<string, Record<string, () => never>> = {};
    for (const { module, name } of WebAssembly.Module.imports(this.module)) {
      // `parse` takes and gives text, so it calls out only to report a panic.
      (imports[module] ??= {})[name] = () => {
        throw new Error("The SQL parser panicked");
      };
    }
    return new WebAssembly.Instance(this.module, imports).exports as unknown as Exports;
  }
}

function callParse(exports: Exports, sql: string): string {
  const pass = (text: string): [number, number] => {
    const bytes = new TextEncoder().encode(text);
    const pointer = exports.__wbindgen_export(bytes.length, 1) >>> 0;
    new Uint8Array(exports.memory.buffer).set(bytes, pointer);
    return [pointer, bytes.length];
  };
  const result = exports.__wbindgen_add_to_stack_pointer(-16) >>> 0;
  exports.parse(result, ...pass(sql), ...pass(DIALECT));
  const view = new DataView(exports.memory.buffer);
  const pointer = view.getUint32(result, true);
  const length = view.getUint32(result + 4, true);
  const answer = new TextDecoder().decode(new Uint8Array(exports.memory.buffer, pointer, length));
  exports.__wbindgen_add_to_stack_pointer(16);
  exports.__wbindgen_export4(pointer, length, 1);
  return answer;
}
