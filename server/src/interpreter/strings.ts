import { HOLE } from "../frontends/ir";
import type { Location } from "../places/site";
import type { Span } from "../source/document";
import {
  derivedFrom,
  inherit,
  lastName,
  list,
  numberOf,
  positional,
  printed,
  textOf,
  type Invocation,
  type Piece,
  type Str,
  type Value,
} from "./values";

/** Beyond this a string is given up on, so that building one up stays linear. */
const MAX_PIECES = 4000;
const MAX_LENGTH = 1_000_000;

export function string(pieces: readonly Piece[]): Str {
  let text = "";
  for (const piece of pieces) text += piece.text;
  if (pieces.length > MAX_PIECES || text.length > MAX_LENGTH) return string([hole("")]);
  return { kind: "string", text, pieces, taint: undefined };
}

export function plainString(text: string): Str {
  return string([{ text, at: undefined }]);
}

export function hole(name: string, of?: Value): Piece {
  return { text: HOLE, at: undefined, hole: name, of };
}

/** A value as it appears inside a string. */
export function piecesOf(value: Value | undefined): readonly Piece[] {
  if (value?.kind === "string") return value.pieces;
  const text = printed(value);
  const name = value?.kind === "unknown" ? value.hint : value?.kind === "library" ? lastName(value.path) : "";
  return [text === undefined ? hole(name ?? "", value) : { text, at: undefined }];
}

export function concatenate(values: readonly Value[]): Str {
  const result = string(values.flatMap(piecesOf));
  for (const value of values) inherit(result, value);
  return result;
}

/** For a message: the parts known only at run time read as `{name}`. */
export function displayText(value: Value | undefined): string | undefined {
  if (!value) return undefined;
  let shown = "";
  for (const { text, hole } of piecesOf(value))
    shown += hole === undefined ? (text.includes(HOLE) ? text.replaceAll(HOLE, "{}") : text) : `{${hole}}`;
  return shown;
}

function isExact(piece: Piece): piece is Piece & { at: Location } {
  return piece.at !== undefined && !piece.at.approximate && piece.at.end - piece.at.start === piece.text.length;
}

function slice(source: Str, start: number, end: number): Piece[] {
  const pieces: Piece[] = [];
  let offset = 0;
  for (const piece of source.pieces) {
    if (offset >= end) break;
    const from = Math.max(start - offset, 0);
    const to = Math.min(end - offset, piece.text.length);
    offset += piece.text.length;
    if (from >= to) continue;
    const text = piece.text.slice(from, to);
    if (text === piece.text) pieces.push(piece);
    else if (isExact(piece))
      pieces.push({ text, at: { ...piece.at, start: piece.at.start + from, end: piece.at.start + to } });
    else pieces.push({ text, at: piece.at && { ...piece.at, approximate: true } });
  }
  return pieces;
}

export function sliceOf(source: Str, { start, end }: Span): Str {
  return string(slice(source, start, end));
}

/** Where a stretch of a string's value is written; undefined if it is written nowhere. */
export function locateInString(source: Str, { start, end }: Span): Location | undefined {
  if (start === end) {
    const before = locateInString(source, start > 0 ? { start: start - 1, end } : { start, end: 1 });
    const offset = start > 0 ? before?.end : before?.start;
    return before && offset !== undefined ? { ...before, start: offset, end: offset } : undefined;
  }
  const only = source.pieces[0];
  if (only && source.pieces.length === 1 && isExact(only) && start >= 0 && start < end && end <= only.text.length) {
    const { document, start: offset } = only.at;
    return { document, start: offset + start, end: offset + end, approximate: false };
  }
  const pieces = slice(source, start, end);
  const written = pieces.flatMap((piece) => piece.at ?? []);
  const [first] = written;
  if (!first) return undefined;
  const last = written.findLast((at) => at.document === first.document && at.end >= first.end) ?? first;
  const contiguous = written.every((at, index) => index === 0 || at.start === written[index - 1]?.end);
  const approximate = !contiguous || !pieces.every(isExact);
  return { document: first.document, start: first.start, end: last.end, approximate };
}

