/** Which steps and expressions a frame's columns come from. */
import { bare, partsOf, type Column } from "../columns/column";
import { columnNamed } from "../columns/schema";
import { hasRole, sqlNameOf } from "../columns/signatures";
import type { DataType } from "../columns/types";
import { typeOf } from "../columns/typing";
import { columnsIn, inputOf, upstream } from "./lineage";
import { sessionOf } from "./settings";
import type { Step } from "./steps";

/** The expression that gives a column its values, and the step that computes it. */
export function definitionOf(frame: Step, name: string): { step: Step; column: Column } | undefined {
  const value = columnNamed(frame.schema, name)?.value;
  if (!value) return undefined;
  const defines = (step: Step): boolean =>
    step.kind !== "window" && columnsIn(step).some((column) => bare(column) === bare(value));
  const step = upstream(frame, (each) => !defines(each)).find(defines);
  return step && { step, column: bare(value) };
}

/** Adds to some names of a step's columns those of its input's columns that they are made from. In lower case. */
export function namesBefore(step: Step, names: readonly string[]): string[] {
  const before = inputOf(step).schema.output;
  const made = names
    .flatMap((name) => step.schema.output.withKey(name))
    .filter((each) => !before.withKey(each.key).includes(each));
  return [...new Set([...names, ...made.flatMap(({ from }) => from.map(({ key }) => key))])];
}

/** A column may have had any name before it. */
export function hidesNames(step: Step): boolean {
  const before = inputOf(step).schema.rest;
  const isNew = step.schema.rest.some(({ source }) => source.unseen && !before.some((each) => each.source === source));
  return step.kind === "project" && isNew;
}

/** The type of an expression on the rows of a frame. */
export function typeOn({ schema, plan, site }: Step, column: Column): DataType {
  return typeOf(column, schema, sessionOf(plan), site);
}

/** One of the expressions makes any number of rows of one. */
export function explodes(columns: readonly Column[]): boolean {
  return partsOf(...columns).some((part) => hasRole(part, "generator") && sqlNameOf(part) !== "json_tuple");
}
