import type { ClassNode, FunctionNode, Link, Node, Program } from "../frontends/ir";
import type { ParsedExpression } from "../frontends/sql/parse";
import { originOf, outermostStatement, type Origin, type Site, type Statement } from "../places/site";
import { FOREIGN_ROOT, type Frame, type Timing } from "../places/timing";
import type { Language, SourceDocument } from "../source/document";
import type { ClassBody } from "./declarations";
import type { Dialect } from "./dialect";
import type { Model } from "./model";
import { Scope, type Variable } from "./scope";
import type { Func, Instance, Invocation, ModelTypes, Template, Unknown, Value } from "./values";

/** What the interpreter needs from outside. Whatever it asks for becomes a dependency of the result. */
export interface Host {
  /** One for each code unit, in order. */
  programs(document: SourceDocument): readonly Program[];
  /** The same, with the functions that can be left unread. */
  declarations(document: SourceDocument): readonly Program[];
  sqlScript(text: string): Program;
  sqlExpression(text: string): ParsedExpression;
  /** The result depends on all of its text. */
  document(path: string): SourceDocument | undefined;
  /** The result depends only on the names that are added to `asked`, and on what `mentions` is asked. */
  module(path: string): { readonly document: SourceDocument; readonly asked: Set<string> } | undefined;
  /** Whether `pattern` matches anywhere in the file.  Use this, and not the text, for an imported file. */
  mentions(document: SourceDocument, pattern: RegExp): boolean;
  isFile(path: string): boolean;
  root(path: string): string;
  /** If `path` is a notebook of Microsoft Fabric: all those of its project. */
  fabricNotebooks(path: string): readonly string[];
  /** The files that declare a top-level Scala name in a package, which may be "". */
  scalaFilesDeclaring(packageName: string, name: string): readonly string[];
}

/** One running call of a function. */
export interface Activation {
  readonly node?: FunctionNode;
  readonly results: Value[];
  /** What a generator has yielded. */
  yields?: Value[];
  readonly depth: number;
  readonly caller?: Activation;
  readonly call?: Extract<Frame, { kind: "call" }>;
}

/** Where the interpreter stands. */
export interface Place {
  scope: Scope;
  origin: Origin;
  statement: Statement;
  timing: Timing;
  activation: Activation;
  /** The values that variables had before the innermost open branch changed them. */
  journal?: Map<Variable, Value | undefined>;
  /** Set while a function runs that the model ships to another process. */
  closure?: ModelTypes["closure"];
  /** Set once a jump has left the current block. */
  jumped?: "return" | "throw" | "loop";
}

const ASIDE_FUEL = 1000;
const UNROLLING_BUDGET = 20_000;

/** The interpreter's two recursive steps, and its languages. They are handed around, so that no files import each other. */
export interface Core {
  evaluate(m: Machine, node: Node): Value;
  call(m: Machine, callee: Value, call: Invocation): Value;
  readonly dialects: Readonly<Record<Language, Dialect>>;
}

/** The state of the abstract interpretation of one file. */
export abstract class Machine {
  abstract readonly model: Model;
  readonly modules = new Map<string, Scope>();

  /** The checked file's functions, which are run on their own if nothing calls them. */
  readonly defined = new Map<FunctionNode, Func>();
  readonly classes = new Map<ClassNode, Template>();
  /** The statements of each Scala object. */
  readonly bodies = new Map<Instance, readonly ClassBody[]>();
  /** What is being built or searched right now, so that cycles end. */
  readonly constructing = new Set<ClassNode>();
  readonly resolving = new Set<object>();
  /** The outermost calls that were not followed to their end, because a budget was spent. */
  readonly unfollowed = new Set<Site>();
  readonly entered = new Set<FunctionNode>();
  /** Functions with an arm that their callers never take. They are also run on their own. */
  readonly partlyRun = new Set<FunctionNode>();
  /** How much work went into runs of a function that had nothing to do with the model. */
  readonly wasted = new Map<FunctionNode, number>();
  /** For each root, the functions that it calls. */
  readonly reached = new Map<string, Map<FunctionNode, Origin>>();
  /** The values that their use has shown to be the model's, in order. */
  readonly reveals: Unknown[] = [];
  /** Work that waits until the current root has run. */
  readonly deferred: (() => void)[] = [];

