/** The values of `pyspark.sql.types` and `org.apache.spark.sql.types`. */
import { parseType, typeNamed } from "../columns/ddl";
import { fieldsOf, isComplete, type Schema } from "../columns/schema";
import {
  arrayOf,
  decimal,
  mapOf,
  ofKind,
  simpleString,
  structOf,
  UNKNOWN,
  type DataType,
  type StructField,
} from "../columns/types";
import { append } from "../interpreter/items";
import { locateInString, plainString } from "../interpreter/strings";
import {
  argument,
  list,
  numberOf,
  textOf,
  unknown,
  type Invocation,
  type List,
  type Value,
} from "../interpreter/values";
import type { Driver } from "./driver";
import { sparkName } from "./names";
import type { TypeValue } from "./values";

function typeValue(type: DataType, madeOf?: "names"): TypeValue {
  return { kind: "type", type, madeOf };
}

function fieldValue({ name, type, at }: StructField, madeOf?: "names"): TypeValue {
  return { ...typeValue(type, madeOf), field: { name, at } };
}

/** A type, however it is given: as a value, by its class, or as text. */
export function typeOfValue(value: Value | undefined): DataType {
  if (value?.kind === "library") return typeNamed(/(\w+)Type$/.exec(sparkName(value.path) ?? "")?.[1] ?? "");
  if (value?.kind === "string")
    return textOf(value) === undefined ? UNKNOWN : parseType(value.text, (span) => locateInString(value, span));
  if (value?.kind !== "type") return UNKNOWN;
  if (!value.fields) return value.type;
  const { items, open } = value.fields;
  const fields = items.flatMap((item) =>
    item.kind === "type" && item.field?.name !== undefined
      ? { ...item.field, name: item.field.name, type: item.type }
      : [],
  );
  // Once something that we do not follow has had the list, a field can also be gone.
  return open ? ofKind("struct") : structOf(fields, fields.length < items.length);
}

function newField(call: Invocation): TypeValue {
  const name = argument(call, 0, "name", "field")?.value;
  const text = textOf(name);
  const at = name?.kind === "string" ? locateInString(name, { start: 0, end: name.text.length }) : undefined;
  return { ...typeValue(typeOfValue(argument(call, 1, "dataType", "data_type")?.value)), field: { name: text, at } };
}

function newStruct(fields: List): TypeValue {
  return { ...typeValue(UNKNOWN, fields.madeOf), fields };
}

/** A constructor of a type or of a field, by its name without a package. */
export function constructType(m: Driver, name: string, call: Invocation): TypeValue {
  const first = argument(call, 0, "fields", "elementType", "keyType", "precision")?.value;
  const second = argument(call, 1, "valueType", "scale")?.value;
  switch (name.replace(/^DataTypes\.create|\.apply$/g, "")) {
    case "StructField":
      return newField(call);
    case "StructType":
      return newStruct(first?.kind === "list" ? first : { ...list([], first !== undefined), madeIn: m.at.timing });
    case "StructType.fromDDL":
    case "DataType.fromDDL":
    case "DataType.fromJson":
      return typeValue(typeOfValue(first));
    case "ArrayType":
      return typeValue(arrayOf(typeOfValue(first)));
    case "MapType":
      return typeValue(mapOf(typeOfValue(first), typeOfValue(second)));
    case "DecimalType": {
      const [precision, scale] = [first ? numberOf(first) : 10, second ? numberOf(second) : 0];
      return typeValue(precision === undefined || scale === undefined ? ofKind("decimal") : decimal(precision, scale));
    }
    default:
      return typeValue(typeNamed(/^(\w+)Type$/.exec(name)?.[1] ?? ""));
  }
}

/** `df.schema`. */
export function schemaValue(schema: Schema): Value {
  const fields = fieldsOf(schema);
  if (!isComplete(schema) || fields.length < schema.output.length) return { ...unknown(), madeOf: "names" };
  return typeValue(structOf(fields), "names");
}

/** The list in which a struct keeps its fields. In Python, the struct can be changed through it. */
export function fieldList(struct: TypeValue): List {
  const { type, madeOf } = struct;
  const isKnown = type.kind === "struct" && !type.open;
  return (struct.fields ??= {
    ...list(isKnown ? type.fields.map((field) => fieldValue(field, madeOf)) : [], !isKnown),
    madeOf,
  });
}

function namesOf(struct: TypeValue): List {
  const { items, open, madeOf } = fieldList(struct);
  const names = items.map((item) =>
    item.kind === "type" && item.field?.name !== undefined ? plainString(item.field.name) : unknown(),
  );
  return { ...list(names, open), madeOf, distinct: true };
}

function added(m: Driver, struct: TypeValue, call: Invocation): Value {
  const first = call.args[0]?.value;
  const field = first?.kind === "type" ? first : newField(call);
  const fields = fieldList(struct);
  if (!m.dialect.changesInPlace) return newStruct({ ...fields, items: [...fields.items, field] });
  append(m, fields, [field]);
  return struct;
}

/** A method or an attribute of a type or of a field. */
export function typeMember(m: Driver, value: TypeValue, call: Invocation): Value {
  const { field, madeOf } = value;
  const type = typeOfValue(value);
  const other: Value = { ...unknown(), madeOf };
  switch (call.name) {
    case "add":
      return added(m, value, call);
    case "fields":
      return fieldList(value);
    case "names":
    case "fieldNames":
      return namesOf(value);
    case "name":
      return field?.name === undefined ? other : { ...plainString(field.name), madeOf };
    case "dataType":
      return typeValue(type, madeOf);
    case "elementType":
      return type.kind === "array" ? typeValue(type.element, madeOf) : other;
    case "simpleString": {
      const text = field ? undefined : simpleString(type);
      return text === undefined ? other : { ...plainString(text), madeOf };
    }
    case "[]": {
      const name = textOf(call.args[0]?.value);
      const found = type.kind === "struct" ? type.fields.find((each) => each.name === name) : undefined;
      return found ? fieldValue(found, madeOf) : other;
    }
    default:
      return other;
  }
}

/** Whether a type is of a class, such as `StringType`. */
export function isOfTypeClass(value: TypeValue, name: string): boolean | undefined {
  const { kind } = typeOfValue(value);
  const wanted = typeNamed(/^(\w+)Type$/.exec(name)?.[1] ?? "").kind;
  const isVague = kind === "unknown" || wanted === "unknown" || /char/i.test(name) || value.field !== undefined;
  return isVague ? undefined : kind === wanted;
}
