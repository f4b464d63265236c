/** `MERGE`, as SQL, Delta's builder and `mergeInto` spell it. */
import { UNREADABLE, type Column } from "../columns/column";
import { sideBySide } from "../columns/operations/join";
import { lackedBy, listed } from "../columns/operations/set";
import type { Schema } from "../columns/schema";
import { UNSEEN_CHANGE } from "../columns/stored";
import { displayText } from "../interpreter/strings";
import { argument, positional, unknown, type Given, type Invocation, type Value } from "../interpreter/values";
import { mayEvolve } from "../plan/settings";
import type { Merge } from "../plan/steps";
import type { Driver } from "./driver";
import { reference } from "./operands";
import { contextOf, noteColumns, type Called } from "./steps";
import { changeBy, noteChange, noteRows } from "./table-changes";
import type { MergeBuilder, Writer } from "./values";
import { addWrite } from "./writers";

type Clause = Merge["clauses"][number];

/** The rows that a clause's expressions see. */
export function rowsOfClause({ target, write }: MergeBuilder, when: Clause["when"]): Schema {
  return when === "matched" ? sideBySide(target, write.schema) : when === "not matched" ? write.schema : target;
}

export function startMerge(
  m: Driver,
  writer: Writer,
  call: Called,
  target: { name: Value | undefined; schema: Schema },
  on: Column,
): MergeBuilder {
  const merge: Merge = { on, clauses: [] };
  const write = addWrite(m, writer, call, { to: "insert", target: displayText(target.name), merge }, target.name);
  const builder: MergeBuilder = {
    name: target.name,
    kind: "merge",
    merge,
    write,
    target: target.schema,
    evolves: false,
    setsAll: false,
    assigned: [],
  };
  noteColumns(m, write, { kind: "filter", condition: on }, [rowsOfClause(builder, "matched")]);
  return builder;
}

/** `assignments` are pairs of a column of the table and its value; "all" takes each from the source's column of that name. */
export function addClause(
  m: Driver,
  builder: MergeBuilder,
  clause: Clause,
  assignments: readonly (readonly [Column, Column])[] | "all",
): void {
  builder.merge.clauses.push(clause);
  const { condition, when } = clause;
  if (condition) noteColumns(m, builder.write, { kind: "filter", condition }, [rowsOfClause(builder, when)]);
  assign(m, builder, when, assignments);
}

function assign(
  m: Driver,
  builder: MergeBuilder,
  when: Clause["when"],
  assignments: Parameters<typeof addClause>[3],
): void {
  if (assignments === "all") builder.setsAll = true;
  else if (assignments.length > 0) {
    noteColumns(m, builder.write, { kind: "use", columns: assignments.map(([, value]) => value) }, [
      rowsOfClause(builder, when),
    ]);
    builder.assigned.push(...assignments.map(([column]) => column));
  }
}

/** Checks what depends on whether the table can evolve, which a builder can say last. */
export function finishMerge(m: Driver, { name, write, target, assigned, setsAll, evolves }: MergeBuilder): void {
  if (setsAll) noteRows(m, name, write.site, write.schema);
  if (evolves || mayEvolve(m.plan))
    noteChange(m, name, write.site, setsAll ? changeBy("evolve", write.schema) : UNSEEN_CHANGE);
  if (target.rest.length === 0 && (evolves || mayEvolve(m.plan))) return;
  noteColumns(m, write, { kind: "use", columns: assigned }, [target]);
  const context = contextOf(m, write);
  const lacking = setsAll ? lackedBy(write.schema, target, context) : [];
  const message = `A clause sets every column of the table, and the source has no ${listed(lacking)}.`;
  if (lacking.length > 0) context.notes.refuse({ kind: "union", message, fact: target.fact ?? write.schema.fact });
}

function assignmentsOf(m: Driver, given: Given | undefined): (readonly [Column, Column])[] {
  if (given?.value.kind !== "mapping" || given.value.open) return [];
  return given.value.entries.map(([key, value]) => [reference(key), m.sql.column(value, given.site)]);
}

export function conditionOf(m: Driver, given: Given | undefined): Column {
  return given ? m.sql.column(given.value, given.site) : UNREADABLE;
}

/** Python says a clause in one call, `whenMatchedDelete()`, and Scala in two, `whenMatched().delete()`. */
export function mergeMethod(m: Driver, builder: MergeBuilder, call: Invocation): Value {
  const [, not, bySource, action] = /^when(Not)?Matched(BySource)?(\w*)$/.exec(call.name) ?? [];
  const last = builder.merge.clauses.at(-1);
  if (action !== undefined) {
    const given = argument(call, Infinity, "condition") ?? positional(call)[0];
    const when = bySource ? "not matched by source" : not ? "not matched" : "matched";
    const condition = given && given.value.kind !== "scalar" ? conditionOf(m, given) : undefined;
    const assignments = action.endsWith("All") ? "all" : assignmentsOf(m, argument(call, 1, "set", "values"));
    addClause(m, builder, { when, condition, deletes: action === "Delete" }, assignments);
  } else if (call.name === "withSchemaEvolution") builder.evolves = true;
  else if (last && call.name === "delete") last.deletes = true;
  else if (last && /^(update|insert)/.test(call.name))
    assign(m, builder, last.when, call.name.endsWith("All") ? "all" : assignmentsOf(m, call.args[0]));
  if (!/^(execute|merge)$/.test(call.name)) return builder;
  finishMerge(m, builder);
  return unknown();
}
