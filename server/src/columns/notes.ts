/** What is noted while a step's columns are worked out. Rules and the editor read these, and resolve nothing again. */
import type { Location, Site } from "../places/site";
import type { Attribute, Fact } from "./attribute";
import type { Column, Reference } from "./column";
import type { Resolution } from "./resolve";
import type { Schema } from "./schema";

/** One use of a name, in one calling context. */
export interface Mention {
  readonly reference: Reference;
  /** The parts of the name. */
  readonly parts: readonly string[];
  /** What it was looked up in. */
  readonly schema: Schema;
  readonly resolution: Resolution | Foreign | SelfJoined;
  /** Spark passes over such a name in silence if it is missing, as in `drop`. */
  readonly optional: boolean;
}

/** `other["a"]`, where the step's input does not have that frame's column. */
export interface Foreign {
  readonly kind: "foreign";
  readonly attribute: Attribute;
}

/** `df["a"]`, where both sides of a join are made from `df`. */
export interface SelfJoined {
  readonly kind: "self-joined";
  readonly attribute: Attribute;
}

/** Something other than a name for which Spark's analyzer refuses a step. */
export interface Refusal {
  readonly kind: "type" | "aggregation" | "window" | "union" | "duplicate";
  /** What is wrong, and what to do. Names are between backticks. */
  readonly message: string;
  readonly at?: Site | Location;
  readonly fact?: Fact;
  /** The column that is not grouped. */
  readonly column?: Column;
  /** The columns that have one name, or that only one side of a union has. */
  readonly attributes?: readonly Attribute[];
}

export interface Notes {
  mention(mention: Mention): void;
  refuse(refusal: Refusal): void;
}

export const NO_NOTES: Notes = { mention: () => undefined, refuse: () => undefined };
