import { HOLE, type ClassNode, type FunctionNode } from "../frontends/ir";
import type { Location, Origin, Site } from "../places/site";
import type { Timing } from "../places/timing";
import { interned, remembering } from "../source/strings";
import type { Scope } from "./scope";

/** What the interpreter knows of a value in the user's program. */
export type Value =
  | Unknown
  | Scalar
  | Str
  | List
  | Dict
  | Func
  | Template
  | Instance
  | Module
  | Library
  /** One of several functions, classes or objects. */
  | { readonly kind: "either"; readonly options: readonly Value[] }
  /** A call that waits for its arguments, as `foldLeft(seed)` does. */
  | { readonly kind: "awaiting"; readonly finish: (first: Value, call?: Invocation) => Value }
  | Owned;

/** The model adds its types to this, under `value`, `taint` and `closure`. The interpreter never looks into them. */
export interface ModelTypes {
  readonly declared?: never;
}

/** A value of the model's. */
export type Owned = ModelTypes["value"];

const PLAIN_KINDS: ReadonlySet<string> = new Set(
  "unknown scalar string list mapping function class instance module library either awaiting".split(" "),
);

export function isOwned(value: Value): value is Owned {
  return !PLAIN_KINDS.has(value.kind);
}

/** Where a plain value came from. What is computed from it inherits this. */
export interface Provenance {
  /** The model's note on data that it gave to the program. */
  taint?: ModelTypes["taint"];
  /** It is made from names that only the model knows, such as those of columns. */
  madeOf?: "names";
  /** A condition has kept only some of the items that it is made from, so it may have far fewer. */
  thinned?: boolean;
}

export interface Unknown extends Provenance {
  readonly kind: "unknown";
  /** The name that it goes by. */
  hint?: string;
  /** The environment variable, widget or job parameter that gave it. */
  setting?: string;
  /** It is the very value that the model tainted, and not one computed from it. */
  readonly exact?: boolean;
  /** What it turned out to be, once its use showed it. */
  revealed?: Value;
  /** It stands for what earlier rounds of a loop left in a variable that began empty. */
  readonly carried?: boolean;
  /** What each of its items is. */
  readonly item?: Unknown;
  /** It is a member of another unknown value. */
  owner?: Unknown;
  members?: Map<string, Unknown>;
}

export interface Scalar {
  readonly kind: "scalar";
  readonly value: number | boolean | null;
  readonly fractional?: boolean;
  /** Scala's type for it, such as `Long`, where a suffix or a declaration gives one. */
  readonly declared?: string;
}

export interface Piece {
  readonly text: string;
  /** Where it is written. It matches `text` character by character if it is as long, and not approximate. */
  readonly at?: Location;
  /** For a part known only at run time: its name, or "". */
  readonly hole?: string;
  /** The value that such a part stands for. */
  readonly of?: Value;
}

export interface Str extends Provenance {
  readonly kind: "string";
  readonly text: string;
  readonly pieces: readonly Piece[];
  /** It stands for each of the parts that it was cut into. */
  readonly cutUp?: boolean;
}

export interface List extends Provenance {
  readonly kind: "list";
  items: Value[];
  /** For an open list: it has no more items than this. */
  atMost?: number;
  /** No item comes twice. */
  distinct?: boolean;
  /** What is mapped over it runs only when the items are asked for. */
  lazy?: boolean;
  /** The name of the parameter that it stands for. */
  hint?: string;
  /** Where it is known which of the two it is: a tuple, or another sequence. */
  isTuple?: boolean;
  /** When it was made. What is added whenever that has happened leaves it known. */
  madeIn?: Timing;
  /** It is a range with a stride. */
  strided?: boolean;
  /** `items` are only samples of what it holds. */
  open: boolean;
}

export interface Dict {
  readonly kind: "mapping";
  entries: (readonly [Value, Value])[];
  /** What a missing key gives, as in a `defaultdict`. */
  readonly missing?: () => Value;
  /** For an open one: it has no more entries than this. */
  atMost?: number;
  open: boolean;
}

export interface Func {
  readonly kind: "function";
  readonly node: FunctionNode;
  readonly scope: Scope;
  readonly origin: Origin;
  /** Arguments that are already given: `self`, a partial application, Scala's earlier parameter lists. */
  readonly given: readonly Given[];
  /** How many of Scala's parameter lists are used up. */
  readonly listsUsed: number;
  /** Scala's other functions of the same name. */
  readonly overloads?: readonly Func[];
  readonly owner?: Template;
  /** One of its decorators gives something else than its result. */
  readonly wrapped?: boolean;
}

/** A class, a Scala object, or the two as companions. */
export interface Template {
  readonly kind: "class";
  node?: ClassNode;
  object?: ClassNode;
  singleton?: Instance;
  readonly scope: Scope;
  readonly origin: Origin;
  /** Python's class attributes and methods. */
  members?: Scope;
  bases?: readonly Value[];
}

export interface Instance {
  readonly kind: "instance";
  readonly type: Template;
  readonly fields: Scope;
  /** For `super()`: methods are looked up after this class. */
  readonly after?: Template;
}

export interface Module {
  readonly kind: "module";
  /** The `.py` file; for a package, its `__init__.py`, whether or not that exists. */
  readonly path: string;
}

/** Something outside the project, or a Scala package, by its dotted name. */
export interface Library {
  readonly kind: "library";
  readonly path: string;
  /** Kept, since a path that is built anew has to be hashed anew by every table that is asked about it. */
  members?: Map<string, Library>;
}