  /** How many more nodes the current outermost call may evaluate. */
  fuel = 0;
  /** How many expressions have been evaluated, and how many more the later rounds of unrolled loops may. */
  evaluated = 0;
  unrolling = UNROLLING_BUDGET;
  nesting = 0;
  /** What is still to do of the chains that are being walked. */
  readonly links: Link[] = [];

  at: Place;

  constructor(
    private readonly core: Core,
    readonly host: Host,
    readonly document: SourceDocument,
    /** Without it, all that the file imports counts as a library. */
    readonly followsImports: boolean,
  ) {
    const origin = originOf(document, "python");
    const statement = outermostStatement(origin, { kind: "block", start: 0, end: 0, body: [] });
    this.at = { scope: new Scope(), origin, statement, timing: {}, activation: { results: [], depth: 0 } };
  }

  evaluate(node: Node): Value {
    return this.core.evaluate(this, node);
  }

  call(callee: Value, call: Invocation): Value {
    return this.core.call(this, callee, call);
  }

  get dialect(): Dialect {
    return this.core.dialects[this.at.origin.language];
  }

  dialectOf(language: Language): Dialect {
    return this.core.dialects[language];
  }

  /** The file whose code is running. */
  get currentDocument(): SourceDocument {
    const { origin, statement } = this.at;
    return origin.document ?? origin.locate(statement.node).document;
  }

  site(node: Node): Site {
    return { node, origin: this.at.origin, statement: this.at.statement };
  }

  assign(variable: Variable, value: Value | undefined): void {
    const { journal } = this.at;
    if (journal && !journal.has(variable)) journal.set(variable, variable.value);
    variable.value = value;
    variable.load = undefined;
  }

  reveal(value: Unknown, as: Value): Value {
    this.reveals.push(value);
    return (value.revealed = as);
  }

  /** Moves to a copy of the current place, for the caller to change. Setting `at` to the result comes back. */
  depart(): Place {
    const before = this.at;
    // Spelled out, so that every place has one shape.
    const { scope, origin, statement, timing, activation, journal, closure } = before;
    this.at = { scope, origin, statement, timing, activation, journal, closure, jumped: undefined };
    return before;
  }

  /** Runs `work` at another place, and comes back. */
  elsewhere<T>(changes: Partial<Place>, work: () => T): T {
    const before = this.depart();
    Object.assign(this.at, changes).jumped = undefined;
    try {
      return work();
    } finally {
      this.at = before;
    }
  }

  /** Runs what is not part of the current flow, and is reported elsewhere: another file's top level, a constructor. */
  aside<T>(work: () => T, changes: Partial<Place> = {}): T {
    const activation = { results: [], depth: Math.max(this.at.activation.depth, 1), caller: this.at.activation };
    if (this.at.activation.depth === 0) this.fuel = ASIDE_FUEL;
    return this.elsewhere(
      { timing: { root: FOREIGN_ROOT }, journal: undefined, closure: undefined, activation, ...changes },
      work,
    );
  }

  /** Runs `work` at this place, once the current root has run. */
  later(work: () => void): void {
    const place = { ...this.at };
    this.deferred.push(() => this.elsewhere(place, work));
  }

  /** Runs `work` here, as code that `by` really runs at some later time. */
  deferring<T>(by: string, work: () => T): T {
    return this.elsewhere({ timing: this.timingIn({ kind: "deferred", by }) }, work);
  }

  timingIn(frame: Frame): Timing {
    return { frame, outer: this.at.timing, root: this.at.timing.root, passed: undefined };
  }
}
