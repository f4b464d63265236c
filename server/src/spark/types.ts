import { argument, list, textOf, type Invocation, type List, type Value } from "../interpreter/values";
import type { Field, Schema } from "../plan/steps";
import { parseSchema, simpleTypeName } from "./data/types";
import { sparkName } from "./names";

type Type = Extract<Value, { kind: "type" }>;

/** Spark's simple name for a type, however it is given. */
export function typeName(value: Value | undefined): string | undefined {
  if (value?.kind === "type") return value.type;
  const text = value?.kind === "library" ? /\w+Type$/.exec(sparkName(value.path) ?? "")?.[0] : textOf(value);
  return text === undefined ? undefined : simpleTypeName(text);
}

function fieldsOf(items: readonly Value[]): Field[] | undefined {
  const fields = items.flatMap((item) => {
    const name = item.kind === "type" ? item.name : textOf(item);
    return name === undefined ? [] : { name, type: item.kind === "type" ? item.type : undefined };
  });
  return fields.length === items.length ? fields : undefined;
}

/** A constructor of `pyspark.sql.types`. */
export function constructType(name: string, call: Invocation): Type {
  const first = argument(call, 0, "name", "fields", "elementType", "keyType")?.value;
  const second = typeName(argument(call, 1, "dataType", "valueType")?.value);
  switch (name) {
    case "StructField":
      return { kind: "type", name: textOf(first), type: second };
    case "StructType":
      return {
        kind: "type",
        list: first?.kind === "list" ? first : undefined,
        fields: !first ? [] : first.kind === "list" && !first.open ? fieldsOf(first.items) : undefined,
      };
    case "ArrayType": {
      const element = typeName(first);
      return { kind: "type", type: element && `array<${element}>` };
    }
    case "MapType": {
      const key = typeName(first);
      return { kind: "type", type: key && second && `map<${key},${second}>` };
    }
    default:
      return { kind: "type", type: call.args.length === 0 ? simpleTypeName(name) : undefined };
  }
}

function fieldsNow({ fields, list }: Type): readonly Field[] | undefined {
  return list?.open ? undefined : fields;
}

/** Python's `struct.fields`, through which the struct can be changed. */
export function fieldList(struct: Type): List {
  const fields = fieldsNow(struct);
  const items = fields?.map(({ name, type }): Value => ({ kind: "type", name, type }));
  return struct.list ?? Object.assign(struct, { list: list(items ?? [], !items) }).list;
}

export function typeMethod(struct: Type, call: Invocation): Value | undefined {
  if (call.name !== "add") return undefined;
  const [first, second] = call.args.map((arg) => arg.value);
  const [added] = (first && fieldsOf([first])) ?? [];
  const fields = fieldsNow(struct) &&
    added && [...(struct.fields ?? []), { ...added, type: added.type ?? typeName(second) }];
  // Python's `add` also changes the struct in place, perhaps in a loop, so the old value no longer tells its fields.
  fieldList(struct).open = true;
  return { kind: "type", fields };
}

/** A schema given as a struct or as DDL. */
export function declaredSchema(value: Value | undefined): Schema | undefined {
  const text = textOf(value);
  const fields = value?.kind === "type" ? fieldsNow(value) : text === undefined ? undefined : parseSchema(text);
  return fields?.length ? { fields, complete: true } : undefined;
}

/** A schema given as a list of names. */
export function namedSchema(names: readonly Value[]): Schema | undefined {
  const fields = fieldsOf(names);
  return fields?.length ? { fields, complete: true } : undefined;
}
