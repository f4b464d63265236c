import { parseType } from "../../columns/ddl";
import { literal, method, type Code } from "../intent";
import type { Attempt } from "./attempt";
import { asColumn, asStruct } from "./collections";
import { capacityOf, sparkType, type Type } from "./types";
import { column, magnitudeOf, need, refuse, type Value } from "./value";

/** A UDF's return type: Spark's name for it, or else the user's own expression and its text. */
export type Declared = { readonly name: string } | { readonly code: Code; readonly text: string };

/** The function's result as a column of the declared type. */
export function asDeclared(attempt: Attempt, result: Value, declared: Declared): Code {
  if (!("name" in declared)) {
    // A cast fails if it would make a field not nullable.
    if (/\bFalse\b|UDT/.test(declared.text)) refuse();
    attempt.differences.add("a result of another type is cast, not dropped");
    const struct = result.items && /^(\w+\.)*StructType\b/.test(declared.text);
    if (result.items?.length && !struct && !/^(\w+\.)*ArrayType\b/.test(declared.text)) refuse();
    return method(
      column(struct ? asStruct(attempt, need(result.items)) : asColumn(attempt, result)),
      "cast",
      declared.code,
    );
  }
  const type = sparkType(declared.name === undefined ? undefined : parseType(declared.name));
  const value = type.kind === "struct" && result.items ? asStruct(attempt, result.items) : asColumn(attempt, result);
  conform(attempt, value.type, type, value.type.kind === "integer" ? magnitudeOf(value) : undefined);
  const same = type.stored !== undefined && value.type.stored === type.stored;
  return same ? column(value) : method(column(value), "cast", literal(declared.name));
}

/** Where a Python result is not of the declared type, Spark's conversion depends on Arrow, and is no cast. */
function conform(attempt: Attempt, actual: Type, declared: Type, magnitude?: number): void {
  if (declared.kind === "other" || declared.kind === "unknown" || actual.kind === "other") refuse();
  if (actual.kind === "null") return;
  if (actual.kind === "unknown") attempt.settle(actual, declared.kind);
  switch (`${actual.kind}>${declared.kind}`) {
    case "integer>integer": {
      const fitsAsItIs = actual.stored !== undefined && capacityOf(actual) <= capacityOf(declared);
      if (!fitsAsItIs && (magnitude ?? Infinity) >= capacityOf(declared)) attempt.differs("overflow");
      return;
    }
    case "integer>string":
    case "boolean>string":
      return;
    case "double>string":
    case "number>string":
      return attempt.differs("formatting");
    case "integer>double":
    case "number>double":
      return attempt.differs("wholeNumbers");
    case "number>integer":
      attempt.differences.add("fractions are cut, not dropped");
      return attempt.differs("overflow");
    case "struct>struct": {
      const [given, wanted] = [[...(actual.fields?.values() ?? [])], [...need(declared.fields).values()]];
      if (given.length !== wanted.length) refuse();
      return given.forEach((field, index) => conform(attempt, field, need(wanted[index])));
    }
    default:
      if (actual.kind !== declared.kind) refuse();
      if (actual.key) conform(attempt, actual.key, need(declared.key));
      if (actual.element) conform(attempt, actual.element, need(declared.element));
  }
}
