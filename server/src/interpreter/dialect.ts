import type { Block, ClassNode, Import, ImportedName, Node, Program } from "../frontends/ir";
import type { Site } from "../places/site";
import type { Frame } from "../places/timing";
import type { SourceDocument } from "../source/document";
import type { Machine } from "./machine";
import type { Scope } from "./scope";
import type { Func, Instance, Invocation, Template, Value } from "./values";

/** What one language does differently from another. */
export interface Dialect {
  /** Its usual lists and mappings can be changed by whoever holds them. */
  readonly changesInPlace: boolean;
  /** Blocks, branches and loops give values, and have scopes of their own. */
  readonly blocksAreValues: boolean;
  /** Variables are declared, so an assignment reaches one in an outer scope, and `null` can stand in until then. */
  readonly declaresVariables: boolean;
  /** Any value can be a condition. */
  readonly hasTruthiness: boolean;
  /** Functions of one scope can share a name. */
  readonly hasOverloads: boolean;
  /** Going through a mapping gives pairs, and not keys. */
  readonly iteratesPairs: boolean;
  /** `/` of whole numbers gives a whole number. */
  readonly dividesWhole: boolean;
  /** The method that runs when an object is called. */
  readonly callMethod: string;

  runBlock(m: Machine, node: Block): Value;
  /** Runs the top level of one of the checked file's programs. */
  runProgram(m: Machine, program: Program): void;
  /** When a top-level statement of an imported file, or a class's member, has to run, if ever. */
  timeToRun(node: Node): "at once" | "on use" | "as a method" | undefined;
  /** Where a name that a file does not define is looked for. */
  inPackages?(m: Machine, packages: readonly string[], name: string): Value | undefined;
  importTarget(m: Machine, node: Import, name: ImportedName, from: { scope: Scope; document: SourceDocument }): Value;
  /** A member that can be found without running a method. */
  staticMember(m: Machine, owner: Value, name: string): Value | undefined;
  /** A member of a class, an object, a module or a library, with methods bound to their owner. */
  member(m: Machine, owner: Value, name: string, site: Site): Value | undefined;

  /** Declares the class in the current scope. */
  defineClass(m: Machine, node: ClassNode): Template;
  /** Runs the constructor. */
  initialize(m: Machine, instance: Instance, call: Invocation): void;
  /** Runs the body of one of the checked file's classes, and gives its methods and inherited entry points, bound to an object of it. */
  methodsOf(m: Machine, template: Template, node: ClassNode): Func[];

  /** When the arguments of a call run, if the callee takes them unevaluated. */
  argumentsRun?(callee: Node): Frame | undefined;
  /** Gives a field its value by a method, if its class says so. True if it did. */
  setField?(m: Machine, owner: Instance, name: string, value: Value, site: Site): boolean;
  /** What a `with` binds for a value. */
  entered?(m: Machine, value: Value, site: Site): Value;
  /** What comes of naming a value, where that can call it. */
  named?(m: Machine, value: Value, site: Site): Value;
  /** What comes of naming a member of a plain or owned value, where that can call it. */
  bareMethod?(m: Machine, owner: Value, call: Invocation): Value | undefined;
  /** A call of the standard library, or of anything else that is no function. */
  call(m: Machine, callee: Value, call: Invocation): Value | undefined;
  /** The methods that only this language has. */
  method(m: Machine, receiver: Value, call: Invocation): Value | undefined;
}
