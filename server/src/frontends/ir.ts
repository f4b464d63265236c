import type { Language, Span } from "../source/document";
import type { Statement, SyntaxFault } from "./sql/tree";

/**
 * The language-neutral tree that the interpreter runs. Statements and expressions are one type, as in Scala.
 * Spans are offsets in the document; in SQL, offsets in the query text.
 */
export type Node =
  | Name
  | Literal
  | Text
  | Member
  | Call
  | Index
  | Slice
  | Binary
  | Unary
  | Sequence
  | Mapping
  | Comprehension
  | FunctionNode
  | ClassNode
  | Block
  | Bind
  | Branch
  | Loop
  | Try
  | Jump
  | Import
  | Opaque
  | Unread
  | SqlStatement
  | Clause;

/** A node that goes on from the one to its left. */
export type Link = Call | Member | Index | Binary;

interface Base extends Span {
  /** The span with its brackets, if the source has some around it. */
  bracketed?: Span;
}

export interface Name extends Base {
  readonly kind: "name";
  readonly name: string;
}

export interface Literal extends Base {
  readonly kind: "literal";
  readonly value: number | boolean | null;
  /** Written as a floating-point number, such as `1.0`. */
  readonly fractional?: boolean;
  /** The type that a suffix of Scala's gives it, such as `Long`. */
  readonly declared?: string;
}

/** A run of a string's value. If `text` is as long as the span, they match character by character. */
export interface TextPiece extends Span {
  readonly kind: "piece";
  readonly text: string;
}

/** A string literal; nodes among its parts are interpolated. */
export interface Text extends Base {
  readonly kind: "text";
  readonly parts: readonly (TextPiece | Node)[];
  /** An interpolation has a format or a conversion (`{x:.2f}`), so its text is not simply the value. */
  readonly formatted?: boolean;
}

/** `a.b`. In Scala this may be a call without parentheses; the interpreter decides. */
export interface Member extends Base {
  readonly kind: "member";
  readonly object: Node;
  readonly name: string;
  readonly nameSpan: Span;
  /** Scala's `a.b[T]`. */
  readonly typeArguments?: readonly string[];
}

export interface Argument extends Span {
  readonly value: Node;
  readonly name?: string;
  /** `*xs` and `xs: _*` spread a list, `**xs` a mapping. */
  readonly spread?: "list" | "mapping";
}

export interface Call extends Base {
  readonly kind: "call";
  readonly callee: Node;
  readonly arguments: readonly Argument[];
  /** How it is written, if not as `f(x)`: Scala's `a f x` and `a.f { x }`. */
  readonly form?: "infix" | "block";
}

export interface Index extends Base {
  readonly kind: "index";
  readonly object: Node;
  readonly index: Node;
}

/** `from:to:step`, as the index of an `Index`. */
export interface Slice extends Base {
  readonly kind: "slice";
  readonly from?: Node;
  readonly to?: Node;
  readonly step?: Node;
}

/**
 * Operators keep their spelling (`==`, `===`, `&`, `&&`, `and`, `is not`, `not in`, `//`).
 * Python's `a < b < c` is `(a < b) and (b < c)` with `chained` set, and both sides share the node `b`.
 */
export interface Binary extends Base {
  readonly kind: "binary";
  readonly operator: string;
  readonly operatorSpan: Span;
  readonly left: Node;
  readonly right: Node;
  readonly chained?: boolean;
}

export interface Unary extends Base {
  readonly kind: "unary";
  readonly operator: string;
  readonly operand: Node;
}

/** A list, tuple or set; as the target of a `Bind` or `Loop`, a pattern. */
export interface Sequence extends Base {
  readonly kind: "sequence";
  /** Absent for a tuple. */
  readonly brackets?: "list" | "set";
  readonly items: readonly Node[];
}

export interface Mapping extends Base {
  readonly kind: "mapping";
  /** An entry without a key spreads another mapping. */
  readonly entries: readonly { readonly key?: Node; readonly value: Node }[];
}

export interface Comprehension extends Base {
  readonly kind: "comprehension";
  readonly element: Node;
  /** Present when it builds a mapping. */
  readonly key?: Node;
  readonly collection: "list" | "set" | "mapping" | "generator";
  readonly clauses: readonly { readonly target: Node; readonly source: Node; readonly conditions: readonly Node[] }[];
}

export interface Parameter extends Span {
  readonly name: string;
  /** The annotation, as written. */
  readonly type?: string;
  readonly default?: Node;
  readonly spread?: "list" | "mapping";
  readonly implicit?: boolean;
}

