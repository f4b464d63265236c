/** SQL files that the program loads. An open file, its lines and its bytes all stand for its text, with positions in it. */
import { HOLE, type Binary, type Unary } from "../../frontends/ir";
import { folderOf } from "../../interpreter/python/module-paths";
import { concatenate, plainString, string } from "../../interpreter/strings";
import { list, positional, textOf, type Invocation, type Str, type Value } from "../../interpreter/values";
import { isOneOf } from "../../source/tags";
import type { Driver } from "../driver";

export const SQL_FILE = /\.[sh]ql$/i;
const READS = /open|read|load|^from[A-Z]|resource|template|get_data|stream|^head$/i;
const MAKES_PATH =
  /^((Pure)?(Posix|Windows)?Path|File|get|of|joinpath|with_name|abspath|realpath|normpath|fspath|resolve|absolute|toPath)$/;
/** What these make of a query is the same query, with its placeholders filled in at most. */
const KEEPS_TEXT =
  /^(read|read_?[tT]ext|readlines|splitlines|readAllBytes|decode|getLines|mkString|toList|toSeq|filter|filterNot|get|openStream|[lr]?strip|trim|stripSuffix|render|(safe_)?substitute)$/;
const WRAPS_TEXT =
  /^(fromInputStream|fromURL|from_string|String|toString|Template|(Buffered|InputStream)Reader|join|Try)$/;
/** Where templates and resources are looked for without being named. */
const USUAL_FOLDERS = ["", "/src/main/resources", "/sql", "/queries", "/templates"];

function isSqlText(value: Str): boolean {
  return value.pieces.some(({ at }) => at !== undefined && SQL_FILE.test(at.document.path));
}

/** The statements of a script that is cut up run in order, as those of the whole do. */
function statementsOf(script: Str): Value {
  return list([{ ...script, cutUp: true }], true);
}

function joinedPath(parts: readonly Value[]): Str {
  return concatenate(parts.flatMap((part, index) => (index > 0 ? [plainString("/"), part] : [part])));
}

/** Where a path can lead. Code is deployed elsewhere than it is kept, so only the end of the path has to agree. */
function placesOf(m: Driver, path: string): string[] {
  const known = path.slice(path.includes(HOLE) ? path.indexOf("/", path.lastIndexOf(HOLE)) : 0);
  const parts = known.split(/[/\\]/).filter((part) => part !== "" && part !== "." && part !== "..");
  if (!SQL_FILE.test(known)) return [];
  const file = m.currentDocument.path;
  const folders = [folderOf(file), folderOf(file).replace(/\/src\/(\w+)\/scala\b/, "/src/$1/resources")];
  for (let folder = folderOf(file); folder.length > m.host.root(file).length;)
    folders.push((folder = folderOf(folder)));
  // A relative path says all of its folders.
  const ends = /^(\/|\w+:)/.test(path) ? parts.map((_, index) => parts.slice(index)) : [parts];
  return ends.flatMap((end) =>
    USUAL_FOLDERS.flatMap((usual) => folders.map((folder) => `${folder}${usual}/${end.join("/")}`)),
  );
}

function contentOf(m: Driver, paths: readonly string[]): Value | undefined {
  const found = paths.flatMap((path) => placesOf(m, path)).find((place) => m.host.isFile(place));
  const document = found === undefined ? undefined : m.host.document(found);
  return document && string([{ text: document.text, at: { document, start: 0, end: document.text.length } }]);
}

/** A call of a library, or a method of a plain value, that makes a path, opens an SQL file or passes its text on. */
export function sqlFileCall(m: Driver, call: Invocation, receiver?: Value): Value | undefined {
  const { name, site } = call;
  if (receiver?.kind === "string" && isSqlText(receiver)) {
    if (name === "split" && /^;/.test(textOf(call.args[0]?.value) ?? "")) return statementsOf(receiver);
    const fillsPlaceholder = name === "replaceAll" && /[${]/.test(textOf(call.args[0]?.value) ?? "");
    return KEEPS_TEXT.test(name) || fillsPlaceholder ? receiver : undefined;
  }
  if (receiver?.kind !== "string" && !call.args.some(({ value }) => value.kind === "string")) return undefined;
  const values = (name === "open" && positional(call).length === 0 ? call.args : positional(call)).map(
    ({ value }) => value,
  );
  const [first] = values;
  if (first?.kind === "string" && isSqlText(first)) {
    if (name === "split") return statementsOf(first);
    if (name !== "Using" && name !== "resource") return WRAPS_TEXT.test(name) ? first : undefined;
    return { kind: "awaiting", finish: (body) => m.call(body, { name: "", site, args: [{ value: first, site }] }) };
  }
  const parts = receiver && (receiver.kind === "string" || name === "joinpath") ? [receiver, ...values] : values;
  const last = parts.findIndex((part) => part.kind === "string" && SQL_FILE.test(part.text));
  if (last < 0) return name === "Path" && first?.kind === "string" ? joinedPath(values) : undefined;
  const path = joinedPath(parts.slice(0, last + 1));
  if (MAKES_PATH.test(name)) return path;
  // A resource's package is its folder, or else is where the code is.
  const inPackage = path.text.replace(/\.(?=.*\/)/g, "/");
  const spellings = last > 0 ? [path.text, inPackage, `/${inPackage}`] : [path.text];
  return READS.test(name) ? contentOf(m, spellings) : undefined;
}

/** `folder / "name"`, which only paths can do. */
export function pathOperator(node: Binary | Unary, left: Value, right: Value | undefined): Value | undefined {
  const isPath =
    node.operator === "/" && right?.kind === "string" && isOneOf(left.kind, "string", "unknown", "library");
  return isPath ? joinedPath([left, right]) : undefined;
}

/** The SQL files that a query's text comes from. */
export function sqlFilesOf({ pieces }: Str): string[] {
  return pieces.flatMap(({ at }) => (at && SQL_FILE.test(at.document.path) ? at.document.path : []));
}
