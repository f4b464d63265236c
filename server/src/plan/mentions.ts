/** Questions about the stored uses of columns' names. */
import type { Mention } from "../columns/notes";
import type { Removal, Schema } from "../columns/schema";
import { focusOf, type Location, type Site } from "../places/site";
import type { Step } from "./steps";
import { quoted } from "./wording";

/** Where one part of a name is written; the whole name if that cannot be told. */
export function placeOfPart({ reference: { at }, parts }: Mention, part: number): Location | undefined {
  if (!at || at.approximate || parts.length === 1) return at;
  const written = at.document.text.slice(at.start, at.end);
  let [start, end] = [0, 0];
  for (const name of parts.slice(0, part + 1)) {
    start = written.indexOf(name, end);
    if (start < 0) return at;
    end = start + name.length;
  }
  return { ...at, start: at.start + start, end: at.start + end };
}

export function namesIn({ output }: Schema): string[] {
  return [...new Set(output.all().flatMap(({ name }) => name ?? []))];
}

/** Such as "on line 8", with the file's name if it is another than that of `from`. */
export function onLine(site: Site, from: Location | undefined): string {
  const at = focusOf(site);
  const { line, cell } = at.document.locate(at);
  const file =
    !from || from.document === at.document
      ? ""
      : ` of ${at.document.path.slice(at.document.path.lastIndexOf("/") + 1)}`;
  return `on line ${String(line)}${cell === undefined ? "" : ` of cell ${String(cell)}`}${file}`;
}

export interface Fate {
  readonly site: Site;
  /** Such as "renamed to `price`". */
  readonly what: string;
  readonly removal?: Removal;
}

/** What has become of a column that a frame once had. */
export function fateOf(schema: Schema, name: string): Fate | undefined {
  const key = name.toLowerCase();
  for (let { past } = schema; past; past = past.earlier) {
    const { site, removals: removal, narrowed } = past;
    if (removal?.attribute.key === key)
      return {
        site,
        removal,
        what: removal.how === "renamed" ? `renamed to ${quoted(removal.to ?? "")}` : removal.how,
      };
    if (narrowed?.output.withKey(key).length) return { site, what: "left out" };
  }
  return undefined;
}

/** The nearest join that all rows of a step come from. */
export function joinBefore(step: Step): Extract<Step, { kind: "join" }> | undefined {
  let current: Step | undefined = step;
  while (current && current.kind !== "join" && current.inputs.length === 1) current = current.inputs[0];
  return current?.kind === "join" ? current : undefined;
}