/** A definition or a lambda. A body that is not a `Block` is the result; in Scala, so is a block's last value. */
export interface FunctionNode extends Base {
  readonly kind: "function";
  /** Absent for a lambda. A named function binds its name. */
  readonly name?: string;
  readonly nameSpan: Span;
  /** Scala can have none or several; every other function has one. */
  readonly parameterLists: readonly (readonly Parameter[])[];
  readonly returnType?: string;
  /** Absent when abstract. */
  readonly body?: Node;
  readonly decorators: readonly Node[];
  /** Scala's `{ case … }`. */
  readonly partial?: boolean;
}

export interface ClassNode extends Base {
  readonly kind: "class";
  readonly name: string;
  readonly flavour: "class" | "object" | "implicit";
  /** Those of Scala's `case`, `abstract`, `trait` and `enum` that it has. */
  readonly modifiers?: readonly string[];
  /** Names, members or (with constructor arguments) calls. */
  readonly bases: readonly Node[];
  /** Python's. */
  readonly decorators?: readonly Node[];
  /** Scala's constructor parameters. */
  readonly parameters: readonly Parameter[];
  readonly body: readonly Node[];
}

export interface Block extends Base {
  readonly kind: "block";
  readonly body: readonly Node[];
}

export interface Bind extends Base {
  readonly kind: "bind";
  readonly target: Node;
  /** Absent in a bare declaration, such as `df: DataFrame`. */
  readonly value?: Node;
  readonly type?: string;
  /** `local` makes a new variable (`val`, `var`); `outer` is `global` or `nonlocal`. Else it assigns. */
  readonly declares?: "local" | "outer";
  /** Those of Scala's `lazy`, `final` and `transient` that it has. */
  readonly modifiers?: readonly string[];
}

/** `if`, a conditional expression, or `match`. An arm without a condition is the `else`. */
export interface Branch extends Base {
  readonly kind: "branch";
  readonly subject?: Node;
  readonly arms: readonly BranchArm[];
}

export interface BranchArm {
  readonly condition?: Node;
  /** What a `case` matches; the names in it are bound in the body. */
  readonly pattern?: Node;
  readonly body: Node;
}

/** `for` with a target and a source, or `while` with a condition. */
export interface Loop extends Base {
  readonly kind: "loop";
  readonly target?: Node;
  readonly source?: Node;
  readonly condition?: Node;
  readonly body: Node;
  /** Scala's `for … yield`, which has a value. */
  readonly yields?: boolean;
}

export interface Try extends Base {
  readonly kind: "try";
  readonly body: Node;
  readonly handlers: readonly Node[];
  readonly finalizer?: Node;
}

export interface Jump extends Base {
  readonly kind: "jump";
  readonly jump: "return" | "yield" | "throw" | "break" | "continue";
  readonly value?: Node;
}

export interface ImportedName {
  /** The dotted path; for a wildcard, that of its owner. */
  readonly path: readonly string[];
  /** The name that it binds; absent for a wildcard. */
  readonly as?: string;
  /** Python's `import a.b` binds `a` to the package `a`. */
  readonly bindsRoot?: boolean;
}

export interface Import extends Base {
  readonly kind: "import";
  /** The leading dots of a relative import. */
  readonly level: number;
  readonly names: readonly ImportedName[];
}

/** Code whose own meaning is not modelled. Its children are still run. */
export interface Opaque extends Base {
  readonly kind: "opaque";
  readonly children: readonly Node[];
  /** The text here did not parse. */
  readonly broken?: boolean;
}

/** A function of an imported file or class. It is parsed when it is first needed, and most never are. */
export interface Unread extends Base {
  readonly kind: "unread";
  readonly name: string;
  readonly decorators: readonly string[];
  /** The definition, or whatever broken text comes to. */
  read(): readonly Node[];
}

/** A statement of SQL, which has a syntax tree of its own. The model runs it. */
export interface SqlStatement extends Base {
  readonly kind: "sql";
  readonly statement: Statement;
  /** After a syntax error: as much of it as could be read. */
  readonly partial?: Statement;
  readonly fault?: SyntaxFault;
}

/** A part of an SQL statement, as the place of a step or of a column. */
export interface Clause extends Base {
  readonly kind: "clause";
  /** What a finding marks. */
  readonly keywords: Span;
  /** Where a clause that goes with this one, such as `PARTITIONED BY`, can be added. */
  readonly anchor?: number;
}

/** Code that did not parse. Of a statement of SQL, we know the `fault` in it, or the `limit` of ours that it is past. */
export interface Unparsed extends Span {
  readonly fault?: SyntaxFault;
  readonly limit?: string;
}

/** One lowered code unit. */
export interface Program {
  readonly language: Language;
  readonly body: Block;
  readonly comments: readonly Span[];
  /** The places that did not parse. */
  readonly errors: readonly Unparsed[];
  /** Scala's `package` clauses, outermost first, each as a full dotted name. */
  readonly packages: readonly string[];
}

/** Stands in a string's value for a part that is only known at run time. */
export const HOLE = "__hole__";
