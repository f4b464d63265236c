/** The columns that Spark's encoders make of Scala's classes and values. */
import { declared, unknownSchema, type Schema } from "../columns/schema";
import { typeNamed as sparkTypeNamed } from "../columns/ddl";
import { arrayOf, decimal, eitherType, mapOf, STRING, structOf, UNKNOWN, type DataType } from "../columns/types";
import { typeNamed } from "../interpreter/annotations";
import type { Template, Value } from "../interpreter/values";
import type { Driver } from "./driver";
import { scalarType } from "./operands";

const PLAIN = /^(?:java\.(?:lang|sql)\.)?(String|Int|Integer|Long|Short|Byte|Double|Float|Boolean|Date|Timestamp)$/;
const SEQUENCE = /^(?:\w+\.)*(Seq|List|Array|Vector|Set|IndexedSeq)$/;
/** Classes can hold themselves. */
const MAX_DEPTH = 8;

function splitArguments(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const char of text) {
    depth += "[(".includes(char) ? 1 : "])".includes(char) ? -1 : 0;
    parts.push(char === "," && depth === 0 ? "" : (parts.pop() ?? "") + char);
  }
  return parts;
}

function tupleOf(types: readonly DataType[]): DataType {
  return structOf(types.map((type, index) => ({ name: `_${String(index + 1)}`, type })));
}

function classType(m: Driver, template: Template, depth: number): DataType {
  const { node, origin, scope } = template;
  if (!node?.modifiers?.includes("case") || depth > MAX_DEPTH) return UNKNOWN;
  return m.elsewhere({ scope, origin }, () =>
    structOf(
      node.parameters
        .filter(({ implicit }) => !implicit)
        .map(({ name, type = "", start }) => {
          const at = origin.locate({ start, end: start + name.length });
          return {
            name,
            type: scalaType(m, type, depth + 1),
            at: at.document.text.startsWith(name, at.start) ? at : undefined,
          };
        }),
    ),
  );
}

/** Of a type as it is written, such as `Option[Long]` or a case class in scope. */
export function scalaType(m: Driver, written: string, depth = 0): DataType {
  const text = written.replace(/\s/g, "");
  if (text.startsWith("("))
    return tupleOf(splitArguments(text.slice(1, -1)).map((part) => scalaType(m, part, depth + 1)));
  const [, head = "", inner] = /^([\w.]+)(?:\[(.*)\])?$/.exec(text) ?? [];
  const own = typeNamed(m, head);
  if (own?.kind === "class") return inner === undefined ? classType(m, own, depth) : UNKNOWN;
  const [first = UNKNOWN, second = UNKNOWN] =
    inner === undefined ? [] : splitArguments(inner).map((part) => scalaType(m, part, depth + 1));
  if (text === "Array[Byte]") return sparkTypeNamed("binary");
  if (head === "Option") return first;
  if (SEQUENCE.test(head)) return arrayOf(first);
  if (/(^|\.)Map$/.test(head)) return mapOf(first, second);
  return /(^|\.)BigDecimal$/.test(head) ? decimal(38, 18) : sparkTypeNamed(PLAIN.exec(head)?.[1] ?? "");
}

/** Of a value that is a row, or a part of one. */
export function scalaValueType(m: Driver, value: Value, depth = 0): DataType {
  if (value.kind === "string") return STRING;
  if (value.kind === "scalar") return value.value === null ? UNKNOWN : scalarType(value);
  if (value.kind === "instance") return classType(m, value.type, depth);
  if (value.kind !== "list" || depth > MAX_DEPTH || !value.isTuple) return UNKNOWN;
  return tupleOf(value.items.map((item) => scalaValueType(m, item, depth + 1)));
}

/** Of the items of a sequence. Scala widens numbers that differ, and then they are not known. */
export function scalaItemType(m: Driver, items: readonly Value[]): DataType {
  const merged = (a: DataType, b: DataType): DataType =>
    a.kind === "struct" && b.kind === "struct" && a.fields.length === b.fields.length
      ? structOf(
          a.fields.map((field, at) => ({ ...field, type: eitherType(field.type, b.fields[at]?.type ?? UNKNOWN) })),
        )
      : eitherType(a, b);
  return items.length > 0 ? items.map((item) => scalaValueType(m, item)).reduce(merged) : UNKNOWN;
}

/** The schema of a Dataset of a type. */
export function datasetSchema(type: DataType): Schema {
  if (type.kind === "unknown") return unknownSchema();
  return type.kind === "struct" ? declared(type.fields, { open: type.open }) : declared([{ name: "value", type }]);
}
