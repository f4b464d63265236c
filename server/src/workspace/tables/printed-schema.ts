import { parseType, type StoredColumn } from "../../engine/index";

/** What `printSchema` prints. */

const BRANCH =
  /^[ \t]*((?:\|[ \t]*)*)\|-- (.*): ([\w(), ]*?)(?: \((?:nullable|containsNull|valueContainsNull) = \w+\))?[ \t]*$/gm;

interface Branch {
  readonly name: string;
  readonly type: string;
  readonly inner: Branch[];
}

export function isPrintedSchema(text: string): boolean {
  return /^[ \t]*root[ \t]*[\r\n]+[ \t]*\|-- /m.test(text);
}

function columnOf({ name, type, inner }: Branch): StoredColumn {
  const parts = inner.map(columnOf);
  const [first, second] = parts.map((part) => part.type);
  if (type === "struct" && parts.length > 0) return { name, type: { kind: "struct", fields: parts } };
  if (type === "array" && first) return { name, type: { kind: "array", element: first } };
  if (type === "map" && first && second) return { name, type: { kind: "map", key: first, value: second } };
  return { name, type: parseType(/^(struct|array|map)$/.test(type) ? "unknown" : type) };
}

export function readPrintedSchema(text: string): StoredColumn[] {
  if ((text.match(/^[ \t]*root[ \t]*$/gm)?.length ?? 0) > 1)
    throw new Error("it holds several schemas; save each in a file of its own");
  const branches = [...text.matchAll(BRANCH)];
  if (branches.length !== text.match(/\|-- /g)?.length)
    throw new Error("one of its lines is not as printSchema prints it");
  const levels: Branch[][] = [[]];
  for (const [, bars = "", name = "", type = ""] of branches) {
    const depth = bars.split("|").length - 1;
    const branch = { name, type, inner: [] };
    if (!levels[depth]?.push(branch)) throw new Error(`its field "${name}" is in no struct`);
    levels.splice(depth + 1, Infinity, branch.inner);
  }
  return (levels[0] ?? []).map(columnOf);
}
