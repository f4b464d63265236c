/** Types and schemas as text: Spark's DDL, and the JSON of `StructType.json()`. */
import type { Location } from "../places/site";
import type { Span } from "../source/document";
import {
  arrayOf,
  type DataType,
  decimal,
  mapOf,
  MAX_TYPE_DEPTH,
  ofKind,
  simpleString,
  type StructField,
  structOf,
  UNKNOWN,
} from "./types";

const SYNONYMS = new Map(
  Object.entries({
    integer: "int",
    long: "bigint",
    short: "smallint",
    byte: "tinyint",
    real: "float",
    null: "void",
    char: "string",
    character: "string",
    varchar: "string",
    timestamp_ltz: "timestamp",
    timestampntz: "timestamp_ntz",
    numeric: "decimal",
    dec: "decimal",
  }),
);

const TOKEN = /`(?:[^`]|``)*`|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|--.*|[\w\u0080-\uffff]+|\S/g;

/** Where a stretch of the text is written. */
export type Locate = (span: Span) => Location | undefined;

/** The text stops being DDL at this offset. */
export class MalformedDdl extends Error {
  constructor(
    expected: string,
    readonly offset: number,
  ) {
    super(`expected ${expected}`);
  }
}

/** The type that a word such as `long` or `Integer` names; a decimal has Spark's default size. */
export function typeNamed(word: string): DataType {
  const name = SYNONYMS.get(word.toLowerCase()) ?? word.toLowerCase();
  return name === "decimal" ? decimal(10, 0) : ofKind(name);
}

class DdlReader {
  private readonly tokens: readonly RegExpExecArray[];
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly locate: Locate | undefined,
  ) {
    this.tokens = [...text.matchAll(TOKEN)].filter(([token]) => !token.startsWith("--"));
  }

  /** The next token, in lower case. */
  private get next(): string {
    return this.tokens[this.at]?.[0].toLowerCase() ?? "";
  }

  private accept(token: string): boolean {
    const seen = this.next === token;
    if (seen) this.at++;
    return seen;
  }

  private fail(expected: string): never {
    throw new MalformedDdl(expected, this.tokens[this.at]?.index ?? this.text.length);
  }

  private expect(token: string): void {
    if (!this.accept(token)) this.fail(`"${token}"`);
  }

  whole<T>(read: () => T): T {
    const result = read();
    return this.next === "" ? result : this.fail("a comma");
  }

  type(depth: number): DataType {
    const word = this.next;
    if (!/^\w/.test(word)) this.fail("a type");
    this.at++;
    if (depth > MAX_TYPE_DEPTH) return this.tooDeep();
    if (word === "interval") return this.interval();
    if (word === "array" || word === "map" || word === "struct") return this.nested(word, depth + 1);
    const sizes = this.sizes();
    if (this.accept("collate")) this.at++;
    const type = typeNamed(word);
    if (type.kind !== "decimal" || sizes.length === 0) return type;
    const [precision = NaN, scale = 0] = sizes;
    return Number.isNaN(precision + scale) ? ofKind("decimal") : decimal(precision, scale);
  }

  private tooDeep(): DataType {
    for (let depth = 0; this.next === "<" || (depth > 0 && this.next !== ""); this.at++)
      depth += Number(this.next === "<") - Number(this.next === ">");
    return UNKNOWN;
  }

  private sizes(): number[] {
    const sizes: number[] = [];
    if (!this.accept("(")) return sizes;
    do sizes.push(Number(this.tokens[this.at++]?.[0]));
    while (this.accept(","));
    this.expect(")");
    return sizes;
  }

  private interval(): DataType {
    const words: string[] = [];
    for (; /^(year|month|day|hour|minute|second|to)$/.test(this.next); this.at++) words.push(this.next);
    if (!words[0]) return { kind: "other", name: "interval" };
    return { kind: /year|month/.test(words[0]) ? "year-month" : "day-time", fields: words.join(" ") };
  }

  private nested(kind: "array" | "map" | "struct", depth: number): DataType {
    this.expect("<");
    let type: DataType;
    if (kind === "struct") type = structOf(this.next === ">" ? [] : this.fields(depth));
    else {
      const first = this.type(depth);
      if (kind === "map") this.expect(",");
      type = kind === "map" ? mapOf(first, this.type(depth)) : arrayOf(first);
    }
    this.expect(">");
    return type;
  }

  fields(depth: number): StructField[] {
    const fields: StructField[] = [];
    do fields.push(this.field(depth));
    while (this.accept(","));
    return fields;
  }

  private field(depth: number): StructField {
    const token = this.tokens[this.at];
    if (!token || !/^[\w`\u0080-\uffff]/.test(token[0])) this.fail("a column's name");
    this.at++;
    const quote = Number(token[0].startsWith("`"));
    const span = { start: token.index + quote, end: token.index + token[0].length - quote };
    this.accept(":");
    const type = this.type(depth);
    while (this.accept("not") || this.accept("comment")) this.at++;
    return { name: this.text.slice(span.start, span.end).replaceAll("``", "`"), type, at: this.locate?.(span) };
  }
}

