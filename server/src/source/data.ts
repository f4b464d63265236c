import { type Node as JsonNode, type ParseError, parseTree } from "jsonc-parser";
import { isAlias, isMap, isScalar, isSeq, parseAllDocuments } from "yaml";
import type { Span } from "./document";

/** YAML, JSON or a constant in code, with positions. A span is without quotes. */
export interface Data extends Span {
  /** For a scalar. Absent if it is only known at run time. */
  readonly text?: string;
  readonly items?: readonly Data[];
  readonly entries?: readonly { readonly key: Data; readonly value: Data }[];
}

/** The value of a mapping's key, whatever its letter case: AWS spells each key in two ways. */
export function field(data: Data | undefined, ...keys: string[]): Data | undefined {
  return keys.reduce((current, wanted) => {
    const lower = wanted.toLowerCase();
    return current?.entries?.findLast(({ key }) => key.text?.toLowerCase() === lower)?.value;
  }, data);
}

function fromJson(node: JsonNode): Data {
  const quote = node.type === "string" ? 1 : 0;
  const span = { start: node.offset + quote, end: node.offset + node.length - quote };
  if (node.type === "array") return { ...span, items: node.children?.map(fromJson) ?? [] };
  if (node.type !== "object") return { ...span, text: node.type === "null" ? undefined : String(node.value) };
  const entries = (node.children ?? []).flatMap(({ children: [key, value] = [] }) =>
    key && value ? { key: fromJson(key), value: fromJson(value) } : [],
  );
  return { ...span, entries };
}

/** Told of the first place where a file does not parse. */
type OnBreak = (offset: number, reason: string) => void;

/** As much of it as can be read. */
export function readJson(text: string, onBreak?: OnBreak): Data[] {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  // One value on each line is another format, and a template is not JSON yet.
  if (errors[0] && !/\}\s*\{|\{[{%]|:\s*\$\{/.test(text)) onBreak?.(errors[0].offset, "this is not valid JSON");
  return root ? [fromJson(root)] : [];
}

/** Helm and Jinja fill in a file before it is YAML. A line of control goes, and a value becomes one that is not known. */
function withoutTemplates(text: string): string {
  return text
    .replace(/^[ \t]*(?:\{\{.*\}\}|\{%.*%\})[ \t]*$/gm, (line) =>
      /\}\}.*:/.test(line) ? line : " ".repeat(line.length),
    )
    .replace(/\{\{.*?\}\}/g, (tag) => "$".repeat(tag.length))
    .replace(/\r(?!\n)/g, "\n");
}

/** Each document of the file, as far as it can be read. An alias shares the data of its anchor. */
export function readYaml(text: string, onBreak?: OnBreak): Data[] {
  const anchors = new Map<string, Data>();
  const convert = (node: unknown): Data => {
    if (isAlias(node)) return anchors.get(node.source) ?? { start: 0, end: 0 };
    if (!isScalar(node) && !isMap(node) && !isSeq(node)) return { start: 0, end: 0 };
    const [start = 0, end = 0] = node.range ?? [];
    let data: Data;
    if (isScalar(node)) {
      const quote = node.type?.startsWith("QUOTE") ? 1 : 0;
      // A tag, such as CloudFormation's `!Ref`, computes the value.
      const isKnown =
        (node.tag === undefined || node.tag.startsWith("tag:")) &&
        (quote > 0 || !/^(|~|null)$/.test(node.source ?? ""));
      data = { start: start + quote, end: end - quote, text: isKnown ? node.source : undefined };
    } else if (isSeq(node)) data = { start, end, items: node.items.map(convert) };
    else {
      const written = node.items.map(({ key, value }) => ({ key: convert(key), value: convert(value) }));
      const own = written.filter(({ key }) => key.text !== "<<");
      const merged = written.flatMap(({ key, value }) => (key.text === "<<" ? (value.items ?? [value]) : []));
      const byKey = new Map(
        merged
          .toReversed()
          .flatMap((each) => each.entries ?? [])
          .map((entry) => [entry.key.text, entry]),
      );
      for (const { key } of own) byKey.delete(key.text);
      data = { start, end, entries: [...byKey.values(), ...own] };
    }
    if (node.anchor) anchors.set(node.anchor, data);
    return data;
  };
  const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false, logLevel: "silent" } as const;
  const documents = Array.from(parseAllDocuments(withoutTemplates(text), options));
  const [error] = documents.flatMap(({ errors }) => errors);
  // The arms of a template's `if` need not make one YAML file together.
  if (error && !/^[ \t]*\{[{%]/m.test(text)) onBreak?.(error.pos[0], `this is not valid YAML: ${error.message}`);
  return documents.map((document) => convert(document.contents));
}