/** Replaces each match of `pattern`, and keeps the positions of the rest. */
export function substitute(
  source: Str,
  pattern: RegExp,
  replacement: (match: RegExpExecArray) => readonly Piece[],
): Str {
  const pieces: Piece[] = [];
  let from = 0;
  for (const match of source.text.matchAll(pattern)) {
    pieces.push(...slice(source, from, match.index));
    const at = locateInString(source, { start: match.index, end: match.index + match[0].length });
    pieces.push(
      ...replacement(match).map((piece) => (piece.at ? piece : { ...piece, at: at && { ...at, approximate: true } })),
    );
    from = match.index + match[0].length;
    if (pieces.length > MAX_PIECES) return string([hole("")]);
  }
  return string([...pieces, ...slice(source, from, source.text.length)]);
}

/** Python's `%` and Scala's `format`. */
export function percentFormat(source: Str, values: readonly Value[]): Str {
  let next = 0;
  return substitute(source, /%(?:\((\w+)\))?([-+ #\d.]*)([a-zA-Z%])/g, ([, name, flags, type]) => {
    if (type === "%") return [{ text: "%" }];
    if (name !== undefined) return [hole(name)];
    const value = values[next++];
    if (type === "d" && !flags && numberOf(value) !== undefined)
      return [{ text: String(Math.trunc(numberOf(value) ?? 0)) }];
    return flags || (type !== "s" && type !== "d") ? [hole("")] : piecesOf(value);
  });
}

/** Python's `format`. */
export function braceFormat(source: Str, call: Invocation): Str {
  const values = call.args.some((arg) => arg.spread === "list") ? [] : positional(call);
  let next = 0;
  return substitute(source, /\{\{|\}\}|\{([^{}!:]*)([!:][^{}]*)?\}/g, ([whole, name, format]) => {
    if (name === undefined) return [{ text: whole.charAt(0) }];
    const given = /^\d*$/.test(name)
      ? values[name ? Number(name) : next++]
      : call.args.find((arg) => arg.name === name);
    const pieces = given && !format ? piecesOf(given.value) : [hole("")];
    return pieces.map((piece) => (piece.hole === "" ? hole(name, piece.of) : piece));
  });
}

export function stringMethod(source: Str, call: Invocation): Value {
  const [first, second] = positional(call).map((arg) => arg.value);
  switch (call.name) {
    case "stripMargin":
      return substitute(
        source,
        new RegExp(`(?<=^|\\n)[ \\t]*[${textOf(first)?.replace(/\W/, "\\$&") ?? "|"}]`, "g"),
        () => [],
      );
    case "strip":
    case "trim":
      return first ? derivedFrom(source) : substitute(source, /^\s+|(?<!\s)\s+$/g, () => []);
    case "startswith":
    case "startsWith":
    case "endswith":
    case "endsWith":
    case "contains": {
      const [text, part] = [textOf(source), textOf(first)];
      if (text === undefined || part === undefined || second) return derivedFrom(source);
      return {
        kind: "scalar",
        value:
          call.name === "contains"
            ? text.includes(part)
            : call.name.startsWith("s")
              ? text.startsWith(part)
              : text.endsWith(part),
      };
    }
    case "toString":
      return source;
    case "lower":
    case "toLowerCase":
    case "upper":
    case "toUpperCase": {
      const text = textOf(source);
      if (text === undefined) return derivedFrom(source);
      return plainString(/lower/i.test(call.name) ? text.toLowerCase() : text.toUpperCase());
    }
    case "replace": {
      const sought = textOf(first);
      if (!sought || !second) return derivedFrom(source);
      return substitute(source, new RegExp(sought.replace(/\W/g, "\\$&"), "g"), () => piecesOf(second));
    }
    case "join":
      return joined(first, source);
    case "split": {
      const [text, separator] = [textOf(source), textOf(first)];
      if (text !== undefined && !first) return list(text.trim().split(/\s+/).map(plainString));
      const simple = text !== undefined && separator !== undefined && /^[,; ]+$/.test(separator) && !second;
      return simple ? list(text.split(separator).map(plainString)) : list([], true);
    }
    default:
      return derivedFrom(source);
  }
}

export function joined(items: Value | undefined, separator: Value | undefined): Value {
  if (items?.kind !== "list" || items.open) return concatenate([derivedFrom(items)]);
  return concatenate(items.items.flatMap((item, index) => (index > 0 && separator ? [separator, item] : [item])));
}
