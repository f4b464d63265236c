import { type Cut, endOfString, matchAt } from "./sections";

/** A character, a string's opening quotes, a comment's start, a quoted name, a bracket, or the indentation of a line. */
const LANDMARK = /'(?:\\.|[^\\\n])'|"""|"|\/\/.*|\/\*|`[^`\n]*`|[()[\]{}]|\n[ \t]*(?=\S)/g;
const MODIFIERS = String.raw`(?:(?:(?:private|protected)(?:\[\w+\])?|override|final|implicit|inline|sealed|abstract|case)[ \t]+)*`;
const METHOD = new RegExp(String.raw`@|${MODIFIERS}def\b`, "y");
const MEMBER_MARGIN = new RegExp(String.raw`[ \t]+(?=${METHOD.source})`, "y");
const TEMPLATE = new RegExp(String.raw`${MODIFIERS}(?:package[ \t]+object|class|object|trait)\b`, "y");
/** A line of annotations or modifiers alone, which belongs to the definition after it. */
const PRELUDE =
  /(?:@(?![^\n"]*\b(?:def|val|var|class|object|trait|type)\b)|(?:private|protected|override|final|implicit)(?:\[\w+\])?[ \t]*\r?\n)/y;
const REST_OF_LINE = /[ \t]*(?:\/\/.*)?(?:\r?\n\s*|(?![^]))/y;
const PLAIN_END = /\\[^\n]|["\n]/g;
const RAW_END = /"""+/g;
const INTERPOLATED_END = /\\[^\n$]|\$[$"{]|["\n]/g;
const INTERPOLATED_RAW_END = /\$[${]|"""+/g;
const COMMENT_MARK = /\/\*|\*\//g;

function endOfComment(text: string, from: number): number {
  let depth = 1;
  COMMENT_MARK.lastIndex = from;
  for (let match = COMMENT_MARK.exec(text); match; match = COMMENT_MARK.exec(text))
    if ((depth += match[0] === "/*" ? 1 : -1) === 0) return COMMENT_MARK.lastIndex;
  return text.length;
}

/** Skips text up to the closing `quotes`, or up to an embedded expression, which it adds to the `open` brackets. */
function endOfInterpolated(text: string, from: number, quotes: string, open: string[]): number {
  const end = quotes === '"' ? INTERPOLATED_END : INTERPOLATED_RAW_END;
  end.lastIndex = from;
  for (let match = end.exec(text); match; match = end.exec(text)) {
    if (match[0] === "\n") return match.index;
    if (match[0] === "${") open.push(quotes);
    if (match[0] === "${" || match[0].startsWith('"')) return end.lastIndex;
  }
  return text.length;
}

/** Keeps `open` up to date for anything but the start of a line, and gives the offset to go on from. */
function pass(text: string, found: string, after: number, open: string[]): number {
  if (found === "(" || found === "[" || found === "{") open.push(found);
  else if (found === ")" || found === "]") open.length -= Number(isRound(open.at(-1)));
  else if (found === "}") {
    const quotes = open.pop();
    if (quotes?.startsWith('"')) return endOfInterpolated(text, after, quotes, open);
  } else if (found === "/*") return endOfComment(text, after);
  else if (found.startsWith('"')) {
    if (/\w/.test(text.charAt(after - found.length - 1))) return endOfInterpolated(text, after, found, open);
    return endOfString(text, after, found === '"' ? PLAIN_END : RAW_END);
  }
  return after;
}

function isRound(bracket: string | undefined): boolean {
  return bracket === "(" || bracket === "[";
}

/** Cuts only between the methods of a top-level class, object or trait in braces, and after such a class. */
export function cutScala(text: string, start: number): Cut {
  /** The indentation of the class's members, once it is known. */
  let margin = matchAt(MEMBER_MARGIN, text, start);
  const isMember = margin !== undefined;
  const open = isMember ? ["{"] : [];
  let isTemplate = isMember || matchAt(TEMPLATE, text, start) !== undefined;
  let isPrelude = matchAt(PRELUDE, text, start + (margin?.length ?? 0)) !== undefined;
  LANDMARK.lastIndex = start;
  for (let match = LANDMARK.exec(text); match; match = LANDMARK.exec(text)) {
    const [found, after] = [match[0], LANDMARK.lastIndex];
    if (!found.startsWith("\n")) {
      // Neither a closing brace nor a method can stand directly inside these, so one was left open.
      if (found === "}") while (isRound(open.at(-1))) open.pop();
      LANDMARK.lastIndex = pass(text, found, after, open);
      if (found !== "}" || open.length > 0) continue;
      if (isMember) {
        const rest = matchAt(REST_OF_LINE, text, after) ?? "";
        return { end: after + rest.length, isMember, closesAt: match.index - start };
      }
      [margin, isTemplate] = [undefined, false];
    } else if (text[after] === "/") continue;
    else if (open.length === 0) {
      if (
        found.length === 1 &&
        /\w/.test(text.charAt(after)) &&
        !/^(extends|with)\b/.test(text.slice(after, after + 8))
      )
        isTemplate = matchAt(TEMPLATE, text, after) !== undefined;
    } else if (isTemplate && open[0] === "{") {
      if (open.length === 1 && found.length > 1) margin ??= found.slice(1);
      if (found.slice(1) !== margin) {
        isPrelude ||= open.length === 1 && text[after] === "@";
        continue;
      }
      const method = matchAt(METHOD, text, after);
      if (method?.endsWith("def")) while (isRound(open.at(-1))) open.pop();
      if (open.length > 1) continue;
      if (method !== undefined && !isPrelude) return { end: match.index + 1, isMember, opens: !isMember };
      isPrelude = matchAt(PRELUDE, text, after) !== undefined;
    }
  }
  return { end: text.length, isMember };
}
