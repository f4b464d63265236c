import { method, raw, type Code } from "../intent";
import { isNumeric, type Kind, type Type } from "./types";
import { column, computed, refuse, type Value } from "./value";

/** The ways in which a rewrite can be close and not exact, as a title says them. */
export const DIFFERENCES = {
  nulls: "a null no longer raises an error",
  nan: "NaN and infinity behave differently",
  overflow: "numbers out of range overflow differently",
  zero: "dividing by zero may give null",
  rounding: "the last digit may be rounded differently",
  index: "a missing item or key may give null",
  malformed: "malformed text is converted differently",
  formatting: "fractions are printed differently",
  unicode: "rare Unicode characters are treated differently",
  timeZone: "times follow the session's time zone",
  wholeNumbers: "whole numbers become fractions, not null",
  error: "the error raised is Spark's",
} as const;

/** Bounds the work on a function whose branches multiply. */
const MOST_STEPS = 4000;

/** One pass over a UDF. A pass can learn types from their use, and the next pass starts from those. */
export class Attempt {
  readonly differences = new Set<string>();

  /** It had to guess for want of a type, so its result must not be used. */
  guessed = false;
  private steps = 0;

  constructor(
    readonly language: "python" | "scala",
    /** The names that a new variable must not hide. */
    private readonly taken: Set<string>,
  ) {}

  differs(difference: keyof typeof DIFFERENCES): void {
    this.differences.add(DIFFERENCES[difference]);
  }

  step(): void {
    if (++this.steps > MOST_STEPS) refuse();
  }

  /** Stands in for a value that depends on a type that is still unknown. */
  guess(type: Type): Value {
    this.guessed = true;
    return computed(raw("?"), type);
  }

  /** Requires a type to be of a kind, or makes it so if it is still open. */
  settle(type: Type, kind: Kind): void {
    if (type.kind === kind || (kind === "number" && isNumeric(type))) return;
    if (type.kind !== "unknown") refuse();
    type.kind = kind;
    if (kind === "array" || kind === "map") type.element = { kind: "unknown" };
    if (kind === "map") type.key = { kind: "unknown" };
  }

  /** A value that the function uses in a way that fails on null. */
  use(value: Value, kind?: Kind): Value {
    if (value.type.kind === "null" || value.optional) refuse();
    if (kind) this.settle(value.type, kind);
    if (value.nullable) this.differs("nulls");
    return value;
  }

  /** A test of a column that takes no operand: a method in Python, a property in Scala. */
  nullTest(value: Value, name: "isNull" | "isNotNull"): Code {
    return this.language === "python" ? method(column(value), name) : { kind: "method", on: column(value), name };
  }

  /** A function for `transform` and the like. `body` gets its variables. */
  lambda(wanted: readonly string[], body: (variables: Code[]) => Code): Code {
    const names = wanted.map((name) => {
      const free = freeName(/^[a-z]\w*$/i.test(name) ? name : "item", this.taken);
      this.taken.add(free);
      return free;
    });
    const result = body(names.map(raw));
    for (const name of names) this.taken.delete(name);
    const list = names.join(", ");
    const head = this.language === "python" ? `lambda ${list}: ` : names.length > 1 ? `(${list}) => ` : `${list} => `;
    return { kind: "template", parts: [head, result] };
  }
}

/** What the rewritten code may itself refer to: the usual names of the functions module, and what it calls. */
const RESERVED = new RegExp(
  "^([fF]|sf|fn|funcs?|functions|str|isinstance|col|lit|when|coalesce|concat|length|size|upper|lower|split|slice" +
    "|array|struct|filter|transform|aggregate|exists|forall|reverse|substring|year|month|hour|minute|second" +
    "|abs|round|floor|ceil|pow|sqrt|exp|log|least|greatest|repeat)$",
);

export function freeName(wanted: string, taken: ReadonlySet<string>): string {
  const base = RESERVED.test(wanted) ? `${wanted}_value` : wanted;
  let name = base;
  for (let suffix = 2; taken.has(name); suffix++) name = base + String(suffix);
  return name;
}
