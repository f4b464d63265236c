import { readConfigure } from "./configure";
import type { CodeUnit, Language, SourceDocument, Span, TextEdit, Unit } from "./document";
import { applyEdits, blank } from "./edits";
import { type Line, linesOf } from "./lines";
import { StatementTracker } from "./statements";
import { readSubmitCommands } from "./submit";

export interface CellContent {
  readonly units: Unit[];
  readonly runs: SourceDocument["runs"][number][];
}

export interface CellContext {
  /** The language of a cell without a magic. */
  readonly language: Language;
  /** On Databricks, `%sql` takes the whole cell; in Jupyter, only its line. */
  readonly databricks: boolean;
  /** In Synapse and Fabric, `%%spark` is Scala. */
  readonly synapse?: boolean;
  readonly linePrefix?: string;
}

const MAGIC_LANGUAGES = new Map<string, Language>([
  ["sql", "sql"],
  ["sparksql", "sql"],
  ["spark.sql", "sql"],
  ["python", "python"],
  ["py", "python"],
  ["pyspark", "python"],
  ["spark.pyspark", "python"],
  ["scala", "scala"],
]);
/** These run the rest of the cell as ordinary code. */
const WRAPPERS = new Set(["time", "timeit", "capture", "prun", "pretty", "local", "memit", "display"]);
const SHELLS = new Set(["sh", "bash"]);
/** Written with one `%`, and still meant for the whole cell. */
const WHOLE_CELL = new Set(["md", "md-sandbox", "r", "fs", "sh", "skip"]);

export function codeUnit(language: Language, text: string, start: number, linePrefix?: string): CodeUnit {
  const code = text.includes("\r") ? text.replace(/\r(?!\n)/g, "\n") : text;
  return { language, text: code, start, end: start + text.length, ...(linePrefix === undefined ? {} : { linePrefix }) };
}

/** Sparkmagic's `%%spark` names its language in an option. An exported notebook may not say that it is Synapse's. */
function sparkMagicLanguage(options: string, body: string, { language: fallback, synapse }: CellContext): Language {
  if (synapse) return "scala";
  if (/(-c|--context)[ =]sql/.test(options)) return "sql";
  return /^[ \t]*(val|var) \w.*=|^[ \t]*import org\.apache/m.test(body) ? "scala" : fallback;
}

function runTarget(argument: string): string | undefined {
  const match = /^\s*(?:--?\w+\s+)*(?:"([^"]+)"|'([^']+)'|(\S+))/.exec(argument);
  return match?.[1] ?? match?.[2] ?? match?.[3];
}

/** Reads the cell at `span` of `text`, in which any comment prefixes are already masked. */
export function readCell(text: string, span: Span, context: CellContext): CellContent {
  const lines = linesOf(text, span);
  const head = lines.find((line) => !/^\s*(#|--|\/\/|$)/.test(line.text));
  const magic = /^\s*(%%?)([\w.-]+)/.exec(head?.text ?? "");
  if (!head || !magic) return readCode(text, lines, context);

  const name = (magic[2] ?? "").toLowerCase();
  const options = head.text.slice(magic[0].length);
  const afterName = { start: head.start + magic[0].length, end: span.end };
  const rest = text.slice(afterName.start, span.end);
  const takesCell =
    magic[1] === "%%" ||
    WHOLE_CELL.has(name) ||
    (name === "run" && context.databricks) ||
    ((MAGIC_LANGUAGES.has(name) || name === "spark") && (context.databricks || options.trim() === ""));
  if (!takesCell) return readCode(text, lines, context);

  if (name === "configure") return { units: [readConfigure(text, afterName)], runs: [] };
  if (SHELLS.has(name)) return { units: readSubmitCommands(text, afterName), runs: [] };
  if (name === "run") {
    const target = runTarget(rest);
    return { units: [], runs: target === undefined ? [] : [{ target, offset: head.start }] };
  }
  const language = WRAPPERS.has(name)
    ? context.language
    : name === "spark"
      ? sparkMagicLanguage(options, rest, context)
      : MAGIC_LANGUAGES.get(name);
  if (!language) return { units: [], runs: [] };
  const codeFollows =
    language === "sql" ? /^\s*[a-z(]+\s+[^<\s]/i.test(options) : magic[1] === "%" && options.trim() !== "";
  const start = codeFollows ? afterName.start + options.search(/\S/) : lines[lines.indexOf(head) + 1]?.start;
  if (start === undefined) return { units: [], runs: [] };
  return readCode(text, linesOf(text, { start, end: span.end }), { ...context, language });
}

/** Code with line magics and `!` lines among it. */
function readCode(text: string, lines: readonly Line[], { language, linePrefix }: CellContext): CellContent {
  const content: CellContent = { units: [], runs: [] };
  const tracker = new StatementTracker(language);
  let start = lines[0]?.start ?? 0;
  let masks: TextEdit[] = [];
  const endCode = (end: number): void => {
    const shifted = masks.map((mask) => ({ ...mask, start: mask.start - start, end: mask.end - start }));
    const code = applyEdits(text.slice(start, end), shifted);
    if (code.trim()) content.units.push(codeUnit(language, code, start, linePrefix));
    masks = [];
  };
  const pattern =
    language === "python"
      ? /^(\s*)(?!\s)([\w, ]+=\s*)?(!(?!=)|%%?[A-Za-z_][\w.-]*|\?|[\w.]+\?\??\s*$|(?:pip3?|conda) install\b)/
      : /^(\s*)()(%%?[A-Za-z_][\w.-]*|:[a-z]+\b)/;

  for (let index = 0; language !== "sql" && index < lines.length; index++) {
    const line = lines[index];
    if (!line) break;
    const match = tracker.atStatement ? pattern.exec(line.text) : null;
    if (!match) {
      tracker.pass(line);
      continue;
    }
    const [matched, indent = "", assignment = "", magic = ""] = match;
    const magicStart = line.start + indent.length + assignment.length;
    const argumentStart = line.start + matched.length;
    if (magic === "%time" && language === "python" && text.slice(argumentStart, line.end).trim()) {
      // Blanks alone would indent the statement that follows.
      masks.push(blank(text, { start: magicStart, end: argumentStart }, assignment ? "" : "0;"));
      tracker.pass(line);
      continue;
    }
    while (lines[index]?.text.endsWith("\\") && index + 1 < lines.length) index++;
    const argument = { start: argumentStart, end: lines[index]?.end ?? line.end };
    if (magic === "%sql" && indent === "" && assignment === "") {
      endCode(line.start);
      const query = text.slice(argument.start, argument.end).replace(/\\(?=[\r\n])/g, " ");
      content.units.push(codeUnit("sql", query, argument.start));
      start = argument.end;
      continue;
    }
    // An indented magic may be the only statement of its block, and an assigned one needs a value.
    masks.push(blank(text, { start: magicStart, end: argument.end }, indent || assignment ? "_" : ""));
    const target = magic === "%run" ? runTarget(text.slice(argument.start, argument.end)) : undefined;
    if (target !== undefined) content.runs.push({ target, offset: line.start });
    if (magic === "!" || magic === "%sh") content.units.push(...readSubmitCommands(text, argument));
  }
  endCode(lines.at(-1)?.end ?? start);
  return content;
}
