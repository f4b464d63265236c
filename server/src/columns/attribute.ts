import type { Link, Location } from "../places/site";
import type { Column, Frame } from "./column";
import { UNKNOWN, type DataType } from "./types";

/** Something outside the code at hand that says which columns there are. What rests on one is never an error. */
export interface Fact {
  /** Such as "the configuration". */
  readonly what: string;
  readonly at?: Link;
  /** It is no code of the project, but a description or a file of data. */
  readonly isGiven?: boolean;
  /** The key of the table whose writers it is. Their place can move while all that rests on them stays. */
  readonly table?: string;
}

/** A table, a path or a frame, of which we do not know all the columns. */
export class Source {
  private readonly assumed = new Map<string, Attribute>();

  constructor(
    /** The table or path. Spark can give two reads of one table the same columns. */
    readonly name: string | undefined,
    /** Code that we cannot see made it, so it can have aliases, hidden columns, and columns of any other frame. */
    readonly unseen: boolean,
    /** Its `name` is the key of a table or path, whose own columns these are. A reader's schema is not that. */
    readonly isStored = false,
  ) {}

  /** Those that the code has asked it for. */
  get asked(): Attribute[] {
    return [...this.assumed.values()];
  }

  /** Its column of a name, which is the same one each time. */
  column(name: string): Attribute {
    const key = name.toLowerCase();
    let attribute = this.assumed.get(key);
    if (!attribute) this.assumed.set(key, (attribute = newAttribute({ name, type: UNKNOWN, source: this })));
    return attribute;
  }
}

/** A column with an identity: `a["id"]` and `b["id"]` differ. Passing through a step keeps it, and an alias makes a new one. */
export interface Attribute {
  readonly id: number;
  /** Undefined where Spark makes one up, and we do not know it. */
  readonly name: string | undefined;
  /** The name in lower case. Without a name: the one that Spark is likely to make up, if that is a plain word, or "". */
  readonly key: string;
  readonly type: DataType;
  /** The alias, or the table's name, by which it can be qualified; in parts, and in lower case. */
  readonly qualifier: readonly string[];
  /** The place that named it. */
  readonly at: Location | undefined;
  /** The expression that last computed it. A rename keeps this. */
  readonly value: Column | undefined;
  /** The attributes that it is computed or renamed from. */
  readonly from: readonly Attribute[];
  /** For a column that a read gives. */
  readonly source: Source | undefined;
  /** What its type rests on, if that is not the code alone. */
  readonly fact: Fact | undefined;
  /** Spark may take it for any other of its name: it comes from one of several branches, sides or unknown sources. */
  readonly blurred: boolean;
  /** Its name is only known from a use that can also reach a hidden column, or one of an outer query. */
  readonly presumed: boolean;
  /** In a self-join: the attribute of the left side that this is the right side's copy of. */
  readonly copy: Copy | undefined;
}

export type NamedAttribute = Attribute & { readonly name: string };

export function hasName(attribute: Attribute): attribute is NamedAttribute {
  return attribute.name !== undefined;
}

export interface Copy {
  readonly of: number;
  readonly side: Frame;
}

let lastId = 0;

export const NONE: readonly never[] = [];

export function newAttribute(given: Pick<Attribute, "name" | "type"> & Partial<Attribute>): Attribute {
  // Spelled out, so that every attribute has one shape.
  return {
    id: given.id ?? ++lastId,
    name: given.name,
    key: given.name?.toLowerCase() ?? given.key ?? "",
    type: given.type,
    qualifier: given.qualifier ?? NONE,
    at: given.at,
    value: given.value,
    from: given.from ?? NONE,
    source: given.source,
    fact: given.fact,
    blurred: given.blurred ?? false,
    presumed: given.presumed ?? false,
    copy: given.copy,
  };
}

/** The same column, with some of what we know of it changed. */
export function changed(attribute: Attribute, changes: Partial<Attribute>): Attribute {
  return newAttribute(Object.assign({}, attribute, changes));
}

/** A new column with the values of another. */
export function renamedTo(attribute: Attribute, name: string | undefined, at: Location | undefined): Attribute {
  const { type, value, fact } = attribute;
  return newAttribute({ name, type, at, value, fact, from: [attribute] });
}