/** An argument, evaluated. */
export interface Given {
  readonly value: Value;
  readonly site: Site;
  readonly name?: string;
  /** It stands for any number of positional or named arguments. */
  readonly spread?: "list" | "mapping";
}

export interface Invocation {
  readonly name: string;
  readonly site: Site;
  readonly args: readonly Given[];
}

export const NULL: Scalar = { kind: "scalar", value: null };

/**
 * The values that are made most often have all of their fields from the start. Node 20's V8 gives each result of
 * `{ ...a, b }` a hidden class of its own unless `a` has a `b`, and all code that meets such an object slows down.
 */
export function unknown(hint?: string): Unknown {
  return {
    kind: "unknown",
    hint,
    setting: undefined,
    taint: undefined,
    madeOf: undefined,
    thinned: undefined,
    exact: undefined,
    carried: undefined,
    revealed: undefined,
    owner: undefined,
    members: undefined,
  };
}

/** An unknown value computed from `sources`. */
export function derivedFrom(...sources: readonly (Value | undefined)[]): Unknown {
  const result = unknown();
  for (const source of sources) inherit(result, source);
  return result;
}

/** What is left of a collection once something that we cannot follow has picked among its items. */
export function pickedFrom(...sources: readonly Value[]): Unknown {
  const result = derivedFrom(...sources);
  result.thinned = true;
  return result;
}

export function inherit(target: Provenance, source: Value | undefined): void {
  if (source?.kind !== "unknown" && source?.kind !== "list" && source?.kind !== "string") return;
  if (source.taint && source.taint !== target.taint)
    target.taint = target.taint ? { ...source.taint, ...target.taint } : source.taint;
  if (source.madeOf) target.madeOf ??= source.madeOf;
  if (source.thinned) target.thinned = true;
}

export function library(path: string): Library {
  return { kind: "library", path, members: undefined };
}

const pathsUnder = remembering((owner) => remembering((name) => interned(`${owner}.${name}`)));

export function libraryMember(owner: Library, name: string): Library {
  let member = owner.members?.get(name);
  if (!member) (owner.members ??= new Map()).set(name, (member = library(pathsUnder(owner.path)(name))));
  return member;
}

export function list(items: Value[], open = false): List {
  return {
    kind: "list",
    items,
    open,
    taint: undefined,
    madeOf: undefined,
    thinned: undefined,
    atMost: undefined,
    distinct: undefined,
    lazy: undefined,
    hint: undefined,
    strided: undefined,
  };
}

/** The text of a string that is fully known. */
export function textOf(value: Value | undefined): string | undefined {
  return value?.kind === "string" && !value.text.includes(HOLE) ? value.text : undefined;
}

export function numberOf(value: Value | undefined): number | undefined {
  return value?.kind === "scalar" && typeof value.value === "number" ? value.value : undefined;
}

export function isNull(value: Value | undefined): boolean {
  return value?.kind === "scalar" && value.value === null;
}

function isPositional(arg: Given): boolean {
  return arg.name === undefined && arg.spread !== "mapping";
}

export function positional({ args }: Invocation): readonly Given[] {
  for (const arg of args) if (!isPositional(arg)) return args.filter(isPositional);
  return args;
}

/** The argument with one of `names`, or else the one at `position`. */
export function argument(call: Invocation, position: number, ...names: string[]): Given | undefined {
  for (const arg of call.args) if (arg.name !== undefined && names.includes(arg.name)) return arg;
  const args = positional(call);
  return position < args.length ? args[position] : undefined;
}

/** The most items that a collection can have, if that is known. */
export function longest(value: Value | undefined): number | undefined {
  if (value?.kind === "mapping") return value.open ? value.atMost : value.entries.length;
  return value?.kind === "list" ? (value.open ? value.atMost : value.items.length) : undefined;
}

/** Something that we do not follow may have added items, removed some, or changed their order. */
export function mayChange(value: Value | undefined): void {
  if (value?.kind !== "list" && value?.kind !== "mapping") return;
  // Its length stays the best guess of how often a loop over it runs.
  value.atMost = longest(value);
  value.open = true;
}

/** Some of the items of a list. */
export function someOf(source: List): List {
  return { ...source, items: [...source.items], open: true, atMost: longest(source) };
}

/** The last part of a library's dotted name. */
export const lastName = remembering((path) => interned(path.slice(path.lastIndexOf(".") + 1)));

/** Stands for any arguments at all. */
export function anyArguments(site: Site): Given[] {
  return [{ value: unknown(), site, spread: "list" }];
}

/** A string, number or boolean, as text. */
export function printed(value: Value | undefined): string | undefined {
  if (value?.kind !== "scalar" || value.value === null) return textOf(value);
  return value.fractional && Number.isInteger(value.value) ? `${String(value.value)}.0` : String(value.value);
}

export function taintOf(value: Value | undefined): ModelTypes["taint"] | undefined {
  return value?.kind === "unknown" || value?.kind === "list" || value?.kind === "string" ? value.taint : undefined;
}

/** The model wants to know what is done with it. */
export function isWatched(value: Value): boolean {
  return value.kind === "unknown" ? value.exact === true : isOwned(value);
}

/** It has code of the project that can be run. */
export function isRunnable({ kind }: Value): boolean {
  return kind === "function" || kind === "instance" || kind === "class" || kind === "either" || kind === "awaiting";
}

/** An `Option`, a `Try` or a future, which may hold the value. */
export function boxed(value: Value): List {
  return { ...list([value], true), atMost: 1 };
}

export function isBox(value: Value): value is List {
  return value.kind === "list" && value.open && value.atMost === 1 && value.items.length === 1;
}
