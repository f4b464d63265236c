import { declared, unknownSchema, type Schema } from "../columns/schema";
import { UNKNOWN } from "../columns/types";
import { argument, type Invocation } from "../interpreter/values";
import type { Closure } from "../plan/steps";
import { datasetSchema } from "./scala-types";
import { typeOfValue } from "./types";

/** The columns of the rows that a user's function gives: those of a schema beside it, or of what Scala's `map` returns. */
export function mappedSchema(call: Invocation, closure: Closure): Schema {
  if (!/In(Pandas|Arrow)/.test(call.name)) return datasetSchema((call.name === "map" && closure.gives) || UNKNOWN);
  const type = typeOfValue(argument(call, 1, "schema", "outputStructType")?.value);
  return type.kind === "struct" ? declared(type.fields, { open: type.open }) : unknownSchema();
}
