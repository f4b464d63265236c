import type { Binary, Node, SqlStatement, Unary } from "../frontends/ir";
import type { Site, Statement } from "../places/site";
import type { LoopRun } from "../places/timing";
import type { SourceDocument } from "../source/document";
import type { Scope } from "./scope";
import type { Func, Invocation, List, Owned, Unknown, Value } from "./values";

/**
 * All that the interpreter asks of the library that it follows: "here is a name, call, member, operator or merge of a
 * value that you own, or of a library; what comes of it?". Undefined means that it is none of the model's business.
 */
export interface Model {
  /** How many effects the program has had so far. */
  effects(): number;
  /** It has a history of its own, so it is followed into collections, and out of them again. */
  tracks(value: Value): boolean;
  /** Whether a value is of a type, by the type's dotted name; "None" stands for no value. */
  isInstance(value: Value, type: string): boolean | undefined;
  /** Whether a parameter whose type is written so can take a value. */
  accepts(type: string, value: Value): boolean | undefined;
  /** A loop over such texts, or over pairs with such a key, is gone through one by one. */
  unrolls(key: string): boolean;
  /** In a condition, these names ask which library a value is of. */
  readonly libraryTest: RegExp;

  /** A name that the platform defines for a file. */
  predefined(document: SourceDocument, name: string): Value | undefined;
  /** Whether a wildcard import of a library brings in a name. */
  exports(path: string, name: string): boolean | undefined;
  /** Any value of a library's type, in place of one of which nothing else is known. */
  typed(type: string, value: Value, site: Site): Value | undefined;
  /** An unknown value, or what its use shows it to be. */
  recognize(value: Unknown, use: Use): Value;
  /** Runs a statement of SQL. */
  runSql(node: SqlStatement): Value;
  /** What going through one of its values gives, if that is known. */
  itemsOf(value: Owned): List | undefined;
  /** What a comment makes of a value that is assigned at `node`, or without one, that a parameter gets. */
  annotate(value: Value, node?: Node): Value;
  /** What becomes of a function's result in a wrapper that changes it. */
  wrapped(result: Value, call: Invocation): Value;
  /** What the decorators that the model knows make of a function. */
  decorate(func: Func): Value;

  call(callee: Value, call: Invocation): Value | undefined;
  /** A method of any value; `[]` is an index, and `[:]` a slice from the start. */
  method(receiver: Value, call: Invocation): Value | undefined;
  /** A member that is named and not called. Without `call.name`, it is a library's name that stands alone. */
  member(owner: Value, call: Invocation): Value | undefined;
  /** `right` is absent for a unary operator, and for a chain of comparisons, whose rest has not run. */
  operator(node: Binary | Unary, left: Value, right?: Value): Value | undefined;
  /** One value for several, of which none is null. */
  merge(site: Site, values: readonly Value[], mayBeNull: boolean): Value | undefined;
  /** What a value that a loop rebinds can be at the start of any round, or of `thisRound`. */
  carry(site: Site, value: Owned, thisRound: boolean): Value;
  /** A call that is not followed: of a library, or of the project's `func`. True if the arguments are seen to. */
  unseen(call: Invocation, receiver: Value | undefined, func?: Func): boolean;
  notice(event: Happening): void;
}

export type Use =
  | { readonly kind: "member" | "method"; readonly call: Invocation }
  /** It is a parameter of a function with this body, and no caller is known. */
  | { readonly kind: "parameter"; readonly name: string; readonly body: Node; readonly site: Site };

/** What is done with a value that the model owns or has tainted. */
export type Happening =
  /** A name, member or call at `node` gave it. */
  | { readonly kind: "seen"; readonly value: Value; readonly node: Node }
  /** A variable of a module is `global`. A parameter has no `node`. */
  | {
      readonly kind: "bound";
      readonly value: Value;
      readonly name: string;
      readonly node?: Node;
      readonly global?: boolean;
    }
  /** It is the value of a statement, and nothing takes it. */
  | { readonly kind: "dropped"; readonly value: Value; readonly statement: Statement }
  /** It goes where we cannot follow, and with `outlives` is kept there. */
  | { readonly kind: "escaped"; readonly value: Owned; readonly outlives: boolean }
  /** It is stored where other code can get at it. */
  | { readonly kind: "stored"; readonly value: Value }
  /** `user` asks for the truth of what `node` gave. */
  | { readonly kind: "tested"; readonly value: Value; readonly node: Node; readonly user: Node }
  | { readonly kind: "iterated"; readonly value: Value; readonly node: Node; readonly site: Site }
  /** A call that was not followed gave it, and had got a value of the model's. */
  | {
      readonly kind: "returned";
      readonly value: Unknown;
      readonly call: Invocation;
      readonly receiver?: Value;
      readonly func?: Func;
    }
  /** A loop has gone through it. */
  | { readonly kind: "looped"; readonly value: Value; readonly loop: LoopRun }
  /** A round that began with `value` in a variable left `next` there. */
  | { readonly kind: "carried"; readonly value: Value; readonly next: Value }
  | { readonly kind: "imported"; readonly document: SourceDocument; readonly path: string }
  /** An outermost call is over. It gave `result`, and leaves `self` and the scopes from `scope` outwards behind. */
  | { readonly kind: "ended"; readonly result?: Value; readonly self?: Value; readonly scope?: Scope };
