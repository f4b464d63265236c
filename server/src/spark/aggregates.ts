import { UNREADABLE, type Column, type Named } from "../columns/column";
import { asOnePart } from "../columns/names";
import type { Aggregation } from "../columns/operation";
import { declared, isComplete, opened, unknownSchema } from "../columns/schema";
import { isNumeric, STRING } from "../columns/types";
import { argument, printed, textOf, type Invocation, type Value } from "../interpreter/values";
import type { Step, StepDetails } from "../plan/steps";
import { PARTITION_MAPS } from "./data/methods";
import type { Driver } from "./driver";
import { mappedSchema } from "./mapped-rows";
import { certainColumnsOf, columnsOf, named, reference } from "./operands";
import { addStep, noteColumns, type Called } from "./steps";
import { newClosure, runOnExecutor } from "./udfs";
import { frame, type Grouped } from "./values";
import { withWindows } from "./windows";

export function addAggregate(
  m: Driver,
  input: Step,
  call: Called,
  details: StepDetails<"aggregate">,
  operation: Aggregation,
): Step {
  return addStep(m, "aggregate", call, [input], details, { operation });
}

/** With no names, `sum()` and its like take every column of numbers. */
function numbersOf({ schema }: Step): Column[] {
  const all = schema.output.all();
  if (!isComplete(schema) || all.some(({ name, type }) => name === undefined || type.kind === "unknown"))
    return [UNREADABLE];
  return all.flatMap(({ name = "", type }): Column[] =>
    isNumeric(type) ? [{ kind: "reference", name: asOnePart(name) }] : [],
  );
}

/** What a method of grouped data computes. With `certain`, the samples of an open list are left out. */
function aggregatesOf(input: Step, call: Invocation, certain: boolean): Column[] {
  const first = call.args[0]?.value;
  const { name, site } = call;
  const given = certain ? certainColumnsOf : columnsOf;
  const apply = (called: string, operand: Column): Column => {
    const own = called.toLowerCase().replace(/^(mean|average)$/, "avg");
    return operand.kind === "unreadable" && certain ? operand : { kind: "apply", name: own, operands: [operand], site };
  };
  if (name === "count") return [{ kind: "alias", name, column: { kind: "apply", name, operands: [], site } }];
  if (name !== "agg") return (first ? given(call.args) : numbersOf(input)).map((operand) => apply(name, operand));
  const isPair = (value: Value): boolean => value.kind === "list" && value.items[0]?.kind === "string";
  if (first?.kind !== "mapping") return call.args.some(({ value }) => isPair(value)) ? [UNREADABLE] : given(call.args);
  const isKnown = !first.open && first.entries.every(([, value]) => textOf(value) !== undefined);
  if (certain && !isKnown) return [UNREADABLE];
  const columns = first.entries.map(([key, value]) => apply(textOf(value) ?? "", reference(key)));
  // Spark goes through the mapping in an order of its own.
  return certain && columns.length > 1 ? [...columns, UNREADABLE] : columns;
}

function aggregate(m: Driver, grouped: Grouped, call: Invocation): Value {
  const { input, keys, certainKeys, method, site, pivot } = grouped;
  const aggregates = aggregatesOf(input, call, false);
  const isOpen = call.name !== "count" && call.args.some(({ value }) => value.kind !== "column");
  const certain = isOpen || call.args.length === 0 ? aggregatesOf(input, call, true) : aggregates;
  const step = addAggregate(
    m,
    input,
    { name: method, site },
    { keys, aggregates, pivot: pivot && { site: pivot.site, valuesGiven: pivot.valuesGiven } },
    {
      kind: "aggregate",
      keys: certainKeys,
      outputs: pivot ? certain : [...certainKeys, ...certain],
      sets: method === "rollup" || method === "cube",
      numbersOnly: call.name !== "agg",
      pivot,
    },
  );
  // A typed Dataset's groups have a key of their own.
  if (method === "groupByKey") step.schema = unknownSchema();
  return frame(withWindows(m, step, aggregates));
}

function pivotValues(given: Value | undefined): Named[] | undefined {
  const nameOf = (value: Value): Named | undefined => {
    const text = value.kind === "scalar" && !value.fractional ? printed(value) : undefined;
    return text === undefined ? named(value) : { name: text };
  };
  const names = given?.kind === "list" && !given.open ? given.items.map(nameOf) : undefined;
  return names?.every((name) => name !== undefined) ? names : undefined;
}

export function groupedMethod(m: Driver, grouped: Grouped, call: Invocation): Value | undefined {
  const { name, site } = call;
  if (name === "pivot") {
    const [column, values] = [argument(call, 0, "pivot_col"), argument(call, 1, "values")?.value];
    const columns = column ? columnsOf([{ ...column, name: undefined }]) : [];
    return { ...grouped, pivot: { site, valuesGiven: values !== undefined, columns, values: pivotValues(values) } };
  }
  if (/^(agg|count|sum|avg|mean|min|max)$/.test(name)) return aggregate(m, grouped, call);
  if (!PARTITION_MAPS.has(name) && name !== "reduceGroups" && name !== "apply") return undefined;
  const { input, keys, certainKeys } = grouped;
  const closure = runOnExecutor(m, call.args[0]?.value, newClosure(m, "partition"), site);
  const shuffled = addStep(m, "repartition", { name: grouped.method, site: grouped.site }, [input], {
    keys,
    shuffle: true,
  });
  noteColumns(m, shuffled, { kind: "use", columns: certainKeys });
  return frame(addStep(m, "map", call, [shuffled], { closure }, { schema: mappedSchema(call, closure) }));
}

/** `describe` and `summary` give each statistic as a string. */
export function addStatistics(m: Driver, input: Step, call: Invocation): Value {
  const columns = call.name === "describe" ? certainColumnsOf(call.args) : [];
  const fields = columns.flatMap((column) => (column.kind === "reference" ? { name: column.name, type: STRING } : []));
  const listed = declared([{ name: "summary", type: STRING }, ...fields]);
  const isSummary = call.name === "describe" || call.name === "summary";
  const schema = !isSummary ? unknownSchema() : opened(listed);
  const keys = call.name === "crosstab" ? [UNREADABLE] : [];
  const step = addStep(m, "aggregate", call, [input], { keys, aggregates: [UNREADABLE] }, { schema });
  noteColumns(m, step, { kind: "use", columns: call.name === "crosstab" ? columnsOf(call.args) : columns });
  return frame(step);
}