/** Reads a list such as `id int, tags array<string>`, or one struct. Throws `MalformedDdl`. */
export function readFields(text: string, locate?: Locate): readonly StructField[] {
  const reader = new DdlReader(text, locate);
  const struct = /^\s*struct\s*</i.test(text) ? reader.whole(() => reader.type(0)) : undefined;
  return struct?.kind === "struct" ? struct.fields : reader.whole(() => reader.fields(0));
}

function attempt(read: () => DataType): DataType | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof MalformedDdl || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** A type in DDL or JSON; a list of fields is a struct. Unknown if it is none of these. */
export function parseType(text: string, locate?: Locate): DataType {
  if (/^\s*\{/.test(text)) return attempt(() => typeFromJson(JSON.parse(text))) ?? UNKNOWN;
  if (/^\w+$/.test(text) && text.toLowerCase() !== "interval") return typeNamed(text);
  const reader = new DdlReader(text, locate);
  return (
    attempt(() => reader.whole(() => reader.type(0))) ?? attempt(() => structOf(readFields(text, locate))) ?? UNKNOWN
  );
}

/** A type as Spark and Delta Lake store it. */
export function typeFromJson(json: unknown, depth = 0): DataType {
  if (typeof json === "string") return json.startsWith("{") ? UNKNOWN : parseType(json);
  if (typeof json !== "object" || json === null || depth > MAX_TYPE_DEPTH) return UNKNOWN;
  const { type, elementType, keyType, valueType, fields } = json as Record<string, unknown>;
  const inner = (part: unknown): DataType => typeFromJson(part, depth + 1);
  if (type === "array") return arrayOf(inner(elementType));
  if (type === "map") return mapOf(inner(keyType), inner(valueType));
  if (!Array.isArray(fields)) return UNKNOWN;
  const read = (fields as (Record<string, unknown> | null)[]).flatMap((field) =>
    typeof field?.name === "string" ? { name: field.name, type: inner(field.type) } : [],
  );
  return structOf(read, read.length < fields.length);
}

/** Columns as a user gives them: DDL, whose last `...` says that there may be more. Throws `MalformedDdl`. */
export function readGivenColumns(text: string, locate?: Locate): { fields: readonly StructField[]; open: boolean } {
  const listed = text.trimEnd().replace(/(^|, *)\.\.\.$/, "");
  const fields = listed.trim() === "" && listed !== text.trimEnd() ? [] : readFields(listed, locate);
  return { fields, open: listed !== text.trimEnd() };
}

/** The reverse of `readGivenColumns`. A type that is not known is written as `unknown`. */
export function ddlOf(fields: readonly StructField[], between = " "): string {
  const quoted = (name: string): string => (/^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll("`", "``")}\``);
  const written = (type: DataType): string => {
    if (type.kind === "struct") return type.open ? "unknown" : `struct<${ddlOf(type.fields, ": ")}>`;
    if (type.kind === "map") return `map<${written(type.key)}, ${written(type.value)}>`;
    return type.kind === "array" ? `array<${written(type.element)}>` : (simpleString(type) ?? "unknown");
  };
  return fields.map(({ name, type }) => quoted(name) + between + written(type)).join(", ");
}

/** Why a text does not give columns, if so. */
export function faultOfColumns(text: string): string | undefined {
  try {
    const { fields } = readGivenColumns(text);
    const odd = fields.find(
      ({ name, type }) =>
        type.kind === "unknown" && !new RegExp(`${name.replace(/\W/g, "\\$&")}\`?[\\s:]+unknown`, "i").test(text),
    );
    return odd && `Spark has no such type as that of \`${odd.name}\`. Write \`unknown\` to leave it open`;
  } catch (error) {
    if (!(error instanceof MalformedDdl)) throw error;
    const rest = text.slice(error.offset, error.offset + 20).trim();
    return `${error.message} ${rest ? `at "${rest}"` : "at its end"}, as in "id bigint, tags array<string>"`;
  }
}
