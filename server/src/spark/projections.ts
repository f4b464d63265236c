/** The steps that choose, compute, rename and drop columns. */
import { UNREADABLE, type Column, type Named, type Reference } from "../columns/column";
import { aggregatesIn } from "../columns/grouping";
import type { Operation } from "../columns/operation";
import { declared, opened, unknownSchema } from "../columns/schema";
import { argument, type Invocation, type Value } from "../interpreter/values";
import type { Step } from "../plan/steps";
import { addAggregate } from "./aggregates";
import type { Driver } from "./driver";
import { allNamed, certainColumnsOf, columnsOf, itemsOf, named, operand } from "./operands";
import { addStep, type Called } from "./steps";
import { typeOfValue } from "./types";
import { frame } from "./values";
import { withWindows } from "./windows";

function project(m: Driver, input: Step, call: Called, columns: readonly Column[], operation: Operation): Step {
  return addStep(m, "project", call, [withWindows(m, input, columns)], { columns, keepsOthers: true }, { operation });
}

/** `certain` are those of the columns that it is sure to have. */
export function addSelect(
  m: Driver,
  input: Step,
  call: Called,
  columns: readonly Column[],
  certain = columns,
  mayAggregate = false,
): Step {
  if (aggregatesIn(columns).length > 0) {
    const step = addAggregate(
      m,
      input,
      call,
      { keys: [], aggregates: columns },
      { kind: "aggregate", keys: [], outputs: certain },
    );
    return withWindows(m, step, columns);
  }
  const details = { columns, keepsOthers: false, mayAggregate };
  return addStep(m, "project", call, [withWindows(m, input, columns)], details, {
    operation: { kind: "select", columns: certain },
  });
}

export function addAssignment(
  m: Driver,
  input: Step,
  call: Called,
  columns: readonly Column[],
  certain = columns,
): Step {
  return project(m, input, call, columns, { kind: "assign", columns: certain });
}

export function addNames(m: Driver, input: Step, call: Called, names: readonly Named[] | undefined): Step {
  return project(m, input, call, [], { kind: "name", names });
}

function select(m: Driver, input: Step, call: Invocation): Step {
  const isSql = call.name === "selectExpr";
  const columns = isSql
    ? itemsOf(call.args).map((text) => (text ? m.sql.column(text, call.site, input.schema) : UNREADABLE))
    : columnsOf(call.args);
  const isOpen = call.args.some(({ value }) => value.kind === "list" && value.open);
  // Columns that we cannot see at all, as in `select(*exprs)` of a helper's result, may be aggregates.
  const mayAggregate =
    columns.every((each) => each.kind === "unreadable") &&
    call.args.some((arg) => arg.value.kind === "column" || isSql);
  return addSelect(
    m,
    input,
    call,
    columns,
    !isOpen ? columns : isSql ? [UNREADABLE] : certainColumnsOf(call.args),
    mayAggregate,
  );
}

type Pairs = readonly (readonly [Value | undefined, Value | undefined])[];

/** The pairs of a method that takes one, or a mapping of them. They are only samples if they are `open`. */
function pairsOf(call: Invocation, isOne: boolean): { pairs: Pairs; open: boolean } {
  const first = argument(call, 0, "colName", "existing", "existingName", "colsMap")?.value;
  if (isOne) return { pairs: [[first, argument(call, 1, "col", "new", "newName")?.value]], open: false };
  return first?.kind === "mapping" ? { pairs: first.entries, open: first.open } : { pairs: [], open: true };
}

function withColumns(m: Driver, input: Step, call: Invocation): Step {
  const { pairs, open } = pairsOf(call, call.name === "withColumn");
  const columns = pairs.map(([key, value]): Column => {
    const { name, at } = named(key) ?? {};
    // A plain value is refused, where `lit` would have made it a column.
    const column = value && (value.kind === "column" || value.kind === "unknown") ? operand(value) : UNREADABLE;
    return { kind: "alias", name, at, column, namedBy: key };
  });
  return addAssignment(m, input, call, open ? [...columns, UNREADABLE] : columns, open ? [UNREADABLE] : columns);
}

function rename(m: Driver, input: Step, call: Invocation): Step {
  const { pairs, open } = pairsOf(call, call.name === "withColumnRenamed");
  const renames = pairs.map((pair): readonly [Reference, Named] | undefined => {
    const [from, to] = pair.map(named);
    return from && to && [{ kind: "reference", ...from }, to];
  });
  return project(m, input, call, [], { kind: "rename", pairs: open ? [undefined] : renames });
}

function toDF(m: Driver, input: Step, call: Invocation): Step {
  if (call.args.length === 0 && !input.rdd) return input;
  const given = argument(call, 0, "schema")?.value;
  const items = call.args.every(({ name }) => name === undefined)
    ? itemsOf(call.args)
    : itemsOf(given ? [{ value: given, site: call.site }] : []);
  const names = items.length > 0 && items.every((item) => item !== undefined) ? allNamed(items) : undefined;
  if (!input.rdd) return addNames(m, input, call, names);
  const convert = (facts: Parameters<typeof addStep>[5]): Step =>
    addStep(m, "pass", call, [input], { role: "convert" }, { rdd: false, ...facts });
  if (m.api.scala) return convert(call.args.length > 0 ? { operation: { kind: "name", names } } : {});
  // Python takes a schema, or a list of names that may cover only the first columns.
  const type = given?.kind === "list" ? undefined : typeOfValue(given);
  if (type)
    return convert({ schema: type.kind === "struct" ? declared(type.fields, { open: type.open }) : unknownSchema() });
  return convert({ schema: opened(declared((names ?? []).map((name) => ({ ...name, type: { kind: "unknown" } })))) });
}

export function projection(m: Driver, input: Step, call: Invocation): Value | undefined {
  switch (call.name) {
    case "select":
    case "selectExpr":
      return frame(select(m, input, call));
    case "withColumn":
    case "withColumns":
      return frame(withColumns(m, input, call));
    case "withColumnRenamed":
    case "withColumnsRenamed":
      return frame(rename(m, input, call));
    case "drop":
      return frame(project(m, input, call, [], { kind: "drop", columns: certainColumnsOf(call.args) }));
    case "toDF":
      return frame(toDF(m, input, call));
    default:
      return undefined;
  }
}
