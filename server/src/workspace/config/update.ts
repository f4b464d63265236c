/** Changes a project's configuration file, and keeps its comments and other keys. */
import { applyEdits, modify } from "jsonc-parser";
import { parse, stringify } from "smol-toml";
import { decodeFile } from "../../source/encoding";
import { isObject, valueAt } from "../../source/json";
import { InputError, reasonOf } from "../errors";
import { upwards } from "../paths";
import { updateFile } from "../update-file";
import { type Configuration, parseConfiguration } from "./configuration";
import { configurationFileIn } from "./lookup";

/** Sets `values` in the object at `keys`, such as `["tables", "prod.events"]`. */
export interface Update {
  readonly keys: readonly string[];
  readonly values: object;
}

export function updateJson(text: string, { keys, values }: Update): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: !indent.includes("\t"), tabSize: indent.length };
  return Object.entries(values).reduce(
    (current, [key, value]) => applyEdits(current, modify(current, [...keys, key], value, { formattingOptions })),
    text.trim() ? text : "{}\n",
  );
}

function inlineToml(value: unknown): string {
  if (typeof value !== "object" || value === null || Array.isArray(value))
    return stringify({ value }).trim().slice("value = ".length);
  const keyOf = (key: string): string => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key));
  const members = Object.entries(value).flatMap(([key, member]) =>
    member === undefined ? [] : `${keyOf(key)} = ${inlineToml(member)}`,
  );
  return `{ ${members.join(", ")} }`;
}

function withValues(data: unknown, [key, ...keys]: readonly string[], values: object): object {
  const own = isObject(data) ? data : {};
  return key === undefined ? { ...own, ...values } : { ...own, [key]: withValues(own[key], keys, values) };
}

/** Undefined unless the section is an inline table on one line, as in `rules = { … }`. */
function updatedInline(
  lines: readonly string[],
  prefix: readonly string[],
  { keys: [section = "", ...keys], values }: Update,
): string[] | undefined {
  const start = prefix.length > 0 ? lines.indexOf(`[${prefix.join(".")}]`) + 1 : 0;
  const at = lines.findIndex((line, index) => index >= start && new RegExp(`^(\\[|${section}\\s*=)`).test(line));
  const [, table, comment = ""] = /^(\w+\s*=\s*\{.*\})(\s*#.*)?\s*$/.exec(lines[at] ?? "") ?? [];
  return table === undefined
    ? undefined
    : lines.with(at, `${section} = ${inlineToml(withValues(parse(table)[section], keys, values))}${comment}`);
}

/** TOML cannot be rewritten without losing comments, so only the lines of one section are replaced or appended. */
export function updateToml(text: string, { keys, values }: Update): string {
  const prefix = valueAt(parse(text), "tool", "sparkvet") === undefined ? [] : ["tool", "sparkvet"];
  const [section, ...names] = keys;
  const header = `[${[...prefix, section, ...names.map((name) => JSON.stringify(name))].join(".")}]`;
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  const lines = text.split(lineEnd);
  const inline = lines.includes(header) ? undefined : updatedInline(lines, prefix, { keys, values });
  if (inline) return inline.join(lineEnd);
  if (!lines.includes(header)) lines.push(...(lines.at(-1) ? [""] : []), header, "");
  const start = lines.indexOf(header) + 1;
  for (const [key, value] of Object.entries(values).reverse()) {
    const at = lines.findIndex((line, index) => index >= start && new RegExp(`^(\\[|"?${key}"?\\s*=)`).test(line));
    const isSet = at >= 0 && !lines[at]?.startsWith("[");
    lines.splice(isSet ? at : start, Number(isSet), ...(value === undefined ? [] : [`${key} = ${inlineToml(value)}`]));
  }
  const result = lines.join(lineEnd);
  try {
    parse(result);
  } catch (cause) {
    const wanted = inlineToml(values);
    throw new Error(`"${keys.at(-1) ?? ""}" is written in a form that cannot be updated; set ${wanted} by hand`, {
      cause,
    });
  }
  return result;
}

export function nearestConfigurationFile(folder: string): string | undefined {
  return upwards(folder).map(configurationFileIn).find(Boolean);
}

/** Makes the file if need be. One that is broken, or that would be, is left as it is. */
export function updateConfiguration(path: string, updatesOf: (known?: Configuration) => readonly Update[]): void {
  try {
    updateFile(path, (old) => {
      const file = decodeFile(old ?? new Uint8Array());
      const known = parseConfiguration(path, file.text);
      const update = path.toLowerCase().endsWith(".toml") ? updateToml : updateJson;
      const updates = updatesOf(known);
      // Only one of the two would be changed, and the other may be the one that counts.
      const twice = known?.repeated.find(({ keys }) => updates.some((each) => each.keys[0] === keys[0]));
      if (twice) throw new Error(`"${twice.keys.join(".")}" is given twice; join the two first`);
      const text = updates.reduce(update, known ? file.text : `${file.text}\n[tool.sparkvet]\n`);
      parseConfiguration(path, text);
      return file.encode(text);
    });
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot update ${path}: ${reasonOf(error)}`);
  }
}
