import { codeUnit } from "./cell";
import type { CodeUnit, ModelOption, Span, TextEdit } from "./document";
import { applyEdits, blank } from "./edits";
import { forksIn, holds, render, type Tag, tagsIn } from "./jinja";

/** What a dbt project says of one of its models. */
export interface ModelDefaults {
  /** Absent if nothing in the project names its adapter. */
  readonly onSpark?: boolean;
  /** The options for the model's folder, without their `+`. */
  readonly options: Readonly<Record<string, readonly string[]>>;
}

interface Template {
  readonly path: string;
  readonly text: string;
  readonly tags: readonly Tag[];
  readonly defaults: ModelDefaults;
}

const STRING = String.raw`(?:"[^"\\\n]*"|'[^'\\\n]*')`;
const READ = new RegExp(
  String.raw`^\s*(ref|source)\s*\((?:\s*(?:\w+\s*=\s*)?(?:${STRING}|\d+)\s*(?:,|(?=\))))+\s*\)\s*$`,
);
const CONFIG = /^\s*config\s*\(/;
const OPTION = /\b(materialized|file_format|partition_by|liquid_clustered_by|clustered_by|buckets)["']?\s*[=:]\s*/g;
const CONSTANT = new RegExp(
  String.raw`(?:${STRING}|\d+|[[(](?:\s*${STRING}\s*(?:,|(?=[\])])))*\s*[\])])(?=\s*[,)}])`,
  "y",
);
const CONDITIONAL = new RegExp(String.raw`^\s*(${STRING})\s+if\s+([^]+?)(?:\s+else\s+(${STRING}))?\s*$`);

/** Whether a model has an option, or an import, that only the adapters for Spark know. */
export function showsSparkAdapter(text: string): boolean {
  return /\b(file_format\s*=\s*["'](delta|hudi|iceberg)|(liquid_clustered_by|location_root|zorder)\s*=|pyspark)/.test(
    text,
  );
}

function constantsIn(code: string, offset: number): (Span & { text: string })[] {
  return [...code.matchAll(new RegExp(String.raw`${STRING}|\b\d+\b`, "g"))].map(({ 0: written, index }) => {
    const quote = /^\d/.test(written) ? 0 : 1;
    const text = written.slice(quote, written.length - quote);
    return { text, start: offset + index + quote, end: offset + index + quote + text.length };
  });
}

function optionsIn({ code, codeStart }: Tag): [string, ModelOption][] {
  return [...code.matchAll(OPTION)].map(({ 0: head, 1: key = "", index }) => {
    CONSTANT.lastIndex = index + head.length;
    const written = CONSTANT.exec(code)?.[0];
    const span = { start: codeStart + index, end: codeStart + index + key.length };
    return [key, { span, values: written === undefined ? undefined : constantsIn(written, span.start + head.length) }];
  });
}

/** The tag as blanks, but for `kept`, each of which becomes a quoted name. A dot stands between two. */
function namesOnly(text: string, tag: Tag, kept: readonly Span[]): TextEdit {
  const names = kept.map(({ start, end }, index) => {
    const name = `${index > 0 ? "." : ""}\`${text.slice(start, end)}\``;
    return { start: end + 1 - name.length - tag.start, end: end + 1 - tag.start, text: name };
  });
  return { ...tag, text: applyEdits(blank(text, tag).text, names) };
}

/** A dbt model as SQL: one unit for the first arms of its branches and, if they have others, one for those. */
export function readModel(path: string, text: string, defaults: ModelDefaults): CodeUnit[] {
  const tags = tagsIn(text);
  const forks = forksIn(tags);
  const ways = forks.size > 0 ? [new Set<Tag>(), forks] : [forks];
  return ways.map((reversed) => rendering({ path, text, tags, defaults }, reversed));
}

/** A pinned version is a table of its own, such as `orders_v2`. The hidden argument leaves room for the suffix. */
function withVersion(names: TextEdit, code: string): TextEdit {
  const version = /\b(?:v|version)\s*=\s*["']?([\w.]+)/.exec(code)?.[1]?.replaceAll(".", "_");
  const suffix = version === undefined ? "" : `_v${version}`;
  return { ...names, text: names.text.replace(new RegExp(`\` {${String(suffix.length)}}(?=\\s*$)`), `${suffix}\``) };
}

/** In it, `ref` and `source` are names of tables, and other expressions are holes. */
function rendering({ path, text, tags, defaults }: Template, reversed: ReadonlySet<Tag>): CodeUnit {
  const { masks, expressions } = render(text, tags, reversed);
  const reads: number[] = [];
  const given: [string, ModelOption][] = [];
  let config: Span | undefined;
  for (const tag of expressions) {
    const { code, codeStart } = tag;
    const read = READ.exec(code)?.[1];
    const conditional = CONDITIONAL.exec(code);
    if (read) {
      const names = constantsIn(
        code.replace(/\b(v|version)\s*=\s*[^,)]+/, (version) => " ".repeat(version.length)),
        codeStart,
      );
      // The first of two names in a `ref` is a package.
      const kept = names.slice(read === "ref" ? -1 : -2);
      reads.push((kept[0]?.start ?? 0) - 1);
      masks.push(withVersion(namesOnly(text, tag, kept), code));
    } else if (CONFIG.test(code)) {
      const start = codeStart + code.indexOf("config");
      config ??= { start, end: start + "config".length };
      given.push(...optionsIn(tag));
      masks.push(blank(text, tag));
    } else if (conditional) {
      const chosen = holds(conditional[2] ?? "") ? conditional[1] : conditional[3];
      masks.push(blank(text, tag, chosen?.slice(1, -1)));
    } else masks.push({ ...tag, text: `{{${"_".repeat(tag.end - tag.start - 4)}}}` });
  }
  // A macro before the query is there for what it does, such as logging, and not for its text.
  const query = applyEdits(text, masks).replace(/^(?:\s|--.*[\r\n]|\{\{_*\}\})+(?=with\b|select\b)/i, (head) =>
    head.replace(/\{\{_*\}\}/g, (hole) => " ".repeat(hole.length)),
  );
  const first = /\b(with|select)\b/i.exec(query);
  const span = config ?? { start: first?.index ?? 0, end: (first?.index ?? 0) + (first?.[0].length ?? 0) };
  const inherited = Object.entries(defaults.options).map(([key, values]): [string, ModelOption] => [
    key,
    {
      span,
      values: values.some((value) => value.includes("{"))
        ? undefined
        : values.map((value) => ({ ...span, text: value })),
    },
  ]);
  const options = Object.fromEntries([...inherited, ...given]);
  const name = path.slice(path.lastIndexOf("/") + 1).replace(/\.\w+$/, "");
  const varies = tags.some(({ kind, code }) => kind !== "comment" && /\b(if|for)\b/.test(code));
  const spans = tags.map(({ start, end }) => ({ start, end }));
  return { ...codeUnit("sql", query, 0), model: { name, config: span, options, reads, tags: spans, varies } };
}
