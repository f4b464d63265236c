import type { Apply } from "../columns/column";
import type { DataType } from "../columns/types";
import type { Location, Site } from "../places/site";

/** An expression to write, in no language in particular. Each language prints it in the file's own style. */
export type Code =
  /** The user's own text. It gets brackets where the place needs them. */
  | { readonly kind: "source"; readonly site: Site }
  /** What the call at `site` is called on. */
  | { readonly kind: "receiver"; readonly site: Site }
  /** Text that is already in the target language, and binds as tightly as a name. */
  | { readonly kind: "raw"; readonly text: string }
  | { readonly kind: "literal"; readonly value: string | number | boolean | null; readonly fractional?: boolean }
  /** A column's name, where Python takes a plain one and Scala only a `Column`. */
  | { readonly kind: "column"; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly Code[] }
  /** A function of `pyspark.sql.functions` or `org.apache.spark.sql.functions`; it is imported if need be. */
  | { readonly kind: "function"; readonly name: string; readonly operands: readonly Code[] }
  /** Without `operands`, a property. */
  | { readonly kind: "method"; readonly on: Code; readonly name: string; readonly operands?: readonly Code[] }
  /** An operator on columns, named as in `Apply`; `not` and `-` also take one operand. */
  | { readonly kind: "operator"; readonly name: string; readonly operands: readonly Code[] }
  /** The language's own `not`. */
  | { readonly kind: "negation"; readonly operand: Code }
  /** Pieces put side by side; strings are text in the target language. */
  | { readonly kind: "template"; readonly parts: readonly (string | Code)[] };

/** What a fix wants done. A fix is offered only if each of its changes can be made. */
export type Change =
  | { readonly kind: "replace"; readonly site: Site; readonly code: Code }
  /** Exact characters, such as a name inside a string. */
  | { readonly kind: "rewrite"; readonly at: Location; readonly code: Code }
  /** Takes the column whose name is at `at`, in an argument of the call at `site`, from the frame in a variable. */
  | { readonly kind: "take-from"; readonly site: Site; readonly at: Location; readonly frame: string }
  | { readonly kind: "rename-call"; readonly site: Site; readonly name: string; readonly operands?: readonly Code[] }
  /** Leaves what it was called on; for a function, its first argument. */
  | { readonly kind: "remove-call"; readonly site: Site }
  | { readonly kind: "call-before"; readonly site: Site; readonly name: string; readonly operands: readonly Code[] }
  | { readonly kind: "add-argument"; readonly site: Site; readonly name?: string; readonly code: Code }
  | { readonly kind: "wrap-argument"; readonly site: Site; readonly position: number; readonly name: string }
  /** Keeps the call at `site`, and drops what `outer` adds around it. */
  | { readonly kind: "unwrap"; readonly site: Site; readonly outer: Site }
  /** Turns the `collect` at `site`, whose length `outer` takes, into a count of the same type. */
  | { readonly kind: "count-rows"; readonly site: Site; readonly outer: Site }
  /** Turns the `collect` at `site` into an iterator that the same loop can go through. */
  | { readonly kind: "stream-rows"; readonly site: Site; readonly loop: Site; readonly rdd: boolean }
  /** Changes the number at `site`, or the constant that is named there, so that all its uses stay alike. */
  | { readonly kind: "set-number"; readonly site: Site; readonly from: number; readonly to: number }
  /** Turns the `count` at `site`, which `outer` compares, into `isEmpty` or its opposite. */
  | { readonly kind: "test-empty"; readonly site: Site; readonly outer: Site; readonly asksEmpty: boolean }
  /** Joins the `groupByKey` at `site` and the `mapValues` of a sum, minimum or maximum at `reduction`. */
  | { readonly kind: "reduce-by-key"; readonly site: Site; readonly reduction: Site }
  | { readonly kind: "set-value"; readonly site: Site; readonly value: string }
  | { readonly kind: "add-setting"; readonly site: Site; readonly key: string; readonly value: string }
  /** Undoes the caching at `site` once every one of `after` has run. */
  | { readonly kind: "release"; readonly site: Site; readonly after: readonly Site[]; readonly table?: string }
  /** Caches the frame that `site` makes, and releases it once every one of `after` has run. */
  | { readonly kind: "cache"; readonly site: Site; readonly after: readonly Site[] }
  /** Turns the loop around the `withColumn` at `site` into one `withColumns`. */
  | { readonly kind: "fold-loop"; readonly site: Site; readonly loop: Site }
  /** Turns the comparison with null at `site` into a test of `operand`. */
  | { readonly kind: "null-test"; readonly site: Site; readonly operand: Site; readonly isNull: boolean }
  /** Spells a cast, parse, division or index so that bad data gives null in every mode. */
  | { readonly kind: "lenient"; readonly call: Apply; readonly hasTryCast: boolean }
  /** Casts an operand to a type, so that bad text gives null in every mode. */
  | { readonly kind: "cast-operand"; readonly call: Apply; readonly operand: number; readonly type: DataType }
  /** Puts column operators and brackets into the condition at `site`. */
  | { readonly kind: "column-logic"; readonly site: Site };

export interface Proposal {
  readonly title: string;
  readonly safety: "safe" | "unsafe";
  /** It throws rows away, so only an editor offers it, and nothing applies it in bulk. */
  readonly dropsRows?: boolean;
  /** It is safe only if no other file imports the value. */
  readonly ifNotImported?: boolean;
  /** It is offered only if no file of the project makes the table with this key. */
  readonly unlessMade?: string;
  /** It lessens the fault, and the finding stays. */
  readonly onlyEases?: boolean;
  readonly changes: readonly Change[];
}

/** Safe if every question of `plan/proofs.ts` that it rests on has left no doubt. Otherwise the title gives the first. */
export function provedBy(
  doubts: readonly (string | undefined | false)[],
  title: string,
  ...changes: Change[]
): Proposal {
  const doubt = doubts.find(Boolean);
  return doubt ? unsafe(`${title} (${doubt})`, ...changes) : { title, safety: "safe", changes };
}

/** Can change results or stored layout; the title says how. */
export function unsafe(title: string, ...changes: Change[]): Proposal {
  return { title, safety: "unsafe", changes };
}

export function literal(value: string | number | boolean | null): Code {
  return { kind: "literal", value };
}

export function raw(text: string): Code {
  return { kind: "raw", text };
}

export function source(site: Site): Code {
  return { kind: "source", site };
}

export function method(on: Code, name: string, ...operands: Code[]): Code {
  return { kind: "method", on, name, operands };
}

export function sparkFunction(name: string, ...operands: Code[]): Code {
  return { kind: "function", name, operands };
}

/** The first Spark whose API at `site` has the `isEmpty` that `test-empty` writes. */
export function isEmptySince({ origin }: Site): string {
  return origin.language === "scala" ? "2.4" : "3.3";
}
