/** Frames of data that the driver has. */
import { Source } from "../columns/attribute";
import { allNamed as withNames } from "../columns/operations/edit";
import { declared, opened, unknownSchema, type Schema } from "../columns/schema";
import { BIGINT, UNKNOWN } from "../columns/types";
import { argument, taintOf, type Invocation, type Value } from "../interpreter/values";
import type { Step } from "../plan/steps";
import type { Driver } from "./driver";
import { allNamed, itemsOf } from "./operands";
import { checkRows, inferredFields } from "./python-rows";
import { datasetSchema, scalaItemType } from "./scala-types";
import { addRead, addStep, contextOf } from "./steps";
import { typeOfValue } from "./types";
import { collectedBy, frame } from "./values";

function addLocal(m: Driver, data: Value | undefined, call: Invocation, schema: Schema, rdd: boolean): Step {
  if (data?.kind === "frame") return addStep(m, "pass", call, [data.step], { role: "convert" }, { rdd, schema });
  const count = data?.kind === "list" && !data.open ? data.items.length : undefined;
  const details = {
    from: "local",
    count,
    collectedBy: collectedBy(data),
    fetchedAt: taintOf(data)?.fetchedAt,
  } as const;
  return addRead(m, call, details, { schema, rdd });
}

function scalaSchema(m: Driver, data: Value | undefined): Schema {
  if (!m.api.scala) return unknownSchema();
  if (data?.kind === "frame") return data.step.schema;
  return datasetSchema(data?.kind === "list" && !data.isTuple ? scalaItemType(m, data.items) : UNKNOWN);
}

/** `parallelize`, Scala's `toDF` and `toDS` of a sequence, and their like. */
export function localFrame(m: Driver, data: Value | undefined, call: Invocation, rdd = false): Value {
  const schema = scalaSchema(m, data);
  const step = addLocal(m, data, call, schema, rdd);
  if (call.name === "toDF" && call.args.length > 0) {
    const items = itemsOf(call.args);
    step.schema = withNames(
      contextOf(m, step),
      schema,
      items.every((item) => item !== undefined) ? allNamed(items) : undefined,
    );
  }
  return frame(step);
}

export function createDataFrame(m: Driver, call: Invocation): Value {
  const data = argument(call, 0, "data")?.value;
  const given = argument(call, 1, "schema")?.value;
  const isGiven = given !== undefined && given.kind !== "scalar";
  if (call.args.some(({ spread }) => spread) || (!isGiven && !m.api.python)) return localFrame(m, data, call);
  const step = addLocal(m, data, call, unknownSchema(), false);
  const context = contextOf(m, step);
  const source = new Source(undefined, false);
  const type = given?.kind === "list" || !isGiven ? undefined : typeOfValue(given);
  if (type?.kind === "struct") {
    step.schema = declared(type.fields, { source, open: type.open });
    if (m.api.python && !argument(call, 3, "verifySchema")) checkRows(context, data, type);
  } else if (type)
    step.schema = type.kind === "unknown" ? step.schema : declared([{ name: "value", type }], { source });
  else {
    const names = given?.kind !== "list" ? [] : given.open ? undefined : allNamed(given.items);
    const inferred = names && inferredFields(context, data, names);
    // A list of names may cover only the first columns.
    if (inferred) step.schema = declared(inferred, { source });
    else if (names?.length)
      step.schema = opened(
        declared(
          names.map((name) => ({ ...name, type: UNKNOWN })),
          { source },
        ),
      );
  }
  return frame(step);
}

/** `range(end)` or `range(start, end, step)`. */
export function addRange(
  m: Driver,
  call: Pick<Invocation, "name" | "site">,
  numbers: readonly (number | undefined)[],
  rdd: boolean,
): Step {
  const [from, to, stride] = numbers.length === 1 ? [0, numbers[0], 1] : numbers;
  const count =
    from === undefined || to === undefined ? undefined : Math.max(Math.ceil((to - from) / (stride ?? 1)), 0);
  const schema = rdd ? unknownSchema() : declared([{ name: "id", type: BIGINT }]);
  return addRead(m, call, { from: "local", count }, { schema, rdd });
}
